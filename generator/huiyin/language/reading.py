"""Fixed text to phrases and pauses: a grammar's lexicon, then the project's, then a dictionary."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from huiyin.errors import HuiyinError, quoted
from huiyin.language.characters import (
    LONG_MARKS,
    SHORT_MARKS,
    SILENT_MARKS,
    simplified,
    word_spans,
)
from huiyin.language.dialect import Dialect
from huiyin.language.lexicon import Lexicon, lexicon_line, project_lexicon
from huiyin.language.syllable import Syllable
from huiyin.language.words import Pause, Phrase, Piece, Role, Word

# 为 before a number or a slot, but not after an auxiliary: in 正在为 it means "for".
_COPULA = re.compile(
    "(?<![在已将要会能可请是经])为(?= ?(?:[:：,，]? ?$|[:：零〇一二两三四五六七八九十百负]))"
)
_UNSPOKEN = f"{SHORT_MARKS}{LONG_MARKS}{SILENT_MARKS} "


class Reading(NamedTuple):
    """How a character, or a word of a lexicon, is read. Unreadable ones have no syllables."""

    text: str
    syllables: tuple[Syllable, ...]
    role: Role
    word: int
    """Readings that share this number make one word."""

    @property
    def is_pause(self) -> bool:
        return not self.syllables and self.text in SHORT_MARKS + LONG_MARKS


def read(text: str, dialect: Dialect, lexicon: Lexicon | None = None) -> list[Piece]:
    """Return the phrases of `text`, with a pause wherever it has punctuation."""
    pieces: list[Piece] = []
    unspoken = ""
    text = " ".join(text.split())
    found = list(readings(text, dialect, lexicon or Lexicon(dialect)))
    _check_readable(text, found, dialect)
    for is_pause, group in groupby(found, lambda reading: reading.is_pause):
        run = list(group)
        written = "".join(reading.text for reading in run).strip()
        if is_pause:
            pieces.append(Pause(written, is_long=any(mark in LONG_MARKS for mark in written)))
        elif words := tuple(_words(run)):
            pieces.append(Phrase(unspoken + written, words))
            unspoken = ""
        elif pieces:  # A quotation mark after the full stop.
            pieces[-1] = pieces[-1]._replace(text=pieces[-1].text + written)
        else:
            unspoken = written
    return pieces


def _words(run: list[Reading]) -> Iterator[Word]:
    for _, group in groupby(run, lambda reading: reading.word):
        pairs = [(syllable, reading.role) for reading in group for syllable in reading.syllables]
        if pairs:
            yield Word(*zip(*pairs, strict=True))


def readings(text: str, dialect: Dialect, lexicon: Lexicon) -> Iterator[Reading]:
    folded = simplified(text)
    words = word_spans(folded)
    word_at = [word for word in words for _ in word]
    spellings = dialect.dictionary.look_up(text, words)
    for copula in _COPULA.finditer(folded):
        if len(word_at[copula.start()]) == 1:
            spellings[copula.start()] = dialect.copula

    entries = {span.start: (span, syllables) for span, syllables in lexicon.matches(text)}
    taken = {index for span, _ in entries.values() for index in span}
    for span, syllables in project_lexicon(dialect).matches(
        text, lambda span: taken.isdisjoint(span) and not _straddles(span, word_at)
    ):
        entries[span.start] = (span, syllables)

    index = 0
    while index < len(text):
        word = word_at[index]
        if index in entries:
            span, syllables = entries[index]
            yield Reading(text[span.start : span.stop], syllables, Role.PLAIN, word.start)
            index = span.stop
        else:
            syllables = () if text[index] in _UNSPOKEN else dialect.syllables(spellings[index])
            role = dialect.role_in_text(folded, index, word)
            yield Reading(text[index], syllables, role, word.start)
            index += 1


def _straddles(span: range, word_at: list[range]) -> bool:
    """Tell whether `span` is an accident of neighbouring words, like 上调 in 马上调整."""
    first, last = word_at[span.start], word_at[span.stop - 1]
    return first != last and (first.start != span.start or last.stop != span.stop)


def _check_readable(text: str, found: list[Reading], dialect: Dialect) -> None:
    unread = "".join(
        " " if each.syllables or each.text in _UNSPOKEN else each.text for each in found
    ).split()
    if not unread:
        return
    named = [
        quoted(run) + (f" (U+{ord(run):04X})" if len(run) == 1 else "")
        for run in dict.fromkeys(unread)
    ]
    if re.search(r"\d", unread[0]):
        advice = "Write the number in characters, since digits can be read in several ways."
    elif re.fullmatch("[A-Z]+", unread[0]):
        letters = (dialect.term(letter, Role.PLAIN).words[0] for letter in unread[0])
        spelled = " ".join(str(syllable) for word in letters for syllable in word.syllables)
        advice = f"To spell it, add to the lexicon: {lexicon_line(unread[0], spelled, dialect)}"
    else:
        advice = f"Add its word to the lexicon: {lexicon_line('…', '…', dialect)}"
    raise HuiyinError(
        f"{', '.join(named)} in {quoted(text)} {'has' if len(named) == 1 else 'have'} "
        f"no {dialect.name} reading. {advice}"
    )
