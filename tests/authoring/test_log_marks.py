"""A grammar that is learned from a log says its numbers as free text does."""

import pytest

from tests.authoring.logs import grammar_text, learn, said


@pytest.mark.parametrize(
    ("template", "values", "words"),
    [
        ("即日起-{}。", "12月31日|11月30日", "即日起到十二月三十一日。"),
        ("比分{}。", "1-3|2-0", "比分一比三。"),
        ("余额是{}元。", "—500|300", "余额是负五百元。"),
        ("本月盈亏{}元。", "(500)|310", "本月盈亏负五百元。"),
        ("合计{}元。", "13，500|860", "合计一万三千五百元。"),
        ("房间{}室。", "101，102|201，305", "房间一零一，一零二室。"),
        ("收费是{}。", "HKD$480|US$12.50|HK$88", "收费是四百八十港元。"),
        ("预算{}。", "$5k|$12k", "预算五千美元。"),
        ("每次服用{}毫克。", ".5|2", "每次服用零点五毫克。"),
        ("请在上午{}到店。", "9.30|10.15", "请在上午九点三十分到店。"),
        ("会议{}开始。", "3:00|4:30", "会议三点开始。"),
        ("今晚{}开始。", "8:00|7:30", "今晚八点开始。"),
        ("通话时长{}。", "03:25|12:07", "通话时长三分二十五秒。"),
        ("结果是{}。", "98:95|87:90", "结果是九十八比九十五。"),
        ("繳費期限{}。", "113/05/20|114/01/15", "繳費期限民國一百一十三年五月二十日。"),
        ("请于{}前缴费。", "3/5|4/18", "请于三月五日前缴费。"),
        ("还剩{}流量。", "500m|30m", "还剩五百M流量。"),
        ("套餐含{}流量。", "128GB|20GB", "套餐含一百二十八GB流量。"),
        ("功率为{}。", "5mW|20mW", "功率为五毫瓦。"),
        ("折扣为{}。", "3-5%|10-15%", "折扣为百分之三到百分之五。"),
        ("气温{}℃。", "-5~3|1~9", "气温负五到三摄氏度。"),
        ("请到{}室等候。", "1203|805", "请到一二零三室等候。"),
        ("积分{}分。", "12345|67890", "积分一万两千三百四十五分。"),
        ("取件码{}。", "4-7-7952|12-3-0045", "取件码四，七，七九五二。"),
    ],
)
def test_a_rule_says_a_mark_as_free_text_does(report, template, values, words):
    lines = [template.format(value) for value in values.split("|")]
    made = learn(report, lines)
    assert (said(lines[0]), made["rules"], made["said"]) == (words, 1, 1)
    assert "<text" not in grammar_text()


def test_an_address_is_hidden_before_its_dash_is_read(report):
    learn(report, ["請到和平路12-1號取貨。"] * 3)
    assert said("請到和平路12-1號取貨。") == "請到和平路十二之一號取貨。"
    assert "和平路" not in grammar_text()


def test_a_value_that_does_not_exist_is_left_out_with_its_reason(report):
    made = learn(report, ["到期日2026-03-01。", "到期日2026-02-30。"])
    assert [each["reason"] for each in made["left_out"]] == [
        'there is no such date as "2026-02-30".'
    ]


def due(*dates):
    return [f"還款日係{date}。" for date in dates]


@pytest.mark.parametrize("date", ["27/09/2026", "27-9-2026", "27.09.2026", "09/27/2026"])
def test_a_date_with_its_year_last_is_a_date(report, date):
    learn(report, due(date, "2026-10-01"), lang="yue")
    assert said(*due(date), "yue") == "還款日係二零二六年九月二十七日。"


@pytest.mark.parametrize(
    ("dates", "flags", "span"),
    [
        (["27/09/2026", "03/04/2026"], "", "2026-04-03 to 2026-09-27"),
        (["09/27/2026", "03/04/2026"], "", "2026-03-04 to 2026-09-27"),
        (["2026-09-27", "03/04/2026"], "--dates dmy", "2026-04-03 to 2026-09-27"),
        (["2026-09-27", "03/04/2026"], "--dates mdy", "2026-03-04 to 2026-09-27"),
    ],
)
def test_an_ambiguous_date_follows_the_others_or_the_flag(report, dates, flags, span):
    made = learn(report, due(*dates), flags, "yue")
    assert made["guesses"][-1].endswith(f"the log has {span}.")
    day = "四月三日" if span.startswith("2026-04") else "三月四日"
    assert (said(*due("03/04/2026"), "yue"), made["said"]) == (f"還款日係二零二六年{day}。", 1)


@pytest.mark.parametrize("others", [["2026-09-27"], ["27/09/2026", "09/28/2026"]])
def test_an_ambiguous_date_is_left_out_if_the_log_shows_no_one_order(report, others):
    [left_out] = learn(report, due("03/04/2026", *others), lang="yue")["left_out"]
    assert left_out["line"] == 1
    assert left_out["reason"].endswith("Or give --dates dmy or mdy.")


def test_a_day_that_would_be_read_against_the_logs_order_is_reported(report):
    [left_out] = learn(report, ["请于27/9前缴费。", "请于3/5前缴费。"])["left_out"]
    assert '"3/5" is read with the month first' in left_out["reason"]
