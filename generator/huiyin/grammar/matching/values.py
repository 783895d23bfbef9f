"""Finding a slot's value in a text, by running its verbaliser backwards."""

import re
from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from huiyin.errors import HuiyinError
from huiyin.grammar.matching.lattice import NUMBER, Lattice, spelling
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
        for value, stop in written_values(part.kind, lattice.folded, node):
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


_SIGNED = rf"([-+]?{NUMBER})"
_FORMS = {
    "number": _SIGNED,
    "count": _SIGNED,
    "percent": rf"{_SIGNED} ?%",
    "price": rf"(?:(?:HK)?\$|¥)? ?{_SIGNED}(?: ?[元蚊块](?![\d零一二三四五六七八九]))?",
    "date": r"(\d{4} ?[-/.年] ?\d\d? ?[-/.月] ?\d\d?(?: ?[日号])?|\d{8})",
}
_PATTERNS = {kind: re.compile(form, re.ASCII) for kind, form in _FORMS.items()}
_GROUPS = re.compile(r"[ -]?[\dA-Z]+", re.ASCII)
_MOST_GROUPS = 32
_CLOCK = re.compile(
    r"(?P<period>凌晨|早上|上午|中午|下午|晚上)? ?(?P<hour>\d\d?)"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d))?(?: ?(?P<half>[AP])\.?M)?"
    r"|[点时](?:(?P<minutes>\d\d?)分(?:(?P<seconds>\d\d?)秒)?)?)",
    re.ASCII,
)
_HOURS_OF = {
    "凌晨": range(7),
    "早上": range(1, 12),
    "上午": range(1, 12),
    "中午": range(11, 15),
    "下午": range(12, 20),
    "晚上": range(17, 25),
    "A": range(12),
    "P": range(12, 24),
}


def written_values(kind: str, text: str, start: int) -> Iterator[tuple[str, int]]:
    """Yield each value that may be written at `start`, as a frame has it, and where it stops."""
    if kind == "time":
        yield from _times(text, start)
    elif kind in ("digits", "code"):
        yield from _grouped(text, start)
    elif kind in _PATTERNS and (match := _PATTERNS[kind].match(text, start)):
        yield match[1], match.end()


def _grouped(text: str, start: int) -> Iterator[tuple[str, int]]:
    stop = start
    for _ in range(_MOST_GROUPS):
        if not (group := _GROUPS.match(text, stop)):
            return
        yield text[start : (stop := group.end())], stop


def _times(text: str, start: int) -> Iterator[tuple[str, int]]:
    if not (clock := _CLOCK.match(text, start)):
        return
    hour = int(clock["hour"])
    if period := clock["period"] or clock["half"]:
        hours = [each % 24 for each in (hour, hour + 12, hour - 12) if each in _HOURS_OF[period]]
    else:  # 8点 may be in the evening, and is not to be given a period by guesswork.
        hours = [hour] if clock["minute"] or hour > 12 else []
    minute, second = (int(clock[part] or clock[f"{part}s"] or 0) for part in ("minute", "second"))
    for hour in hours:
        yield f"{hour}:{minute:02}:{second:02}", clock.end()
