"""A line's name is never said, and its own opening words are never lost."""

import pytest

from tests.authoring.outlines import outline_for, templates_in


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("pickup：请{n}号取餐", "pickup"),
        ("bye:再见", "bye"),
        ("order.paid：{fee}元已到账", "order.paid"),
        ("取餐: 请{n}号取餐", "取餐"),
        ("取餐\t请{n}号取餐", "取餐"),
        ("取餐：请{n}号取餐\n结账：一共{fee}元\n告别：欢迎再来", "取餐 结账 告别"),
        (
            "缴费提醒：请交{fee}元\n叫号：请{n}号就诊\n到站通知：前方是{stop}",
            "缴费提醒 叫号 到站通知",
        ),
        ("FEE：共{fee}元\nBYE：再见", "FEE BYE"),
        ("歡迎:你好{name}\n落單:收到{n}份", "歡迎 落單"),
        ('/* 收银 */\n"pay now" = "请付%@";\n"bye" = "再见";', "pay_now bye"),
        ("'paid' => '已付:amount元',", "paid"),
        ("问候 = 您好{name}\n道别 = 再见", "问候 道别"),
    ],
)
def test_a_name_is_not_said(text, names):
    found = templates_in(outline_for(text))
    assert list(found) == names.split()
    assert not any(set(":：=") & set(template) for template in found.values())


@pytest.mark.parametrize(
    "text",
    [
        "温馨提示：请带好{item}",
        "温馨提示：请带好{item}\na: 您好\nb：再见\n叫号：请{n}号就诊",
        "余额：{fee}元\n积分：{n}分\n有效期：{date}",
        "招商银行：您已入账{fee}元\n招商银行：您已支出{fee}元",
        "前方施工：请绕行{road}\n欢迎光临\n请付{fee}元",
        "下午3:00在{room}开会\na: 您好\nb: 再见",
        "VIP：请走{n}号通道\n欢迎光临\n请付{fee}元",
        "各位乘客：下一站是{stop}\n尊敬的客户：您有{n}张券",
        "订单号:{id}已发货\na: 您好\nb: 再见",
        "天气预报：明天有{weather}\na: 您好\nb: 再见",
    ],
)
def test_a_replys_own_opening_words_are_kept(text):
    assert next(iter(templates_in(outline_for(text)).values())) == text.split("\n")[0]


def test_a_guess_about_a_name_is_reported():
    outline = outline_for("取餐：请{n}号取餐\n结账：一共{fee}元\n注意：小心地滑")
    assert outline.guesses == [
        'These are names of replies, and are not said: "取餐", "结账".',
        'These are the first words of replies, and are said: "注意".',
    ]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("rule,template,备注,空\nfee,共{fee}元,周末不用,", '3 ("备注")'),
        ("编号,普通话,English,文案\nfee,共{fee}元,Pay,请付", '3 ("English"), 4 ("template")'),
        ("收费,一共是{fee}元整,v2\n告别,欢迎下次再来,v1", "3"),
    ],
)
def test_an_ignored_column_is_named(text, columns):
    assert f"These columns are not read: {columns}." in outline_for(text, "a.csv").guesses
