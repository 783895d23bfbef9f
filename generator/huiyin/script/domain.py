"""Choosing the recording script for a grammar."""

from collections.abc import Callable
from functools import partial

from huiyin.errors import HuiyinError
from huiyin.grammar.graph.replies import reply_graph, sentence_graph
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.utterance import utterance_along
from huiyin.messages import tr
from huiyin.script.greedy import greedy_cover
from huiyin.script.needs import Goal
from huiyin.script.network import Cover, Network, network_of, syllables_in
from huiyin.script.optimal import optimal_cover
from huiyin.script.script import Script, with_prompt_ids
from huiyin.script.tree import tree_cover
from huiyin.script.variety import without_repeats

TIME_LIMIT_SECONDS = 60
"""The default time limit of the optimal filter, in seconds."""


def domain_script(
    grammar: CompiledGrammar,
    goal: Goal,
    *,
    method: str = "optimal",
    seconds: float = TIME_LIMIT_SECONDS,
) -> Script:
    """Return a script of a grammar's sentences that meets `goal`.

    `method` names the filter: "optimal", "greedy" or "tree". `seconds` limits only the first.
    """
    network = network_of(sentence_graph(reply_graph(grammar, abridged=True, related=True)), goal)
    units = len(network.needs) + network.recorded
    if not units:
        raise nothing_to_record(grammar)
    filters: dict[str, Callable[[Network], Cover]] = {
        "optimal": partial(optimal_cover, seconds=seconds),
        "greedy": greedy_cover,
        "tree": tree_cover,
    }
    routes, bound, is_cut_short = filters[method](network)

    lists = grammar.lists().values()
    items = {piece.text for each in lists for pieces in each.values() for piece in pieces}
    routes = without_repeats(routes, {text for text in items if len(text) > 1})
    chosen = (
        utterance_along(alternative.said for _, alternative in route)
        for route in routes
        if syllables_in([route])
    )
    sentences = with_prompt_ids(
        sorted(chosen, key=lambda sentence: (sentence.text, sentence.syllables))
    )
    covered = units - sum(map(bool, network.after(routes).wanted))
    bound = min(bound, sum(len(sentence.syllables) for sentence in sentences.values()))
    return Script(grammar.name, sentences, units, covered, network.recorded, bound, is_cut_short)


def nothing_to_record(grammar: CompiledGrammar) -> HuiyinError:
    advice = tr(" For its free text, give --minutes or use --general.") * bool(grammar.free_texts())
    return HuiyinError.tr(
        'grammar "{grammar}" has nothing to record in {dialect}.{advice}',
        grammar=grammar.name,
        dialect=grammar.dialect.title,
        advice=advice,
    )
