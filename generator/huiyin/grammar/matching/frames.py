"""Recovering a frame's slots from the path that a text took through a rule."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from math import lcm
from typing import Any, NamedTuple

from huiyin.errors import HuiyinError
from huiyin.grammar.parts import (
    Branching,
    FreeText,
    If,
    Nested,
    Option,
    Repeat,
    Spoken,
    Value,
    Variants,
)

_MOST_VARIANTS = 1_000
"""The most values to try for a slot that chooses among several sets of wordings."""


class RuleMatch(NamedTuple):
    """The rule that says a text, and the slots for which it does. Each single value is a string.

    >>> import huiyin
    >>> grammar = huiyin.load_grammar("forex")
    >>> found = grammar.match("美元汇价对港元，买入7.8，卖出7.9。", lang="cmn")
    >>> found.rule, found.slots["currency"], found.slots["bid"]
    ('quote', 'USD', '7.8')
    """

    rule: str
    slots: dict[str, Any]


class Visit(NamedTuple):
    """A part that a text passed through, and what it found there."""

    part: Spoken | Nested | Repeat | If | Variants
    found: Any
    """An item's name, a value's symbols, a span of the text, or the index of a branch.

    For a nested frame, and for each item of a list, it is `ENTER` and later `LEAVE`.
    """


ENTER, LEAVE = "enter", "leave"


def slots_from(visits: Sequence[Visit], text: str) -> dict[str, Any] | None:
    """Return the slots of a whole reply, or `None` if no frame gives it.

    There is none if a slot is said twice with two values, or disagrees with its condition.
    """
    with suppress(HuiyinError):
        return _frame(iter(visits), text)
    return None


def _frame(visits: Iterator[Visit], text: str) -> dict[str, Any]:
    """Read the visits up to the end of the current frame, and return its slots."""
    slots: dict[str, Any] = {}
    spoken: dict[str, list[tuple[Spoken, str]]] = {}
    taken: dict[str, list[tuple[Branching, int]]] = {}
    for part, found in visits:
        match part:
            case If() | Variants():
                taken.setdefault(part.slot, []).append((part, found))
            case Nested() | Repeat() if found == LEAVE:
                break
            case Nested():
                slots[part.slot] = _merged(slots.get(part.slot), _inner_frame(part, visits, text))
            case Repeat():
                slots.setdefault(part.slot, []).append(_inner_frame(part, visits, text))
            case Option():
                spoken.setdefault(part.slot, []).append((part, found))
            case Value():
                spoken.setdefault(part.slot, []).append((part, part.verbaliser.value_of(found)))
            case FreeText():
                part.read(written := text[found].strip())  # It may have no reading.
                spoken.setdefault(part.slot, []).append((part, written))
    slots |= {slot: _agreed(uses) for slot, uses in spoken.items()}
    for slot, branches in taken.items():
        slots |= _choosing(slot, branches, slots)
    return slots


def _inner_frame(part: Nested | Repeat, visits: Iterator[Visit], text: str) -> object:
    """Return a nested frame, or just its value if it has only one slot."""
    frame = _frame(visits, text)
    value = frame[part.names[0]] if len(frame) == 1 and list(frame) == part.names else None
    return value if isinstance(value, str) else frame


def _merged(first: object, second: object) -> object:
    """Return the one frame that gives two uses of a nested slot."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first | {name: _merged(first.get(name), value) for name, value in second.items()}
    if first not in (None, second):
        raise HuiyinError("a slot has two values.")
    return second


def _agreed(uses: Sequence[tuple[Spoken, str]]) -> str:
    """Return the value for which each use of a slot says what it was found to say."""
    values = dict.fromkeys(value for _, value in uses)
    for value in values:
        with suppress(HuiyinError):
            if len(values) == 1 or all(part.read(value) == part.read(own) for part, own in uses):
                return value
    raise HuiyinError("a slot has two values.")


def _choosing(
    slot: str, taken: Sequence[tuple[Branching, int]], slots: dict[str, Any]
) -> dict[str, Any]:
    """Return a value for a slot that leads each of its conditions to the branch that was taken."""
    wordings = [len(part.branches) for part, _ in taken if isinstance(part, Variants)]
    numbers = map(str, range(1, min(lcm(*wordings), _MOST_VARIANTS) + 1)) if wordings else [None]
    examples = (each for part, _ in taken for each in part.examples())
    for value in [slots[slot]] if slot in slots else chain(numbers, examples, ["other"]):
        with suppress(HuiyinError):
            if all(part.branch({slot: value}) == branch for part, branch in taken):
                return {} if value is None else {slot: value}
    raise HuiyinError("no value takes these branches.")
