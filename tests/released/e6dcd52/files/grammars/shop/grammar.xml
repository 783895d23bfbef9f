<?xml version="1.0" encoding="UTF-8"?>
<!-- The elements and attributes that are not in grammars/parts. -->
<grammar name="shop">
  <options id="branch" src="branches.csv"/>
  <slots>
    <label max="30" example="3|12">row</label>
    <number min="-10" max="40" minus="lingxia">low</number>
    <number min="-10" max="40" at-least="low">high</number>
    <option from="branch">origin</option>
    <option from="branch" differs-from="origin">destination</option>
  </slots>
  <template name="seat" cmn="{row}排" yue="{row}排"/>

  <rule name="floor"><sound src="chime.flac"/><label min="1" max="2">v</label><fix cmn="楼" yue="樓"/></rule>
  <rule name="template" cmn="请到{seat}。" yue="請去{seat}。"/>
  <rule name="say"><say cmn="{low}到{high}度" yue="{low}至{high}度"/><pause length="700ms"/></rule>
  <rule name="route" cmn="从{origin}到{destination}" yue="由{origin}去{destination}"/>
  <rule name="variants">
    <variants><say cmn="你好" yue="早晨"/><variant><fix cmn="欢迎" yue="歡迎"/></variant></variants>
  </rule>
  <rule name="between">
    <if slot="v" above="3" below="8"><count max="9">v</count><else><fix cmn="没有" yue="冇"/></else></if>
  </rule>
  <rule name="name"><name>v</name><fix cmn="先生" yue="先生"/></rule>
  <rule name="round"><number max="40" decimals="1" round="yes">v</number></rule>
  <rule name="price"><price max="120" currency="USD">v</price></rule>
  <rule name="range"><range min="-5" max="25">v</range></rule>
  <rule name="slow"><digits length="5-6" pace="slow">v</digits></rule>
  <rule name="group"><code pattern="[A-C][0-9]{3}" group="2">v</code></rule>
  <rule name="phone"><phone>v</phone></rule>
  <rule name="plate"><plate region="mainland">v</plate></rule>
  <rule name="weekday"><date style="md" day="hao" weekday="yes">v</date></rule>
  <rule name="time"><time style="colloquial" min="8:00" max="18:00">v</time></rule>
  <rule name="duration"><duration unit="minutes" max="200">v</duration></rule>
</grammar>
