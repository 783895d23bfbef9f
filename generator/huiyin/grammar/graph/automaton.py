"""The automaton of all that rules can say, as phrases before sandhi and context codes."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from typing import Any

from huiyin.grammar.graph.acceptor import SINK
from huiyin.grammar.parts import (
    Fix,
    FreeText,
    If,
    Nested,
    Option,
    Part,
    Parts,
    Repeat,
    Spoken,
    Value,
    Variants,
)
from huiyin.language.words import Pause, Piece, without_foreign
from huiyin.values import Verbaliser

END = Pause("", is_long=True)
"""The label of the last arc of every reply."""

_MOST_ITEMS_IN_A_PROMPT = 6
"""The most items of a `repeat` in an abridged reply, unless its minimum is higher.

A unit and its neighbouring tones depend on at most four items. Six leaves room for four that are
neither first nor last.
"""


FreeValues = Callable[[FreeText], Iterable[Sequence[Piece]]]
"""A function that returns the values which stand for all of a slot's free text."""


def context_samples(part: FreeText) -> list[Sequence[Piece]]:
    """Return values that between them give a slot's neighbours every context."""
    return [part.read(each) for each in part.dialect.free_text_samples]


class PhraseAutomaton:
    """A nondeterministic automaton, built by Thompson's construction from a rule's end backwards.

    Each building method takes the node `end` that follows a part, and returns the part's first
    node. With `abridged`, strings and lists stop at a length that can be read aloud. That leaves
    out some replies, but none of their units.
    """

    def __init__(self, *, abridged: bool, free_values: FreeValues = context_samples) -> None:
        self._abridged, self._free_values = abridged, free_values
        self.slots: dict[int, Spoken] = {}
        """For each node whose arcs say some of a slot's value, the part that says the slot."""
        self.arcs: list[list[tuple[Piece | None, int]]] = [[]]
        """Each node's arcs, as (label, target) pairs. `None` is the empty label (epsilon)."""

    def rule(self, parts: Parts) -> int:
        """Add a rule, and return the node at which it starts."""
        return self._sequence(parts, self._either([([END], SINK)]))

    def slot(self, part: Spoken) -> int:
        """Add a slot's values, which lead straight to the sink, and return their first node."""
        return self._part(part, SINK)

    def _sequence(self, parts: Parts, end: int) -> int:
        for part in reversed(parts):
            first_new, end = len(self.arcs), self._part(part, end)
            if isinstance(part, Spoken):
                self.slots |= dict.fromkeys(range(first_new, len(self.arcs)), part)
        return end

    def _part(self, part: Part, end: int) -> int:
        match part:
            case Fix():
                return self._either([(part.pieces, end)])
            case Option():
                return self._either((pieces, end) for pieces in part.items.values())
            case FreeText():
                return self._either((pieces, end) for pieces in self._free_values(part))
            case Value():
                verbaliser = part.verbaliser
                return self._values(verbaliser.abridged() if self._abridged else verbaliser, end)
            case Nested():
                return self._sequence(part.parts, end)
            case If() | Variants():
                return self._either(((), self._sequence(parts, end)) for parts in part.branches)
            case Repeat():
                return self._repeat(part, end)

    def _values(self, verbaliser: Verbaliser[Any], end: int) -> int:
        @cache
        def node_of(state: Hashable) -> int:
            moves = verbaliser.moves(state).values()
            return self._either((said, node_of(target)) for said, target in moves) if moves else end

        return node_of(None)

    def _repeat(self, repeat: Repeat, end: int) -> int:
        least, most = repeat.least, repeat.most
        if self._abridged:
            most = max(least, min(most, _MOST_ITEMS_IN_A_PROMPT))
        last = self._sequence(repeat.parts, end)
        onwards: list[int] = []  # The start of the next item, if more items can follow that one.
        for items_said in reversed(range(1, most)):
            branches = [(repeat.before_last, last)] if items_said + 1 >= least else []
            after = self._either(branches + [(repeat.between, node) for node in onwards])
            onwards = [self._sequence(repeat.parts, after)]
        starts = [end] * (least == 0) + [last] * (least <= 1) + onwards
        return self._either(((), start) for start in starts)

    def _either(self, branches: Iterable[tuple[Sequence[Piece], int]]) -> int:
        """Add and return a node with a path for each branch, through its pieces to its target."""
        arcs: list[tuple[Piece | None, int]] = []
        for said, target in branches:
            pieces = without_foreign(said)
            for piece in reversed(pieces[1:]):
                self.arcs.append([(piece, target)])
                target = len(self.arcs) - 1
            arcs.append((pieces[0] if pieces else None, target))
        self.arcs.append(arcs)
        return len(self.arcs) - 1
