"""Finding a slot's value in a text, by running its verbaliser backwards."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from huiyin.errors import HuiyinError
from huiyin.grammar.matching.lattice import Lattice, spelling
from huiyin.grammar.parts import Pieces, Value
from huiyin.values import Verbaliser
from huiyin.values.numbers import Number


class FoundValue(NamedTuple):
    """A value found in a text: what is said for it, and the lattice node at which it ends."""

    pieces: Pieces
    node: int
    is_reworded: bool
    """Whether it was found by a written form that differs from its spoken words, such as 08:12."""


class _NextMoves(NamedTuple):
    """What a verbaliser can say next from one state, after any moves that say nothing."""

    by_character: dict[str, list[tuple[str, Pieces, Hashable]]]
    """Each move's spelling, phrases and target state, by the spelling's first character."""
    may_end: bool


def values_at(part: Value, lattice: Lattice, node: int) -> Iterator[FoundValue]:
    """Yield each value for `part` that starts at `node`, in its spoken or its written form."""
    yield from _spoken_values_at(part.verbaliser, lattice, node)
    if not lattice.is_inside_a_word(node):
        for value, stop in part.verbaliser.written_at(lattice.folded, node):
            with suppress(HuiyinError):  # The value may be outside this rule's range.
                if not lattice.is_inside_a_word(end := lattice.node_at(stop)):
                    yield FoundValue(tuple(part.read(value)), end, is_reworded=True)


def _spoken_values_at(
    verbaliser: Verbaliser[Any], lattice: Lattice, start: int
) -> Iterator[FoundValue]:
    """Yield the values found by following a verbaliser's moves and the lattice's arcs together."""
    stack: list[tuple[Hashable, int, Pieces]] = [(None, start, ())]
    seen = set()
    while stack:
        state, node, said = stack.pop()
        next_moves = _next_moves(verbaliser, state)
        if next_moves.may_end:
            yield FoundValue(said, node, is_reworded=False)
        if said and node in lattice.pauses and isinstance(verbaliser, Number):
            continue  # A number can't cross a pause: 二十，三 is not 23.
        for character in lattice.characters_at(node):
            for characters, phrases, target in next_moves.by_character.get(character, ()):
                for end in lattice.after(node, characters):
                    if (target, end) not in seen:
                        seen.add((target, end))
                        stack.append((target, end, said + phrases))


@lru_cache(1 << 14)
def _next_moves(verbaliser: Verbaliser[Any], state: Hashable) -> _NextMoves:
    by_character: dict[str, list[tuple[str, Pieces, Hashable]]] = {}
    may_end, stack, seen = False, [state], {state}
    while stack:
        moves = verbaliser.moves(stack.pop())
        may_end |= not moves
        for phrases, target in moves.values():
            if characters := spelling(phrases):
                by_character.setdefault(characters[0], []).append((characters, phrases, target))
            elif target not in seen:
                seen.add(target)
                stack.append(target)
    return _NextMoves(by_character, may_end)
