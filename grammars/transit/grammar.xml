<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../grammar.rng"?>
<!-- Announcements at a high-speed railway station. -->
<grammar name="transit">
  <lexicon>
    <word lang="yue" text="之處" say="zi1 cyu3"/>
    <word lang="yue" text="請到" say="ceng2 dou3"/>
    <word lang="yue" text="請小心" say="ceng2 siu2 sam1"/>
    <word lang="yue" text="請注意" say="ceng2 zyu3 ji3"/>
    <word lang="yue" text="重慶" say="cung4 hing3"/>
    <word lang="yue" text="長沙" say="coeng4 saa1"/>
  </lexicon>

  <phrase id="attention" cmn="各位旅客请注意。" yue="各位乘客請注意。"/>
  <phrase id="apology" cmn="给您带来不便，我们深表歉意。" yue="不便之處，敬請原諒。"/>

  <options id="station" src="stations.csv"/>
  <options id="reason">
    <item value="weather" cmn="天气恶劣" yue="天氣惡劣"/>
    <item value="typhoon" cmn="台风影响" yue="颱風影響"/>
    <item value="signal" cmn="信号故障" yue="訊號故障"/>
    <item value="fault" cmn="列车故障" yue="列車故障"/>
    <item value="works" cmn="线路维修" yue="路軌維修"/>
  </options>

  <template name="train">
    <code pattern="[GDCZTK][1-9][0-9]{0,3}">train</code><fix cmn="次列车" yue="次列車"/>
  </template>
  <template name="service">
    <fix cmn="开往" yue="開往"/><option from="station">destination</option><fix cmn="的" yue="嘅"/>
    <tmpt name="train"/><pause/>
  </template>
  <template name="platform">
    <number min="1" max="30">platform</number><fix cmn="号站台" yue="號月台"/>
  </template>
  <template name="cause">
    <if slot="reason"><fix cmn="由于" yue="由於"/><option>reason</option><pause/></if>
  </template>

  <slots>
    <option from="station">origin</option>
    <time style="24h">time</time>
  </slots>

  <rule name="arrival"
    cmn="从{origin}开来的{train}，即将到达{platform}。"
    yue="由{origin}開出嘅{train}，即將到達{platform}。"/>
  <rule name="departure"
    cmn="{service}将在{time}开出。请到{platform}上车。"
    yue="{service}將會喺{time}開出。請到{platform}上車。"/>
  <rule name="boarding" cmn="{service}现在开始检票。请到{platform}上车。" yue="{service}而家開始登車。請到{platform}上車。"/>
  <rule name="last_call" cmn="{service}即将停止检票。" yue="{service}即將停止登車。"/>
  <rule name="stops">
    <tmpt name="service"/>
    <if slot="stops">
      <fix cmn="沿途停靠：" yue="沿途停靠："/>
      <repeat slot="stops" max="20">
        <option from="station">stop</option>
        <between><fix cmn="、" yue="、"/></between>
        <before-last><fix cmn="，以及" yue="，同埋"/></before-last>
      </repeat>
      <else><fix cmn="中途不停站" yue="中途唔停站"/></else>
    </if>
    <pause length="long"/>
  </rule>
  <rule name="delay">
    <fix>attention</fix><tmpt name="cause"/><tmpt name="service"/>
    <if slot="minutes">
      <fix cmn="大约晚点" yue="大約延遲"/><count min="1" max="240">minutes</count>
      <fix cmn="分钟。" yue="分鐘。"/>
      <else><fix cmn="晚点，时间未定。" yue="有延誤，時間未定。"/></else>
    </if>
    <fix>apology</fix>
  </rule>
  <rule name="platform_change"
    cmn="{attention}{service}改在{platform}上车。"
    yue="{attention}{service}改喺{platform}上車。"/>
  <rule name="cancelled"
    cmn="{attention}{cause}{service}今天停运。{apology}"
    yue="{attention}{cause}{service}今日取消。{apology}"/>
  <rule name="mind_the_gap" cmn="请小心列车与站台之间的空隙。" yue="請小心列車同月台之間嘅空隙。"/>
</grammar>
