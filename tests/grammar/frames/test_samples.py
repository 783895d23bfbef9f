from datetime import date
from decimal import Decimal
from random import Random

import pytest

from huiyin.errors import HuiyinError
from huiyin.grammar.check import check_grammar
from huiyin.grammar.frames.samples import Sampler
from huiyin.text.names import is_a_likely_name
from huiyin.wavebank.stored_grammar import grammar_from_json, grammar_to_json
from tests.builders import EXAMPLES, compiled, domain, forex, write_grammar


def frames(grammar, rule="r", count=300, **options):
    sampler, chance = Sampler(grammar.rules[rule], **options), Random(1)
    return [sampler.sample(chance).slots for _ in range(count)]


def values(element, **options):
    return [frame["v"] for frame in frames(compiled(element), **options)]


def test_a_quote_is_of_this_decade_with_two_currencies_and_an_ask_just_above_its_bid():
    for frame in frames(forex("cmn"), "report"):
        assert frame["date"][:3] == str(date.today().year)[:3]
        assert frame["currency"] != frame["base"]
        bid, ask = Decimal(frame["bid"]), Decimal(frame["ask"])
        assert bid <= ask <= bid * Decimal("1.01") + Decimal("0.001")


def test_an_order_holds_between_slots_that_templates_speak():
    for frame in frames(domain("stocks", "cmn"), "day_range"):
        assert Decimal(frame["high"]["price"]) >= Decimal(frame["low"]["price"])


def test_a_declared_relation_holds_whichever_slot_comes_first_and_is_stored_in_a_bank():
    body = '<time at-least="a" differs-from="a">b</time><time example="9:00">a</time>'
    grammar = compiled(body)
    stored = grammar_from_json(grammar_to_json(grammar), grammar.dialect)
    assert stored.rules == grammar.rules
    assert all(frame["a"] < frame["b"] for frame in frames(stored))


def test_each_value_of_a_narrow_range_is_as_likely_and_each_length_of_a_wide_one():
    assert 130 < sum(int(v) > 10 for v in values('<number min="1" max="20">v</number>')) < 170
    assert {len(v) for v in values("<number>v</number>")} == {1, 2, 3, 4, 5, 6}
    assert {len(v) for v in values('<count min="5000" max="99999">v</count>')} == {4, 5}
    assert all(-9000 <= int(v) <= -50 for v in values('<number min="-9000" max="-50">v</number>'))


def test_dates_with_no_day_in_this_decade_are_spread_over_their_range():
    assert len({v[:3] for v in values('<date min="1940" max="1999">v</date>')}) == 6


def test_values_are_near_an_example_or_are_the_example():
    element = '<price example="30|400">v</price>'
    assert all(15 <= float(v) <= 45 or 200 <= float(v) <= 600 for v in values(element))
    assert set(values(element, example_share=1)) == {"30", "400"}


@pytest.mark.parametrize(
    ("element", "has_names"),
    [
        ("<name>v</name>", True),
        ("<text>name</text>", True),
        ('<text example="陈大文">v</text>', True),
        ("<text>shop_name</text>", False),
        ('<text example="矿泉水">name</text>', False),
    ],
)
def test_a_slot_for_people_gets_many_real_looking_names(element, has_names):
    drawn = {value for frame in frames(compiled(element)) for value in frame.values()}
    assert len(drawn) > 250
    assert all(map(is_a_likely_name, drawn)) == has_names


def test_both_branches_of_two_conditions_on_one_slot_are_drawn():
    body = '<if slot="x"><count>a</count></if><fix cmn="好"/><if slot="x"><count>b</count></if>'
    assert {frozenset(frame) for frame in frames(compiled(body))} == {frozenset(), frozenset("xab")}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<count>low</count><count at-least="lwo">b</count>', 'no other slot "lwo". Did you mean'),
        ('<count at-least="a">a</count>', 'no other slot "a"'),
        ('<count>a</count><code at-least="a">b</code>', "at-least is only for a number"),
        ('<date>a</date><count at-least="a">b</count>', "can't be compared"),
        ('<count max="9" example="3|12">a</count>', "example: 12 is above"),
        ('<tmpt name="t" example="1">a</tmpt>', "needs to have a single value"),
        ('<tmpt name="t" example="1"/>', "needs a slot, for its example"),
    ],
)
def test_a_hint_that_makes_no_sense_is_an_error(body, cause):
    with pytest.raises(HuiyinError, match=cause):
        compiled(body, "cmn", '<template name="t"><count>x</count><count>y</count></template>')


def test_check_shows_the_examples_and_warns_of_a_rule_that_no_frame_fits(tmp_path):
    report = check_grammar(write_grammar(tmp_path, '<fix cmn="共"/><count example="2">n</count>'))
    assert report.samples == {"cmn": {"r": "共两"}}
    report = check_grammar(write_grammar(tmp_path, '<fix cmn="共"/><time>n</time><plate>n</plate>'))
    assert (report.errors, report.samples) == ([], {"cmn": {}})
    assert 'rule "r": no random frame fits it' in report.warnings[0]


def test_the_sun_rises_and_sets_near_the_examples():
    for frame in frames(domain(EXAMPLES["weather"], "cmn"), "sun"):
        assert "04:10" <= frame["sunrise"] <= "08:10" < "16:30" <= frame["sunset"] <= "20:30"
