import datetime
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from huiyin import HuiyinError
from huiyin.grammar.graph.replies import reply_graph
from tests.builders import compiled, sentences, written

SIGNED = '<number min="-999" decimals="4">v</number>'


@pytest.mark.parametrize(
    ("body", "value", "expected"),
    [
        ("<number>v</number>", 0, "零"),
        ("<number>v</number>", 2, "二"),
        ("<number>v</number>", 1001, "一千零一"),
        ("<number>v</number>", 20000, "两万"),
        ("<number>v</number>", 220000, "二十二万"),
        ("<number>v</number>", 103453, "十万三千四百五十三"),
        ("<number>v</number>", 100001000, "一亿零一千"),
        ("<number>v</number>", 10**12, "一万亿"),
        ("<number>v</number>", 10**12 + 10**8 + 10**4, "一万零一亿零一万"),
        ("<number>v</number>", "12.0", "十二"),
        (SIGNED, "-0.0", "零点零"),
        (SIGNED, "−１２．５", "负十二点五"),
        (SIGNED, ".5", "零点五"),
        (SIGNED, 7.7743, "七点七七四三"),
        (SIGNED, Decimal("2.50"), "二点五零"),
        (SIGNED, np.int64(7), "七"),
        ("<count>v</count>", 102, "一百零二"),
        ("<ordinal>v</ordinal>", 2, "第二"),
        ("<ordinal>v</ordinal>", 2000, "第二千"),
        ('<percent min="-9" decimals="1">v</percent>', "-2.5%", "负百分之二点五"),
        ("<price>v</price>", 0, "零元"),
        ("<price>v</price>", "0.05", "五分"),
        ("<price>v</price>", "2.22", "两元两角二分"),
        ("<price>v</price>", "10000.50", "一万元五角"),
        ('<digits length="2-8">v</digits>', "2345 6789", "二三四五六七八九"),
        ("<date>v</date>", "2024-02-29", "二零二四年二月二十九日"),
        ("<date>v</date>", "1999年12月31号", "一九九九年十二月三十一日"),
        ("<date>v</date>", {"yy": "2001", "mm": "6m", "dd": "12d"}, "二零零一年六月十二日"),
        ('<date style="md">v</date>', datetime.datetime(2026, 10, 2, 8), "十月二日"),
        ('<date style="ym">v</date>', "20261002", "二零二六年十月"),
        ("<time>v</time>", "00:30", "凌晨零点三十分"),
        ("<time>v</time>", "12:10 PM", "中午十二点十分"),
        ("<time>v</time>", "12:10am", "凌晨零点十分"),
        ("<time>v</time>", "2001-06-01T23:59:59+08:00", "晚上十一点五十九分"),
        ("<time>v</time>", {"hh": 8, "mm": 3}, "上午八点零三分"),
        ('<time style="24h" seconds="yes">v</time>', "22:00:05", "二十二点零分零五秒"),
    ],
)
def test_mandarin(body, value, expected):
    assert written(body, v=value) == expected


@pytest.mark.parametrize(
    ("body", "value", "expected"),
    [
        ("<number>v</number>", 200022000, "兩億零二萬二千"),
        ("<price>v</price>", "3.05", "三蚊零五仙"),
        ("<price>v</price>", "12.2", "十二蚊兩毫"),
        ('<digits one="yao">v</digits>', "110", "一一零"),
    ],
)
def test_cantonese(body, value, expected):
    assert written(body, "yue", v=value) == expected


def value_of(text):
    """Read a Chinese numeral back, by a method unlike the verbaliser's."""
    for name, size in (("亿", 10**8), ("万", 10**4), ("千", 1000), ("百", 100), ("十", 10)):
        if name in text:
            high, _, low = text.partition(name)
            return value_of(high or "一") * size + value_of(low)
    return "零一二三四五六七八九".index(text.lstrip("零").replace("两", "二") or "零")


@given(st.text("0000123459", min_size=1, max_size=16).map(int))
def test_a_number_reads_back_as_itself(number):
    text = written("<number>v</number>", v=number)
    assert value_of(text) == number
    assert "零零" not in text
    assert number == 0 or not text.endswith("零")


@pytest.mark.parametrize(
    ("body", "value", "cause"),
    [
        ('<number max="9999.9999" decimals="4">v</number>', "12345.6", "above .* 9999.9999"),
        ("<number>v</number>", -1, "below this rule's minimum of 0"),
        ("<number>v</number>", 10**16, "above"),
        ("<number>v</number>", "1.5", "too many decimal places"),
        ("<price>v</price>", "1.005", "too many decimal places"),
        (SIGNED, 0.1 + 0.2, "too many decimal places"),
        *((SIGNED, bad, "not a number") for bad in ("1,23", "0,123", "5²", "1e3", "1_0", "NaN")),
        (SIGNED, float("inf"), "not a number"),
        (SIGNED, "9" * 5000, "too long"),
        (SIGNED, Decimal("1e999999"), "too many digits"),
        (SIGNED, True, "not text or a number"),
        (SIGNED, [1], "not text or a number"),
        ('<digits length="4">v</digits>', "005", "has 3 digits, but this rule speaks 4"),
        ("<digits>v</digits>", "-5", "not a string of digits"),
        ("<date>v</date>", "2023-02-29", "no such date"),
        ("<date>v</date>", "2100-02-29", "no such date"),
        ("<date>v</date>", "03/04/2026", "give --dates"),
        ("<date>v</date>", {"yy": 2001, "mm": 6}, '"dd" is missing'),
        ('<date min="2000" max="2099">v</date>', "1999-12-31", "outside"),
        *(("<time>v</time>", bad, "no such time") for bad in ("24:01", "8:60", "13:00 am")),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_value_that_cannot_be_said_is_refused(body, value, cause):
    with pytest.raises(HuiyinError, match=f'^slot "v": .*{cause}'):
        written(body, v=value)


def test_a_time_may_have_a_range():
    body = '<time min="8:58" max="9:01" style="24h">v</time>'
    paths = sentences(reply_graph(compiled(body)))
    said = {"".join(step.text for step in path) for path in paths}
    assert said == {"八点五十八分", "八点五十九分", "九点", "九点零一分"}
    with pytest.raises(HuiyinError, match="09:02 is outside this rule's times, 08:58 to 09:01"):
        written(body, v="9:02")
    with pytest.raises(HuiyinError, match="no time of day lies between"):
        compiled('<time min="22:00" max="6:00">v</time>')
