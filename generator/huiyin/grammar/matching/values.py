"""Finding a slot's value in a text, by running its verbaliser backwards."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from huiyin.errors import HuiyinError
from huiyin.grammar.matching.lattice import Lattice, spelling
from huiyin.grammar.parts import Pieces
from huiyin.values import Verbaliser

Symbols = tuple[Hashable, ...]


class FoundValue(NamedTuple):
    """A value found in a text: what is said for it, and the lattice node at which it ends."""

    pieces: Pieces
    symbols: Symbols
    node: int
    is_reworded: bool
    """Whether it was found by a written form that differs from its spoken words, such as 08:12."""


class _NextMoves(NamedTuple):
    """What a verbaliser can say next from one state, after any moves that say nothing."""

    by_character: dict[str, list[tuple[str, Pieces, Symbols, Hashable]]]
    """Each move's spelling, pieces, symbols and target state, by the spelling's first character."""
    ending: Symbols | None
    """The symbols of silent moves that reach a final state, or `None` if there are none."""


_known_moves: WeakKeyDictionary[Verbaliser[Any], dict[Hashable, _NextMoves]] = WeakKeyDictionary()
"""The next moves from each state. They are as few as a grammar's states, and go when it does."""


def values_at(verbaliser: Verbaliser[Any], lattice: Lattice, node: int) -> Iterator[FoundValue]:
    """Yield each value that starts at `node`, in its spoken or its written form."""
    if verbaliser.is_matched_by_moves:
        yield from _spoken_values_at(verbaliser, lattice, node)
    is_another_dash = lattice.folded.startswith("-", node) and node not in lattice.signs
    if not lattice.is_inside_a_word(node) and not (is_another_dash and verbaliser.is_amount):
        for value, stop in verbaliser.written_at(lattice.folded, node):
            with suppress(HuiyinError):  # The value may be outside this rule's range.
                if not lattice.is_inside_a_word(end := lattice.node_at(stop)):
                    pieces, symbols = verbaliser.read(value), verbaliser.symbols(value)
                    yield FoundValue(tuple(pieces), tuple(symbols), end, is_reworded=True)


def _spoken_values_at(
    verbaliser: Verbaliser[Any], lattice: Lattice, start: int
) -> Iterator[FoundValue]:
    """Yield the values found by following a verbaliser's moves and the lattice's arcs together."""
    stack: list[tuple[Hashable, int, Pieces, Symbols]] = [(None, start, (), ())]
    seen, known = set(), _known_moves.setdefault(verbaliser, {})
    while stack:
        state, node, said, symbols = stack.pop()
        by_character, ending = known.get(state) or known.setdefault(
            state, _next_moves(verbaliser, state)
        )
        if ending is not None:
            yield FoundValue(said, symbols + ending, node, is_reworded=False)
        if said and node in lattice.pauses and verbaliser.is_amount:
            continue  # A number can't cross a pause: 二十，三 is not 23.
        for character in lattice.characters_at(node):
            for characters, pieces, more, target in by_character.get(character, ()):
                for end in lattice.after(node, characters):
                    if (target, end) not in seen:
                        seen.add((target, end))
                        stack.append((target, end, said + pieces, symbols + more))


def _next_moves(verbaliser: Verbaliser[Any], start: Hashable) -> _NextMoves:
    by_character: dict[str, list[tuple[str, Pieces, Symbols, Hashable]]] = {}
    stack: list[tuple[Hashable, Symbols]] = [(start, ())]
    ending, seen = None, {start}
    while stack:
        state, silent = stack.pop()
        if not (moves := verbaliser.moves(state)):
            ending = silent
        for symbol, (pieces, target) in moves.items():
            if characters := spelling(pieces):
                move = characters, pieces, (*silent, symbol), target
                by_character.setdefault(characters[0], []).append(move)
            elif target not in seen:
                seen.add(target)
                stack.append((target, (*silent, symbol)))
    return _NextMoves(by_character, ending)
