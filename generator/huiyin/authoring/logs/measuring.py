"""Choosing a slot's type and range from the values that a log has for it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Decimal
from functools import cache
from heapq import nlargest
from random import Random
from typing import Any, NamedTuple

from huiyin.authoring.cues import guesses_for
from huiyin.authoring.logs.masking import counted_by
from huiyin.authoring.outline import SlotGuess, SlotType
from huiyin.grammar.matching.lattice import Lattice
from huiyin.grammar.matching.values import values_at
from huiyin.language import Dialect
from huiyin.language.characters import half_width, simplified, with_narrow_signs
from huiyin.text.ssml.marked_text import MarkedText
from huiyin.values import VERBALISERS, Verbaliser
from huiyin.values.calendar import CHINESE_WEEKDAY
from huiyin.values.cardinals import MOST_DIGITS
from huiyin.values.currencies import currency_mark_pattern, currency_marks

_MOST_TRIED, _MOST_READ, _MOST_EXTREMES = 40, 300, 50
"""How many of a slot's values choose its type, set its range, and are added for their size."""
_ANY_NUMBER = {"min": 1 - 10**MOST_DIGITS, "decimals": 8}
_MARGIN = Decimal("0.2")
"""The least room to leave at each end of a range, as a share of the span of the values seen."""
_UNIT = re.compile("(?:个?小时|个钟头?|分钟|[点分秒天日角毛毫仙])$")
_UNIT_INSIDE = re.compile("[时時钟鐘分天月日元块塊蚊角毛毫午晨上昼晝:]|[点點].*十|[点點]零.$")
_MOBILE, _PHONE_GROUPS = re.compile(r"1[3-9]\d{9}"), re.compile(r"^\+|\d{3}[- ]\d{4}")
_LINK = re.compile(r"(?<=[^负下]) ?([-~到至]) ?")
_WITHOUT_SIGNS = {"ordinal": "label", "price": "count", "percent": "number", "code": "digits"}
"""The type that a value has when its 第, 元 or 百分之 is outside it, or when it has no letters."""
_ENOUGH = 0.9
"""The share of a slot's values that its type must read."""


class _Read(NamedTuple):
    """A value from a log, as one verbaliser reads it."""

    value: str
    is_exact: bool
    """Whether the log has the very words that are said, or the same number in digits."""


def slots_for(
    values: Counter[str], before: str, after: str, dialect: Dialect
) -> list[str | SlotGuess] | None:
    """Return the slot that says these values, or `None` if no type reads enough of their lines.

    A unit that all of them have is fixed text after the slot, and 9到3 is two slots with text
    between them. `before` and `after` are the words beside the values.
    """
    texts = counted_by(values, lambda value: with_narrow_signs(simplified(value)))
    units = {found[0] if (found := _UNIT.search(text)) else "" for text in texts}
    if len(units) == 1 and (unit := units.pop()):
        bare = counted_by(values, lambda value: value[: -len(unit)])
        is_last_unit = any(map(_UNIT_INSIDE.search, bare))
        if not is_last_unit and (parts := slots_for(bare, before, unit + after, dialect)):
            return [*parts, next(iter(values))[-len(unit) :]]
    if guess := _best_type(texts, before, after, dialect):
        return [guess]
    if all(len(_LINK.split(text)) == 3 for text in texts):
        lows = counted_by(texts, lambda text: _LINK.split(text)[0])
        highs = counted_by(texts, lambda text: _LINK.split(text)[2])
        low, high = (slots_for(each, before, after, dialect) for each in (lows, highs))
        return [*low, _LINK.split(next(iter(texts)))[1], *high] if low and high else None
    return None


