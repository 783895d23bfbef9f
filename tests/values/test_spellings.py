"""The spellings that a slot takes for a whole value. The right values are model-labelled."""

from datetime import date
from decimal import Decimal

import pytest

from huiyin import HuiyinError
from huiyin.grammar.graph.replies import reply_graph, units_of
from huiyin.values.calendar import parse_date, parse_time
from huiyin.values.decimals import parse_decimal
from tests.builders import compiled, spoken, written


@pytest.mark.parametrize(
    ("day", "spellings"),
    [
        (
            date(2024, 5, 20),
            "民國113年5月20日|民国113年5月20日|113/05/20|113-5-20|民113.5.20|1130520",
        ),
        (date(2024, 5, 20), "民國一百一十三年五月二十日|一一三年五月二十號|ROC 113/05/20"),
        (date(2024, 5, 20), "113年05月20日(週一)|113/05/20 14:30|１１３／０５／２０"),
        (date(2010, 1, 5), "中華民國 99 年 1 月 5 日|099/01/05|0990105|民國990105"),
        (date(2016, 3, 1), "民國一百零五年三月一日"),
        (date(1912, 1, 1), "民國元年1月1日"),
    ],
)
def test_a_year_of_the_republic_counts_from_1912(day, spellings):
    assert set(map(parse_date, spellings.split("|"))) == {day}


@pytest.mark.parametrize(
    "text",
    [
        "99/05/20",
        "990520",
        "1990520",
        "民國110520",
        "112/02/29",
        "民國0年1月1日",
        "民國前3年5月1日",
    ],
)
def test_a_date_that_may_not_be_of_the_republic_is_refused(text):
    with pytest.raises(HuiyinError):
        parse_date(text)


def test_a_month_may_have_a_year_of_the_republic():
    assert written('<date style="ym">v</date>', v="113年5月") == "二零二四年五月"


@pytest.mark.parametrize(
    ("time", "spellings"),
    [
        ((9, 30, 0), "9.30am|上午9.30|09.30 A.M.|早上9.30分|AM 9:30|2024-05-20 9.30"),
        ((21, 5, 7), "9.05.07 pm"),
        ((15, 15, 0), "下晝3點3|下晝三點三|下午3點3個字|下午三點搭三|下午3點1個骨"),
        ((23, 55, 0), "夜晚十一點十一個字|晚上11點踏11"),
        ((15, 3, 0), "下晝3點3分|下晝三點零三"),
    ],
)
def test_a_time_may_have_a_point_or_count_in_fives(time, spellings):
    assert set(map(parse_time, spellings.split("|"))) == {time}


def test_a_cantonese_voice_counts_a_bare_digit_in_fives():
    assert written('<time style="24h">v</time>', "yue", v="3點3") == "三點十五分"
    assert written('<time style="24h">v</time>', "yue", v="3點10") == "三點十分"


@pytest.mark.parametrize(
    ("lang", "text", "cause"),
    [
        ("cmn", "9.50", "is not a time"),
        ("cmn", "9.5am", "is not a time"),
        ("cmn", "3点3", "is not a time"),
        ("cmn", "9.75am", "no such time"),
        ("yue", "3點13個字", "is not a time"),
        ("yue", "下晝3點10", "minutes or fives"),
        ("yue", "三點十一", "minutes or fives"),
    ],
)
def test_a_time_with_two_meanings_or_none_is_refused(lang, text, cause):
    with pytest.raises(HuiyinError, match=cause):
        written("<time>v</time>", lang, v=text)


@pytest.mark.parametrize(
    ("number", "spellings"),
    [
        ("1234.5", "1，234.5|1\u2009234.5|1\u2007234.5|1\u2002234.5|1\u3000234.5|+ 1234.5"),
        ("-500", "—500|―500|－ 500|– 500|- 500|﹣500"),
        ("-0.5", "-.5|— .5|－．５"),
    ],
)
def test_a_number_may_have_any_dash_or_space(number, spellings):
    assert set(map(parse_decimal, spellings.split("|"))) == {Decimal(number)}


@pytest.mark.parametrize("text", ["500-", "(500)", "--5", "——5", "1，23", "1, 234"])
def test_a_number_with_a_doubtful_sign_or_comma_is_refused(text):
    with pytest.raises(HuiyinError, match="is not a number"):
        parse_decimal(text)


