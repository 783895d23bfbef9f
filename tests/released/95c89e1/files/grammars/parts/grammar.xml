<?xml version="1.0" encoding="UTF-8"?>
<!-- Every element and attribute of the grammar language, with one rule for each. -->
<grammar name="parts">
  <import src="../forex"/>
  <lexicon>
    <word lang="cmn" text="单" say="shan4"/>
    <word lang="cmn" text="VIP" say="wei1 ai4 pi1"/>
    <word lang="yue" text="單" say="sin6"/>
    <word lang="yue" text="VIP" say="wi1 aai1 pi1"/>
  </lexicon>
  <phrase id="thanks" lang="cmn" cmn="谢谢"/>
  <phrase id="thanks" lang="yue" yue="唔該"/>
  <options id="city" cover="syllables">
    <item value="0010" cmn="北京" yue="北京"/>
    <item value="0021" cmn="上海" yue="上海"/>
  </options>
  <template name="amount"><price max="999.99">price</price></template>

  <rule name="fix">
    <fix cmn="VIP，“你好”！" yue="VIP，「你好」！"/><fix>bid</fix><pause/><fix>thanks</fix>
    <fix lang="yue" yue="晒"/><pause length="long"/>
  </rule>
  <rule name="option"><option>city</option><option from="currency">v</option></rule>
  <rule name="number"><number min="-9999999999" max="9999999999" decimals="2">v</number></rule>
  <rule name="count"><count>v</count><fix cmn="个" yue="個"/></rule>
  <rule name="ordinal"><ordinal max="999">v</ordinal></rule>
  <rule name="percent"><percent max="100" decimals="1">v</percent></rule>
  <rule name="price"><price>v</price></rule>
  <rule name="digits"><digits>v</digits></rule>
  <rule name="pin"><digits length="4" one="yao">v</digits></rule>
  <rule name="code"><code length="2-6" one="yao">v</code></rule>
  <rule name="train"><code pattern="[GDC][1-9][0-9]{0,3}A?">v</code></rule>
  <rule name="date"><date min="1950" max="2049-12-31">v</date></rule>
  <rule name="month"><date style="ym">v</date></rule>
  <rule name="day"><date style="md">v</date></rule>
  <rule name="time"><time>v</time></rule>
  <rule name="clock"><time style="24h" seconds="yes">v</time></rule>
  <rule name="text"><text>v</text><fix cmn="先生" yue="先生"/></rule>
  <rule name="tmpt"><tmpt name="amount"/><pause/><tmpt name="amount">new</tmpt></rule>
  <rule name="if">
    <if slot="v"><fix cmn="有" yue="有"/><else><fix cmn="没有" yue="冇"/></else></if>
    <if slot="v" is="up|0"><fix>thanks</fix></if>
  </rule>
  <rule name="repeat">
    <repeat slot="v" min="1" max="4">
      <option>currency</option>
      <between><fix cmn="、" yue="、"/></between>
      <before-last><fix cmn="和" yue="同"/></before-last>
    </repeat>
  </rule>
  <rule name="rows">
    <repeat slot="v"><option>city</option><count max="9">n</count><fix cmn="个" yue="個"/></repeat>
  </rule>
</grammar>