def _best_type(counts: Counter[str], before: str, after: str, dialect: Dialect) -> SlotGuess | None:
    chance, texts = Random(0), list(counts)
    # Values are drawn by their lines, since a long log has many damaged values, each of them rare.
    tried = chance.sample(texts, min(counts.total(), _MOST_TRIED), counts=counts.values())
    tried += [two for two in ("二", "两") if two in texts]  # These tell a count from a label.
    cues = [guess.type.tag for guess in guesses_for("", before, after)]
    if not any(re.search("[A-Z]", text) for text in tried):
        cues = [_WITHOUT_SIGNS.get(tag, tag) for tag in cues]

    def merit(type: SlotType) -> tuple[bool, int, int, bool]:
        found = [read for text in tried if (read := _read(text, type, dialect))]
        is_cued = type.tag in cues[:1]
        return (
            len(found) >= _ENOUGH * len(tried),
            len(found),
            sum(r.is_exact for r in found),
            is_cued,
        )

    merits = {type: merit(type) for type in _candidates(tried)}
    best = max(merits, key=merits.__getitem__)
    if not merits[best][0]:
        return None
    sample = chance.sample(texts, min(len(texts), _MOST_READ))
    extremes = [
        *nlargest(_MOST_EXTREMES, texts, _magnitude),
        *nlargest(_MOST_EXTREMES, texts, _depth),
    ]
    found = (_read(text, best, dialect) for text in dict.fromkeys(sample + extremes))
    type, seen = _narrowed(best, [read.value for read in found if read])
    return SlotGuess(type, f"the log has {seen}")


def _candidates(texts: list[str]) -> Iterator[SlotType]:
    """Yield the types to try, with wide ranges. In a tie, the first is used."""

    def any_has(pattern: str) -> bool:
        return any(re.search(pattern, text) for text in texts)

    def option(pattern: str, value: str) -> str | None:
        return value if any_has(pattern) else None

    style = "ym" if not any_has(r"[日号]|\d\D\d+\D+\d") else None
    style = style or (None if any_has(r"年|\d{4}") else "md")
    yield SlotType.of(
        "date", style=style, day=option("号", "hao"), weekday=option(CHINESE_WEEKDAY, "yes")
    )
    if any_has("[:点]"):
        for style in (None, "24h", "colloquial"):
            yield SlotType.of("time", style=style, seconds=option(r"秒|:\d\d:", "yes"))
    minus = option("零下", "lingxia")
    yield SlotType.of("percent", **_ANY_NUMBER, minus=minus)
    if any_has("[元块蚊角毛毫仙¥$€£]"):
        marks = {m for text in texts for m in re.findall(currency_mark_pattern(), text)}
        codes = {each[0] for mark in marks if len(each := currency_marks()[mark]) == 1}
        yield SlotType.of("price", min=_ANY_NUMBER["min"], currency=min(codes, default=None))
    yield SlotType.of("duration", unit=None if any_has(r"秒|:\d\d:(?!00)") else "minutes")

    one, pace = option("幺", "yao"), option("、", "slow")
    groups = {len(re.sub("、", "", text.partition(",")[0])) for text in texts if "," in text}
    group = min(groups) if len(groups) == 1 and min(groups) > 1 else None
    tags = ("digits", "code") if any_has("[A-Z]") else ("digits",)
    strings = [SlotType.of(tag, one=one, pace=pace, group=group) for tag in tags]
    phones = [SlotType.of("phone", one=each, pace=pace) for each in (None, "yi")]
    lengths = set(map(len, texts))
    is_padded = any_has(r"^0\d") or (len(lengths) == 1 and min(lengths) > 4 and not any_has(r"\D"))
    if all(map(_MOBILE.fullmatch, texts)) or any(map(_PHONE_GROUPS.search, texts)):
        yield phones[0]
    if not is_padded:
        yield SlotType.of("number", **_ANY_NUMBER, minus=minus)
        yield SlotType.of("count", **_ANY_NUMBER, minus=minus)
        yield SlotType("label")
        yield SlotType.of("range", min=-9999, max=99999, decimals=2, minus=minus)
    yield from (*strings, *phones, SlotType("plate"))


@cache
def _verbaliser(type: SlotType, dialect: Dialect) -> Verbaliser[Any]:
    return VERBALISERS[type.tag](dialect, **dict(type.attributes))


def _read(text: str, type: SlotType, dialect: Dialect) -> _Read | None:
    """Read a value as matching would."""
    verbaliser, lattice = _verbaliser(type, dialect), Lattice(MarkedText.of([text]), dialect)
    for pieces, symbols, stop, is_reworded in values_at(verbaliser, lattice, lattice.start):
        if stop == lattice.end:
            said = half_width(simplified("".join(piece.text for piece in pieces)))
            # A phone number is always reworded, since its signs become pauses.
            is_phone = type.tag == "phone" and (_MOBILE.match(text) or _PHONE_GROUPS.search(text))
            is_same_number = not is_reworded or bool(is_phone)
            is_exact = is_same_number if re.search(r"\d", text) else said == text
            return _Read(verbaliser.value_of(symbols), is_exact)
    return None


