"""Reading free text, which may have digits, letters and signs, as phrases and pauses."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import regex

from huiyin.errors import HuiyinError
from huiyin.language.characters import HAN, LETTERS, NUMERAL, simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Piece, Reading
from huiyin.text.breaks import Breaker, phrased
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.scanner import scan
from huiyin.text.normalise.tidying import APART, tidied
from huiyin.text.reading import no_reading, pieces_from, readings, unread_runs


class KnownPhrases:
    """A grammar's phrases, which keep their recordings when they occur in free text."""

    def __init__(self, phrases: Iterable[Phrase]) -> None:
        self._by_text: dict[str, Phrase] = {}
        for phrase in phrases:
            if len(phrase.text) > 1:  # A single character could be a different word in free text.
                self._by_text.setdefault(simplified(phrase.text), phrase)
        self._longest = max(map(len, self._by_text), default=0)

    def among(self, readings: Sequence[Reading]) -> Iterator[Reading | Phrase]:
        """Yield the readings, with each run that spells a known phrase replaced by that phrase.

        The longest phrase wins, and it must start and end at word boundaries.
        """
        folded = [simplified(reading.text) for reading in readings]
        boundaries = {
            index
            for index in range(len(readings) + 1)
            if index in (0, len(readings)) or readings[index - 1].word != readings[index].word
        }
        start = 0
        while start < len(readings):
            stops = range(start + self._longest, start, -1) if start in boundaries else ()
            for stop in filter(boundaries.__contains__, stops):
                if phrase := self._by_text.get("".join(folded[start:stop])):
                    yield phrase
                    start = stop
                    break
            else:
                yield readings[start]
                start += 1


# Control characters and surrogates, which the dictionaries can't accept, and our own placeholders.
_NOT_TEXT = re.compile(f"[\0-\x08\ud800-\udfff{NUMERAL}{LETTERS}]")
_ONLY_WORDS = re.compile(f"(?:{HAN.pattern}|[，。！？、；])*")
_NEVER_SKIPPED = regex.compile(r"[\p{N}\p{Sm}\p{Sc}‰‱⁺⁻]")
_INSIDE_A_DATE = re.compile(r"(?<=\d)[-/.:](?=\d)|(?<![-/.:\d])(?=\d)|(?<=\d)(?=[ A-Za-z])")
"""Matches each place in a date or a time where a pause parts a number from its neighbours."""


def read_free_text(
    text: str,
    dialect: Dialect,
    lexicon: Lexicon | None = None,
    breaker: Breaker | None = None,
    *,
    is_colloquial: bool = True,
) -> list[Piece]:
    """Return the phrases and pauses of `text`. Their `text` has each value as it is said."""
    lexicon = lexicon or Lexicon(dialect)
    parts = [tidied(text, lexicon.characters)]
    return read_parts(parts, dialect, lexicon, None, breaker, is_colloquial=is_colloquial)


def read_parts(
    parts: Sequence[str | Piece],
    dialect: Dialect,
    lexicon: Lexicon,
    known: KnownPhrases | None = None,
    breaker: Breaker | None = None,
    *,
    is_colloquial: bool = True,
) -> list[Piece]:
    """Return the pieces of tidied text, among which are pieces that markup has settled.

    Each value is verbalised first, and replaced by a placeholder character. The words around it are
    thus read in their context, but no dictionary ever sees a numeral.
    """
    text = "".join(part if isinstance(part, str) else part.text for part in parts)
    _refuse(_NOT_TEXT.findall(text), text, dialect)
    masked, values = with_placeholders(parts, dialect, lexicon)
    written = list(readings(masked, dialect, lexicon, is_free=True))
    written = phrased(written, dialect, breaker)
    if is_colloquial:
        written = dialect.colloquial(written, trusts_breaks=breaker is not None)
    found: list[Reading | Piece] = []
    for each in known.among(written) if known else written:
        found += next(values) if each.text in (NUMERAL, LETTERS) else [each]
    _refuse(unread_runs(each for each in found if isinstance(each, Reading)), text, dialect)
    return pieces_from(found)


def readable(text: str, dialect: Dialect, lexicon: Lexicon) -> tuple[str, list[str]]:
    """Return tidied text with a pause in place of each run that has no reading, and those runs.

    A sign or a currency is left in, to be refused. A date or time that doesn't exist keeps its
    numbers, with pauses between them.
    """
    skipped = _NOT_TEXT.findall(text)
    text = _NOT_TEXT.sub(APART, text)

    def without_unread(words: str) -> str:
        unread = unread_runs(readings(words, dialect, lexicon))
        runs = [run for each in unread for run in _NEVER_SKIPPED.split(each) if run]
        skipped.extend(runs)
        longest_first = sorted(set(runs), key=len, reverse=True)
        return re.sub("|".join(map(re.escape, longest_first)), APART, words) if runs else words

    parts = []
    scanned = scan(text, dialect, lexicon)
    for is_words, group in groupby(scanned, lambda each: not (each.said or each.error)):
        run = list(group)
        if is_words:
            parts.append(without_unread(text[run[0].start : run[-1].stop]))
        for start, stop, _, error, _ in [] if is_words else run:
            parts.append(_INSIDE_A_DATE.sub(APART, text[start:stop]) if error else text[start:stop])
    return "".join(parts), skipped


def _verbalised(
    parts: Iterable[str | Piece], dialect: Dialect, lexicon: Lexicon
) -> Iterator[str | Piece]:
    """Yield what is said for each value and sign, and the rest of the text as it is."""
    for part in parts:
        if not isinstance(part, str) or _ONLY_WORDS.fullmatch(part):
            yield part
            continue
        for start, stop, said, error, _ in scan(part, dialect, lexicon):
            if error:
                raise error
            yield from said or [part[start:stop]]


def with_placeholders(
    written: Iterable[str | Piece], dialect: Dialect, lexicon: Lexicon
) -> tuple[str, Iterator[list[Piece]]]:
    """Return the text with a placeholder for each run of values, and those runs in order."""
    parts: list[str] = []
    values: list[list[Piece]] = []
    said = filter(None, _verbalised(written, dialect, lexicon))
    for _, group in groupby(said, lambda each: isinstance(each, str)):
        run = list(group)
        if pieces := [each for each in run if not isinstance(each, str)]:
            values.append(pieces)
            parts.append(_placeholder([each for each in pieces if isinstance(each, Phrase)]))
        else:
            parts += map(str, run)
    masked = re.sub(f" ?([{NUMERAL}{LETTERS}]) ?", r"\1", "".join(parts))
    return masked, iter(values)


def _placeholder(phrases: list[Phrase]) -> str:
    """Return `NUMERAL` for a number. Anything else, such as a word or a name, is like `LETTERS`."""
    has_numeral = any(any(word.roles) for phrase in phrases for word in phrase.words)
    return NUMERAL if has_numeral and not phrases[-1].text.isascii() else LETTERS


def _refuse(unread: list[str], text: str, dialect: Dialect) -> None:
    """Raise an error that names the unreadable parts of `text`, if there are any."""
    if unread:
        cause = no_reading(unread, text, dialect)
        raise HuiyinError.tr("{cause} Take it out, or write it in Chinese words.", cause=cause)
