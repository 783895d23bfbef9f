"""Reading fixed text that is in English or in the other dialect, as phrases to record whole."""

import re
from collections.abc import Callable

from huiyin.errors import HuiyinError, quoted
from huiyin.language import Dialect
from huiyin.language.characters import HAN, LONG_MARKS, SHORT_MARKS, half_width
from huiyin.language.utterance import utter
from huiyin.language.words import ENGLISH, ForeignPhrase, Pause, Phrase, Piece
from huiyin.text.fixed_text import read_with_values
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.scanner import lexicon_words
from huiyin.text.normalise.tidying import tidied

MOST_CHARACTERS = 300
"""The longest foreign phrase. It is read in one take, which can't be mended in part."""
_MARKS = f"[{re.escape(SHORT_MARKS + LONG_MARKS)} ]*"
_BETWEEN_MARKS = re.compile(f"({_MARKS})(.*?)({_MARKS})")
_LETTER = "A-Za-zÀ-ÖØ-öø-ɏ"
_LATIN_RUN = re.compile(
    rf"(?<![{_LETTER}\d@_])(?<![{_LETTER}\d][./])"
    rf"[{_LETTER}]+(?:(?: *& *| +|['’-]|(?<=\b[A-Z][a-z])\. )[{_LETTER}]+)*"
    rf"(?![{_LETTER}\d@_]|[./][{_LETTER}\d])"
)
"""Matches Latin words in a row, such as St. John's, but no part of a code or of an address."""


def in_english(text: str) -> list[Piece]:
    """Return English text as one foreign phrase, with the pauses at its ends."""
    if found := HAN.search(text):
        raise HuiyinError.tr(
            "{text} is to be spoken in English, but has {character}. Give that its own element.",
            text=quoted(text),
            character=found[0],
        )
    return _whole(" ".join(text.split()), ENGLISH)


def in_dialect(text: str, dialect: Dialect, lexicon: Lexicon) -> list[Piece]:
    """Return text as one foreign phrase in a dialect's readings, with the pauses at its ends."""
    pieces = read_with_values(text, dialect, lexicon)
    reading = " ".join(map(str, utter(pieces, dialect).syllables))
    return _whole("".join(piece.text for piece in pieces), dialect.code, reading)


def with_english_words(
    text: str,
    read: Callable[[str], list[Piece]],
    lexicon: Lexicon,
    is_wanted: Callable[[ForeignPhrase], bool],
) -> list[Piece]:
    """Read a text, but make a foreign phrase of each run of Latin words that has an English one.

    Those are the words that `read` would spell, unless they are in capitals. `is_wanted` may leave
    a run to be spelled after all.
    """
    whole = read(text)
    spelled = {word for each in whole if isinstance(each, Phrase) for word in each.spelled}
    if not (english := {word for word in spelled if not word.isupper()}):
        return whole
    characters = list(half_width(text))
    for word in lexicon_words(text, lexicon):
        characters[word.start : word.stop] = "\0" * len(word)
    pieces: list[Piece] = []
    unread = 0
    for run in _LATIN_RUN.finditer("".join(characters)):
        phrase = ForeignPhrase(" ".join(run[0].split()), ENGLISH)
        if english.intersection(re.findall("[A-Za-z]+", tidied(run[0]))) and is_wanted(phrase):
            pieces += [*read(text[unread : run.start()]), *_whole(phrase.text, ENGLISH)]
            unread = run.end()
    return [*pieces, *read(text[unread:])]


def _whole(text: str, language: str, reading: str = "") -> list[Piece]:
    """The phrase keeps its last mark, which tells the speaker how to end it."""
    if len(text) > MOST_CHARACTERS or not (found := _BETWEEN_MARKS.fullmatch(text)):
        raise HuiyinError.tr(
            "text with speak can have at most {most} characters. Divide it.", most=MOST_CHARACTERS
        )
    before, words, after = found.groups()
    phrase = ForeignPhrase((words + after).strip(), language, reading)
    return [*_pause(before), *[Pause(words, False, foreign=phrase)] * bool(words), *_pause(after)]


def _pause(marks: str) -> list[Piece]:
    return [Pause(marks, any(mark in LONG_MARKS for mark in marks))] if marks.strip() else []
