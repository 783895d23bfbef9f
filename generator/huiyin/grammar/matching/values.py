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
    pieces: Pieces
    node: int
    is_reworded: bool
    """It is said in other words than it is written in."""


class _Ways(NamedTuple):
    """What a verbaliser can say next, past any moves that say nothing."""

    by_character: dict[str, list[tuple[str, Pieces, Hashable]]]
    may_end: bool


def values_at(part: Value, lattice: Lattice, node: int) -> Iterator[FoundValue]:
    yield from _spoken(part.verbaliser, lattice, node)
    if not lattice.is_inside_a_word(node):
        for value, stop in part.verbaliser.written_at(lattice.folded, node):
            with suppress(HuiyinError):  # It is outside this rule's range.
                if not lattice.is_inside_a_word(end := lattice.node_at(stop)):
                    yield FoundValue(tuple(part.read(value)), end, is_reworded=True)


def _spoken(verbaliser: Verbaliser[Any], lattice: Lattice, start: int) -> Iterator[FoundValue]:
    stack: list[tuple[Hashable, int, Pieces]] = [(None, start, ())]
    seen = set()
    while stack:
        state, node, said = stack.pop()
        ways = _ways(verbaliser, state)
        if ways.may_end:
            yield FoundValue(said, node, is_reworded=False)
        if said and node in lattice.pauses and isinstance(verbaliser, Number):
            continue  # 二十，三 is not 23.
        for character in lattice.characters_at(node):
            for characters, phrases, target in ways.by_character.get(character, ()):
                for end in lattice.after(node, characters):
                    if (target, end) not in seen:
                        seen.add((target, end))
                        stack.append((target, end, said + phrases))


@lru_cache(1 << 14)
def _ways(verbaliser: Verbaliser[Any], state: Hashable) -> _Ways:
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
    return _Ways(by_character, may_end)
