"""Finding the values and signs in text, from left to right."""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language.characters import HAN, simplified
from huiyin.language.dialect import Dialect
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise import amounts, codes, dates, numbered, signs
from huiyin.text.normalise.ambiguities import joined, marks, runs
from huiyin.text.normalise.ambiguities.respellings import RESPELLINGS, Respelling
from huiyin.text.normalise.cues import Surroundings
from huiyin.text.normalise.evidence import Ambiguity
from huiyin.text.normalise.forms import Match, Said, Say
from huiyin.values.strings import PROVINCES

# The first form that has a reading wins, so long and specific forms come before their parts.
_WHOLE_VALUES = (
    codes.mail_address,
    joined.THREE_NUMBERS,
    dates.english_date,
    joined.CHINESE_DATE,
    joined.YEAR_AND_NUMBER,
    joined.DAY_WITH_A_DASH,
    dates.duration,
    codes.dotted,
    joined.COLON,
    joined.WORDED_TIME,
    dates.opening_hour,
    runs.PLATE,
    codes.identity_card,
    runs.SPACED_CODE,
    runs.NUMBER_SIGN,
    runs.FLOOR,
    runs.PHONE_SHAPED,
    codes.masked_digits,
    codes.stock_code,
    runs.DIGIT_GROUPS,
    runs.DIGITS,
)
_MONEY_AND_UNITS = (runs.MONEY, signs.currency_code, runs.UNIT_OR_LETTER)
_WORDS = (
    signs.times_or_ratio,
    *numbered.FORMS,
    codes.number_abbreviation,
    codes.initials,
    codes.english_word,
    runs.LETTERS_BEFORE_A_NUMBER,
    codes.code,
)
_AMOUNTS_AND_MARKS = (
    amounts.ordinal,
    joined.SLASH,
    runs.AMOUNT,
    marks.LEADING_POINT,
    marks.SIGN_IN_BRACKETS,
    marks.DASH,
    marks.PLUS,
    marks.ARROW,
    marks.SLASH,
    marks.COMMA,
    marks.BRACKET,
    codes.at_sign,
    signs.masked_name,
    signs.comparison,
    signs.gap,
    signs.separator,
    signs.sign,
    signs.lone_unit,
)
_FORMS = (*_WHOLE_VALUES, *_MONEY_AND_UNITS, *_WORDS, *_AMOUNTS_AND_MARKS)
_PLAIN = re.compile(f"(?:(?!第|[{PROVINCES}] ?[A-Z]){HAN.pattern}|[，。！？、；])+")
"""The pattern of Chinese characters and punctuation that start no form, and so can be skipped."""
_KEEP_AN_AMOUNT = {_PLAIN, *(form.pattern for form in (*_MONEY_AND_UNITS, *_AMOUNTS_AND_MARKS))}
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
    reading: Say | None = None
    """The reading that was chosen for it, such as `signs.minus`."""


def scan(
    text: str, dialect: Dialect, lexicon: Lexicon, settled: Sequence[Scanned] = ()
) -> Iterator[Scanned]:
    """Divide a text into values, signs, and the words between them.

    `settled` has the parts that markup has settled. One with nothing `said` is an amount, which
    takes its sign, point and unit from the text around it as any other does.
    """
    mark_at = {index: mark for mark in settled for index in range(mark.start, mark.stop)}
    folded = respelled(text, dialect, mark_at)
    words = [word for word in lexicon_words(text, lexicon) if mark_at.keys().isdisjoint(word)]
    position = 0
    for word in [*words, range(len(text), len(text))]:
        while position < word.start:
            yield (scanned := _next(folded, text, position, word.start, dialect, mark_at))
            position = scanned.stop
        if word:
            yield Scanned(word.start, position := word.stop)


def respelled(text: str, dialect: Dialect, settled: Container[int] = ()) -> str:
    """Return a text in simplified characters, with one spelling for the marks inside its numbers.

    Every character keeps its index, or moves within its number: 7 300 becomes 7,300, and 上午9.30
    becomes 上午9:30. A number with a character in `settled` stays as it is.
    """

    def respell(ambiguity: Ambiguity[Respelling], match: Match) -> str:
        is_free = not any(index in settled for index in range(*match.span()))
        reading = ambiguity.reading(Surroundings(match, text, dialect)) if is_free else None
        return reading(match) if reading else match[0]

    folded = simplified(text)
    for ambiguity in RESPELLINGS:
        folded = ambiguity.pattern.sub(partial(respell, ambiguity), folded)
    return folded


def _next(
    text: str, written: str, start: int, stop: int, dialect: Dialect, mark_at: Mapping[int, Scanned]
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
    for form in _FORMS:
        if (match := matched(form.pattern)) and (
            say := form.reading(Surroundings(match, written, dialect))
        ):
            try:
                if said := say(match, dialect):
                    return Scanned(start, match.end(), said, reading=say)
            except HuiyinError as error:
                return Scanned(start, match.end(), error=error, reading=say)
    is_respelled = text[start] == " " != written[start]
    return Scanned(start, start + 1, [""] if is_respelled else None)


def lexicon_words(text: str, lexicon: Lexicon) -> Iterator[range]:
    """Yield the spans of the lexicon's entries that have letters, digits or signs.

    An entry must match a whole word or number: AT does not match inside ATM.
    """

    def is_whole(span: range) -> bool:
        return not any(_INSIDE_A_VALUE.match(text, edge) for edge in (span.start, span.stop))

    for span, _ in lexicon.matches(text, is_whole):
        if not all(map(HAN.match, text[span.start : span.stop])):
            yield span
