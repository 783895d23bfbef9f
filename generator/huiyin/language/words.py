"""What a grammar says, before sandhi and context: phrases of words, and pauses."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from huiyin.language.characters import (
    LONG_MARKS,
    SHORT_MARKS,
)
from huiyin.language.syllable import Syllable


class Role(IntEnum):
    """What a syllable does, as far as that decides its tone. Wavebanks store the names."""

    PLAIN = 0
    QUANTITY = 1
    DIGIT = 2
    ORDINAL = 3
    DATE = 4
    NEGATION = 5


class Gap(IntEnum):
    """What parts a syllable from the next. Each kind is also all those before it."""

    NONE = 0
    WORD = 1
    PROSODIC_WORD = 2
    PHRASE = 3
    PAUSE = 4
    SENTENCE = 5
    QUESTION = 6


class Word(NamedTuple):
    """Syllables in their citation tones, with the role of each."""

    syllables: tuple[Syllable, ...]
    roles: tuple[Role, ...]
    cited: tuple[Syllable, ...] = ()
    """Free text has third tones raised already, and keeps here what they were."""
    part_of_speech: str = ""
    """Its part of speech, if it was read from text."""
    gap: Gap = Gap.NONE
    """The gap after it, if it was read from text."""

    @property
    def lead(self) -> "Lead":
        first = self.syllables[0]
        return Lead(
            first.onset_class,
            first.tone,
            leans_left=self.roles == (Role.PLAIN,),
            ranks=self.roles[0] is Role.ORDINAL,
        )


class Lead(NamedTuple):
    """All that sandhi and context codes need to know about the word that comes next."""

    onset_class: int
    tone: int
    leans_left: bool
    """A word of one syllable, other than a numeral, joins the prosodic word before it."""
    ranks: bool
    """It makes the number before it a place in a series, as 月 and 号 do."""


class Grain(IntEnum):
    """What units a phrase is spoken from. Wavebanks store the names."""

    WHOLE = 0
    SYLLABLES = 1
    """Its syllables, which the items of a long list share."""
    FREE = 2
    """Its syllables, which no script can know: it is free text."""


class Phrase(NamedTuple):
    """Words with no pause between: a numeral, or fixed text that is kept whole (Fung 2001, 3.3)."""

    text: str
    words: tuple[Word, ...]
    grain: Grain = Grain.WHOLE


class Pause(NamedTuple):
    """A break between phrases. A long one ends a sentence."""

    text: str
    is_long: bool
    seconds: float | None = None
    """Its length, if markup sets it."""


SHORT_PAUSE = Pause("，", is_long=False)
LONG_PAUSE = Pause("。", is_long=True)

Piece = Phrase | Pause


def in_grain(pieces: Iterable[Piece], grain: Grain) -> tuple[Piece, ...]:
    return tuple(p._replace(grain=grain) if isinstance(p, Phrase) else p for p in pieces)


def lead_of(piece: Piece) -> Lead | None:
    """Return what `piece` shows to the one before it. Nothing crosses a pause."""
    return piece.words[0].lead if isinstance(piece, Phrase) else None


def phrase_of(text: str, syllables: tuple[Syllable, ...], role: Role = Role.PLAIN) -> Phrase:
    """Return a phrase of one word."""
    return Phrase(text, (Word(syllables, (role,) * len(syllables)),))


class Reading(NamedTuple):
    """How a character, or a word of a lexicon, is read. Unreadable ones have no syllables."""

    text: str
    syllables: tuple[Syllable, ...]
    role: Role
    word: int
    """Readings that share this number make one word."""
    is_set: bool = False
    """The user's lexicon gave it, so no habit of speech may change it."""
    cited: tuple[Syllable, ...] = ()
    """Its syllables before any of their tones were raised."""
    part_of_speech: str = ""
    gap: Gap = Gap.NONE
    """As its word has them."""

    @property
    def is_pause(self) -> bool:
        return not self.syllables and self.text in SHORT_MARKS + LONG_MARKS
