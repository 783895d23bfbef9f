"""A frame, a matched reply, free text and SSML give a written value one meaning, or all refuse it.

What each says is read back here, with cn2an and not with Huiyin's parsers, and compared with the
value that the test wrote down.
"""

import calendar
import re
from datetime import date
from decimal import Decimal
from functools import cache

import cn2an
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from huiyin import HuiyinError
from huiyin.grammar.graph.replies import reply_graph, units_of
from huiyin.grammar.matching.reader import TextReader
from tests.builders import compiled

REFUSED = "refused"
SLOTS = {
    "time": '<time seconds="yes">v</time>',
    "date": "<date>v</date>",
    "cardinal": '<number min="-9999999999" max="9999999999" decimals="6">v</number>',
}
MORNING, EVENING = range(12), [*range(16, 25), 1, 2, 3, 4]
PERIODS = {
    "凌晨": [*MORNING, 24],
    "早上": MORNING,
    "上午": MORNING,
    "中午": range(10, 15),
    "下午": range(12, 25),
    "下晝": range(12, 25),
    "傍晚": range(15, 22),
    "晚上": EVENING,
}


@cache
def grammar_and_reader(kind, lang):
    grammar = compiled(f'<fix cmn="答案是" yue="答案是"/>{SLOTS[kind]}<pause length="long"/>', lang)
    return grammar, TextReader(grammar)


def said_each_way(kind, written, lang="cmn"):
    """Return the words of the value by each way in. No rule matches the last two."""
    grammar, reader = grammar_and_reader(kind, lang)
    marked = f'<speak>就是<say-as interpret-as="{kind}">{written}</say-as>。</speak>'
    ways = {
        "frame": lambda: grammar.realise("r", {"v": written}),
        "matched": lambda: reader.read(f"答案是 {written}。"),
        "free": lambda: reader.read(f"就是 {written}。"),
        "ssml": lambda: reader.read(marked),
    }
    said = {}
    for way, say in ways.items():
        try:
            said[way] = re.sub("^答案是|^就是|[。 ]", "", say().text)
        except HuiyinError:
            said[way] = REFUSED
    return said


def assert_one_value(kind, written, value, read_back):
    said = said_each_way(kind, written)
    values = {way: words if words == REFUSED else read_back(words) for way, words in said.items()}
    assert values == dict.fromkeys(said, value), (written, said)


def whole(words):
    return int(cn2an.cn2an(words.removeprefix("零") or "零", "smart")) if words else 0


def hour_meant(number, period, half=""):
    """The hour from 0 to 24 that fits all that is written, where 24 is the end of the day."""
    allowed = {"": range(25), "a": [*range(12), 24], "p": range(12, 24)}[half]
    is_12_hour = (period or half) and number <= 12
    hours = PERIODS[period] if period else allowed
    fitting = [h for h in hours if h == number or (is_12_hour and h % 12 == number % 12)]
    if not fitting or min(fitting) not in allowed:
        return None
    return min(fitting) if number else min(fitting) % 24


def time_said(words):
    period, hour, minute, second = re.fullmatch(
        f"({'|'.join(PERIODS)})?(.+?)[点时](?:(.+?)分)?(?:(.+?)秒)?", words
    ).groups()
    return hour_meant(whole(hour), period), whole(minute), whole(second)


