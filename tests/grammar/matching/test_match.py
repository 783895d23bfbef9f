"""`Grammar.match` gives a text's rule and slots."""

import pytest

from huiyin import HuiyinError, load_grammar
from huiyin.grammar.matching.reader import TextReader
from tests.builders import EXAMPLES, compiled


@pytest.mark.parametrize(
    ("name", "text", "rule", "slots"),
    [
        (
            "transit",
            "开往武汉的G99次列车，沿途停靠：福田、深圳北，以及光明城。",
            "stops",
            {"destination": "wuhan", "train": "G99"}
            | {"stops": ["futian", "shenzhen-north", "guangming"]},
        ),
        (
            "car-park",
            "粤B·23456，停车1小时25分钟，请缴费¥12.5",
            "fee",
            {"plate": "粤B23456", "stay": "85", "fee": "12.50"},
        ),
        ("car-park", "需要帮助请拨打021-5555 0123", "help", {"helpline": "021 5555 0123"}),
        (
            "weather",
            "明天晴，气温-3~5度",
            "forecast",
            {"day": "tomorrow", "sky": "sunny", "temperatures": "-3~5"},
        ),
        ("smart-home", "闹钟定在下午2点半", "alarm", {"alarm": "14:30"}),
        ("smart-home", "没问题！", "done", {"variant": "2"}),
        (
            "hospital",
            "请A012号张*三，到内科2号诊室。",
            "call",
            {"ticket": "A012", "patient": "张*三", "clinic": "medicine", "room": "2"},
        ),
    ],
)
def test_a_text_gives_its_rule_and_slots(name, text, rule, slots):
    assert load_grammar(EXAMPLES.get(name, name)).match(text, lang="cmn") == (rule, slots)


def test_a_number_keeps_its_decimal_places():
    found = load_grammar("forex").match("美元匯價對港元，買入7.8，賣出7.90。", lang="yue")
    assert found.rule == "quote"
    assert found.slots == {"currency": "USD", "base": "HKD", "bid": "7.8", "ask": "7.90"}


@pytest.mark.parametrize(
    "text",
    [
        "",
        "😀",
        "买入7.8",
        "美元汇价对港元，买入7.8，卖出7.9。再见",
        "美元汇价对港元，买入7.8，卖出10000",
    ],
)
def test_a_text_that_no_rule_says_whole_has_no_match(text):
    assert load_grammar("forex").match(text, lang="cmn") is None


@pytest.mark.parametrize(
    ("body", "good", "bad"),
    [
        ('<count>n</count><fix cmn="和"/><count>n</count>', "3和3", "3和4"),
        ('<count>n</count><if slot="n" above="5"><fix cmn="多"/></if>', "6多", "5多"),
    ],
)
def test_a_text_that_no_one_frame_gives_has_no_match(body, good, bad):
    reader = TextReader(compiled(body))
    assert (reader.match(good).slots, reader.match(bad)) == ({"n": good[0]}, None)


def test_a_text_must_be_a_string():
    with pytest.raises(HuiyinError, match="must be a string"):
        load_grammar("forex").match(5, lang="cmn")
