"""The words of a reply, each of which a user can hear and give another reading."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from huiyin.errors import HuiyinError, quoted
from huiyin.language import Dialect
from huiyin.language.characters import HAN
from huiyin.language.utterance import Token, steps_of, utter
from huiyin.language.words import Grain, Phrase, Piece, Role
from huiyin.script.ruby import Ruby, ruby_of_step
from huiyin.text.free_text import read_free_text

_MOST_CHARACTERS = 30


class ShownWord(NamedTuple):
    ruby: list[Ruby]
    say: str = ""
    """Its reading as a lexicon spells it, or "" if no lexicon could change it, as in a number."""


def words_of(pieces: Sequence[Piece], dialect: Dialect) -> list[ShownWord]:
    phrases = (piece for piece in pieces if isinstance(piece, Phrase))
    words: list[ShownWord] = []
    for step in steps_of(utter(pieces, dialect)):
        ruby = ruby_of_step(step, dialect)
        words += (
            _divided(ruby, next(phrases), step) if isinstance(step, Token) else [ShownWord(ruby)]
        )
    return words


def reading_choices(word: str, say: str, dialect: Dialect) -> dict[str, object]:
    """Return a word's reading, by default Huiyin's own, and the readings of each character."""
    if not 0 < len(word) <= _MOST_CHARACTERS:
        raise HuiyinError.tr("a word can have 1 to {most} characters.", most=_MOST_CHARACTERS)
    if not say:
        pieces = read_free_text(word, dialect, is_colloquial=False)
        say = " ".join(each.say for each in words_of(pieces, dialect) if each.say)
    choices = []
    for character in word if len(word) == len(say.split()) else ():
        known = dialect.dictionary.readings(character) if HAN.match(character) else []
        syllables = filter(None, map(dialect.parse, known))
        choices.append({str(each): dialect.printed(each) for each in syllables})
    return {"say": say, "choices": choices}


def as_spelled(typed: str, word: str, dialect: Dialect) -> str:
    """Return a reading as a lexicon spells it. It may be typed with tone marks or numbers."""
    if not (syllables := dialect.transcribed(typed, word)):
        raise HuiyinError.tr("give the syllables of {word}.", word=quoted(word))
    return " ".join(map(str, syllables))


def _divided(ruby: list[Ruby], phrase: Phrase, token: Token) -> Iterator[ShownWord]:
    """Divide a phrase's annotated pieces into words, wherever both end at the same syllable."""
    spoken = iter(token.unit.syllables)
    ends, spellings = set(), list[str]()
    for word in phrase.words:
        # A lexicon has third tones unchanged, but 一 and 不 as they are spoken.
        is_from_text = word.gap and phrase.grain is not Grain.FREE
        for cited, role in zip(word.cited or word.syllables, word.roles, strict=True):
            said = next(spoken)
            spellings.append(str(cited if role is Role.PLAIN else said) if is_from_text else "")
        ends.add(len(spellings))
    pieces, start, stop = list[Ruby](), 0, 0
    for piece in ruby:
        if not (piece.above or pieces):
            yield ShownWord([piece])
            continue
        pieces.append(piece)
        if (stop := stop + len(piece.above.split())) in ends:
            own = spellings[start:stop]
            yield ShownWord(pieces, " ".join(own) if all(own) else "")
            pieces, start = [], stop
