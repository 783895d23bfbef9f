"""The units that are found without a graph are exactly those on the graph of replies."""

import pytest
from hypothesis import given, settings

from huiyin.grammar.graph.cases import with_conditions_agreeing
from huiyin.grammar.graph.contexts import ContextFinder
from huiyin.grammar.graph.replies import reply_graph, units_of
from tests.builders import compiled, domain
from tests.small_grammars import small_grammars


def assert_units_are_the_graphs(grammar):
    found = ContextFinder(grammar.dialect).units(
        map(with_conditions_agreeing, grammar.rules.values())
    )
    assert found == set(units_of(reply_graph(grammar, abridged=True)))


@settings(max_examples=40)
@given(small_grammars())
def test_a_random_grammar_has_the_units_of_its_graph(case):
    assert_units_are_the_graphs(case[0])


@pytest.mark.parametrize("lang", ["cmn", "yue"])
def test_a_shipped_grammar_has_the_units_of_its_graph(lang):
    assert_units_are_the_graphs(domain("transit", lang))


def test_free_text_gives_its_neighbours_every_context():
    assert_units_are_the_graphs(compiled('<fix cmn="请"/><name>who</name><fix cmn="进"/>', "cmn"))


def test_another_use_of_a_type_of_slot_adds_only_its_own_words():
    slots = '<slots><price max="99">a</price><price max="99">b</price></slots>'
    rules = '<rule name="a" cmn="共{a}。"/><rule name="b" cmn="一共{b}。"/>'
    grammar = compiled('<fix cmn="好"/>', "cmn", slots + rules)
    finder = ContextFinder(grammar.dialect)
    first, second = (finder.placements(grammar.rules[name]) for name in "ab")
    added = second.keys() - first.keys()
    assert {token.text for each in added for token in each.tokens()} == {"一共"}
