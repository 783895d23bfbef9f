<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../../grammars/grammar.rng"?>
<!-- A hospital's queue: a synthetic chime, patients' names, tickets and a timed pause. -->
<grammar name="hospital">
  <lexicon>
    <word lang="cmn" text="重听" say="chong2 ting1"/>
    <word lang="yue" text="咗籌" say="zo2 cau2"/>
    <word lang="yue" text="位" say="wai2"/>
    <word lang="yue" text="重聽" say="cung4 teng1"/>
  </lexicon>

  <options id="clinic" src="clinics.csv"/>

  <slots>
    <code pattern="[A-C][0-9]{3}">ticket</code>
    <!-- A name may be masked, as in 张*三. -->
    <name>patient</name>
    <label min="1" max="30">room</label>
    <label min="1" max="12">window</label>
    <count min="1" max="99">ahead</count>
    <duration unit="minutes" min="1" max="240">wait</duration>
    <date style="md" day="hao">date</date>
    <time style="colloquial">time</time>
  </slots>

  <template name="chime"><sound src="chime.flac"/></template>

  <rule name="call" cmn="{chime}请{ticket}号{patient}，到{clinic}{room}号诊室。" yue="{chime}請{ticket}號{patient}，去{clinic}{room}號診症室。"/>
  <rule name="pharmacy" cmn="{chime}请{ticket}号到{window}号窗口取药。" yue="{chime}請{ticket}號去{window}號窗口取藥。"/>
  <rule name="missed" cmn="{ticket}号已过号，请重新签到。" yue="{ticket}號已經過咗籌，請重新登記。"/>
  <rule name="waiting" cmn="您前面还有{ahead}位，大约要等{wait}。" yue="你前面仲有{ahead}位，大約要等{wait}。"/>
  <rule name="booked" cmn="已为您预约{date}{time}的{clinic}。" yue="已經幫你預約{date}{time}嘅{clinic}。"/>
  <rule name="menu">
    <say cmn="预约请按1，查询报告请按2。" yue="預約請按1字，查詢報告請按2字。"/>
    <pause length="1.5s"/>
    <say cmn="重听请按#号键。" yue="重聽請按#號。"/>
  </rule>
</grammar>
