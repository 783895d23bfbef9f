"""The automaton of all that rules can say, in phrases that know nothing of their neighbours."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from typing import Any

from huiyin.grammar.graph.acceptor import SINK
from huiyin.grammar.parts import Fix, FreeText, If, Nested, Option, Part, Parts, Repeat, Value
from huiyin.language.words import Pause, Piece
from huiyin.values import Verbaliser

END = Pause("", is_long=True)
"""The last arc of every reply."""

_MOST_ITEMS_IN_A_PROMPT = 6
"""A unit and its neighbouring tones depend on four items at most, none of them first or last."""


class PhraseAutomaton:
    """Thompson's construction, from the end of a rule to its start.

    If it is `abridged`, strings and lists stop at a length that can be read aloud. That leaves out
    replies, but none of their units.
    """

    def __init__(self, *, abridged: bool) -> None:
        self._abridged = abridged
        self.arcs: list[list[tuple[Piece | None, int]]] = [[]]
        """Each node's labels and targets. `None` says nothing."""

    def rule(self, parts: Parts) -> int:
        """Add a rule, and return the node at which it starts."""
        return self._sequence(parts, self._either([([END], SINK)]))

    def _sequence(self, parts: Parts, end: int) -> int:
        for part in reversed(parts):
            end = self._part(part, end)
        return end

    def _part(self, part: Part, end: int) -> int:
        match part:
            case Fix():
                return self._either([(part.pieces, end)])
            case Option():
                return self._either((pieces, end) for pieces in part.items.values())
            case FreeText():
                return self._either((part.read(each), end) for each in part.dialect.stand_ins)
            case Value():
                verbaliser = part.verbaliser
                return self._values(verbaliser.abridged() if self._abridged else verbaliser, end)
            case Nested():
                return self._sequence(part.parts, end)
            case If():
                branches = (part.parts, part.otherwise)
                return self._either(((), self._sequence(parts, end)) for parts in branches)
            case Repeat():
                return self._list(part, end)

    def _values(self, verbaliser: Verbaliser[Any], end: int) -> int:
        @cache
        def node_of(state: Hashable) -> int:
            moves = verbaliser.moves(state).values()
            return self._either((said, node_of(target)) for said, target in moves) if moves else end

        return node_of(None)

    def _list(self, repeat: Repeat, end: int) -> int:
        least, most = repeat.least, repeat.most
        if self._abridged:
            most = max(least, min(most, _MOST_ITEMS_IN_A_PROMPT))
        last = self._sequence(repeat.parts, end)
        onwards: list[int] = []  # The next item, if it need not be the last.
        for said in reversed(range(1, most)):
            ways = [(repeat.before_last, last)] if said + 1 >= least else []
            after = self._either(ways + [(repeat.between, node) for node in onwards])
            onwards = [self._sequence(repeat.parts, after)]
        starts = [end] * (least == 0) + [last] * (least <= 1) + onwards
        return self._either(((), start) for start in starts)

    def _either(self, ways: Iterable[tuple[Sequence[Piece], int]]) -> int:
        """Return a new node from which each way's pieces lead to its node."""
        arcs: list[tuple[Piece | None, int]] = []
        for pieces, target in ways:
            for piece in reversed(pieces[1:]):
                self.arcs.append([(piece, target)])
                target = len(self.arcs) - 1
            arcs.append((pieces[0] if pieces else None, target))
        self.arcs.append(arcs)
        return len(self.arcs) - 1