def _magnitude(text: str) -> tuple[int, float]:
    """Return a key by which larger numbers, in words or in digits, mostly come later."""
    digits = re.search(r"\d[\d,]*", text)
    rank = sum(
        weight for unit, weight in zip("亿万千百", (8, 4, 2, 1), strict=True) if unit in text
    )
    return rank, float(digits[0].replace(",", "")[:30]) if digits else len(text)


def _depth(text: str) -> tuple[bool, tuple[int, float]]:
    """Return a key by which the numbers furthest below zero mostly come last."""
    return text.startswith(("-", "负", "零下")), _magnitude(text)


def _narrowed(type: SlotType, values: list[str]) -> tuple[SlotType, str]:
    """Return a type with a range a little wider than the values', and a phrase on those values."""
    examples = f"values such as {' and '.join(sorted(values)[:: max(len(values) - 1, 1)])}"
    match type.tag:
        case "number" | "count" | "label" | "percent" | "price" | "range" | "duration":
            numbers = [Decimal(end) for value in values for end in value.split("~")]
            low, high = _widened(min(numbers), max(numbers), len(numbers))
            high = (
                min(high, Decimal(100)) if type.tag == "percent" and max(numbers) <= 100 else high
            )
            type = type.but(min=f"{low:f}" if low else None, max=f"{high:f}")
            if "decimals" in dict(type.attributes):
                places = max(len(f"{number:f}".partition(".")[2]) for number in numbers)
                type = type.but(decimals=places or None)
            order = sorted(type.attributes, key=lambda each: {"min": 0, "max": 1}.get(each[0], 2))
            return type._replace(attributes=tuple(order)), f"{min(numbers):f} to {max(numbers):f}"
        case "date" if dict(type.attributes).get("style") != "md":
            first, last = int(min(values)[:4]), int(max(values)[:4])
            more = max((last - first) // 4, 1)
            limits = {"min": max(first - more, 1000), "max": min(last + max(more, 5), 2999)}
            return type.but(**limits), f"{min(values)} to {max(values)}"
        case "digits" | "code":
            return _with_shape(type, values), examples
        case "plate" if all(not value[0].isascii() for value in values):
            return type.but(region="mainland"), examples
    return type, examples


def _widened(low: Decimal, high: Decimal, count: int) -> tuple[Decimal, Decimal]:
    """Return round limits beyond `low` and `high`. Fewer values leave more doubt, and more room."""
    room = max((high - low) * (_MARGIN + Decimal(4) / count), abs(high) / count, Decimal(1))
    least = low - room if low < 0 else max(low - room, Decimal(0))
    return -_rounded_up(-least), min(_rounded_up(high + room), Decimal(10**MOST_DIGITS - 1))


def _rounded_up(number: Decimal) -> Decimal:
    """Round up to a whole number such as 120, 140, 250 or 300."""
    place = Decimal(10) ** number.adjusted()
    step = max(place / (5 if abs(number) < 2 * place else 2), Decimal(1))
    return Decimal(int((number / step).to_integral_value(ROUND_CEILING) * step))


def _with_shape(type: SlotType, values: list[str]) -> SlotType:
    """Give a string's type the lengths seen or, for letters and then digits, their pattern."""

    def lengths(strings: Sequence[str]) -> list[str]:
        least, most = min(map(len, strings)), max(map(len, strings))
        return [str(least)] if least == most else [str(max(least - 1, 1)), str(most)]

    counts = Counter(map(len, values))  # A length that is very rare is a slip.
    values = [value for value in values if 50 * counts[len(value)] >= max(counts.values())]
    shapes = [
        found.groups() for value in values if (found := re.fullmatch(r"([A-Z]+)(\d+)", value))
    ]
    if len(shapes) < len(values):
        return type.but(length="-".join(lengths(values)))
    letters, digits = zip(*shapes, strict=True)
    seen = "".join(letters)
    is_complete = len(seen) >= 10 * len(set(seen)) and all(seen.count(c) > 1 for c in set(seen))
    alphabet = "".join(sorted(set(seen))) if is_complete else "A-Z"
    repeats = (f"{{{','.join(lengths(each))}}}".replace("{1}", "") for each in (letters, digits))
    return type.but(pattern=f"[{alphabet}]{next(repeats)}[0-9]{next(repeats)}")
