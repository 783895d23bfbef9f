"""Verbalisers, which turn values such as prices and dates into syllables without a dictionary."""

from collections.abc import Callable
from typing import Any

from huiyin.values.dates import Date, Time
from huiyin.values.durations import Duration
from huiyin.values.money import Price
from huiyin.values.numbers import Count, LabelNumber, Number, Ordinal, Percent
from huiyin.values.phones import Phone
from huiyin.values.ranges import Range
from huiyin.values.strings import Code, Digits, Plate
from huiyin.values.verbaliser import Verbaliser

__all__ = ["VERBALISERS", "Verbaliser", "attributes_of"]

VERBALISERS: dict[str, Callable[..., Verbaliser[Any]]] = {
    "number": Number,
    "count": Count,
    "label": LabelNumber,
    "ordinal": Ordinal,
    "percent": Percent,
    "price": Price,
    "range": Range,
    "digits": Digits,
    "code": Code,
    "phone": Phone,
    "plate": Plate,
    "date": Date,
    "time": Time,
    "duration": Duration,
}
"""The verbaliser for each grammar element. It takes a dialect, then the attributes as keywords."""


def attributes_of(kind: str) -> list[str]:
    """Return the names of the attributes that a verbaliser's element takes."""
    from inspect import signature

    return list(signature(VERBALISERS[kind]).parameters)[1:]