@settings(max_examples=400)
@given(
    period=st.sampled_from(["", "", "", *PERIODS]),
    hour=st.integers(0, 26),
    minute=st.sampled_from([0, 0, 5, 30, 59, 60]),
    second=st.sampled_from([0, 0, 7, 45, 61]),
    half=st.sampled_from(["", "", "", "am", " AM", " p.m.", "PM"]),
    layout=st.sampled_from(
        ["{}:{:02}:{:02}", "{:02}:{:02}:{:02}", "{}点{}分{}秒", "{}时{:02}分{}秒"]
    ),
)
@example("", 15, 0, 0, " AM", "{}:{:02}:{:02}")
@example("中午", 2, 30, 0, "", "{}:{:02}:{:02}")
@example("", 24, 0, 0, "", "{}:{:02}:{:02}")
@example("晚上", 12, 30, 0, "", "{}:{:02}:{:02}")
def test_a_time_has_one_value(period, hour, minute, second, half, layout):
    clock = re.sub(
        r"(:\d\d):00$|(?<=分)0秒", lambda m: m[1] or "", layout.format(hour, minute, second)
    )
    meant = hour_meant(hour, period, half.strip().lower()[:1])
    is_past_the_end = hour == 24 and (minute or second or (half and not period))
    exists = meant is not None and minute < 60 and second < 60 and not is_past_the_end
    value = (meant, minute, second) if exists else REFUSED
    if not exists and re.fullmatch(r"[1-9]\d?:[1-9]\d", f"{period}{clock}{half}"):
        # Only a slot or markup shows it to be a time. In a text it is a score.
        score = f"{cn2an.an2cn(hour)}比{cn2an.an2cn(minute)}"
        assert list(said_each_way("time", clock).values()) == [REFUSED, score, score, REFUSED]
        return
    assert_one_value("time", f"{period}{clock}{half}", value, time_said)


def date_said(words):
    year, month, day = re.fullmatch("(.{4})年(.+)月(.+)[日号]", words).groups()
    return date(int("".join(str(whole(digit)) for digit in year)), whole(month), whole(day))


YEAR_FIRST = [
    "{y}-{m:02}-{d:02}",
    "{y}/{m}/{d}",
    "{y}.{m}.{d}",
    "{y}年{m}月{d}日",
    "{y}年{m:02}月{d}号",
]
NAMED = ["{d} {short} {y}", "{name} {d}, {y}", "{d}-{short}-{y}", "{y}-{short}-{d:02}"]
YEAR_LAST = ["{d}/{m}/{y}", "{m:02}/{d:02}/{y}", "{d}.{m}.{y}"]


@settings(max_examples=300)
@given(
    st.integers(1900, 2099),
    st.integers(1, 12),
    st.integers(0, 32) | st.integers(28, 31),
    st.sampled_from(YEAR_FIRST + NAMED + YEAR_LAST),
)
@example(2023, 2, 29, YEAR_FIRST[0])
@example(2024, 2, 29, NAMED[0])
def test_a_date_has_one_value(year, month, day, layout):
    name = calendar.month_name[month]
    written = layout.format(y=year, m=month, d=day, name=name, short=name[:3])
    exists = 1 <= day <= calendar.monthrange(year, month)[1]
    is_ambiguous = layout in YEAR_LAST and month != day <= 12
    value = date(year, month, day) if exists and not is_ambiguous else REFUSED
    assert_one_value("date", written, value, date_said)


def number_said(words):
    integer, _, decimals = words.lstrip("负正").partition("点")
    number = Decimal(
        f"{cn2an.cn2an(integer, 'smart'):.0f}.{''.join(str(whole(d)) for d in decimals)}"
    )
    return -number if words.startswith("负") else number


FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


@settings(max_examples=300)
@given(
    st.sampled_from(["", "", "-", "−", "+"]),
    st.integers(0, 99) | st.integers(0, 999_999_999),
    st.text("0123456789", max_size=4),
    st.sampled_from(["plain", "commas", "wide", "no zero", "exponent"]),
)
@example("-", 0, "5", "no zero")
def test_a_number_has_one_value(sign, integer, decimals, layout):
    number = Decimal(f"{integer}.{decimals}")
    digits = {
        "plain": f"{number}",
        "commas": f"{number:,}",
        "wide": f"{number:,}".translate(FULL_WIDTH),
        "no zero": re.sub(r"^0\.", ".", f"{number}"),
        "exponent": f"{number:e}",
    }[layout]
    value = number if sign in ("", "+") else -number
    assert_one_value("cardinal", sign + digits, value, number_said)


