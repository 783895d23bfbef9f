<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../../grammars/grammar.rng"?>
<!-- A weather bulletin: a date with its weekday, ranges, and advice that depends on a number. -->
<grammar name="weather">
  <lexicon>
    <word lang="yue" text="聽日" say="ting1 jat6"/>
    <word lang="yue" text="驟雨" say="zaau6 jyu5"/>
  </lexicon>

  <options id="day">
    <item value="today" cmn="今天" yue="今日"/>
    <item value="tomorrow" cmn="明天" yue="聽日"/>
    <item value="after" cmn="后天" yue="後日"/>
  </options>
  <options id="sky">
    <item value="sunny" cmn="晴" yue="天晴"/>
    <item value="cloudy" cmn="多云" yue="多雲"/>
    <item value="showers" cmn="有阵雨" yue="有驟雨"/>
    <item value="storm" cmn="有雷雨" yue="有雷暴"/>
    <item value="fog" cmn="有雾" yue="有霧"/>
  </options>
  <options id="wind">
    <item value="N" cmn="北风" yue="北風"/>
    <item value="E" cmn="东风" yue="東風"/>
    <item value="S" cmn="南风" yue="南風"/>
    <item value="W" cmn="西风" yue="西風"/>
  </options>

  <slots>
    <date style="md" day="hao" weekday="yes" min="2026" max="2035">date</date>
    <time style="colloquial" example="6:10">sunrise</time>
    <time style="colloquial" example="18:30">sunset</time>
    <!-- A frame gives temperatures=18~25, or the slots temperatures.low and temperatures.high. -->
    <range min="-10" max="40" minus="lingxia">temperatures</range>
    <range min="1" max="12">force</range>
    <percent max="100">chance</percent>
    <number max="15">uv</number>
  </slots>

  <rule name="opening" cmn="现在播报{date}的天气。" yue="以下係{date}嘅天氣報告。"/>
  <rule name="forecast" cmn="{day}{sky}，气温{temperatures}度。" yue="{day}{sky}，氣溫{temperatures}度。"/>
  <rule name="wind" cmn="{day}吹{wind}，风力{force}级。" yue="{day}吹{wind}，風力{force}級。"/>
  <rule name="sun" cmn="{sunrise}日出，{sunset}日落。" yue="{sunrise}日出，{sunset}日落。"/>
  <rule name="uv" cmn="紫外线指数是{uv}。" yue="紫外線指數係{uv}。"/>
  <rule name="rain" cmn="降雨概率是{chance}。" yue="落雨機會係{chance}。">
    <if slot="chance" above="50"><say cmn="出门请带伞。" yue="出門記得帶遮。"/></if>
  </rule>
</grammar>
