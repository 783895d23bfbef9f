"""Choosing a slot's type and range from the values that a log has for it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, Decimal
from functools import cache
from heapq import nlargest
from itertools import takewhile
from random import Random
from statistics import mode
from typing import Any, NamedTuple

from huiyin.authoring.cues import guesses_for
from huiyin.authoring.logs.masking import counted_by
from huiyin.authoring.outline import SlotGuess, SlotType
from huiyin.caches import cached
from huiyin.grammar.matching.lattice import Lattice
from huiyin.grammar.matching.values import values_at
from huiyin.language import Dialect
from huiyin.language.characters import half_width, simplified, with_narrow_signs
from huiyin.messages import Message, tr_later
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.forms import text_of
from huiyin.text.normalise.scanner import scan
from huiyin.text.ssml.marked_text import MarkedText
from huiyin.values import VERBALISERS, Verbaliser
from huiyin.values.calendar import CHINESE_WEEKDAY
from huiyin.values.cardinals import MOST_DIGITS

_MAX_TRIED, _MAX_READ, _MAX_EXTREMES = 40, 300, 50
"""The sizes of three samples of a slot's values.

The first sample chooses the type, and the second sets the range. The third has the largest values
and the most negative, which are added to the second.
"""
_ANY_NUMBER = {"min": 1 - 10**MOST_DIGITS, "decimals": 8}
_MARGIN = Decimal("0.2")
"""The least room to leave at each end of a range, as a share of the span of the values seen."""
_UNIT = re.compile("(?:个?小时|个钟头?|分钟|[点分秒天日角毛毫仙])$")
_UNIT_INSIDE = re.compile("[时時钟鐘分天月日元块塊蚊角毛毫午晨上昼晝:]|[点點].*十|[点點]零.$")
_MOBILE, _PHONE_GROUPS = re.compile(r"1[3-9]\d{9}"), re.compile(r"^\+|\d{3}[- ]\d{4}")
_SHORT_GROUPS = re.compile(r"\d\d?(?:-\d+)+|\d+(?:-\d+)*-\d\d?(?:-\d+)*")
_LINK = re.compile("([到至])")
_WITHOUT_SIGNS = {"ordinal": "label", "price": "count", "percent": "number", "code": "digits"}
"""The type that a value has when its 第, 元 or 百分之 is outside it, or when it has no letters."""
_ENOUGH = 0.9
"""The share of a slot's values that its type must read."""
_MIN_ALIKE = 20
"""This many different long numbers, all of one length, are taken for codes and not for amounts."""


class _Read(NamedTuple):
    """A value from a log, as one verbaliser reads it."""

    value: str
    words: str
    """What is said for it, without pauses."""


def slots_for(
    values: Counter[str], before: str, after: str, dialect: Dialect
) -> list[str | SlotGuess] | None:
    """Return the slots and fixed text that say these values, or `None` if no type reads enough.

    Usually that is one slot. A unit that all the values have becomes fixed text after it, and 9到3
    becomes two slots with 到 between them. `before` and `after` are the words beside the values.
    """
    texts = counted_by(values, lambda value: with_narrow_signs(simplified(value)))
    codes = [text for text in texts if _SHORT_GROUPS.fullmatch(text)]
    if 2 * sum(texts[code] for code in codes if not _PHONE_GROUPS.search(code)) > texts.total():
        return _digit_groups(codes)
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


def _digit_groups(codes: list[str]) -> list[str | SlotGuess]:
    """Return a slot for each group of a code such as 4-7-7952. One slot would lose the pauses."""
    usual = mode(code.count("-") for code in codes)
    rows = [code.split("-") for code in codes if code.count("-") == usual]
    types = (_with_shape(SlotType("digits"), list(column)) for column in zip(*rows, strict=True))
    slots = (SlotGuess(type, tr_later("it is one group of a code")) for type in types)
    return [part for slot in slots for part in ("-", slot)][1:]


def _best_type(counts: Counter[str], before: str, after: str, dialect: Dialect) -> SlotGuess | None:
    """Return the type that reads the most of the values, or `None` if none reads enough.

    In a tie, the type that says them as free text would wins, and then the one that the words
    beside them suggest.
    """
    chance, texts = Random(0), list(counts)
    # Values are drawn by their lines, since a long log has many damaged values, each of them rare.
    tried = chance.sample(texts, min(counts.total(), _MAX_TRIED), counts=counts.values())
    tried += [two for two in ("二", "两") if two in texts]  # These tell a count from a label.
    cues = [guess.type.tag for guess in guesses_for("", before, after)]
    if not any(re.search("[A-Z]", text) for text in tried):
        cues = [_WITHOUT_SIGNS.get(tag, tag) for tag in cues]

    freely = {text: _as_free_text(text, before, after, dialect) for text in tried}

    def merit(type: SlotType) -> tuple[bool, int, int, bool]:
        found = [(read, text) for text in tried if (read := _read(text, type, dialect))]
        alike = sum(
            read.words in freely[text] if re.search(r"\d", text) else read.words == freely[text]
            for read, text in found
        )
        return len(found) >= _ENOUGH * len(tried), len(found), alike, type.tag in cues[:1]

    is_amount = not {"count", "number"}.isdisjoint(cues[:1])
    merits = {type: merit(type) for type in _candidates(tried, is_amount=is_amount)}
    best = max(merits, key=merits.__getitem__)
    if not merits[best][0]:
        return None
    sample = chance.sample(texts, min(len(texts), _MAX_READ))
    extremes = [
        *nlargest(_MAX_EXTREMES, texts, _magnitude),
        *nlargest(_MAX_EXTREMES, texts, _depth),
    ]
    found = (_read(text, best, dialect) for text in dict.fromkeys(sample + extremes))
    type, seen = _narrowed(best, [read.value for read in found if read])
    return SlotGuess(
        type,
        tr_later("it is guessed from the log's values"),
        tr_later("the log has {seen}", seen=seen),
    )


