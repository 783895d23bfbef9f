import pytest

from huiyin import HuiyinError
from tests.builders import FUNG_QUOTE, FUNG_REPORT, compiled, forex, written


def test_fungs_example_report_in_cantonese():
    assert forex("yue").realise("report", FUNG_REPORT).text == (
        "二零零一年六月一日，上午八點十二分，歡迎使用外幣兌換價嘅查詢服務。你需要嘅外幣匯價係，"
        "美元匯價對港元，買入七點七七四三，賣出七點七七四四。多謝你使用我哋嘅服務，拜拜。"
    )


def test_fungs_example_quote_in_mandarin():
    text = forex("cmn").realise("quote", FUNG_QUOTE).text
    assert text == "美元汇价对港元，买入七点七七四三，卖出七点七七四四。"


def test_an_options_value_may_be_in_any_case_and_spare_slots_are_ignored():
    utterance = forex("cmn").realise("quote", {**FUNG_REPORT, "currency": " eur "})
    assert utterance.text.startswith("欧元汇价对")


def test_values_that_differ_only_in_case_are_never_guessed():
    units = '<options id="u"><item value="Mb" cmn="兆位"/><item value="MB" cmn="兆字节"/></options>'
    assert written("<option>u</option>", definitions=units, u="MB") == "兆字节"
    with pytest.raises(HuiyinError, match="not in the list"):
        written("<option>u</option>", definitions=units, u="mb")


def test_pauses_in_a_row_merge_into_the_longest():
    body = '<pause/><fix cmn="好，"/><pause length="long"/><pause/><fix cmn="是"/>'
    assert compiled(body).realise("r", {}).text == "好。是"


@pytest.mark.parametrize(
    ("rule", "slots", "message"),
    [
        ("quot", FUNG_QUOTE, 'no rule "quot" in Mandarin. Did you mean "quote"'),
        ("quote", {**FUNG_QUOTE, "base": "HKX"}, 'slot "base": "HKX" is not in the list'),
        ("quote", {"currency": "USD", "base": "HKD", "bid": ""}, 'missing the slots "bid", "ask"'),
        ("quote", None, "must map names to values"),
    ],
)
def test_a_bad_frame_is_explained(rule, slots, message):
    with pytest.raises(HuiyinError, match=message):
        forex("cmn").realise(rule, slots)
