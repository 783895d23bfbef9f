"""What one template's marks become. The right values are model-labelled."""

import pytest

from tests.authoring.outlines import outline_for, templates_in


@pytest.mark.parametrize(
    ("written", "template"),
    [
        ("欢迎$user_name回来", "欢迎{user_name}回来"),
        ("合计%,.2f元", "合计{value1}元"),
        ("还有%ld封，共%lu页", "还有{value1}封，共{value2}页"),
        ("%@给您发来%lld张图", "{value1}给您发来{value2}张图"),
        ("%2$s收到%1$d件", "{value2}收到{value1}件"),
        ("%{count}%{unit}的货已到", "{count}{unit}的货已到"),
        ("剩余{0,number,#,##0.0}公里", "剩余{value1}公里"),
        ("您好:name，有:count条留言", "您好{name}，有{count}条留言"),
        ("请到[[ gate ]]登机", "请到{gate}登机"),
        ("<caller>正在呼叫<b>您</b>", "{caller}正在呼叫您"),
        ("电量%d%%，还能跑%.1fkm", "电量{value1}%，还能跑{value2}km"),
        ("％1＄s已下线", "{value1}已下线"),
        ("您的验证码是#code#，请勿泄露", "您的验证码是{code}，请勿泄露"),
        ("{{.Shop}}已接单，__rider__正赶来", "{Shop}已接单，{rider}正赶来"),
        ("已复制%1个，跳过%2个", "已复制{value1}个，跳过{value2}个"),
        ("{n, plural, one {一件} other {共#件}}已寄出", "共{n}件已寄出"),
        ("尊敬的[姓名]，【工商银行】提醒您", "尊敬的{姓名}，【工商银行】提醒您"),
        ("您好%USERNAME%，共<%= total %>笔", "您好{USERNAME}，共{total}笔"),
        ("{ $who }涨了{rate}%{trend}", "{who}涨了{rate}%{trend}"),
        ("会员享95%折扣，邮件发至help@shop.com", "会员享95%折扣，邮件发至help@shop.com"),
    ],
)
def test_a_known_placeholder_is_a_slot(written, template):
    assert templates_in(outline_for(f"r\t{written}", kind="templates")) == {"r": template}


@pytest.mark.parametrize(
    "written",
    [
        "今天是%tY年",
        "颜色是%06x",
        "还有%#@files@要传",
        "共% d件",
        "请看$t(common.help)",
        "您好$(user)",
        "您有$1条新消息，来自$2",
        "欢迎您:visitor",
        "你好\\(who)，欢迎",
        "亲爱的*|FNAME|*，您好",
        "欢迎@nick回来",
        "请@:common.retry一次",
        "已选^1项",
        "XXX先生您好",
        "请USER_NAME到前台",
        "完成了{0,number,percent}",
        "命中率{rate:.0%}",
        "{g, select, male {他} other {她}}来了",
        "点击<0>这里</0>继续",
        "请[someone]接听",
        "第\\u4e00位",
    ],
)
def test_an_unknown_placeholder_is_never_spoken(written):
    outline = outline_for(f"r\t{written}", kind="templates")
    assert not outline.rules
    assert [each.text for each in outline.left_out] == [written]


@pytest.mark.parametrize(
    ("lines", "template"),
    [
        (["本期应还US${x}"], "本期应还US${x}"),
        (["月費HK${fee}，編號${id}"], "月費HK${fee}，編號{id}"),
        (["共NT${n}", "代碼${code}"], "共NT${n}"),
        (["押金MOP${deposit}"], "押金MOP${deposit}"),
        (["票价S${fare}"], "票价S${fare}"),
        (["请乘S${line}线"], "请乘S{line}线"),
        (["CA${flight}开始登机"], "CA{flight}开始登机"),
        (["取件码${pin}，{hours}小时内有效"], "取件码{pin}，{hours}小时内有效"),
        (["${who}给{name}留了言"], "{who}给{name}留了言"),
        (["还剩${n}张，{date}到期"], "还剩{n}张，{date}到期"),
        (["请付${fee}"], "请付{fee}"),
        (["请付${fee}", "请{name}取餐"], "请付${fee}"),
        (["请付${fee}", "请${name}取餐"], "请付{fee}"),
        (["{name}要付${fee}港元"], "{name}要付{fee}港元"),
        (["合计$${total}，单号${order}"], "合计${total}，单号{order}"),
        (["合计¥${total}"], "合计¥{total}"),
        (["余额${{ balance }}"], "余额${balance}"),
        (["手续费hk$fee"], "手续费hk${fee}"),
        (["{city}气温${temp}度"], "{city}气温{temp}度"),
        (["共${amount}件，{date}送达"], "共{amount}件，{date}送达"),
    ],
)
def test_a_dollar_stays_only_where_it_is_a_currencys_sign(lines, template):
    assert templates_in(outline_for("\n".join(lines)))["reply1"] == template


@pytest.mark.parametrize(
    ("lines", "slot", "tags"),
    [
        (["沿{road_name}行驶", "驶入{road_name}"], "road_name", "text text"),
        (["乘坐{zz}轮渡", "进入{zz}"], "zz", "text text"),
        (["{zz}天津分店开业"], "zz", "text"),
        (["{zz}天后到期", "期限是{zz}"], "zz", "count count"),
        (["{zz}路段拥堵", "避开{zz}", "经过{zz}"], "zz", "text text text"),
        (["{zz}款已售完", "推荐{zz}", "没有{zz}"], "zz", "text text text"),
        (["{train}次列车进站"], "train", "code"),
        (["{train_name}号即将发车"], "train_name", "text"),
        (["自{date}起生效"], "date", "date"),
        (["{date}天气晴"], "date", "date"),
        (["{time}秒后重试"], "time", "count"),
        (["{customer}元旦快乐"], "customer", "name"),
        (["共{total}题"], "total", "count"),
        (["还有{stop_num}站"], "stop_num", "count"),
        (["您排第{pos}位", "当前位置{pos}"], "pos", "ordinal label"),
        (["请联系{zz}", "{zz}女士您好"], "zz", "name name"),
        (["{room}号房已退"], "room", "label"),
        (["应付{order_total}"], "order_total", "price"),
        (["售价{price}万"], "price", "count"),
        (["营收¥{revenue}亿元"], "revenue", "count"),
        (["预算{min_price}到{max_price}万元"], "min_price", "count"),
        (["收{zz}元", "市值{zz}多萬"], "zz", "price count"),
    ],
)
def test_a_slots_type_is_decided_from_all_its_uses(lines, slot, tags):
    rules = outline_for("\n".join(lines)).rules
    assert [rule.slots[slot].type.tag for rule in rules] == tags.split()


def test_a_file_with_only_unknown_placeholders_is_not_learned_as_a_log():
    outline = outline_for("今年是%tY年\n$(user)先生您好")
    assert (outline.rules, len(outline.left_out)) == ([], 2)
