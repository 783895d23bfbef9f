<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../../grammars/grammar.rng"?>
<!-- A car park's gates and pay stations: plates, fees, durations and a telephone number. -->
<grammar name="car-park">
  <lexicon>
    <word lang="cmn" text="空位" say="kong4 wei4"/>
  </lexicon>

  <slots>
    <plate lang="cmn" region="mainland">plate</plate>
    <plate lang="yue" region="hk">plate</plate>
    <duration unit="minutes" min="1" max="4320">stay</duration>
    <price max="999.99">fee</price>
    <count max="999">spaces</count>
    <count min="1" max="365">days</count>
    <label min="1" max="5">floor</label>
    <code pattern="[A-F][0-9]{3}">bay</code>
    <!-- The driver writes these down, so they are said slowly and in groups. -->
    <digits length="6" pace="slow">receipt</digits>
    <phone pace="slow">helpline</phone>
  </slots>

  <rule name="entry" cmn="{plate}，欢迎光临。" yue="{plate}，歡迎光臨。"/>
  <rule name="fee" cmn="{plate}，停车{stay}，请缴费{fee}。" yue="{plate}，泊車{stay}，收費{fee}。"/>
  <rule name="paid" cmn="缴费成功，请在15分钟内离场。" yue="付款成功，請喺15分鐘內離開。"/>
  <rule name="receipt" cmn="您的取票码是{receipt}。" yue="你嘅收據編號係{receipt}。"/>
  <rule name="monthly" cmn="月卡还有{days}天到期。" yue="月票仲有{days}日到期。"/>
  <rule name="find" cmn="您的车在地下{floor}层，{bay}号车位。" yue="你架車喺地庫{floor}層，{bay}號車位。"/>
  <rule name="help" cmn="需要帮助，请拨打{helpline}。" yue="需要協助，請致電{helpline}。"/>
  <rule name="spaces">
    <if slot="spaces" above="0">
      <say cmn="还有{spaces}个空位。" yue="仲有{spaces}個車位。"/>
      <else><say cmn="车位已满。" yue="車位已滿。"/></else>
    </if>
  </rule>
</grammar>
