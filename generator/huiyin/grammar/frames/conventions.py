"""The user's conventions for ambiguous values from spreadsheets, such as the date 03/04/2026."""

import re
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from huiyin.errors import located
from huiyin.grammar.frames.slots import Slots, items_in
from huiyin.grammar.parts import If, Nested, Parts, Repeat, Value, walk
from huiyin.messages import tr_later
from huiyin.values.calendar import in_order
from huiyin.values.decimals import with_decimal_point
from huiyin.values.scalars import scalar_text
from huiyin.values.strings import Digits


class Conventions(NamedTuple):
    """How to read ambiguous dates, numbers and digit strings."""

    dates: str | None = None
    """The order of a date's numbers: `dmy`, `mdy` or `ymd`."""
    decimal_comma: bool = False
    """Whether a comma is the decimal point, as in 1.234,5."""
    pad_zeros: bool = False
    """Whether to pad a digit string with leading zeros to the least length that its rule takes."""

    def applied(self, slots: Slots, rule: Parts) -> Slots:
        """Return the slots with each value rewritten in an unambiguous form."""
        if not any(self):
            return slots
        values, amounts = dict(_values_in(rule)), amount_slots(rule)
        lists = {part.slot for part in walk(rule) if isinstance(part, Repeat)}
        known = values.keys() | amounts

        def rewritten(name: str, value: object) -> object:
            if isinstance(value, list):
                return [rewritten(name, item) for item in value]
            if isinstance(value, Mapping):
                return {key: rewritten(f"{name}.{key}", inner) for key, inner in value.items()}
            slot = slot_named(name, known)
            if not slot or not isinstance(value, str | int | Decimal) or isinstance(value, bool):
                return value
            with located(tr_later('slot "{slot}"', slot=name)):
                if slot in lists and isinstance(value, str):
                    cell = f"{value};" if self.decimal_comma and slot in amounts else value
                    items = items_in(cell, (), are_amounts=slot in amounts)
                    return [unambiguous(item, slot) for item in items if item]
                return unambiguous(value, slot)

        def unambiguous(value: object, slot: str) -> object:
            text, part = scalar_text(value), values.get(slot)
            if part and self.dates and part.kind == "date":
                return in_order(text, self.dates)
            if part and self.pad_zeros and isinstance(part.verbaliser, Digits) and text.isdecimal():
                return text.zfill(part.verbaliser.shortest)
            if self.decimal_comma and slot in amounts and isinstance(value, str):
                return with_decimal_point(text)
            return value

        return {name: rewritten(name, value) for name, value in slots.items()}


def amount_slots(rule: Parts) -> set[str]:
    """Return the slots that a rule says as amounts or compares with a bound, at any depth."""
    compared = (p.slot for p in walk(rule) if isinstance(p, If) and p.has_bounds and not p.measure)
    return {*compared, *(slot for slot, part in _values_in(rule) if part.verbaliser.is_amount)}


def slot_named(name: str, slots: Collection[str]) -> str | None:
    """Return which of `slots` a dotted name fills, as `new.price` does `price`.

    The ends of a range, such as `wind.low`, fill the range's own slot.
    """
    names = (each.rpartition(".")[2] for each in (name, re.sub(r"\.(low|high)$", "", name)))
    return next((each for each in names if each in slots), None)


def _values_in(rule: Parts) -> Iterator[tuple[str, Value]]:
    """Yield each slot that a verbaliser reads, at any depth, with the part that reads it."""
    for part in walk(rule):
        if isinstance(part, Value):
            yield part.slot, part
        elif isinstance(part, Nested | Repeat) and len(part.names) == 1:
            yield from ((part.slot, each) for each in part.parts if isinstance(each, Value))
