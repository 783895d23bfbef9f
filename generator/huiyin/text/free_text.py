"""Reading free text, which may have digits, letters and signs, as phrases and pauses."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from huiyin.errors import HuiyinError
from huiyin.language.characters import LETTERS, NUMERAL, simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Piece, Reading
from huiyin.text.breaks import Breaker, phrased
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.scanner import scan
from huiyin.text.normalise.tidying import tidied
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


def read_free_text(
    text: str,
    dialect: Dialect,
    lexicon: Lexicon | None = None,
    known: KnownPhrases | None = None,
    breaker: Breaker | None = None,
    *,
    is_colloquial: bool = True,
) -> list[Piece]:
    """Return the phrases and pauses of `text`. Their `text` has each value written as it is said.

    Each value is verbalised first, and replaced by a placeholder character. The words around it are
    thus read in their context, but no dictionary ever sees a numeral.
    """
    _refuse(_NOT_TEXT.findall(text), text, dialect)
    lexicon = lexicon or Lexicon(dialect)
    masked, values = _masked(scan(tidied(text), dialect, lexicon))
    written = list(readings(masked, dialect, lexicon, is_free=True))
    written = phrased(written, dialect, breaker)
    written = dialect.colloquial(written) if is_colloquial else written
    found: list[Reading | Phrase] = []
    for each in known.among(written) if known else written:
        found += next(values) if each.text in (NUMERAL, LETTERS) else [each]
    _refuse(unread_runs(each for each in found if isinstance(each, Reading)), text, dialect)
    return pieces_from(found)


def _masked(said: Iterator[str | Phrase]) -> tuple[str, Iterator[list[Phrase]]]:
    """Return the text with a placeholder for each run of phrases, and those runs in order."""
    parts: list[str] = []
    values: list[list[Phrase]] = []
    for _, group in groupby(said, type):
        run = list(group)
        if phrases := [each for each in run if isinstance(each, Phrase)]:
            values.append(phrases)
            parts.append(LETTERS if phrases[-1].text.isascii() else NUMERAL)
        else:
            parts += map(str, run)
    masked = re.sub(f" ?([{NUMERAL}{LETTERS}]) ?", r"\1", "".join(parts))
    return masked, iter(values)


def _refuse(unread: list[str], text: str, dialect: Dialect) -> None:
    """Raise an error that names the unreadable parts of `text`, if there are any."""
    if unread:
        message = f"{no_reading(unread, text, dialect)} Take it out, or write it in Chinese words."
        raise HuiyinError(message.encode(errors="backslashreplace").decode())
