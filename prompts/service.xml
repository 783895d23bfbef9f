<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../grammars/grammar.rng"?>
<!-- What the voice `general` reads besides single syllables: a value of every type among the words
     that usually go with it, and the commonest words of service replies. The text is model-written. -->
<grammar name="service">
  <options id="measure">
    <item value="ge" cmn="个" yue="個"/>
    <item value="wei" cmn="位" yue="位"/>
    <item value="jian" cmn="件" yue="件"/>
    <item value="zhang" cmn="张" yue="張"/>
    <item value="ci" cmn="次" yue="次"/>
    <item value="tian" cmn="天" yue="日"/>
    <item value="fenzhong" cmn="分钟" yue="分鐘"/>
    <item value="gongli" cmn="公里" yue="公里"/>
  </options>
  <options id="place">
    <item value="window" cmn="号窗口" yue="號窗口"/>
    <item value="counter" cmn="号柜台" yue="號櫃位"/>
    <item value="floor" cmn="楼" yue="樓"/>
  </options>
  <slots>
    <price max="9999999.99">sum</price>
    <price max="999.99">fee</price>
    <price max="9999.99" currency="USD">dollars</price>
    <number max="99999999">points</number>
    <number min="-30" max="45" decimals="1" minus="lingxia">degrees</number>
    <number min="-99" max="99">change</number>
    <count min="1" max="200">count</count>
    <label min="1" max="99">label</label>
    <ordinal min="1" max="99">turn</ordinal>
    <percent max="100" decimals="2">rate</percent>
    <range max="40">span</range>
    <digits length="4-6">pin</digits>
    <code pattern="[A-Z][0-9]{3}">ticket</code>
    <phone>phone</phone>
    <plate>plate</plate>
    <date min="2020-01-01" max="2039-12-31">date</date>
    <date style="md" day="hao" weekday="yes">day</date>
    <time>time</time>
    <time style="24h" seconds="yes">clock</time>
    <time style="colloquial">hour</time>
    <duration max="172800">wait</duration>
  </slots>

  <rule name="balance" cmn="您的账户余额是{sum}。" yue="你嘅戶口結餘係{sum}。"/>
  <rule name="fee" cmn="费用一共{fee}，请扫码支付。" yue="費用一共{fee}，請掃碼付款。"/>
  <rule name="received" cmn="已收到{dollars}。" yue="已經收到{dollars}。"/>
  <rule name="points" cmn="目前积分为{points}。" yue="而家積分有{points}。"/>
  <rule name="degrees" cmn="现在温度{degrees}度。" yue="而家氣溫{degrees}度。"/>
  <rule name="change" cmn="变化是{change}。" yue="變動係{change}。"/>
  <rule name="count" cmn="还有{count}{measure}。" yue="仲有{count}{measure}。"/>
  <rule name="call" cmn="请{ticket}号到{label}{place}。" yue="請{ticket}號去{label}{place}。"/>
  <rule name="turn" cmn="您排在{turn}位。" yue="你排緊{turn}位。"/>
  <rule name="rate" cmn="利率为{rate}。" yue="利率係{rate}。"/>
  <rule name="span" cmn="预计需要{span}个工作日。" yue="預計需要{span}個工作天。"/>
  <rule name="pin" cmn="验证码是{pin}。" yue="驗證碼係{pin}。"/>
  <rule name="phone" cmn="请拨打{phone}。" yue="請致電{phone}。"/>
  <rule name="plate" cmn="车牌{plate}。" yue="車牌{plate}。"/>
  <rule name="date" cmn="有效期至{date}。" yue="有效期至{date}。"/>
  <rule name="day" cmn="已为您预约{day}{hour}。" yue="已經幫你預約{day}{hour}。"/>
  <rule name="time" cmn="将在{time}开始。" yue="將會喺{time}開始。"/>
  <rule name="clock" cmn="时间是{clock}。" yue="時間係{clock}。"/>
  <rule name="wait" cmn="大约还要等待{wait}。" yue="大約仲要等{wait}。"/>

  <rule name="greetings"
    cmn="您好，欢迎致电客户服务中心。你好，很高兴为您服务。早上好。请问有什么可以帮您？还需要其他帮助吗？感谢您的来电，祝您生活愉快，再见。欢迎光临。谢谢，不客气。"
    yue="你好，歡迎致電客戶服務中心。您好，好高興為你服務。早晨。請問有咩可以幫到你？仲有冇其他需要？多謝你嘅來電，祝你生活愉快，再見。歡迎光臨。唔該，唔使客氣。"/>
  <rule name="apologies"
    cmn="对不起，我没有听清楚，请再说一遍。很抱歉，系统繁忙，请稍后再试。不好意思，暂时无法办理。请稍等，正在为您查询。请耐心等候，不要挂机。给您带来不便，敬请谅解。"
    yue="對唔住，我聽唔清楚，請再講一次。好抱歉，系統繁忙，請稍後再試。唔好意思，暫時未能辦理。請稍等，而家幫你查詢。請耐心等候，唔好收線。不便之處，敬請原諒。"/>
  <rule name="menus"
    cmn="请选择业务。确认请按一，取消请按二，返回上一级菜单请按星号键，人工服务请按零。请输入您的手机号码和密码，按井号键结束。输入错误，请重新输入。正在转接，通话可能会被录音。请在提示音后留言。"
    yue="請選擇服務。確認請按一字，取消請按二字，返回主目錄請按星字，聯絡職員請按零字。請輸入你嘅電話號碼同密碼，然後按井字。輸入錯誤，請重新輸入。正在轉駁，對話可能會被錄音。請喺提示音之後留言。"/>
  <rule name="orders"
    cmn="您的订单已经提交成功。快递已发货，今天或者明天送达。包裹到了，请及时领取。退款申请正在处理中。没有找到相关记录。请核对姓名和地址，信息是否正确？我们会通过短信通知您。"
    yue="你嘅訂單已經成功提交。貨件已經寄出，今日或者聽日送到。包裹到咗，請盡快領取。退款申請處理緊。搵唔到相關記錄。請核對姓名同地址，資料啱唔啱？我哋會用短訊通知你。"/>
  <rule name="accounts"
    cmn="本月账单尚未缴费。银行卡余额不足，交易失败。转账完成，金额已到账。信用卡还款日期快到了。会员可以使用优惠券。套餐剩余流量不多，需要充值吗？"
    yue="今個月嘅賬單仲未繳交。銀行戶口餘額不足，交易失敗。轉賬完成，金額已經入賬。信用卡就快到期還款。會員可以使用優惠券。計劃剩低嘅數據唔多，需唔需要增值？"/>
  <rule name="notices"
    cmn="各位先生女士，请注意安全。营业时间是周一到周五，节假日休息。请带好身份证，提前到达。好的，设备已打开。已经关闭了。如有问题，请联系工作人员。谢谢您的配合。"
    yue="各位先生女士，請注意安全。辦公時間係星期一至五，公眾假期休息。請帶齊身份證，提早到達。好呀，裝置開咗。已經關閉喇。如有問題，請聯絡工作人員。多謝你嘅合作。"/>
</grammar>
