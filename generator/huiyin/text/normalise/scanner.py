"""Finding the values and signs in text, from left to right."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language.characters import HAN, simplified
from huiyin.language.dialect import Dialect
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise import amounts, codes, dates, labels, numbered, signs
from huiyin.text.normalise.forms import Match, Said
from huiyin.values.strings import PROVINCES

# The first form that matches wins, so specific forms come before general ones.
_FORMS = (
    *dates.FORMS,
    signs.times_or_ratio,
    *numbered.FORMS,
    *labels.FORMS,
    *codes.FORMS,
    *amounts.FORMS,
    *signs.FORMS,
)
_PLAIN = re.compile(f"(?:(?!第|[{PROVINCES}] ?[A-Z]){HAN.pattern})+")
"""The pattern of Chinese characters that start no form, and so can be skipped."""
_KEEP_AN_AMOUNT = {_PLAIN, *(form.pattern for form in (*amounts.FORMS, *signs.FORMS))}
"""The patterns of plain words, and of the forms that say each number as an amount."""
_INSIDE_A_VALUE = re.compile(
    r"(?<=[A-Za-z])[A-Za-z]|(?<=\d)[.,:]?\d|(?<=\d[.,:])\d",
)
"""The pattern of a position inside a Latin word or a number."""


class Scanned(NamedTuple):
    """A part of a text, from `start` to `stop`, with what is said for it."""

    start: int
    stop: int
    said: Said | None = None
    """None for words and punctuation, which are read as they are written."""
    error: HuiyinError | None = None
    """The fault of a value that can't be said, such as a date that doesn't exist."""


def scan(
    text: str, dialect: Dialect, lexicon: Lexicon, marks: Sequence[Scanned] = ()
) -> Iterator[Scanned]:
    """Divide a text into values, signs, and the words between them.

    `marks` are the parts that markup has settled. One with nothing `said` is an amount, which
    takes its sign, point and unit from the text around it as any other does.
    """
    folded = simplified(text)
    mark_at = {index: mark for mark in marks for index in range(mark.start, mark.stop)}
    words = [word for word in _foreign_words(text, lexicon) if mark_at.keys().isdisjoint(word)]
    position = 0
    for word in [*words, range(len(text), len(text))]:
        while position < word.start:
            yield (scanned := _next(folded, position, word.start, dialect, mark_at))
            position = scanned.stop
        if word:
            yield Scanned(word.start, position := word.stop)


def _next(
    text: str, start: int, stop: int, dialect: Dialect, mark_at: Mapping[int, Scanned]
) -> Scanned:
    """Return the part at `start`. It does not reach past `stop`."""

    def matched(pattern: re.Pattern[str]) -> Match | None:
        """Match a pattern, but not into a mark that has another reading."""
        match = pattern.match(text, start, stop)
        for index in range(start, match.end()) if match and mark_at else ():
            if (mark := mark_at.get(index)) and (
                mark.said is not None or pattern not in _KEEP_AN_AMOUNT
            ):
                return pattern.match(text, start, index)
        return match

    if (mark := mark_at.get(start)) and mark.said is not None:
        return mark
    if plain := matched(_PLAIN):
        return Scanned(start, plain.end())
    for pattern, say in _FORMS:
        if match := matched(pattern):
            try:
                if said := say(match, dialect):
                    return Scanned(start, match.end(), said)
            except HuiyinError as error:
                return Scanned(start, match.end(), error=error)
    return Scanned(start, start + 1)


def _foreign_words(text: str, lexicon: Lexicon) -> Iterator[range]:
    """Yield the spans of the lexicon's entries that have letters, digits or signs.

    An entry must match a whole word or number: AT does not match inside ATM.
    """

    def is_whole(span: range) -> bool:
        return not any(_INSIDE_A_VALUE.match(text, edge) for edge in (span.start, span.stop))

    for span, _ in lexicon.matches(text, is_whole):
        if not all(map(HAN.match, text[span.start : span.stop])):
            yield span
