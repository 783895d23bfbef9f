"""A grammar's graph, whose arcs are units and pauses and whose paths are replies."""

from collections.abc import Iterator
from typing import NamedTuple

from huiyin.grammar.graph.acceptor import SINK, Acceptor, minimal_acceptor
from huiyin.grammar.graph.automaton import END, PhraseAutomaton
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect
from huiyin.language.utterance import EDGE, Token, Unit, code_after, step_in_context
from huiyin.language.words import LONG_PAUSE, Grain, Lead, Pause, Piece, lead_of

Graph = Acceptor[Token | Pause]


def reply_graph(grammar: CompiledGrammar, *, abridged: bool = False) -> Graph:
    """Return the graph of all replies. With `abridged`, it has fewer replies but the same units."""
    automaton = PhraseAutomaton(abridged=abridged)
    starts = list(map(automaton.rule, grammar.rules.values()))
    return _in_context(minimal_acceptor(starts, automaton.arcs.__getitem__), grammar.dialect)


def sentence_graph(replies: Graph) -> Graph:
    """Return the graph of the single sentences in replies. Each ends with its long pause."""

    def successors(node: int) -> Iterator[tuple[Token | Pause, int]]:
        for step, target in replies.nodes[node]:
            yield LONG_PAUSE if step == END else step, SINK if _ends_sentence(step) else target

    starts = [target for _, step, target in replies.arcs() if _ends_sentence(step)]
    return minimal_acceptor([replies.start, *starts], successors)


def units_of(graph: Graph) -> list[Unit]:
    """Return the units that a voice needs, each once."""
    tokens = dict.fromkeys(step for _, step, _ in graph.arcs() if isinstance(step, Token))
    known = (token for token in tokens if token.grain is not Grain.FREE)
    return list(dict.fromkeys(variant.unit for token in known for variant in token.variants()))


def _ends_sentence(step: Token | Pause) -> bool:
    return isinstance(step, Pause) and step.is_long


class _Context(NamedTuple):
    """A node of the phrase graph, with the context in which a path reaches it."""

    node: int
    left: int
    """The left context code that the previous step gives to the next."""
    lead: Lead | None
    """How the next step must begin, since the previous step's tones and right code assumed it.

    `None` means that a pause or the end comes next.
    """


def _in_context(phrases: Acceptor[Piece], dialect: Dialect) -> Graph:
    """Apply sandhi and context codes, splitting each node by the contexts that meet there.

    A step depends only on the next step's `Lead`, and there are few leads. So the cost of two long
    lists in a row is the sum of their lengths, not the product.
    """
    by_lead: list[dict[Lead | None, list[tuple[Piece, int]]]] = [{} for _ in phrases.nodes]
    for source, piece, target in phrases.arcs():
        by_lead[source].setdefault(lead_of(piece), []).append((piece, target))
    by_lead[SINK][None] = []

    def successors(context: _Context) -> Iterator[tuple[Token | Pause, _Context]]:
        for piece, target in by_lead[context.node][context.lead]:
            for lead in by_lead[target]:
                step = step_in_context(piece, context.left, lead, dialect)
                yield step, _Context(target, code_after(step), lead)

    starts = [_Context(phrases.start, EDGE, lead) for lead in by_lead[phrases.start]]
    return minimal_acceptor(starts, successors)
