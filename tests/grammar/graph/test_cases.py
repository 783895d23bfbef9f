"""A graph has a reply only if some frame gives it, and the relations between its slots hold."""

from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from huiyin.errors import HuiyinError
from huiyin.grammar.graph.replies import reply_graph
from huiyin.grammar.matching.reader import TextReader
from huiyin.script.domain import domain_script
from huiyin.script.needs import Goal
from tests.builders import compiled, index_of, sentences, uncovered

CITIES = '<options id="c">{}</options>'.format(
    "".join(f'<item value="{n}" cmn="{n}"/>' for n in ("北京", "上海", "天津", "西安"))
)
SPOKEN = {"n": '<count max="4">n</count>', "c": "<option>c</option>", "x": ""}
TESTS = {
    "n": ["", 'above="0"', 'below="3"', 'above="1" below="4"', 'is="0"', 'is="2|4"'],
    "c": ["", 'is="北京"', 'is="上海|天津"'],
    "x": ["", 'is="a"', 'is="b"', 'is="a|b"'],
}
VALUES = {
    "n": [None, "-1", "0", "1", "2", "3", "4", "5", "0.5", "1.5", "3.5"],
    "c": [None, "北京", "上海", "天津", "西安", "other"],
    "x": [None, "a", "b", "other"],
}


def texts(grammar, **options):
    paths = sentences(reply_graph(grammar, **options))
    return {"".join(step.text for step in path) for path in paths}


def said_by_frames(grammar):
    found = set()
    for values in product(*VALUES.values()):
        with suppress(HuiyinError):
            found.add(grammar.realise("r", dict(zip(VALUES, values, strict=True))).text)
    return found


def conditions(inner):
    def condition(slot):
        return st.tuples(st.just(slot), st.sampled_from(TESTS[slot]), inner, inner)

    parts = st.sampled_from(list(TESTS)).flatmap(condition)
    return parts.map(lambda p: '<if slot="{}" {}>{}<else>{}</else></if>'.format(*p))


WORDS = st.sampled_from(['<fix cmn="好"/>', '<fix cmn="对"/>', "", SPOKEN["n"], SPOKEN["c"]])
BODIES = st.lists(st.recursive(WORDS, conditions, max_leaves=3), max_size=3).map("".join)


@settings(max_examples=150)
@given(BODIES)
def test_the_graph_loses_no_reply_of_any_frame(body):
    grammar = compiled(f'<fix cmn="请"/>{body}', "cmn", CITIES)
    assert said_by_frames(grammar) <= texts(grammar)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            '<if slot="x"><fix cmn="因"/></if><fix cmn="好"/><if slot="x"><fix cmn="故"/></if>',
            "好 因好故",
        ),
        (
            '<if slot="x" is="up"><fix cmn="升"/><else><fix cmn="跌"/></else></if>'
            '<if slot="x" is="up"><fix cmn="好"/></if><if slot="x" is="down"><fix cmn="坏"/></if>',
            "升好 跌坏 跌",
        ),
        (
            '<if slot="t" above="30"><fix cmn="热"/></if><fix cmn="天"/>'
            '<if slot="t" below="10"><fix cmn="冷"/></if>',
            "热天 天冷 天",
        ),
        (
            '<if slot="n" above="0"><count max="2">n</count><else><fix cmn="满"/></else></if>',
            "一 两 满",
        ),
        (
            '<if slot="n" is="0"><fix cmn="满"/><else><count max="2">n</count></else></if>',
            "一 两 满",
        ),
        (
            '<option>c</option><if slot="c" is="北京|天津"><fix cmn="近"/></if>',
            "北京近 天津近 上海 西安",
        ),
        (  # A frame may give 0%, for which is="0" doesn't hold.
            '<if slot="n" is="0"><fix cmn="无"/><else><percent max="1">n</percent></else></if>',
            "无 百分之零 百分之一",
        ),
    ],
)
def test_the_conditions_and_the_uses_of_one_slot_agree(body, expected):
    assert texts(compiled(body, "cmn", CITIES)) == set(expected.split())


def test_one_name_in_two_nested_frames_is_two_slots():
    template = (
        '<template name="t"><if slot="x"><fix cmn="有"/></if><label max="0">n</label></template>'
    )
    grammar = compiled('<tmpt name="t">a</tmpt><tmpt name="t">b</tmpt>', "cmn", template)
    assert texts(grammar) == {"零零", "有零零", "零有零", "有零有零"}


@pytest.mark.parametrize(
    ("hints", "expected"),
    [
        ('at-least="a"', "一至一 一至二 一至三 二至二 二至三 三至三"),
        ('differs-from="a"', "一至二 一至三 二至一 二至三 三至一 三至二"),
        ('at-least="a" differs-from="a"', "一至二 一至三 二至三"),
    ],
)
def test_a_script_has_only_replies_whose_relations_hold_but_a_voice_has_all(hints, expected):
    number = 'number min="1" max="3"'
    grammar = compiled(f'<{number}>a</number><fix cmn="至"/><{number} {hints}>b</number>')
    assert texts(grammar, related=True) == set(expected.split())
    assert len(texts(grammar)) == 9
    assert grammar.realise("r", {"a": 3, "b": 1}).text == "三至一"


def test_two_items_that_differ_are_every_other_pair():
    body = '<option from="c">a</option><option from="c" differs-from="a">b</option>'
    pairs = texts(compiled(body, "cmn", CITIES), related=True)
    assert len(pairs) == 12
    assert all(pair[:2] != pair[2:] for pair in pairs)


@pytest.mark.parametrize(
    ("low", "high"),
    [
        ('number min="-10" max="40"', 'number min="-10" max="40"'),
        ('number max="999.9" decimals="1"', 'number min="5" max="2000"'),
        ("time", "time"),
        ('date min="2020" max="2039"', 'date min="2020" max="2039"'),
        ('duration max="4000"', 'duration max="4000"'),
    ],
)
def test_no_prompt_of_a_complete_script_runs_from_high_to_low(low, high):
    tag = low.split()[0]
    grammar = compiled(f'<{low}>a</{tag}><fix cmn="至"/><{high} at-least="a">b</{tag}>')
    script, reader = domain_script(grammar, Goal(), method="greedy"), TextReader(grammar)
    rank_of = grammar.rules["r"][0].verbaliser.scale.rank_of
    frames = [reader.match(prompt.text).slots for prompt in script.prompts]
    assert [frame for frame in frames if rank_of(frame["a"]) > rank_of(frame["b"])] == []
    assert script.covered == script.units > 50


def test_a_narrow_range_keeps_the_units_of_every_sensible_reply():
    number = 'number min="-10" max="40"'
    grammar = compiled(f'<{number}>a</number><fix cmn="至"/><{number} at-least="a">b</number>')
    index = index_of(domain_script(grammar, Goal()).prompts)
    pairs = ({"a": a, "b": b} for a in range(-10, 41) for b in range(a, 41))
    assert uncovered({u for pair in pairs for u in grammar.realise("r", pair).units}, index) == []


def test_many_slots_with_crossed_conditions_stay_within_a_limit():
    half = "".join(f'<if slot="s{n}"><fix cmn="好"/></if>' for n in range(30))
    assert len(reply_graph(compiled(f'{half}<fix cmn="和"/>{half}')).nodes) < 5_000
