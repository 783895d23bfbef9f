<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../grammar.rng"?>
<!--
  A broker's phone line for Hong Kong stocks: the nine kinds of reply in Fung 2001, section 4.1,
  then confirmations and errors.

  A stock's name is recorded once for each pair of sounds that can stand beside it, and there are
  many stocks. So the rules put a pause after it wherever a speaker would allow one.
-->
<grammar name="stocks">
  <lexicon>
    <word lang="cmn" text="只股票" say="zhi1 gu3 piao4"/>
    <word lang="yue" text="牌" say="paai4"/>
    <word lang="yue" text="新聞" say="san1 man4"/>
    <word lang="cmn" text="置地" say="zhi4 di4"/>
    <word lang="cmn" text="蒙牛" say="meng2 niu2"/>
    <word lang="cmn" text="还可以" say="hai2 ke3 yi3"/>
    <word lang="cmn" text="还没有" say="hai2 mei2 you3"/>
    <word lang="cmn" text="长和" say="chang2 he2"/>
    <word lang="cmn" text="长实" say="chang2 shi2"/>
    <word lang="yue" text="中銀" say="zung1 ngan4"/>
    <word lang="yue" text="到你" say="dou2 nei5"/>
    <word lang="yue" text="到呢" say="dou2 ni1"/>
    <word lang="yue" text="呢個" say="ni1 go3"/>
    <word lang="yue" text="呢隻" say="ni1 zek3"/>
    <word lang="yue" text="和置業" say="wo4 zi3 jip6"/>
    <word lang="yue" text="啤酒" say="be1 zau2"/>
    <word lang="yue" text="成交量" say="sing4 gaau1 loeng6"/>
    <word lang="yue" text="會執行" say="wui5 zap1 hang4"/>
    <word lang="yue" text="活躍" say="wut6 joek3"/>
    <word lang="yue" text="網易" say="mong5 jik6"/>
    <word lang="yue" text="聽唔" say="teng1 m4"/>
    <word lang="yue" text="股份" say="gu2 fan2"/>
    <word lang="yue" text="請再" say="ceng2 zoi3"/>
    <word lang="yue" text="請睇" say="ceng2 tai2"/>
    <word lang="yue" text="請確認" say="ceng2 kok3 jing6"/>
    <word lang="yue" text="請等一等" say="ceng2 dang2 jat1 dang2"/>
    <word lang="yue" text="請講" say="ceng2 gong2"/>
    <word lang="yue" text="請輸入" say="ceng2 syu1 jap6"/>
    <word lang="yue" text="請遲" say="ceng2 ci4"/>
    <word lang="yue" text="部分" say="bou6 fan6"/>
    <word lang="yue" text="長和" say="coeng4 wo4"/>
    <word lang="yue" text="長實" say="coeng4 sat6"/>
    <word lang="yue" text="阿里巴巴" say="aa3 lei5 baa1 baa1"/>
  </lexicon>

  <phrase id="each" cmn="每股" yue="每股"/>
  <phrase id="sorry" cmn="对不起，" yue="對唔住，"/>
  <phrase id="please_confirm" cmn="请确认你的指示：" yue="請確認你嘅指示："/>
  <phrase id="request" cmn="你现在要执行这个指示吗？" yue="你而家係唔係要執行呢個指示呢？"/>
  <phrase id="points" cmn="点" yue="點"/>

  <!-- The values are Reuters instrument codes. -->
  <options id="ric_code" src="stocks.csv"/>
  <options id="movement">
    <item value="up" cmn="上升" yue="上升"/>
    <item value="down" cmn="下跌" yue="下跌"/>
  </options>
  <options id="side">
    <item value="buy" cmn="买入" yue="買入"/>
    <item value="sell" cmn="卖出" yue="賣出"/>
  </options>
  <options id="result">
    <item value="gain" cmn="盈利" yue="盈利"/>
    <item value="loss" cmn="亏损" yue="虧損"/>
  </options>
  <options id="status">
    <item value="pending" cmn="正在等待成交" yue="仲等緊成交"/>
    <item value="partial" cmn="已经部分成交" yue="已經部分成交"/>
    <item value="filled" cmn="已经全部成交" yue="已經全部成交"/>
    <item value="cancelled" cmn="已经取消" yue="已經取消咗"/>
    <item value="expired" cmn="已经过期" yue="已經過咗期"/>
  </options>
  <options id="index">
    <item value="HSI" cmn="恒生指数" yue="恒生指數"/>
    <item value="HSCEI" cmn="国企指数" yue="國企指數"/>
    <item value="HSTECH" cmn="恒生科技指数" yue="恒生科技指數"/>
  </options>
  <options id="period">
    <item value="day" cmn="今天" yue="今日"/>
    <item value="week" cmn="最近一个星期" yue="最近一個星期"/>
    <item value="month" cmn="最近一个月" yue="最近一個月"/>
    <item value="year" cmn="最近一年" yue="最近一年"/>
  </options>

  <template name="stock"><option>ric_code</option><pause/></template>
  <template name="share"><count min="1" max="999999">count</count><fix cmn="股" yue="股"/></template>
  <template name="quote"><price min="0.01" max="999.99">price</price></template>
  <template name="money"><price max="9999999.99">amount</price></template>
  <template name="reference">
    <fix cmn="指示编号" yue="指示編號"/><digits length="6">reference</digits>
  </template>
  <template name="terms">
    <tmpt name="share">shares</tmpt><pause/><fix>each</fix><tmpt name="quote">price</tmpt>
  </template>
  <template name="order"><option>side</option><tmpt name="stock"/><tmpt name="terms"/></template>

  <slots>
    <tmpt name="quote">price</tmpt>
    <tmpt name="quote">bid</tmpt>
    <tmpt name="quote">ask</tmpt>
    <tmpt name="quote">high</tmpt>
    <tmpt name="quote">low</tmpt>
    <tmpt name="share">shares</tmpt>
    <tmpt name="terms">new</tmpt>
    <count min="1" max="99">count</count>
    <count max="999999999">volume</count>
    <count min="1000" max="99999">level</count>
    <date min="2000" max="2049">date</date>
    <time>time</time>
  </slots>

  <!-- 1. Real-time quotes -->
  <rule name="categoryV1" cmn="{stock}成交价是{price}。" yue="{stock}成交價係{price}。"/>
  <rule name="categoryV2" cmn="{stock}买入价{bid}，卖出价{ask}。" yue="{stock}買入價{bid}，賣出價{ask}。"/>
  <!-- Fung's figure 4.2. -->
  <rule name="categoryV3">
    <date min="2000" max="2049">today</date><tmpt name="stock"/>
    <fix>each</fix><option>movement</option><price max="999.99">change</price>
  </rule>
  <rule name="day_range" cmn="{stock}今天最高{high}，最低{low}。" yue="{stock}今日最高{high}，最低{low}。"/>
  <rule name="previous_close" cmn="{stock}上日收市价是{price}。" yue="{stock}上日收市價係{price}。"/>
  <rule name="volume" cmn="{stock}成交量是{volume}股。" yue="{stock}成交量係{volume}股。"/>

  <!-- 2. Trading -->
  <rule name="order_confirm"
    cmn="{please_confirm}{order}。{request}"
    yue="{please_confirm}{order}。{request}"/>
  <rule name="market_order_confirm"
    cmn="{please_confirm}以市价{side}{stock}{shares}。{request}"
    yue="{please_confirm}以市價{side}{stock}{shares}。{request}"/>
  <rule name="order_placed" cmn="你的指示已经发出，{reference}。" yue="你嘅指示已經發出，{reference}。"/>

  <!-- 3. The status of orders -->
  <rule name="order_history" cmn="你于{date}，{time}，{order}。" yue="你喺{date}，{time}，{order}。"/>
  <rule name="order_status" cmn="{reference}，{status}。" yue="{reference}，{status}。"/>
  <rule name="open_orders" cmn="你有{count}个指示还没有成交。" yue="你有{count}個指示仲未成交。"/>

  <!-- 4. Amendments -->
  <rule name="amend_confirm"
    cmn="{please_confirm}更改{order}。新指示是{side}{stock}{new}。{request}"
    yue="{please_confirm}更改{order}。新指示係{side}{stock}{new}。{request}"/>
  <rule name="amend_done" cmn="{reference}，已经更改。" yue="{reference}，已經更改咗。"/>

  <!-- 5. Cancellations -->
  <rule name="cancel_confirm"
    cmn="{please_confirm}取消{order}。{request}"
    yue="{please_confirm}取消{order}。{request}"/>
  <rule name="cancel_done" cmn="{reference}，已经取消。" yue="{reference}，已經取消咗。"/>

  <!-- 6. Market trends -->
  <rule name="index_level" cmn="现在{index}是{level}{points}。" yue="而家{index}係{level}{points}。"/>
  <rule name="index_change">
    <option>index</option><option>movement</option><count min="1" max="9999">change</count>
    <fix>points</fix>
    <if slot="percent">
      <pause/><fix cmn="幅度是" yue="幅度係"/><percent max="99.99" decimals="2">percent</percent>
    </if>
    <pause length="long"/>
  </rule>
  <rule name="most_active">
    <fix cmn="今天成交最活跃的股票是：" yue="今日成交最活躍嘅股票係："/>
    <repeat slot="stocks" max="10"><option>ric_code</option></repeat><pause length="long"/>
  </rule>

  <!-- 7. The portfolio and the account -->
  <rule name="holding">
    <fix cmn="你持有" yue="你持有"/><tmpt name="stock"/><tmpt name="share">shares</tmpt>
    <if slot="result">
      <pause/><fix>each</fix><option>result</option><tmpt name="quote">change</tmpt>
    </if>
    <pause length="long"/>
  </rule>
  <rule name="cash_balance" cmn="你的现金结余是{money}。" yue="你嘅現金結餘係{money}。"/>
  <rule name="portfolio_value" cmn="你的股票总值是{money}。" yue="你嘅股票總值係{money}。"/>

  <!-- 8. News -->
  <rule name="news" cmn="{stock}今天有{count}条新闻，请看。" yue="{stock}今日有{count}條新聞，請睇。"/>
  <rule name="no_news" cmn="{sorry}{stock}暂时没有新闻。" yue="{sorry}{stock}暫時冇新聞。"/>

  <!-- 9. Charts -->
  <rule name="chart">
    <tmpt name="stock"/>
    <if slot="period">
      <option>period</option><fix cmn="的走势图" yue="嘅走勢圖"/>
      <else><fix cmn="最新的走势图" yue="最新嘅走勢圖"/></else>
    </if>
    <fix cmn="，请看。" yue="，請睇。"/>
  </rule>
  <rule name="index_chart" cmn="{index}的最新走势图，请看。" yue="{index}嘅最新走勢圖，請睇。"/>

  <!-- Confirmations and questions -->
  <rule name="welcome" cmn="欢迎使用股票查询及买卖服务。" yue="歡迎使用股票查詢同買賣服務。"/>
  <rule name="goodbye" cmn="谢谢你使用我们的服务，再见。" yue="多謝你使用我哋嘅服務，拜拜。"/>
  <rule name="help" cmn="你可以查询股价、买卖股票，或者查看账户。" yue="你可以查詢股價、買賣股票，或者查閱戶口。"/>
  <rule name="please_wait" cmn="请稍等。" yue="請等一等。"/>
  <rule name="anything_else" cmn="还有什么可以帮你？" yue="仲有咩可以幫到你？"/>
  <rule name="ask_account" cmn="请输入你的账户号码。" yue="請輸入你嘅戶口號碼。"/>
  <rule name="ask_password" cmn="请输入你的密码。" yue="請輸入你嘅密碼。"/>
  <rule name="logged_in" cmn="你已经成功登录。" yue="你已經成功登入。"/>
  <rule name="ask_stock" cmn="请说出股票的名称或者编号。" yue="請講出股票嘅名稱或者編號。"/>
  <rule name="ask_side" cmn="你要买入还是卖出？" yue="你要買入定係賣出？"/>
  <rule name="ask_shares" cmn="你要{side}多少股？" yue="你要{side}幾多股？"/>
  <rule name="ask_price" cmn="每股多少钱？" yue="每股幾多錢？"/>
  <rule name="ask_order" cmn="请说出指示编号。" yue="請講出指示編號。"/>
  <rule name="confirm_stock" cmn="你说的股票是，{stock}对吗？" yue="你講嘅股票係，{stock}啱唔啱？"/>
  <rule name="confirm_shares" cmn="数量是{shares}，对吗？" yue="數量係{shares}，啱唔啱？"/>
  <rule name="confirm_price" cmn="{each}{price}，对吗？" yue="{each}{price}，啱唔啱？"/>
  <rule name="order_dropped" cmn="好的，这个指示不会执行。" yue="好，呢個指示唔會執行。"/>
  <rule name="transfer" cmn="现在为你转接客户服务主任。" yue="而家幫你轉駁去客戶服務主任。"/>

  <!-- Errors -->
  <rule name="not_understood" cmn="{sorry}我不明白你的指示。" yue="{sorry}我唔明白你嘅指示。"/>
  <rule name="not_heard" cmn="{sorry}我听不清楚，请再说一次。" yue="{sorry}我聽唔清楚，請再講一次。"/>
  <rule name="wrong_password">
    <fix cmn="密码不正确，你还可以再试" yue="密碼唔正確，你仲可以再試"/>
    <count min="1" max="5">count</count><fix cmn="次。" yue="次。"/>
  </rule>
  <rule name="account_locked" cmn="{sorry}你的账户已经暂停使用。" yue="{sorry}你嘅戶口已經暫停使用。"/>
  <rule name="unknown_stock" cmn="{sorry}找不到这只股票。" yue="{sorry}搵唔到呢隻股票。"/>
  <rule name="unknown_order" cmn="{sorry}找不到这个指示。" yue="{sorry}搵唔到呢個指示。"/>
  <rule name="no_orders" cmn="你今天没有任何指示。" yue="你今日冇任何指示。"/>
  <rule name="no_quote" cmn="{sorry}{stock}暂时没有报价。" yue="{sorry}{stock}暫時冇報價。"/>
  <rule name="suspended" cmn="{sorry}{stock}已经停牌。" yue="{sorry}{stock}已經停咗牌。"/>
  <rule name="not_held" cmn="{sorry}你没有持有{ric_code}。" yue="{sorry}你冇持有{ric_code}。"/>
  <rule name="not_enough_cash" cmn="{sorry}你的现金结余不足。" yue="{sorry}你嘅現金結餘唔夠。"/>
  <rule name="not_enough_shares" cmn="{sorry}你最多可以卖出{shares}。" yue="{sorry}你最多可以賣出{shares}。"/>
  <rule name="odd_lot" cmn="{sorry}股数必须是整手。每手是{shares}。" yue="{sorry}股數一定要係整手。每手係{shares}。"/>
  <rule name="price_too_far" cmn="{sorry}你的价格偏离市价太多。" yue="{sorry}你嘅價錢偏離市價太多。"/>
  <rule name="too_late" cmn="{sorry}这个指示已经成交，不能更改或者取消。" yue="{sorry}呢個指示已經成交，唔可以更改或者取消。"/>
  <rule name="market_closed" cmn="{sorry}现在不是交易时间。" yue="{sorry}而家唔係交易時間。"/>
  <rule name="busy" cmn="{sorry}系统繁忙，请稍后再试。" yue="{sorry}系統繁忙，請遲啲再試。"/>
</grammar>
