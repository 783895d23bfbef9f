"""Masking the values in a log's replies, so that replies of one rule have the same pattern."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from huiyin.authoring.logs.personal import (
    PersonalWords,
    digits_of,
    has_a_callers_number,
    personal_spans,
    public_values,
)
from huiyin.authoring.logs.rewording import Replacement, rewordings_of
from huiyin.errors import HuiyinError
from huiyin.language import DIALECTS
from huiyin.language.characters import LONG_MARKS, SHORT_MARKS, simplified, with_narrow_signs
from huiyin.messages import tr, tr_later
from huiyin.progress import progress
from huiyin.values.calendar import CHINESE_WEEKDAY, PERIOD
from huiyin.values.decimals import PLAIN_NUMBER
from huiyin.values.strings import PLATE_ENDINGS, PROVINCES

MASKS = "\ue000\ue001\ue002\ue003"
"""The characters that stand for a date, a time, a percentage and any other value."""
MASK = re.compile(f"[{MASKS}]")
ITEM = "\ue004"
"""The character that stands for an item of a list, or for words that may be personal."""
MARKS = SHORT_MARKS + LONG_MARKS

_DIGIT, _NUMERAL = "[零〇一二三四五六七八九幺]", "[零〇一二三四五六七八九幺两十百千万亿]"
_SMALL = r"(?:\d\d?|[零一二三四五六七八九两十]{1,3})"
_SIGN = r"(?:负|零下|-)?"
_NUMBER = rf"{_SIGN}(?:{PLAIN_NUMBER}|(?![百千万亿]){_NUMERAL}++(?:点{_DIGIT}++(?![十分]))?+)"
_CLOCK = rf"(?:\d\d?:\d\d(?::\d\d)?|{_SMALL}点(?:[半整]|{_SMALL}分(?:{_SMALL}秒)?|[一三]刻)?)"
_MEASURES = "个?小时|个钟头?|分钟|[点分秒天日元块蚊角毛毫仙]"
_OTHER_VALUES = (
    rf"[{PROVINCES}][A-Z](?:[-·•. ]?(?:[A-Z\d]|{_DIGIT})){{4,6}}[{PLATE_ENDINGS}]?",
    rf"(?:\+|加(?={_DIGIT}))?{_DIGIT}(?:、{_DIGIT})+(?:[,，]{_DIGIT}(?:、{_DIGIT})*)*",  # Slowly.
    rf"加?{_DIGIT}{{2,5}}(?:[,，]{_DIGIT}{{2,5}}(?!{_NUMERAL}))+",  # Groups, in words.
    r"(?:\+|\(\+?\d+\) ?)\d+(?:[- ]\d+)*|\d+(?:[- ]\d+)+",
    rf"(?:\d|{_DIGIT})*+[A-Z]+(?:[- ]?\d|-?[A-Z]|{_DIGIT})*+(?![a-z])",
    rf"{_DIGIT}{{3,}}+(?!十)",
    rf"{_NUMBER}[到至]{_NUMBER}(?![%:])",
    rf"(?:{_NUMBER}(?:{_MEASURES}))*{_NUMBER}(?:{_MEASURES})|{_NUMBER}",
)
_VALUE = re.compile(
    rf"((?:(?:(?:\d|{_DIGIT}){{4}}年)?{_SMALL}月{_SMALL}[日号]|(?:\d|{_DIGIT}){{4}}年{_SMALL}月)"
    rf"(?:\(?{CHINESE_WEEKDAY}\)?)?)"
    rf"|((?![今明昨每当听])(?:{PERIOD}){_CLOCK}|(?=\d\d?:){_CLOCK})"  # 今晚 also names a day.
    rf"|({_SIGN}百分之{_NUMBER}|{_NUMBER}%)"
    rf"|{CHINESE_WEEKDAY}(?!{_NUMERAL}|[次天])"  # A weekday alone is an item of a list.
    rf"|((?<![a-z])(?:{'|'.join(_OTHER_VALUES)}))",
    re.ASCII,
)
"""The pattern of a value in a reworded, simplified reply. It has a group for each of `MASKS`.

