"""Words with set pronunciations: a grammar's own, and the project's."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from string import ascii_lowercase, ascii_uppercase

from huiyin.errors import HuiyinError, quoted
from huiyin.language.characters import HAN, half_width, simplified
from huiyin.language.dialect import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.words import Phrase, phrase_of

_CAPITALS = str.maketrans(ascii_lowercase, ascii_uppercase)
_LONGEST_ACRONYM = 3
"""A word in capitals with up to this many letters is spelled, unless it is listed in capitals."""


class Lexicon:
    """Pronunciations that overrule the dictionary.

    A word matches in either script and any letter case. A single Chinese character matches only
    as written, because one simplified character can stand for several that sound different.
    """

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._as_written: dict[str, tuple[Syllable, ...]] = {}
        self._folded: dict[str, tuple[Syllable, ...]] = {}
        self._longest = 0
        self.characters: set[str] = set()
        """Every character that a word has."""

    def add(self, text: str, spellings: str) -> None:
        """Add a word with its syllables, which are separated by spaces."""
        syllables = self._dialect.syllables(spellings)
        if not text or not syllables:
            raise HuiyinError.tr("a word needs both its text and its syllables.")
        # Each character has one syllable, except a merged 儿. Words with letters are not checked.
        fewest = len(text) - simplified(text)[1:].count("儿")
        if all(map(HAN.match, text)) and not fewest <= len(syllables) <= len(text):
            raise HuiyinError.tr(
                "{text} has {count} characters, but {spellings} has {syllables} syllables.",
                text=quoted(text),
                count=len(text),
                spellings=quoted(spellings),
                syllables=len(syllables),
            )
        if self._as_written.setdefault(text, syllables) != syllables:
            raise HuiyinError.tr(
                "{text} is already in the lexicon with other syllables.", text=quoted(text)
            )
        if len(text) > 1 or not HAN.match(text):
            # Free text has lost the selectors and joiners of its emoji before it is matched.
            for form in (text, re.sub("[\ufe0e\ufe0f\u200d]", "", text)):
                self._folded.setdefault(_folded(form), syllables)
        self._longest = max(self._longest, len(text))
        self.characters.update(text)

    def entries(self) -> dict[str, str]:
        """Map each word, as it was added, to the spellings of its syllables."""
        return {text: " ".join(map(str, said)) for text, said in self._as_written.items()}

    def matches(
        self, text: str, fits: Callable[[range], bool] = lambda span: True
    ) -> Iterator[tuple[range, tuple[Syllable, ...]]]:
        """Yield the span and syllables of each entry in `text`, from left to right.

        Of the entries that start at one index, the longest whose span `fits` accepts is taken.
        """
        folded = _folded(text)
        start = 0
        while start < len(text):
            for stop in range(min(len(text), start + self._longest), start, -1):
                found = self._as_written.get(text[start:stop])
                found = found or self._folded.get(folded[start:stop])
                if found and fits(range(start, stop)):
                    yield range(start, stop), found
                    start = stop
                    break
            else:
                start += 1


def _folded(text: str) -> str:
    """Return the form in which words are compared: simplified, half-width and upper case."""
    return half_width(simplified(text)).translate(_CAPITALS)


def lexicon_line(text: str, spellings: str, dialect: Dialect) -> str:
    """Return the XML element that gives a word its reading in a grammar."""
    return f'<word lang="{dialect.code}" text="{text}" say="{spellings}"/>'


@cache
def project_lexicon(dialect: Dialect) -> Lexicon:
    """Return the words that the dialect's dictionary is known to misread."""
    lexicon = Lexicon(dialect)
    for text, spellings in _rows(dialect.code):
        lexicon.add(text, spellings)
    return lexicon


def borrowed_word(written: str, dialect: Dialect) -> Phrase | None:
    """Return the phrase for an English word that speakers of Chinese say as a word, or None."""
    entries = _borrowed_words()
    is_acronym = written.isupper() and len(written) <= _LONGEST_ACRONYM
    entry = entries.get(written) or (not is_acronym and entries.get(written.lower()))
    return phrase_of(written, dialect.syllables(entry[dialect.code])) if entry else None


def borrowed_words(dialect: Dialect) -> list[Phrase]:
    """Return the phrase of every spelling that `borrowed_word` knows."""
    return list(filter(None, (borrowed_word(written, dialect) for written in _borrowed_words())))


@cache
def _borrowed_words() -> dict[str, dict[str, str]]:
    """Map each spelling of an English word to its syllables, by the dialect's code."""
    (_, *codes), *rows = _rows("english")
    return {
        spelling: dict(zip(codes, said, strict=True))
        for spellings, *said in rows
        for spelling in spellings.split()
    }


def _rows(name: str) -> list[list[str]]:
    text = (Path(__file__).with_name("lexicons") / f"{name}.tsv").read_text(encoding="utf-8")
    return [line.split("\t") for line in text.splitlines() if line and not line.startswith("#")]
