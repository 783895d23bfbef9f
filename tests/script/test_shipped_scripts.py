"""The scripts in prompts/ are up to date with their grammars. `make scripts` remakes them.

They are not compared byte for byte, since another solver version may break ties differently.
"""

from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from huiyin import shipped
from huiyin.grammar.graph.acceptor import SINK
from huiyin.grammar.graph.replies import reply_graph, sentence_graph, units_of
from huiyin.language import dialect_named
from huiyin.language.utterance import utterance_along
from huiyin.script.domain import domain_script
from huiyin.script.needs import Goal
from huiyin.script.prompts import prompt_for, read_prompts
from tests.builders import ROOT, domain, forex, index_of, uncovered
from tests.forex_frames import frames


@cache
def shipped_prompts(name, lang):
    return read_prompts(ROOT / f"prompts/{name}-{lang}.tsv", dialect_named(lang))


@cache
def forex_index(lang, source):
    if source == "shipped":
        return index_of(shipped_prompts("forex", lang))
    return index_of(domain_script(forex(lang), Goal(), method=source).prompts)


def paths_that_say(text, graph, node):
    if node == SINK and not text:
        yield ()
    for step, target in graph.nodes[node]:
        if text.startswith(step.text):
            rests = paths_that_say(text.removeprefix(step.text), graph, target)
            yield from ((step, *rest) for rest in rests)


@pytest.mark.parametrize("lang", ["cmn", "yue"])
@pytest.mark.parametrize("name", shipped.grammars())
def test_a_shipped_script_is_not_stale(name, lang):
    prompts, grammar = shipped_prompts(name, lang), domain(name, lang)
    graph = sentence_graph(reply_graph(grammar))
    assert uncovered(units_of(graph), index_of(prompts)) == []
    for prompt in prompts:
        paths = paths_that_say(prompt.text, graph, graph.start)
        assert prompt in [prompt_for(prompt.id, utterance_along(path)) for path in paths]
    bound = domain_script(grammar, Goal()).lower_bound
    assert bound <= sum(len(prompt.syllables) for prompt in prompts) <= 1.01 * bound


@pytest.mark.parametrize("source", ["shipped", "tree"])
@pytest.mark.parametrize("lang", ["cmn", "yue"])
@given(st.sampled_from(["quote", "report"]), frames)
def test_any_valid_frame_needs_only_units_that_the_script_covers(lang, source, rule, frame):
    assert uncovered(forex(lang).realise(rule, frame).units, forex_index(lang, source)) == []
