"""The one type behind which Mandarin and Cantonese differ."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from typing import ClassVar

from huiyin.errors import HuiyinError, quoted
from huiyin.language.dictionary import Dictionary
from huiyin.language.phones import Phones
from huiyin.language.polyphones import Polyphone
from huiyin.language.syllable import Syllable
from huiyin.language.tones import Tone
from huiyin.language.words import Lead, Phrase, Reading, Role, Word, phrase_of


class Dialect(ABC):
    """A dialect's sounds, numerals and dictionary. The defaults are those of no sandhi."""

    code: ClassVar[str]
    name: ClassVar[str]
    locale: ClassVar[str]
    language_tags: ClassVar[tuple[str, ...]]
    """The BCP 47 tags under which a server offers the dialect to its clients."""
    spelling: ClassVar[str]
    """The romanisation and an example of it, for messages."""
    tones: ClassVar[Mapping[int, Tone]]
    context_rules: ClassVar[tuple[Polyphone, ...]]
    stand_ins: ClassVar[str]
    """Characters, mostly surnames, that between them begin and end in each class and tone."""
    terms: ClassVar[Mapping[str, str]]
    """The verbalisers' vocabulary: each meaning's text and then its syllables."""
    carrier: ClassVar[tuple[str, str, str]]
    """What to say before, between and after syllables that are recorded for their own sake."""
    neutral_tone: ClassVar[int | None] = None
    dictionary: ClassVar[Dictionary]

    def __repr__(self) -> str:
        return self.name

    def syllable(self, spelling: str) -> Syllable:
        """Parse a syllable that ends in its tone number."""
        syllable = _parsed(self, spelling)
        if syllable is None:
            raise HuiyinError(
                f"{quoted(spelling)} is not a {self.name} syllable in {self.spelling}."
            )
        return syllable

    def syllables(self, spellings: str) -> tuple[Syllable, ...]:
        return tuple(map(self.syllable, spellings.split()))

    def named_syllables(self, names: Collection[str]) -> dict[str, Syllable]:
        """Return the syllable of each name that spells one, in any way that the dialect has."""
        return {name: syllable for name in names if (syllable := _parsed(self, name))}

    def term(self, meaning: str, role: Role) -> Phrase:
        """Return a word of the verbalisers. It never goes through a dictionary."""
        text, _, spellings = self.terms[meaning].partition(" ")
        return phrase_of(text, self.syllables(spellings), role)

    def printed(self, syllable: Syllable) -> str:
        """Return a syllable as the dialect's readers are used to seeing it."""
        return str(syllable)

    def sandhi(self, word: Word, following: Lead | None) -> tuple[Syllable, ...]:
        """Return a word's syllables in the tones that they have before `following`."""
        return word.syllables

    def colloquial(self, readings: list[Reading]) -> list[Reading]:
        """Return the readings of free text with the changes that everyday speech makes to them."""
        return readings

    def approximations(self, syllable: Syllable) -> Iterator[tuple[Syllable, ...]]:
        """Yield what may be said for a syllable that no bank has, from the nearest."""
        return iter(())

    def role_in_text(self, text: str, index: int, word: range) -> Role:
        """Return the role of `text[index]`, which lies in `word`. The text is simplified."""
        return Role.PLAIN

    @abstractmethod
    def phones(self, syllable: Syllable) -> Phones:
        """Return what a syllable's initial and final are made of."""

    @abstractmethod
    def parse(self, spelling: str) -> Syllable | None:
        """Return the syllable with this lower-case spelling, if there is one."""


@lru_cache(1 << 14)  # Bounded, since a client's SSML can spell anything.
def _parsed(dialect: Dialect, spelling: str) -> Syllable | None:
    return dialect.parse(spelling.lower())
