"""The graph's paths are exactly the replies that are found by realising every frame."""

from datetime import date, timedelta
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from huiyin.grammar.graph.automaton import END
from huiyin.grammar.graph.replies import reply_graph, sentence_graph
from huiyin.language.utterance import utterance_along
from tests.builders import compiled, sentences
from tests.small_grammars import small_grammars


def assert_paths_are_replies(grammar, frames):
    paths = sentences(reply_graph(grammar))
    assert all(path[-1] == END for path in paths)
    assert len(paths) == len(set(paths))
    replies = {grammar.realise("r", frame) for frame in frames}
    assert {utterance_along(path[:-1]) for path in paths} == replies


def days(first, count):
    return [date.fromisoformat(first) + timedelta(day) for day in range(count)]


@pytest.mark.parametrize("lang", ["cmn", "yue"])
@pytest.mark.parametrize(
    ("element", "values"),
    [
        ('<count min="9980" max="10120">v</count>', range(9980, 10121)),
        ('<ordinal min="1" max="120">v</ordinal>', range(1, 121)),
        ('<price min="-0.15" max="2.2">v</price>', [f"{n / 100:.2f}" for n in range(-15, 221)]),
        ('<digits length="1-2">v</digits>', [*range(10), *(f"{n:02}" for n in range(100))]),
        ('<date min="1999-12-20" max="2001-03-05">v</date>', days("1999-12-20", 442)),
        ('<date min="2099-02-27" max="2100-03-02">v</date>', days("2099-02-27", 369)),
        ("<time>v</time>", [f"{h}:{m:02}" for h in range(24) for m in range(60)]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_paths_are_the_replies_of_each_verbaliser(lang, element, values):
    grammar = compiled(f'<fix cmn="有" yue="有"/>{element}<fix cmn="股" yue="股"/>', lang)
    assert_paths_are_replies(grammar, ({"v": value} for value in values))


@settings(max_examples=30)
@given(st.integers(-1500, 1500), st.integers(0, 150))
def test_paths_are_the_replies_of_any_range_of_decimals(low, width):
    high = low + width
    grammar = compiled(f'<number min="{low / 100}" max="{high / 100}" decimals="2">v</number>')
    values = [
        f"{n / 100:.{places}f}"
        for places in range(3)
        for n in range(low, high + 1)
        if n % 10 ** (2 - places) == 0
    ]
    assert_paths_are_replies(grammar, ({"v": value} for value in values))


@settings(max_examples=150)
@given(small_grammars())
def test_paths_are_the_replies_of_any_small_grammar(case):
    assert_paths_are_replies(*case)


def test_sandhi_between_options_and_through_an_empty_one():
    texts = ["一", "不", "好", "对", "老板", "", "好，"]
    items = "".join(f'<item value="{n}" cmn="{text}"/>' for n, text in enumerate(texts))
    body = "".join(f'<option from="w">{slot}</option>' for slot in "abc")
    grammar = compiled(f'<fix cmn="请。"/>{body}', "cmn", f'<options id="w">{items}</options>')
    choices = product(range(len(texts)), repeat=3)
    assert_paths_are_replies(grammar, (dict(zip("abc", c, strict=True)) for c in choices))


def test_a_sentence_ends_at_each_long_pause():
    grammar = compiled('<fix cmn="你好。请按，"/><number min="1" max="2">v</number><fix cmn="？"/>')
    texts = {utterance_along(path).text for path in sentences(sentence_graph(reply_graph(grammar)))}
    assert texts - {""} == {"你好。", "请按，一？", "请按，二？"}
