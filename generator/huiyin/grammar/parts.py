"""The parts of a compiled rule, and what each says for a frame."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from huiyin.errors import HuiyinError, located, quoted, suggest
from huiyin.grammar.frames.slots import (
    Slots,
    checked_length,
    folded,
    items_in,
    nested_frame,
    value_in,
)
from huiyin.language import Dialect
from huiyin.language.words import Grain, Piece, in_grain
from huiyin.text.break_model import BreakModel
from huiyin.text.lexicon import Lexicon
from huiyin.values import VERBALISERS, Verbaliser
from huiyin.values.numbers import Number
from huiyin.values.scalars import scalar_text

Pieces = tuple[Piece, ...]
Parts = tuple["Part", ...]

MOST_ITEMS = 100
"""The most items that a `repeat` can speak."""


@dataclass(frozen=True)
class Fix:
    """Fixed phrases and pauses."""

    pieces: Pieces


@dataclass(frozen=True)
class Option:
    """A slot whose value names an item of a list. Letter case and leading zeros may differ."""

    slot: str
    list_name: str
    items: Mapping[str, Pieces]
    """What each item says, by the slot value that names it."""

    def read(self, value: object) -> Sequence[Piece]:
        if isinstance(value, str) and value in self.items:
            return self.items[value]
        key = folded(value)
        matches = self._by_folded_name.get(key) or self._by_folded_name.get(_numeric_key(key), [])
        if len(matches) != 1:
            raise HuiyinError(
                f'{quoted(value)} is not in the list "{self.list_name}". {suggest(key, self.items)}'
            )
        return matches[0]

    @cached_property
    def _by_folded_name(self) -> dict[str, list[Pieces]]:
        """The items under each normalised name. A name with several items is ambiguous."""
        matches: dict[str, list[Pieces]] = {}
        for name, pieces in self.items.items():
            for key in {folded(name), _numeric_key(folded(name))}:
                matches.setdefault(key, []).append(pieces)
        return matches


@dataclass(frozen=True)
class Value:
    """A slot whose value is read by a verbaliser, such as a price or a date."""

    slot: str
    kind: str
    """The verbaliser's name, which is the element's tag."""
    attributes: Mapping[str, str]
    dialect: Dialect

    @cached_property
    def verbaliser(self) -> Verbaliser[Any]:
        return VERBALISERS[self.kind](self.dialect, **self.attributes)

    def read(self, value: object) -> Sequence[Piece]:
        return self.verbaliser.read(value)


@dataclass(frozen=True)
class FreeText:
    """A slot of free text, which is read with the grammar's lexicon and the dictionaries."""

    slot: str
    words: Mapping[str, str]
    """The lexicon's entries: each word's text and the spelling of its syllables."""
    dialect: Dialect
    breaks: BreakModel | None = None
    """The model that predicts prosodic breaks, or `None` to place them by rule."""

    @cached_property
    def lexicon(self) -> Lexicon:
        lexicon = Lexicon(self.dialect)
        for text, spellings in self.words.items():
            lexicon.add(text, spellings)
        return lexicon

    def read(self, value: object) -> Sequence[Piece]:
        from huiyin.text.free_text import read_free_text

        text = checked_length(value if isinstance(value, str) else scalar_text(value))
        pieces = read_free_text(text, self.dialect, self.lexicon, breaker=self.breaks)
        return in_grain(pieces, Grain.FREE)


@dataclass(frozen=True)
class Nested:
    """A template that takes its own slots from the frame nested in `slot`."""

    slot: str
    name: str
    parts: Parts

    @cached_property
    def _names(self) -> list[str]:
        return slot_names(self.parts)

    def read(self, value: object) -> Sequence[Piece]:
        return pieces_of(self.parts, nested_frame(value, self._names), f'template "{self.name}"')


@dataclass(frozen=True)
class If:
    """A condition on a slot: `parts` are spoken if it holds, and `otherwise` if it does not."""

    slot: str
    values: tuple[str, ...]
    parts: Parts
    otherwise: Parts

    def holds(self, value: object) -> bool:
        """Return whether `value` is one of `values` or, with no `values`, not empty or false."""
        if value is None:
            return False
        if self.values:
            return _comparable(value) in map(_comparable, self.values)
        if isinstance(value, Mapping | list | tuple):
            return bool(value)
        return folded(value) != "false"


