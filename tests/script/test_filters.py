"""Each filter is checked against brute force: every frame is realised and cut into sentences."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

from huiyin.grammar.graph.replies import reply_graph, sentence_graph
from huiyin.language.utterance import steps_of, units_and_pauses, utterance_along
from huiyin.language.words import LONG_PAUSE, Pause
from huiyin.script.domain import domain_script
from huiyin.script.greedy import greedy_cover
from huiyin.script.needs import COVERS, Goal
from huiyin.script.network import network_of
from huiyin.script.optimal import optimal_cover
from tests.builders import index_of, sentences
from tests.small_grammars import small_grammars

goals = st.builds(Goal, st.sampled_from(COVERS), st.integers(1, 2))


def enumerated(grammar, frames):
    found = set()
    for frame in frames:
        sentence = []
        for step in (*steps_of(grammar.realise("r", frame)), LONG_PAUSE):
            sentence.append(step)
            if isinstance(step, Pause) and step.is_long:
                found.add(utterance_along(sentence))
                sentence = []
    return [sentence for sentence in found if sentence.units]


def kept(variant, cover):
    return variant[: {"features": 1, "left-tone": 2, "tones": 3}[cover]]


def needs(sentence, cover="features"):
    steps = units_and_pauses(sentence)
    return [kept(step[1], cover) for step in steps if not isinstance(step, Pause)]


def spoken(routes):
    return [utterance_along(choice.said for _, choice in route) for route in routes]


@pytest.mark.parametrize("method", ["tree", "greedy", "optimal"])
@settings(max_examples=120)
@given(small_grammars(), goals)
def test_a_script_is_real_sentences_with_every_take_that_is_needed(method, case, goal):
    every = enumerated(*case)
    needed = {need for sentence in every for need in needs(sentence, goal.cover)}
    script = domain_script(case[0], goal, method=method)
    assert set(script.sentences.values()) <= set(every)
    assert script.units == script.covered == len(needed)
    index = index_of(script.prompts)
    for need in needed:
        takes = [kept(take.variant, goal.cover) for take in index.takes_of(need[0].syllables)]
        assert takes.count(need) >= goal.takes


@settings(max_examples=150)
@given(small_grammars(), goals)
def test_optimal_is_as_short_as_the_best_choice_among_all_sentences(case, goal):
    every = enumerated(*case)
    counts = [Counter(needs(sentence, goal.cover)) for sentence in every]
    holds = np.array([[each[need] for each in counts] for need in set().union(*counts)])
    shortest = milp(
        [len(sentence.syllables) for sentence in every],
        constraints=LinearConstraint(holds, goal.takes),
        integrality=np.ones(len(every)),
        options={"mip_rel_gap": 0},
    ).fun
    cover = optimal_cover(network_of(sentence_graph(reply_graph(case[0])), goal), seconds=60)
    length = sum(len(sentence.syllables) for sentence in spoken(cover.routes))
    assert length == cover.lower_bound == round(shortest)


@settings(max_examples=100)
@given(small_grammars())
def test_greedy_always_takes_the_sentence_with_fungs_highest_score(case):
    graph = sentence_graph(reply_graph(case[0]))
    every = [needs(utterance_along(path)) for path in sentences(graph)]
    # The filter would count a need twice in a sentence that has it twice.
    assume(all(len(set(each)) == len(each) for each in every))
    scores = {need: Fraction(1, n) for need, n in Counter(sum(every, [])).items()}  # noqa: RUF017
    for sentence in spoken(greedy_cover(network_of(graph, Goal())).routes):
        best = max(sum(map(scores.get, each)) for each in every)
        assert sum(map(scores.get, needs(sentence))) == best > 0
        scores |= dict.fromkeys(needs(sentence), 0)
    assert not any(scores.values())
