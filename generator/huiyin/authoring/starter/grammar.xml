<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="grammar.rng"?>
<!--
  The replies of a parcel service. Change them into your own, and in this folder run:

    huiyin check .

  Text is given in Mandarin (cmn), Cantonese (yue) or both. The xml-model line lets an XML editor
  complete and check what you type.
-->
<grammar name="starter">
  <!-- Readings that overrule the dictionaries. `huiyin check` writes these lines for you. -->
  <lexicon>
    <word lang="cmn" text="VIP" say="wei1 ai4 pi4"/>
    <word lang="yue" text="VIP" say="wi1 aai1 pi1"/>
    <word lang="yue" text="櫃位" say="gwai6 wai2"/>
  </lexicon>

  <!-- Fixed text that several rules share. Punctuation makes pauses. -->
  <phrase id="thanks" cmn="谢谢，再见。" yue="多謝，再見。"/>

  <!-- A list turns a slot's value into words. It is written here, or in a CSV file or a workbook. -->
  <options id="place">
    <item value="desk" cmn="VIP柜台" yue="VIP櫃位"/>
    <item value="locker" cmn="快递柜" yue="智能櫃"/>
  </options>
  <options id="shop" src="shops.csv"/>

  <!-- Each slot has a type, which decides how it is said. Narrow ranges shorten the script. -->
  <slots>
    <count min="1" max="9">parcels</count>
    <price max="99.99">fee</price>
  </slots>

  <!--
    A rule is one reply. {name} is a slot, a list or a phrase, and a frame gives the values:
    arrived parcels=2
  -->
  <rule name="arrived" cmn="您有{parcels}个包裹到了。" yue="你有{parcels}個包裹到咗。"/>

  <!-- A longer rule has parts: waiting parcels=2 place=locker -->
  <rule name="waiting">
    <say cmn="您有{parcels}个包裹，放在{place}。" yue="你有{parcels}個包裹，放喺{place}。"/>
    <!-- This is said only if the frame has a fee, as in fee=12.5 -->
    <if slot="fee"><say cmn="保管费是{fee}。" yue="保管費係{fee}。"/></if>
    <fix>thanks</fix>
  </rule>

  <!-- repeat speaks each item of a list: shops shops=central,sha-tin -->
  <rule name="shops" cmn="您可以去这些分店：" yue="你可以去以下分店：">
    <repeat slot="shops" max="3">
      <option>shop</option>
      <before-last><fix cmn="，或者" yue="，或者"/></before-last>
    </repeat>
    <pause length="long"/>
  </rule>
</grammar>