@dataclass(frozen=True)
class Repeat:
    """Parts that are spoken once for each item of the list in a slot, `least` to `most` times."""

    slot: str
    least: int
    most: int
    parts: Parts
    between: Pieces
    before_last: Pieces
    """What is said before the last item, in place of `between`."""

    @cached_property
    def _names(self) -> list[str]:
        return slot_names(self.parts)

    @cached_property
    def _has_amounts(self) -> bool:
        """Whether the items hold numbers, in which a comma could be a thousands separator."""
        values = (part for part in walk(self.parts) if isinstance(part, Value))
        return any(isinstance(value.verbaliser, Number) for value in values)

    def read(self, value: object) -> Sequence[Piece]:
        items = items_in(value, self._names, are_amounts=self._has_amounts)
        if not self.least <= len(items) <= self.most:
            span = f"{self.least} to {self.most}"
            raise HuiyinError(f"this rule speaks {span} items, but the list has {len(items)}.")
        pieces: list[Piece] = []
        for number, item in enumerate(items, start=1):
            if number > 1:
                pieces += self.before_last if number == len(items) else self.between
            with located(f"item {number}"):
                pieces += pieces_of(self.parts, nested_frame(item, self._names), "it")
        return pieces


Part = Fix | Option | Value | FreeText | Nested | If | Repeat


def pieces_of(parts: Parts, slots: Slots, owner: str) -> list[Piece]:
    """Return what `parts` say for a frame. `owner` names their rule or template in errors."""
    pieces: list[Piece] = []
    for part in _spoken(parts, slots):
        if isinstance(part, Fix):
            pieces += part.pieces
        elif (value := value_in(slots, part.slot)) is None and _is_required(part):
            raise HuiyinError(f"{owner} {_missing_slots_message(parts, slots)}")
        else:
            try:  # This is faster than `located`, which would create a generator for each slot.
                pieces += part.read(value)
            except HuiyinError as error:
                raise HuiyinError(f'slot "{part.slot}": {error}') from None
    return pieces


def slot_names(parts: Parts) -> list[str]:
    """Return the names of the slots that `parts` use, without those of nested frames."""
    names: list[str] = []
    for part in parts:
        if not isinstance(part, Fix):
            names.append(part.slot)
        if isinstance(part, If):
            names += slot_names(part.parts + part.otherwise)
    return list(dict.fromkeys(names))


def walk(parts: Parts) -> Iterator[Part]:
    """Yield each part, and all the parts inside it."""
    for part in parts:
        yield part
        if isinstance(part, Nested | Repeat | If):
            yield from walk(part.parts)
        if isinstance(part, If):
            yield from walk(part.otherwise)


def _spoken(
    parts: Parts, slots: Slots
) -> Iterator[Fix | Option | Value | FreeText | Nested | Repeat]:
    """Yield the parts to speak for these slots, with each `If` replaced by its chosen branch."""
    for part in parts:
        if isinstance(part, If):
            with located(f'slot "{part.slot}"'):
                holds = part.holds(value_in(slots, part.slot))
            yield from _spoken(part.parts if holds else part.otherwise, slots)
        else:
            yield part


def _numeric_key(name: str) -> str:
    """Return a look-up key that ignores leading zeros, since a spreadsheet turns 0005 into 5.

    The NUL in front keeps such a key distinct from every name. A name that is not all digits is
    returned unchanged.
    """
    return f"\0{name.lstrip('0')}" if name.isdecimal() else name


def _is_required(part: Part) -> bool:
    return not (isinstance(part, Repeat) and part.least == 0)


def _missing_slots_message(parts: Parts, slots: Slots) -> str:
    missing = dict.fromkeys(
        f'"{part.slot}"'
        for part in _spoken(parts, slots)
        if not isinstance(part, Fix) and _is_required(part) and value_in(slots, part.slot) is None
    )
    return (
        f"is missing the slot{'s' * (len(missing) > 1)} {', '.join(missing)}. "
        f"It takes {', '.join(slot_names(parts))}."
    )


def _comparable(value: object) -> str:
    """Normalise a value for comparison, so that -0.00 equals 0 and +1.50 equals 1.5."""
    text = folded(value)
    if not re.fullmatch(r"[-+]?\d+(\.\d+)?", text):
        return text
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text.removeprefix("+")
