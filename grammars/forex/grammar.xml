<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../grammar.rng"?>
<!-- Foreign exchange rates, after Fung 2001, section 3.2. -->
<grammar name="forex">
  <phrase id="against" cmn="汇价对" yue="匯價對"/>
  <phrase id="bid" cmn="买入" yue="買入"/>
  <phrase id="ask" cmn="卖出" yue="賣出"/>

  <!-- The values are ISO 4217 codes. -->
  <options id="currency">
    <item value="USD" cmn="美元" yue="美元"/>
    <item value="HKD" cmn="港元" yue="港元"/>
    <item value="CNY" cmn="人民币" yue="人民幣"/>
    <item value="EUR" cmn="欧元" yue="歐元"/>
    <item value="GBP" cmn="英镑" yue="英鎊"/>
    <item value="JPY" cmn="日元" yue="日圓"/>
    <item value="AUD" cmn="澳元" yue="澳元"/>
    <item value="NZD" cmn="新西兰元" yue="紐西蘭元"/>
    <item value="CAD" cmn="加拿大元" yue="加拿大元"/>
    <item value="CHF" cmn="瑞士法郎" yue="瑞士法郎"/>
    <item value="SGD" cmn="新加坡元" yue="新加坡元"/>
    <item value="TWD" cmn="新台币" yue="新台幣"/>
    <item value="MOP" cmn="澳门元" yue="澳門元"/>
    <item value="KRW" cmn="韩元" yue="韓元"/>
    <item value="THB" cmn="泰铢" yue="泰銖"/>
    <item value="MYR" cmn="马来西亚林吉特" yue="馬來西亞令吉"/>
    <item value="IDR" cmn="印尼盾" yue="印尼盾"/>
    <item value="PHP" cmn="菲律宾比索" yue="菲律賓披索"/>
    <item value="VND" cmn="越南盾" yue="越南盾"/>
    <item value="INR" cmn="印度卢比" yue="印度盧比"/>
    <item value="PKR" cmn="巴基斯坦卢比" yue="巴基斯坦盧比"/>
    <item value="BND" cmn="文莱元" yue="汶萊元"/>
    <item value="AED" cmn="阿联酋迪拉姆" yue="阿聯酋迪拉姆"/>
    <item value="SAR" cmn="沙特里亚尔" yue="沙特里亞爾"/>
    <item value="TRY" cmn="土耳其里拉" yue="土耳其里拉"/>
    <item value="RUB" cmn="俄罗斯卢布" yue="俄羅斯盧布"/>
    <item value="SEK" cmn="瑞典克朗" yue="瑞典克朗"/>
    <item value="NOK" cmn="挪威克朗" yue="挪威克朗"/>
    <item value="DKK" cmn="丹麦克朗" yue="丹麥克朗"/>
    <item value="PLN" cmn="波兰兹罗提" yue="波蘭茲羅提"/>
    <item value="ZAR" cmn="南非兰特" yue="南非蘭特"/>
    <item value="MXN" cmn="墨西哥比索" yue="墨西哥披索"/>
    <item value="BRL" cmn="巴西雷亚尔" yue="巴西雷亞爾"/>
  </options>

  <rule name="quote">
    <option example="USD">currency</option><fix>against</fix>
    <option from="currency" example="HKD">base</option><pause/>
    <fix>bid</fix><number max="9999.9999" decimals="4" example="7.7743|0.0521|23.485|152.36|1385.2">bid</number><pause/>
    <fix>ask</fix><number max="9999.9999" decimals="4" example="7.7744|0.0522|23.487|152.38|1385.9">ask</number><pause length="long"/>
  </rule>

  <rule name="report">
    <date min="2000-01-01" max="2099-12-31">date</date><pause/>
    <time>time</time><pause/>
    <fix cmn="欢迎使用外币兑换价的查询服务。" yue="歡迎使用外幣兌換價嘅查詢服務。"/>
    <fix cmn="你需要的外币汇价是，" yue="你需要嘅外幣匯價係，"/>
    <option example="USD">currency</option><fix>against</fix>
    <option from="currency" example="HKD">base</option><pause/>
    <fix>bid</fix><number max="9999.9999" decimals="4" example="7.7743|0.0521|23.485|152.36|1385.2">bid</number><pause/>
    <fix>ask</fix><number max="9999.9999" decimals="4" example="7.7744|0.0522|23.487|152.38|1385.9">ask</number><pause length="long"/>
    <fix cmn="谢谢你使用我们的服务，再见。" yue="多謝你使用我哋嘅服務，拜拜。"/>
  </rule>
</grammar>