Any mark that is still beside a digit has one meaning: a dash before a number is a minus, and one
between digits is inside a phone number or a code.
"""
_APART = "\ue005"
"""The character that keeps two reworded parts from making one value, as 128 and GB would."""
_WOULD_JOIN = re.compile(rf"(?:[A-Za-z\d]|{_NUMERAL}|[兩萬億]){{2}}|[A-Za-z\d]-|\d[,.]")
_WIDE_MARKS = str.maketrans(",;?!", "，；？！")
_MIN_REPEATS = 3
"""A numeral needs at least this many lines to be taken for fixed text."""
_MIN_CODES = 10
"""This many codes in one place, each followed by its own words, are taken for a catalogue."""
_NEARLY_ALL = 0.9
"""A numeral is constant beside some words if it is in this share of the lines with those words."""
_BY_CHANCE = 0.001
"""The probability below which a numeral's repeats are not taken for a coincidence."""


class MaskedReply(NamedTuple):
    pattern: str
    """The reply with a mask in place of each value, and without its final punctuation."""
    values: tuple[str, ...]
    hidden: tuple[str, ...]
    """The words that may be personal, each of which is `ITEM` in the pattern."""
    ending: str


class _Found(NamedTuple):
    """Something that looks like a value, with the words of its clause on each side."""

    written: str
    mask: str
    before: str
    after: str


def counted_by(counts: Mapping[str, int], key: Callable[[str], str]) -> Counter[str]:
    """Return the total count of the texts that have each key."""
    totals: Counter[str] = Counter()
    for text, count in counts.items():
        totals[key(text)] += count
    return totals


def masked_replies(
    counts: Mapping[str, int],
    rewordings: Mapping[str, Sequence[Replacement]],
    personal: PersonalWords,
) -> dict[str, MaskedReply]:
    """Mask the values in each reply. `counts` says how often each was logged.

    A numeral that is always the same beside the same words stays as fixed text, as in 九龙 or
    请再说一次. One that could be a caller's is masked even then, since a frequent caller's numbers
    are always the same too.
    """
    split = {
        reply: _split(reply, personal.spans_in(reply), rewordings[reply])
        for reply in progress(counts, tr_later("Finding values"), unit=tr("line"))
    }
    sides: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    uses: Counter[tuple[str, str]] = Counter()
    for reply, (_, found) in split.items():
        for each in found:
            sides[each.before, ""][each.written] += 1
            sides["", each.after][each.written] += 1
            uses[each.before, each.after] += counts[reply]
    totals = {side: values.total() for side, values in sides.items()}

    usual = {side: values.most_common(1)[0] for side, values in sides.items()}

    def is_constant(side: tuple[str, str], written: str) -> bool:
        return usual[side][0] == written and usual[side][1] >= _NEARLY_ALL * totals[side]

    def is_fixed(each: _Found) -> bool:
        fixed, other = (each.before, ""), ("", each.after)
        if not is_constant(fixed, each.written):
            fixed, other = other, fixed
        if not is_constant(fixed, each.written):
            return False
        if (are_both := is_constant(other, each.written)) or not any(other):
            is_word = len(each.written) == 1 and not each.written.isascii()
            if is_word or uses[each.before, each.after] >= _MIN_REPEATS:
                return are_both or totals[fixed] >= _MIN_REPEATS or is_word
        chance = (sides[other][each.written] / totals[other]) ** (totals[fixed] - 1)
        return totals[fixed] >= _MIN_REPEATS and chance < _BY_CHANCE

    every = {each for _, found in split.values() for each in found if each.mask != ITEM}
    codes = _item_codes(each for each in every if is_constant(("", each.after), each.written))
    masked = {}
    for reply, (words, found) in split.items():
        fixed = [each.mask != ITEM and is_fixed(each) for each in found]
        if any(fixed):
            fixed = list(map(min, fixed, _are_public(words, found, codes)))
        middles = (
            each.written if fix else each.mask for each, fix in zip(found, fixed, strict=True)
        )
        text = words[0] + "".join(map(str.__add__, middles, words[1:]))
        pattern = text.rstrip(f"{MARKS} ")
        slots = [each for each, fix in zip(found, fixed, strict=True) if not fix]
        values = tuple(each.written for each in slots if each.mask != ITEM)
        hidden = tuple(each.written for each in slots if each.mask == ITEM)
        masked[reply] = MaskedReply(pattern, values, hidden, text[len(pattern) :].strip())
    return masked


