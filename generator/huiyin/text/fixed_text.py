"""Reading a grammar's fixed text as phrases and pauses."""

import re
from itertools import groupby, pairwise

from huiyin.errors import HuiyinError
from huiyin.language.dialect import Dialect
from huiyin.language.words import Gap, Phrase, Piece, Role
from huiyin.messages import tr
from huiyin.text.breaks import Breaker, phrased
from huiyin.text.free_text import read_free_text
from huiyin.text.lexicon import Lexicon, lexicon_line
from huiyin.text.reading import no_reading, pieces_from, readings, unread_runs


def read(
    text: str, dialect: Dialect, lexicon: Lexicon | None = None, breaker: Breaker | None = None
) -> list[Piece]:
    """Return the phrases of `text`, with a pause wherever it has punctuation."""
    text = " ".join(text.split())
    found = list(readings(text, dialect, lexicon or Lexicon(dialect)))
    if unread := unread_runs(found):
        raise HuiyinError(f"{no_reading(unread, text, dialect)} {_advice(unread[0], dialect)}")
    pieces = pieces_from(phrased(found, dialect, breaker))
    return [_as_scripted(each, dialect) if isinstance(each, Phrase) else each for each in pieces]


def read_with_values(
    text: str, dialect: Dialect, lexicon: Lexicon, breaker: Breaker | None = None
) -> list[Piece]:
    """Read fixed text that may also hold digits, Latin letters and signs.

    Those are said as in free text, and join the phrase around them, which is recorded whole.
    """
    if not unread_runs(readings(" ".join(text.split()), dialect, lexicon)):
        return read(text, dialect, lexicon, breaker)
    pieces: list[Piece] = []
    said = read_free_text(text, dialect, lexicon, breaker=breaker, is_colloquial=False)
    for _, group in groupby(said, type):
        run = list(group)
        phrases = [each for each in run if isinstance(each, Phrase)]
        words = tuple(word for each in phrases for word in each.words)
        spelled = tuple(word for each in phrases for word in each.spelled)
        phrase = Phrase("".join(each.text for each in run), words, spelled=spelled)
        pieces += [_as_scripted(phrase, dialect)] if words else run
    return pieces


def _as_scripted(phrase: Phrase, dialect: Dialect) -> Phrase:
    """Weaken any break that would change a tone, since recorded scripts depend on the syllables."""
    words = list(phrase.words)
    for index, (word, after) in enumerate(pairwise(phrase.words)):
        unbroken = word._replace(gap=min(word.gap, Gap.PROSODIC_WORD))
        if dialect.sandhi(word, after.lead) != dialect.sandhi(unbroken, after.lead):
            words[index] = unbroken
    return phrase._replace(words=tuple(words))


def _advice(unread: str, dialect: Dialect) -> str:
    """Return the sentence that tells a grammar's author how to make `unread` readable."""
    if re.search(r"\d", unread):
        return tr("Write the number in characters, or use <say>, which reads digits.")
    if re.fullmatch("[A-Z]+", unread):
        letters = (dialect.term(letter, Role.PLAIN).words[0] for letter in unread)
        spelled = " ".join(str(syllable) for word in letters for syllable in word.syllables)
        return tr(
            "To spell it, add to the lexicon: {line}", line=lexicon_line(unread, spelled, dialect)
        )
    return tr("Add the word to the lexicon: {line}", line=lexicon_line("…", "…", dialect))
