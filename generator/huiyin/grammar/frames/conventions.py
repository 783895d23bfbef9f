"""The user's conventions for ambiguous values from spreadsheets, such as the date 03/04/2026."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from huiyin.errors import located
from huiyin.grammar.frames.slots import Slots, items_in
from huiyin.grammar.parts import Nested, Parts, Repeat, Value, walk
from huiyin.values.calendar import in_order
from huiyin.values.decimals import with_decimal_point
from huiyin.values.numbers import Number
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
        values = dict(_values_in(rule))
        lists = {part.slot for part in walk(rule) if isinstance(part, Repeat)}

        def rewritten(name: str, value: object) -> object:
            if isinstance(value, list):
                return [rewritten(name, item) for item in value]
            if isinstance(value, Mapping):
                return {key: rewritten(key, inner) for key, inner in value.items()}
            part = values.get(slot := name.rpartition(".")[2])
            if not part or not isinstance(value, str | int | Decimal) or isinstance(value, bool):
                return value
            with located(f'slot "{name}"'):
                if slot in lists and isinstance(value, str):
                    has_commas = self.decimal_comma and isinstance(part.verbaliser, Number)
                    cell = f"{value};" if has_commas else value
                    items = items_in(cell, (), are_amounts=isinstance(part.verbaliser, Number))
                    return [self._unambiguous(item, part) for item in items if item]
                return self._unambiguous(value, part)

        return (
            {name: rewritten(name, value) for name, value in slots.items()} if any(self) else slots
        )

    def _unambiguous(self, value: object, part: Value) -> object:
        text, verbaliser = scalar_text(value), part.verbaliser
        if self.dates and part.kind == "date":
            return in_order(text, self.dates)
        if self.pad_zeros and isinstance(verbaliser, Digits) and text.isdecimal():
            return text.zfill(verbaliser.shortest)
        is_amount = isinstance(verbaliser, Number) and isinstance(value, str)
        if self.decimal_comma and is_amount:
            return with_decimal_point(text)
        return value


def _values_in(rule: Parts) -> Iterator[tuple[str, Value]]:
    """Yield each slot that a verbaliser reads, at any depth, with the part that reads it."""
    for part in walk(rule):
        if isinstance(part, Value):
            yield part.slot, part
        elif isinstance(part, Nested | Repeat) and len(part.names) == 1:
            yield from ((part.slot, each) for each in part.parts if isinstance(each, Value))