def is_about_a_caller(reply: str) -> bool:
    """Return whether a reply clearly has a person's name, address or number in it."""
    spans, rewordings = personal_spans(reply), []
    with suppress(HuiyinError):  # The dialect changes the words for a mark, but not its place.
        rewordings = rewordings_of(reply, DIALECTS[0], "dmy")
    words, found = _split(reply, [range(span.start, span.stop) for span in spans], rewordings)
    values = [each.written for each in found]
    return any(span.is_sure for span in spans) or has_a_callers_number(words, values)


def _item_codes(constants: Iterable[_Found]) -> set[str]:
    """Return the codes that are part of items, as 0005 is in 0005汇丰控股.

    `constants` are the values that always come before the same words. They are codes of a catalogue
    if many of one length follow the same words.
    """
    catalogues: dict[tuple[str, int], set[str]] = defaultdict(set)
    for written, _, before, after in constants:
        if len(after) > 1 and re.fullmatch(r"[A-Z]?\d{3,6}", digits_of(written)):
            catalogues[before, len(written)].add(written)
    long = {key for key, codes in catalogues.items() if len(codes) >= _MIN_CODES}
    return {
        code
        for (before, length), codes in catalogues.items()
        for code in codes
        # The last numeral may begin the item's name, as in 零零零四九龙仓.
        if (before, length) in long or ((before, length - 1) in long and not code[-1].isascii())
    }


def _are_public(words: Sequence[str], found: Sequence[_Found], codes: set[str]) -> list[bool]:
    values = [ITEM if each.mask == ITEM else each.written for each in found]
    return public_values(words, values, codes)


def _split(
    reply: str, hidden: Sequence[range], rewordings: Sequence[Replacement]
) -> tuple[list[str], list[_Found]]:
    """Split a reply at its values and hidden words. Return the texts around them, and them.

    There is one more text than there are values and hidden words, as with `str.split`.
    """
    text, own_words = _reworded(reply, hidden, rewordings), iter(hidden)
    # The wide comma stays, since rewording has made it narrow wherever it is inside a number.
    folded = "，".join(map(with_narrow_signs, simplified(text).split("，")))
    values = (found for found in _VALUE.finditer(folded) if found.lastindex)
    spans = [(*found.span(), MASKS[(found.lastindex or 0) - 1]) for found in values]
    spans = sorted(spans + [(*found.span(), ITEM) for found in re.finditer(ITEM, text)])
    starts, stops = [0, *(stop for _, stop, _ in spans)], [*(s for s, _, _ in spans), len(text)]
    words = [_tidy(text[start:stop]) for start, stop in zip(starts, stops, strict=True)]
    clauses = [re.split(f"[{MARKS}]", each) for each in words]
    found = []
    for at, (start, stop, mask) in enumerate(spans):
        span = next(own_words) if mask == ITEM else None
        written = reply[span.start : span.stop] if span else text[start:stop]
        found.append(_Found(written, mask, clauses[at][-1], clauses[at + 1][0]))
    return words, found


def _reworded(reply: str, hidden: Sequence[range], rewordings: Sequence[Replacement]) -> str:
    """Return a reply with `ITEM` for each hidden span, and with the rewordings outside those."""
    changes = [Replacement(span.start, span.stop, ITEM) for span in hidden]
    changes += [
        each
        for each in rewordings
        if all(each.stop <= span.start or span.stop <= each.start for span in hidden)
    ]
    parts, position = [], 0
    for start, stop, text in sorted(changes):
        parts += [reply[position:start], text]
        position = stop
    text = ""
    for part in filter(None, [*parts, reply[position:]]):
        text += _APART + part if _WOULD_JOIN.fullmatch(text[-1:] + part[0]) else part
    return text


def _tidy(words: str) -> str:
    """Return words with Chinese punctuation, and with spaces only between Latin words."""
    words = words.replace(_APART, "").translate(_WIDE_MARKS)
    return re.sub("(?<![A-Za-z]) | (?![A-Za-z])", "", words) if " " in words else words