@pytest.mark.parametrize(
    ("currency", "said", "spellings"),
    [
        ("HKD", "四百八十港元", "HKD$480|$480 HKD|$HKD 480|hkd $ 480|港幣$480元正|HK$480蚊"),
        ("TWD", "一千三百八十新台币", "NTD 1380|NT1,380|NT$1380元|新臺幣 1，380 元整"),
        ("SGD", "七十五新加坡元", "SGD $75|新币75"),
        ("JPY", "八百日元", "JPY¥800|JP￥800|800円"),
        ("CAD", "三百五十加元", "加币$350|加幣350元"),
        ("BRL", "零点五巴西雷亚尔", "R$.5|R$ 0.50"),
        ("MYR", "十二马来西亚林吉特", "RM12|12令吉"),
        ("USD", "负五美元", "-US$5|USD -$5|US$-5|— $5|$- 5|负5美元|美金-5元"),
    ],
)
def test_a_price_may_have_several_marks_of_its_currency(currency, said, spellings):
    rule = f'<price min="-9" currency="{currency}">v</price>'
    assert {written(rule, v=each) for each in spellings.split("|")} == {said}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("HKD$5", "is marked HKD"),
        ("US$5 HKD", "is marked HKD"),
        ("R$5", "is marked R"),
        ("USD¥5", "is marked ¥"),
        ("5元", "is marked 元"),
        ("USD - 5", "is not a number"),
        ("-$-5", "is not a number"),
    ],
)
def test_every_mark_of_a_price_must_agree(text, cause):
    with pytest.raises(HuiyinError, match=cause):
        written('<price min="-9" currency="USD">v</price>', v=text)


@pytest.mark.parametrize(
    ("element", "value", "text"),
    [
        ("<code>v</code>", "A123456(7)", "A一二三四五六，七"),
        ('<code pattern="[A-Z]{2}[0-9]{2}[0-9A]">v</code>', "ab12 （a）", "AB一二，A"),
        ('<digits pace="slow" group="4">v</digits>', "123(4)", "一、二、三，四"),
        ("<phone>v</phone>", "+886 2 2345 6789", "加八八六，二，二三四五，六七八九"),
        ("<phone>v</phone>", "886-2-23456789", "八八六，二，二三四五，六七八九"),
        ("<phone>v</phone>", "+886 (0)2 2345 6789", "加八八六，零二，二三四五，六七八九"),
        ("<phone>v</phone>", "02-2345-6789#305", "零二，二三四五，六七八九，转三零五"),
        ("<phone>v</phone>", "1 3 8 0 0 1 3 8 0 0 0", "幺三八，零零幺三，八零零零"),
    ],
)
def test_a_string_keeps_its_written_groups(element, value, text):
    assert written(element, v=value) == text


@pytest.mark.parametrize("text", ["(7)", "A123456(77)", "A123(4)56", "A123456(7"])
def test_only_a_last_character_may_be_in_brackets(text):
    with pytest.raises(HuiyinError, match="is not a string"):
        written("<code>v</code>", v=text)


def test_a_script_for_phones_has_a_group_of_one_digit():
    grammar = compiled("<phone>v</phone>")
    needed = set(grammar.realise("r", {"v": "+886 2 2345 6789"}).units)
    assert needed <= set(units_of(reply_graph(grammar)))


@pytest.mark.parametrize(
    ("value", "counts", "ranks"),
    [
        ("2~4", "两到四", "二到四"),
        ("1——2", "一到两", "一到二"),
        ("— 2~2", "负两到两", "负二到二"),
        (".5-2", "零点五到两", "零点五到二"),
    ],
)
def test_a_range_of_ranks_has_no_liang(value, counts, ranks):
    for attribute, said in (("no", counts), ("yes", ranks)):
        rule = f'<range min="-9" max="12" decimals="1" ranks="{attribute}">v</range>'
        assert written(rule, v=value) == said


def test_the_first_rank_keeps_its_tone():
    assert spoken('<range ranks="yes">v</range><fix cmn="级"/>', v="0~1") == "ling2 dao4 yi1 ji2"
