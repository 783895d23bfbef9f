import pytest

from huiyin.grammar.check import check_grammar
from huiyin.grammar.frames.frame import read_frame
from tests.builders import domain, joined

FIGURE_4_1 = """< response >
< language > cantonese < /language >
< grammar > categoryV3 < /grammar >
< today >< yy > 2001 < /yy >< mm > 6m < /mm >< dd > 12d <
/dd >< /today >
< ric_code > 0005.HK < /ric_code >
< movement > up < /movement >
< change > 3.4 < /change >< /response >"""


@pytest.mark.parametrize("xml", [FIGURE_4_1, "".join(FIGURE_4_1.split())], ids=["printed", "tight"])
def test_fungs_figure_4_1(tmp_path, xml):
    (tmp_path / "frame.xml").write_text(xml)
    frame = read_frame(tmp_path / "frame.xml")
    reply = domain("stocks", frame.language).realise(frame.rule, frame.slots)
    assert reply.text == "二零零一年六月十二日零零零五匯豐控股，每股上升三蚊四毫"


@pytest.mark.parametrize("lang", ["cmn", "yue"])
def test_stocks_is_as_large_as_fungs_and_each_name_begins_with_its_code(lang):
    grammar = domain("stocks", lang)
    stocks = grammar.lists()["ric_code"]
    assert len(grammar.rules) >= 56
    assert len(stocks) >= 50
    for code, [phrase] in stocks.items():
        assert phrase.text[:4] == "".join("零一二三四五六七八九"[int(digit)] for digit in code[:4])


def test_an_amendment_has_the_old_terms_and_the_new():
    old = {"side": "buy", "ric_code": "0700.hk", "shares": 200, "price": "385.2"}
    reply = domain("stocks", "cmn").realise(
        "amend_confirm", {**old, "new": {"shares": 300, "price": 380}}
    )
    assert reply.text == (
        "请确认你的指示：更改买入零七零零腾讯控股，二百股，每股三百八十五元两角。"
        "新指示是买入零七零零腾讯控股，三百股，每股三百八十元。你现在要执行这个指示吗？"
    )


def test_a_train_and_its_stops():
    slots = {"train": "G99", "destination": "wuhan", "stops": "futian,humen,shaoguan"}
    reply = domain("transit", "yue").realise("stops", slots)
    assert reply.text == "開往武漢嘅G九九次列車，沿途停靠：福田、虎門，同埋韶關。"
    assert "ge3 zi1 gau2 gau2 ci3" in joined(reply.syllables)


def test_a_delay_with_and_without_its_length():
    slots, grammar = {"train": "D1", "destination": "xiamen"}, domain("transit", "cmn")
    assert "次列车，大约晚点两分钟。" in grammar.realise("delay", {**slots, "minutes": 2}).text
    assert "次列车，晚点，时间未定。" in grammar.realise("delay", slots).text


@pytest.mark.parametrize("name", ["stocks", "transit"])
def test_a_shipped_grammar_has_no_errors_or_warnings(name):
    report = check_grammar(name)
    assert (report.errors, report.warnings, list(report.samples)) == ([], [], ["cmn", "yue"])