def _candidates(texts: list[str], *, is_amount: bool) -> Iterator[SlotType]:
    """Yield the types to try, with wide ranges. In a tie, the first is used."""

    def any_has(pattern: str) -> bool:
        return any(re.search(pattern, text) for text in texts)

    def option(pattern: str, value: str) -> str | None:
        return value if any_has(pattern) else None

    style = "ym" if not any_has(r"[日号]|\d{8}") else None
    style = style or (None if any_has(r"年|\d{4}") else "md")
    yield SlotType.of(
        "date", style=style, day=option("号", "hao"), weekday=option(CHINESE_WEEKDAY, "yes")
    )
    if any_has("[:点]"):
        for style in (None, "24h", "colloquial"):
            yield SlotType.of("time", style=style, seconds=option(r"秒|:\d\d:", "yes"))
    minus = option("零下", "lingxia")
    yield SlotType.of("percent", **_ANY_NUMBER, minus=minus)
    if any_has("[元块蚊角毛毫仙]"):
        yield SlotType.of("price", min=_ANY_NUMBER["min"])
    yield SlotType.of("duration", unit=None if any_has(r"秒|:\d\d:(?!00)") else "minutes")

    one, pace = option("幺", "yao"), option("、", "slow")
    firsts = (re.split("[-, ]", text)[0] for text in texts if re.search(r",|^\d+[- ]", text))
    groups = {len(first.replace("、", "")) for first in firsts}
    group = min(groups) if len(groups) == 1 and min(groups) > 1 else None
    tags = ("digits", "code") if any_has("[A-Z]") else ("digits",)
    strings = [SlotType.of(tag, one=one, pace=pace, group=group) for tag in tags]
    phones = [SlotType.of("phone", one=each, pace=pace) for each in (None, "yi")]
    lengths = set(map(len, texts))
    are_alike = len(lengths) == 1 and min(lengths) > 4 and len(set(texts)) >= _MIN_ALIKE
    is_padded = any_has(r"^0\d") or (are_alike and not is_amount and not any_has(r"\D"))
    if all(map(_MOBILE.fullmatch, texts)) or any(map(_PHONE_GROUPS.search, texts)):
        yield phones[0]
    if not is_padded:
        yield SlotType.of("number", **_ANY_NUMBER, minus=minus)
        yield SlotType.of("count", **_ANY_NUMBER, minus=minus)
        yield SlotType("label")
        yield SlotType.of("range", min=-9999, max=99999, decimals=2, minus=minus)
    yield from (*strings, *phones, SlotType("plate"))


@cache
def verbaliser_of(type: SlotType, dialect: Dialect) -> Verbaliser[Any]:
    return VERBALISERS[type.tag](dialect, **dict(type.attributes))


def _read(text: str, type: SlotType, dialect: Dialect) -> _Read | None:
    """Read a value with a type's verbaliser, as text is matched, or return `None` if it can't."""
    verbaliser, lattice = verbaliser_of(type, dialect), _lattice(text, dialect)
    reads = (
        _Read(verbaliser.value_of(symbols), _bare(piece.text for piece in pieces))
        for pieces, symbols, stop, _ in values_at(verbaliser, lattice, lattice.start)
        if stop == lattice.end
    )
    if type.tag == "digits":  # 007 may also be read as 7.
        return max(reads, key=lambda read: len(read.value), default=None)
    return next(reads, None)


@cached(megabytes=16, size=lambda _, text, __: 2_000 * len(text))
def _lattice(text: str, dialect: Dialect) -> Lattice:
    return Lattice(MarkedText.of([text]), dialect, Lexicon(dialect))


def _as_free_text(value: str, before: str, after: str, dialect: Dialect) -> str:
    """Return what free text says for a value among these words: 1203 is 一二零三 before 室.

    The result may include a little of those words, such as the 第 of 第2.
    """
    if not re.search(r"\d", value):
        return _bare([value])
    text = before + value + after
    return _bare(
        text_of(part.said) if part.said else text[part.start : part.stop]
        for part in scan(text, dialect, Lexicon(dialect))
        if len(before) < part.stop and part.start < len(before + value)
    )


