<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../../grammars/grammar.rng"?>
<!-- What a smart speaker says after a command: lists, a duration, rounding and variants. -->
<grammar name="smart-home">
  <lexicon>
    <word lang="cmn" text="调到" say="tiao2 dao4"/>
    <word lang="cmn" text="设为" say="she4 wei2"/>
    <word lang="cmn" text="还剩" say="hai2 sheng4"/>
    <word lang="yue" text="書房" say="syu1 fong2"/>
    <word lang="yue" text="調到" say="tiu4 dou3"/>
    <word lang="yue" text="到網絡" say="dou2 mong5 lok6"/>
  </lexicon>

  <options id="room">
    <item value="living" cmn="客厅" yue="客廳"/>
    <item value="bedroom" cmn="卧室" yue="睡房"/>
    <item value="kitchen" cmn="厨房" yue="廚房"/>
    <item value="study" cmn="书房" yue="書房"/>
    <item value="balcony" cmn="阳台" yue="露台"/>
  </options>
  <options id="device">
    <item value="light" cmn="灯" yue="燈"/>
    <item value="fan" cmn="风扇" yue="風扇"/>
    <item value="tv" cmn="电视" yue="電視"/>
    <item value="aircon" cmn="空调" yue="冷氣"/>
  </options>

  <slots>
    <percent min="1" max="100">level</percent>
    <count min="16" max="30">target</count>
    <!-- A sensor gives 21.37, and the reply says 二十一点四. -->
    <number min="-10" max="45" decimals="1" round="yes" minus="lingxia">temperature</number>
    <percent max="100" round="yes">humidity</percent>
    <duration min="1" max="7200">left</duration>
    <time style="colloquial">alarm</time>
  </slots>

  <rule name="turned_on" cmn="已打开{room}的{device}。" yue="開咗{room}嘅{device}。"/>
  <rule name="turned_off" cmn="已关闭{room}的{device}。" yue="熄咗{room}嘅{device}。"/>
  <rule name="brightness" cmn="{room}的亮度已调到{level}。" yue="{room}嘅光度已經調到{level}。"/>
  <rule name="thermostat" cmn="空调已设为{target}度。" yue="冷氣已經設定做{target}度。"/>
  <rule name="climate" cmn="{room}现在{temperature}度，湿度{humidity}。" yue="{room}而家{temperature}度，濕度{humidity}。"/>
  <rule name="timer" cmn="计时器还剩{left}。" yue="計時器仲有{left}。"/>
  <rule name="alarm" cmn="闹钟定在{alarm}。" yue="鬧鐘設定喺{alarm}。"/>
  <rule name="offline" cmn="{device}没有连上网络。" yue="{device}連唔到網絡。"/>

  <!-- A frame picks one wording: variant=2. -->
  <rule name="done">
    <variants>
      <say cmn="好的。" yue="好嘅。"/>
      <say cmn="没问题。" yue="冇問題。"/>
    </variants>
  </rule>
</grammar>
