"""The one graph of a grammar, whose arcs are units and pauses and whose paths are replies."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from huiyin.grammar.acceptor import SINK, Acceptor, minimal_acceptor
from huiyin.grammar.rules import CompiledGrammar, Pieces
from huiyin.language import Dialect
from huiyin.language.utterance import EDGE, Token, Unit, code_after, step_in_context
from huiyin.language.words import Lead, Pause, Piece, lead_of

Graph = Acceptor[Token | Pause]

END = Pause("", is_long=True)
"""The last arc of every reply."""


def reply_graph(grammar: CompiledGrammar) -> Graph:
    """Return the graph of every reply that the grammar can make."""
    return _in_context(_phrase_graph(grammar), grammar.dialect)


def sentence_graph(replies: Graph) -> Graph:
    """Return the graph of the single sentences in replies. Each ends with its long pause."""

    def successors(node: int) -> Iterator[tuple[Token | Pause, int]]:
        for step, target in replies.nodes[node]:
            yield step, SINK if _ends_sentence(step) else target

    starts = [target for _, step, target in replies.arcs() if _ends_sentence(step)]
    return minimal_acceptor([replies.start, *starts], successors)


def units_of(graph: Graph) -> list[Unit]:
    """Return the units that a voice needs, each once."""
    return list(dict.fromkeys(step.unit for _, step, _ in graph.arcs() if isinstance(step, Token)))


def _ends_sentence(step: Token | Pause) -> bool:
    return isinstance(step, Pause) and step.is_long


class _Place(NamedTuple):
    rule: str
    part: int
    state: Hashable = None
    unsaid: Pieces = ()
    """What is left of the move that led to `state`."""


def _phrase_graph(grammar: CompiledGrammar) -> Acceptor[Piece]:
    def successors(place: _Place) -> Iterator[tuple[Piece | None, _Place]]:
        rule, part, state, unsaid = place
        parts = grammar.rules[rule]
        if unsaid:
            yield unsaid[0], _Place(rule, part, state, unsaid[1:])
        elif part == len(parts):
            yield END, _Place(rule, part + 1)
        elif part < len(parts):
            moves = parts[part].moves(state)
            for pieces, target in moves:
                yield None, _Place(rule, part, target, pieces)
            if not moves:
                yield None, _Place(rule, part + 1)

    return minimal_acceptor([_Place(rule, 0) for rule in grammar.rules], successors)


class _Context(NamedTuple):
    node: int
    left: int
    """The code that the last step gives the next."""
    lead: Lead | None
    """How the next step must begin, since the last was spoken in view of that."""


def _in_context(phrases: Acceptor[Piece], dialect: Dialect) -> Graph:
    """Split each node by the contexts that meet there.

    A step depends on the next one's lead alone, and leads are few, so two long lists in a row
    cost their sum and not their product.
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
