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

  <!-- A list turns a slot's value into words. It is written here, or in a CSV file. -->
  <options id="place">
    <item value="desk" cmn="VIP柜台" yue="VIP櫃位"/>
    <item value="locker" cmn="快递柜" yue="智能櫃"/>
  </options>
  <options id="shop" src="shops.csv"/>

  <!-- A template holds parts that several rules share. Narrow ranges shorten the script. -->
  <template name="parcels">
    <count min="1" max="9">parcels</count><fix cmn="个包裹" yue="個包裹"/>
  </template>

  <!-- A rule is one reply. An element's text names a slot: waiting parcels=2 place=locker -->
  <rule name="waiting">
    <fix cmn="您有" yue="你有"/><tmpt name="parcels"/><pause/>
    <fix cmn="放在" yue="放喺"/><option>place</option><pause length="long"/>
    <!-- This is said only if the frame has a fee, as in fee=12.5 -->
    <if slot="fee">
      <fix cmn="保管费是" yue="保管費係"/><price max="99.99">fee</price><pause length="long"/>
    </if>
    <fix>thanks</fix>
  </rule>

  <!-- repeat speaks each item of a list: shops shops=central,sha-tin -->
  <rule name="shops">
    <fix cmn="您可以去这些分店：" yue="你可以去以下分店："/>
    <repeat slot="shops" max="3">
      <option>shop</option>
      <before-last><fix cmn="，或者" yue="，或者"/></before-last>
    </repeat>
    <pause length="long"/>
  </rule>
</grammar>
