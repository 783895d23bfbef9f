"""Nothing that a frame meant to say is left out in silence."""

import pytest

from huiyin import HuiyinError, HuiyinWarning, load_grammar, load_voice
from huiyin.grammar.matching.reader import TextReader
from tests.builders import FUNG_QUOTE, compiled, write_grammar

TIMER = """<if slot="h"><count max="24">h</count><fix yue="個鐘"/></if>
    <if slot="m"><count max="59">m</count><fix yue="分鐘"/></if>"""


def test_a_reply_with_nothing_in_it_is_an_error_that_names_the_slots():
    with pytest.raises(HuiyinError, match=r'says nothing .* takes h, m. .*"hours" is not used'):
        compiled(TIMER, "yue").realise("r", {"hours": 1, "minutes": 5})


def test_a_slot_that_is_nearly_an_absent_one_gets_a_warning_everywhere(huiyin, tmp_path):
    path, warning = write_grammar(tmp_path, TIMER), '"hours" is not used. Did you mean "h"'
    with pytest.warns(HuiyinWarning, match=warning):
        reply = load_grammar(path).realise("r", {"hours": 1, "m": 5}, lang="yue")
    assert reply.text == "五分鐘"
    for command in ("text", "say -o a.wav"):
        code, _, errors = huiyin(f"{command} {path} r hours=1 m=5 --lang yue")
        assert (code, warning in errors) == (0, True)


@pytest.mark.parametrize("slots", [{"caller": "x"}, {"h": 1, "hours": 2}, {"hours": ""}])
def test_any_other_unused_slot_is_allowed(slots):
    assert compiled(TIMER, "yue").realise("r", {"m": 5, **slots}).warnings == ()


@pytest.mark.parametrize(
    ("lang", "value", "code"),
    [
        ("cmn", "HK$5", "HKD"),
        ("cmn", "$5", "USD"),
        ("cmn", "5蚊", "HKD"),
        ("yue", "¥5", "CNY"),
        ("yue", "人民幣5元", "CNY"),
    ],
)
def test_a_price_with_no_currency_refuses_any_but_its_dialects(lang, value, code):
    with pytest.raises(HuiyinError, match=f'is marked .* currency="{code}"'):
        compiled("<price>v</price>", lang).realise("r", {"v": value})


@pytest.mark.parametrize(
    ("lang", "value", "text"),
    [("cmn", "¥5", "五元"), ("yue", "HK$5", "五蚊"), ("yue", "$5", "五蚊")],
)
def test_a_price_with_no_currency_takes_its_dialects_marks(lang, value, text):
    reply = compiled("<price>v</price>", lang).realise("r", {"v": value})
    assert (reply.text, reply.warnings) == (text, ())


@pytest.mark.parametrize(("value", "said"), [("$5", "五美元"), ("HK$5", "五港元"), ("¥5", "五元")])
def test_a_text_keeps_a_currency_that_its_rule_would_not_say(value, said):
    reader = TextReader(compiled('<fix cmn="余额"/><price>v</price>'))
    assert reader.read(f"余额{value}").text == f"余额{said}"


def test_only_a_banks_error_about_a_range_says_to_build_it_again():
    frame = FUNG_QUOTE | {"bid": "10000"}
    with pytest.raises(HuiyinError, match=r"Raise max.* build the bank again"):
        load_voice("forex", lang="yue").say("quote", frame)
    with pytest.raises(HuiyinError, match=r"Raise max in the grammar\.$"):
        load_grammar("forex").realise("quote", frame, lang="yue")