def _bare(words: Iterable[str]) -> str:
    return re.sub("[,、]", "", half_width(simplified("".join(words))))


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


def _narrowed(type: SlotType, values: list[str]) -> tuple[SlotType, Message]:
    """Return the type with a range a little wider than the values', and a summary of them."""
    ends = min(values), max(values)
    examples = tr_later("values such as {low} and {high}", low=ends[0], high=ends[1])
    if len(values) == 1:
        examples = tr_later("values such as {value}", value=values[0])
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
            seen = tr_later("{low:f} to {high:f}", low=min(numbers), high=max(numbers))
            return type._replace(attributes=tuple(order)), seen
        case "date" if dict(type.attributes).get("style") != "md":
            first, last = int(min(values)[:4]), int(max(values)[:4])
            more = max((last - first) // 4, 1)
            limits = {"min": max(first - more, 1000), "max": min(last + max(more, 5), 2999)}
            return type.but(**limits), tr_later("{low} to {high}", low=ends[0], high=ends[1])
        case "digits" | "code":
            return _with_shape(type, values), examples
        case "plate" if all(not value[0].isascii() for value in values):
            return type.but(region="mainland"), examples
    return type, examples


def _widened(low: Decimal, high: Decimal, count: int) -> tuple[Decimal, Decimal]:
    """Return round limits beyond `low` and `high`. The fewer the values, the wider the margin.

    >>> [int(limit) for limit in _widened(Decimal(20), Decimal(90), count=100)]
    [3, 120]
    """
    room = max((high - low) * (_MARGIN + Decimal(4) / count), abs(high) / count, Decimal(1))
    least = low - room if low < 0 else max(low - room, Decimal(0))
    return -_rounded_up(-least), min(_rounded_up(high + room), Decimal(10**MOST_DIGITS - 1))


def _rounded_up(number: Decimal) -> Decimal:
    """Round up to a whole number such as 120, 140, 250 or 300."""
    place = Decimal(10) ** number.adjusted()
    step = max(place / (5 if abs(number) < 2 * place else 2), Decimal(1))
    return Decimal(int((number / step).to_integral_value(ROUND_CEILING) * step))


def _with_shape(type: SlotType, values: list[str]) -> SlotType:
    """Return a `digits` or `code` type with the values' lengths, or their pattern of letters."""

    def lengths(strings: Sequence[str]) -> list[str]:
        least, most = min(map(len, strings)), max(map(len, strings))
        return [str(least)] if least == most else [str(max(least - 1, 1)), str(most)]

    def repeated(characters: str, strings: Sequence[str]) -> str:
        return f"[{characters}]{{{','.join(lengths(strings))}}}".removesuffix("{1}")

    counts = Counter(map(len, values))  # A length that is very rare is a slip.
    values = [value for value in values if 50 * counts[len(value)] >= max(counts.values())]
    prefix = _fixed_letters(values)
    rests = [value.removeprefix(prefix) for value in values]
    suffix = _fixed_letters([rest[:0:-1] for rest in rests])[::-1]
    rests = [rest.removesuffix(suffix) for rest in rests]
    shapes = [found.groups() for rest in rests if (found := re.fullmatch(r"([A-Z]+)(\d+)", rest))]
    if len(shapes) == len(rests):
        letters, digits = zip(*shapes, strict=True)
        places = [_alphabet(place) for place in zip(*letters, strict=False)]
        if len(set(places)) > 1 and len(lengths(letters)) == 1:
            middle = "".join(f"[{place}]" for place in places)
        else:
            middle = repeated(_alphabet("".join(letters)), letters)
        middle += repeated("0-9", digits)
    elif prefix or suffix:
        middle = repeated("0-9" if "".join(rests).isdigit() else "A-Z0-9", rests)
    else:
        return type.but(length="-".join(lengths(values)))
    return type.but(pattern=prefix + middle + suffix)


def _alphabet(letters: Sequence[str]) -> str:
    """Return the different letters seen, or A-Z if the sample is too small to show them all."""
    counts = Counter(letters)
    is_complete = len(letters) >= 10 * len(counts) and min(counts.values()) > 1
    return "".join(sorted(counts)) if is_complete else "A-Z"


def _fixed_letters(codes: Sequence[str]) -> str:
    """Return the letters that begin every code, unless that could be chance.

    One letter needs ten different codes, and more letters need two.

    >>> _fixed_letters(["FT123", "FT456"]), _fixed_letters(["G123", "G456"])
    ('FT', '')
    """
    places = map(set, zip(*(code[:-1] for code in codes), strict=False))
    shared = takewhile(lambda each: len(each) == 1 and min(each).isalpha(), places)
    letters = "".join(map(min, shared))
    return letters if len(set(codes)) >= (2 if len(letters) > 1 else 10) else ""