@pytest.mark.parametrize("lang", ["cmn", "yue"])
@pytest.mark.parametrize(
    "written", ["15:00 AM", "上午15:00", "下午2:30am", "中午23:00", "25点30分"]
)
def test_a_time_that_contradicts_itself_is_refused_by_every_way_in(written, lang):
    assert set(said_each_way("time", written, lang).values()) == {REFUSED}


@pytest.mark.parametrize(
    ("kind", "written", "by_the_grammar", "freely"),
    [
        ("time", "中午2:30", "下午两点三十分", "中午两点三十分"),
        ("time", "15:00 PM", "下午三点", "下午三点"),
        ("time", "3pm", "下午三点", "下午三点"),
        ("time", "傍晚6:00", "下午六点", "傍晚六点"),
        ("time", "24:00", "晚上十二点", "二十四点"),
        ("time", "晚上12点", "晚上十二点", "晚上十二点"),
        ("date", "June 12, 2001", "二零零一年六月十二日", "二零零一年六月十二日"),
        ("cardinal", "1.5e-3", "零点零零一五", "零点零零一五"),
    ],
)
def test_a_matched_reply_has_the_words_of_its_frame(kind, written, by_the_grammar, freely):
    said = said_each_way(kind, written)
    assert list(said.values()) == [by_the_grammar, by_the_grammar, freely, freely]


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("8点", "八点"),
        ("上午12:00", "上午十二点"),
        ("明晚8:00", "明晚八点"),
        ("半夜2:00", "半夜两点"),
    ],
)
def test_a_matched_reply_keeps_a_time_that_other_words_could_change(written, words):
    assert said_each_way("time", written)["matched"] == words


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("指数涨了25点", "指数涨了二十五点"),
        ("上午9点80人到场", "上午九点八十人到场"),
        ("3:2分", "三比两分"),
        ("最早15:00", "最早十五点"),
        ("8:00:30.5", "八点零分三十点五秒"),
        ("下午3点80分钟后", "下午三点八十分钟后"),
    ],
)
def test_what_only_looks_like_a_wrong_time_is_still_said(text, words):
    assert grammar_and_reader("time", "cmn")[1].read(text).text == words


def test_the_end_of_a_time_may_belong_to_the_next_slot():
    grammar = compiled('<time>t</time><count>n</count><fix cmn="个人"/>')
    assert TextReader(grammar).read("下午3点30个人") == grammar.realise(
        "r", {"t": "15:00", "n": 30}
    )


def test_a_text_slot_cannot_part_a_time_from_its_period():
    reader = TextReader(compiled('<fix cmn="请参加"/><text>event</text><time>t</time>'))
    assert reader.read("请参加会议明晚8:00").text == "请参加会议明晚八点"
    with pytest.raises(HuiyinError, match="no such time"):
        reader.read("请参加会议上午15:00")


@pytest.mark.parametrize("lang", ["cmn", "yue"])
@pytest.mark.parametrize("style", ["12h", "24h"])
def test_a_script_for_times_has_the_syllables_of_midnight(style, lang):
    grammar = compiled(f'<time style="{style}">v</time>', lang)
    recorded = {syllable for unit in units_of(reply_graph(grammar)) for syllable in unit.syllables}
    assert set(grammar.realise("r", {"v": "24:00"}).syllables) <= recorded


@pytest.mark.parametrize(
    ("written", "format"),
    [
        ("12/06/2001", "dmy"),
        ("June 12, 2001", "mdy"),
        ("2001年6月12日", "dmy"),
        ("20010612", "ymd"),
    ],
)
def test_a_format_settles_only_what_a_date_leaves_open(written, format):
    marked = f'<speak><say-as interpret-as="date" format="{format}">{written}</say-as></speak>'
    assert grammar_and_reader("date", "cmn")[1].read(marked).text == "二零零一年六月十二日"


def test_only_a_frame_takes_a_short_exponent_for_a_spreadsheets_rounding():
    said = said_each_way("cardinal", "1.2E+05")
    assert list(said.values()) == [REFUSED, "十二万", "十二万", "十二万"]
