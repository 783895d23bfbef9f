"""Masking the values in a log's replies, so that replies of one rule have the same pattern."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from huiyin.language.characters import LONG_MARKS, SHORT_MARKS, simplified, with_narrow_signs
from huiyin.values.calendar import CHINESE_WEEKDAY, DATE_WITH_A_MONTH_NAME, HALF_DAY, PERIOD
from huiyin.values.decimals import PLAIN_NUMBER
from huiyin.values.strings import PLATE_ENDINGS, PROVINCES

MASKS = "\ue000\ue001\ue002\ue003"
"""The characters that stand for a date, a time, a percentage and any other value."""
MASK = re.compile(f"[{MASKS}]")
MARKS = SHORT_MARKS + LONG_MARKS

_DIGIT, _NUMERAL = "[零〇一二三四五六七八九幺]", "[零〇一二三四五六七八九幺两十百千万亿]"
_SMALL = r"(?:\d\d?|[零一二三四五六七八九两十]{1,3})"
_SIGN = r"(?:负|零下|(?<![\dA-Za-z])-(?=\d))?"
_NUMBER = rf"{_SIGN}(?:{PLAIN_NUMBER}|(?![百千万亿]){_NUMERAL}++(?:点{_DIGIT}++(?![十分]))?+)"
_CLOCK = (
    rf"(?:\d\d?:\d\d(?::\d\d)?(?: ?{HALF_DAY})?"
    rf"|{_SMALL}点(?:[半整]|{_SMALL}分(?:{_SMALL}秒)?|[一三]刻)?)"
)
_MEASURES = "个?小时|个钟头?|分钟|[点分秒天日元块蚊角毛毫仙]"
_OTHER_VALUES = (
    rf"[{PROVINCES}][A-Z](?:[·•. ]?(?:[A-Z\d]|{_DIGIT})){{4,6}}[{PLATE_ENDINGS}]?",
    rf"(?:[A-Z]{{1,3}}\$|[¥$€£]) ?{_NUMBER}(?:元)?",
    rf"(?:\+|加(?={_DIGIT}))?{_DIGIT}(?:、{_DIGIT})+(?:,{_DIGIT}(?:、{_DIGIT})*)*",  # Slowly.
    rf"加?{_DIGIT}{{2,5}}(?:,{_DIGIT}{{2,5}}(?!{_NUMERAL}))+",  # Groups, in words.
    r"(?:\+\d{1,3}[- ]?|\(\d{2,4}\) ?)?\d{3,}(?:[- ]\d{4,}|(?:[- ]\d{3,}){2,})+(?![.\d]|[元度米])",
    rf"(?:\d|{_DIGIT})*+[A-Z]+(?:[- ]?\d|{_DIGIT}|[A-Z])*+(?![a-z])",
    rf"{_DIGIT}{{3,}}+(?!十)",
    rf"{_NUMBER} ?[-~到至] ?{_NUMBER}",
    rf"(?:{_NUMBER}(?:{_MEASURES}))*{_NUMBER}(?:{_MEASURES})|{_NUMBER}",
)
_VALUE = re.compile(
    rf"((?:\d{{4}}[-/.]\d\d?[-/.]\d\d?(?![-\d])|{DATE_WITH_A_MONTH_NAME}"
    rf"|(?:(?:\d|{_DIGIT}){{4}}年)?{_SMALL}月{_SMALL}[日号]|(?:\d|{_DIGIT}){{4}}年{_SMALL}月)"
    rf"(?: ?\(?{CHINESE_WEEKDAY}\)?)?)"
    rf"|((?:{PERIOD}) ?{_CLOCK}|(?=\d\d?:){_CLOCK})"
    rf"|({_SIGN}百分之{_NUMBER}|{_NUMBER} ?%)"
    rf"|{CHINESE_WEEKDAY}(?!{_NUMERAL}|[次天])"  # A weekday alone is an item of a list.
    rf"|((?<![a-z])(?:{'|'.join(_OTHER_VALUES)}))",
    re.ASCII,
)
"""The pattern of a value in simplified, half-width text. It has a group for each of `MASKS`."""
_WIDE_MARKS = str.maketrans(",;?!", "，；？！")
_LEAST_REPEATS = 3
"""The fewest lines that can show a numeral to be fixed text."""
_NEARLY_ALL = 0.9
"""The share of the lines with some words in which one numeral must stand beside them."""
_BY_CHANCE = 0.001
"""The probability below which a numeral's repeats are not taken for a coincidence."""


class MaskedReply(NamedTuple):
    pattern: str
    """The reply with a mask in place of each value, and without its final punctuation."""
    values: tuple[str, ...]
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


def masked_replies(counts: Mapping[str, int]) -> dict[str, MaskedReply]:
    """Mask the values in each reply. `counts` says how often each was logged.

    A numeral that is always the same beside the same words is no value: 九龙, or 请再说一次.
    """
    split = {reply: _split(reply) for reply in counts}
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
            if is_word or uses[each.before, each.after] >= _LEAST_REPEATS:
                return are_both or totals[fixed] >= _LEAST_REPEATS or is_word
        chance = (sides[other][each.written] / totals[other]) ** (totals[fixed] - 1)
        return totals[fixed] >= _LEAST_REPEATS and chance < _BY_CHANCE

    masked = {}
    for reply, (words, found) in split.items():
        fixed = list(map(is_fixed, found))
        middles = (
            each.written if fix else each.mask for each, fix in zip(found, fixed, strict=True)
        )
        text = words[0] + "".join(map(str.__add__, middles, words[1:]))
        pattern = text.rstrip(f"{MARKS} ")
        values = tuple(each.written for each, fix in zip(found, fixed, strict=True) if not fix)
        masked[reply] = MaskedReply(pattern, values, text[len(pattern) :].strip())
    return masked


def _split(reply: str) -> tuple[list[str], list[_Found]]:
    """Return the words around a reply's values, and the values."""
    spans = list(_spans(reply))
    starts, stops = [0, *(stop for _, stop, _ in spans)], [*(s for s, _, _ in spans), len(reply)]
    words = [_tidy(reply[start:stop]) for start, stop in zip(starts, stops, strict=True)]
    clauses = [re.split(f"[{MARKS}]", each) for each in words]
    return words, [
        _Found(reply[start:stop], mask, clauses[at][-1], clauses[at + 1][0])
        for at, (start, stop, mask) in enumerate(spans)
    ]


def _spans(reply: str) -> Iterator[tuple[int, int, str]]:
    for found in _VALUE.finditer(with_narrow_signs(simplified(reply))):
        if found.lastindex:
            yield *found.span(), MASKS[found.lastindex - 1]


def _tidy(words: str) -> str:
    """Return words with Chinese punctuation, and with spaces only between Latin words."""
    words = words.translate(_WIDE_MARKS)
    return re.sub("(?<![A-Za-z]) | (?![A-Za-z])", "", words) if " " in words else words
