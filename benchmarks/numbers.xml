<grammar name="numbers">
  <slots>
    <number min="1" max="999">ticket</number>
    <number min="1" max="12">window</number>
    <price min="0.1" max="99999.99">fee</price>
    <digits length="8">code</digits>
    <number min="-99.99" max="99.99" decimals="2">change</number>
    <number min="100000000" max="9999999999">turnover</number>
  </slots>
  <rule name="call" cmn="请{ticket}号到{window}号窗口。" yue="請{ticket}號到{window}號窗口。"/>
  <rule name="fee" cmn="请到{window}号窗口，缴费{fee}。" yue="請到{window}號窗口，繳費{fee}。"/>
  <rule name="code" cmn="您的号码是{code}。" yue="你嘅號碼係{code}。"/>
  <rule name="change" cmn="本月变动{change}，排第{window}位。" yue="今個月變動{change}，排第{window}位。"/>
  <rule name="turnover" cmn="总数{turnover}。" yue="總數{turnover}。"/>
</grammar>
