from functools import cache
from itertools import accumulate, combinations, pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from huiyin.grammar.compiler import compile_grammar
from huiyin.grammar.document import read_document
from huiyin.grammar.graph import reply_graph, sentence_graph, units_of
from huiyin.language import CANTONESE, dialect_named
from huiyin.language.utterance import Unit, Variant, utterance_along
from huiyin.script.optimal import optimal_cover
from huiyin.script.prompts import read_prompts
from huiyin.script.script import make_script
from huiyin.wavebank.index import TakeIndex
from tests.builders import ROOT, compiled, forex
from tests.forex_frames import frames


def index_of(prompts):
    """Index what a speaker would say, from nothing but the script's own columns."""
    return TakeIndex(
        [
            Variant(Unit(prompt.syllables[start:stop], 0, 0), 0, 0)
            for prompt in prompts
            for start, stop in pairwise(accumulate(prompt.phrases, initial=0))
        ]
    )


def uncovered(units, index):
    return [u for u in units if all(t.variant.unit != u for t in index.takes_of(u.syllables))]


@cache
def forex_index(lang, source):
    if source == "tree":
        return index_of(make_script(forex(lang), method="tree").prompts)
    return index_of(read_prompts(ROOT / f"prompts/forex-{lang}.tsv", dialect_named(lang)))


@pytest.mark.parametrize("source", ["shipped", "tree"])
@pytest.mark.parametrize("lang", ["cmn", "yue"])
@given(st.sampled_from(["quote", "report"]), frames)
def test_any_valid_frame_needs_only_units_that_the_script_covers(lang, source, rule, frame):
    assert uncovered(forex(lang).realise(rule, frame).units, forex_index(lang, source)) == []


@pytest.mark.parametrize("lang", ["cmn", "yue"])
def test_a_shipped_script_covers_the_whole_graph(lang):
    assert uncovered(units_of(reply_graph(forex(lang))), forex_index(lang, "shipped")) == []


def test_fungs_seven_digits_take_122_prompts_at_best():
    grammar = compile_grammar(
        read_document(Path(__file__).with_name("seven_digits.xml")), CANTONESE
    )
    optimal, tree = make_script(grammar), make_script(grammar, method="tree")
    assert (optimal.units, optimal.covered, tree.covered) == (305, 305, 305)
    assert (len(optimal.prompts), optimal.syllables, optimal.lower_bound) == (122, 1342, 1342)
    assert len(tree.prompts) <= 440


@settings(max_examples=25)
@given(st.integers(0, 1100), st.integers(0, 9), st.sampled_from(["cmn", "yue"]))
def test_no_set_of_sentences_is_shorter_than_the_optimal_script(low, width, lang):
    grammar = compiled(
        f'<fix cmn="有" yue="有"/><count min="{low}" max="{low + width}">v</count>', lang
    )
    replies = [grammar.realise("r", {"v": v}) for v in range(low, low + width + 1)]
    needed = {unit for reply in replies for unit in reply.units}
    shortest = min(
        sum(len(reply.syllables) for reply in chosen)
        for size in range(1, len(replies) + 1)
        for chosen in combinations(replies, size)
        if {unit for reply in chosen for unit in reply.units} == needed
    )
    script = make_script(grammar)
    assert (script.syllables, script.lower_bound) == (shortest, shortest)
    assert uncovered(needed, index_of(script.prompts)) == []


def test_with_no_time_to_search_the_cover_is_still_complete():
    graph = sentence_graph(reply_graph(forex("yue")))
    paths, bound = optimal_cover(graph, seconds=0)
    prompts = [utterance_along(path) for path in paths]
    assert {unit for prompt in prompts for unit in prompt.units} == set(units_of(graph))
    assert 0 < bound <= sum(len(prompt.syllables) for prompt in prompts)


def test_a_prompt_is_one_sentence_and_keeps_its_id_when_the_grammar_grows():
    small, grown = (
        {p.text: p.id for p in make_script(compiled(body)).prompts}
        for body in ('<fix cmn="你好。再见"/>', '<fix cmn="啊！你好。再见"/>')
    )
    assert list(small) == ["你好。", "再见。"]
    assert small.items() < grown.items()
