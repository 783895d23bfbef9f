"""The interface that hides every difference between Mandarin and Cantonese."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from typing import ClassVar

from huiyin.caches import cached
from huiyin.errors import HuiyinError, quoted
from huiyin.language.dictionary import Dictionary
from huiyin.language.phones import Phones, Segments
from huiyin.language.polyphones import Polyphone
from huiyin.language.syllable import Syllable
from huiyin.language.tones import Tone
from huiyin.language.words import Lead, Phrase, Reading, Role, Word, phrase_of
from huiyin.messages import Message


class Dialect(ABC):
    """A dialect's sounds, numerals and dictionary. By default it has no tone sandhi."""

    code: ClassVar[str]
    name: ClassVar[str]
    chinese_names: ClassVar[tuple[str, ...]]
    locale: ClassVar[str]
    language_tags: ClassVar[tuple[str, ...]]
    """The BCP 47 tags under which a server offers the dialect to its clients."""
    subtags: ClassVar[frozenset[str]]
    """The subtags that show a tag for Chinese to mean this dialect, in lower case."""
    title: ClassVar[Message]
    """The dialect's name, for use in messages."""
    spelling: ClassVar[Message]
    """The name of the dialect's romanisation with an example, for use in messages."""
    tones: ClassVar[Mapping[int, Tone]]
    """The pitch contour of each tone, by its number."""
    context_rules: ClassVar[tuple[Polyphone, ...]]
    """The rules that choose a polyphone's reading. The first one that matches wins."""
    surnames: ClassVar[Mapping[str, str]]
    """The syllables of the surnames that a dictionary misreads, by their simplified characters."""
    given_names: ClassVar[Mapping[str, str]]
    """The same for single characters in given names."""
    loan_stand_ins: ClassVar[Mapping[str, str]]
    """For each syllable that only English words have, the nearest syllables of Chinese ones."""
    free_text_samples: ClassVar[str]
    """Characters, mostly surnames, that represent any free text in a grammar's graph.

    Together they have every onset class and every coda class in each tone but the neutral one.
    """
    terms: ClassVar[Mapping[str, str]]
    """The verbalisers' vocabulary. A meaning maps to its text and syllables: `"零 ling2"`."""
    currency: ClassVar[str]
    """The ISO 4217 code of the money that the terms `dollar`, `dime` and `cent` count."""
    sound_sentences: ClassVar[tuple[str, ...]]
    """Sentences with each onset, rime and numeral, and with most onsets before each vowel.

    They are model-written, and no native speaker has checked them. A prompt's id comes from its
    text, so rewording one costs users a new recording.
    """
    carrier: ClassVar[tuple[str, str, str]]
    """A carrier sentence: the text before, between and after the syllables to be recorded."""
    writes_day_first: ClassVar[bool] = False
    """Whether many of its speakers write 3/5 for the third of May, as they do in Hong Kong."""
    counts_minutes_in_fives: ClassVar[bool] = False
    """Whether a bare number after an hour is one on the clock's face, so that 三点三 is 3:15."""
    neutral_tone: ClassVar[int | None] = None
    """The number of the neutral tone, or None if the dialect has none."""
    dictionary: ClassVar[Dictionary]

    def __repr__(self) -> str:
        return self.name

    def syllable(self, spelling: str) -> Syllable:
        """Parse a syllable that ends in its tone number."""
        syllable = _parsed[self, spelling]
        if syllable is None:
            raise HuiyinError.tr(
                "{spelling} is not a {dialect} syllable in {system}.",
                spelling=quoted(spelling),
                dialect=self.title,
                system=self.spelling,
            )
        return syllable

    def syllables(self, spellings: str) -> tuple[Syllable, ...]:
        """Parse syllables that are separated by spaces."""
        return tuple(map(self.syllable, spellings.split()))

    def transcribed(self, transcription: str, text: str) -> tuple[Syllable, ...]:
        """Parse the pronunciation that markup gives `text`, in any of the dialect's notations.

        With tone numbers, it may be `yin2 hang2`, `yin2-hang2`, `yin2hang2` or, as Microsoft
        writes it, `yin 2 - hang 2`.
        """
        return self.syllables(re.sub(r" *(\d)[ -]*", r"\1 ", transcription))

    def named_syllables(self, names: Collection[str]) -> dict[str, Syllable]:
        """Map each name that spells a syllable, in any of the dialect's notations, to it."""
        return {name: syllable for name in names if (syllable := _parsed[self, name])}

    def term(self, meaning: str, role: Role) -> Phrase:
        """Return the phrase for a key of `terms`. No dictionary is consulted."""
        return _term(self, meaning, role)

    def term_syllables(self, meaning: str) -> tuple[Syllable, ...]:
        """Return the syllables of a key of `terms`, in their citation tones."""
        return self.syllables(self.terms[meaning].partition(" ")[2])

    def phrase(self, entry: str, role: Role = Role.PLAIN) -> Phrase:
        """Return the phrase for a text that is followed by its syllables: `"零 ling2"`."""
        text, _, spellings = entry.partition(" ")
        return phrase_of(text, self.syllables(spellings), role)

    def printed(self, syllable: Syllable) -> str:
        """Return a syllable in the notation that speakers know best, such as Pinyin with marks."""
        return str(syllable)

    def sandhi(self, word: Word, following: Lead | None) -> tuple[Syllable, ...]:
        """Return a word's syllables after sandhi. `following` is None at a pause or the end."""
        return word.syllables

    def colloquial(self, readings: list[Reading], *, trusts_breaks: bool = False) -> list[Reading]:
        """Return the readings of free text with the changes that everyday speech makes to them.

        `trusts_breaks` says that a model of the speaker placed their breaks, and not the rule.
        """
        return readings

    def spoken_forms(self, cited: Syllable) -> Iterator[Syllable]:
        """Yield all that a syllable of the dictionary may become in speech, including itself."""
        yield cited

    def erhua_syllables(self) -> set[Syllable]:
        """Return the syllables with erhua that `colloquial` often gives free text."""
        return set()

    def approximations(self, syllable: Syllable) -> Iterator[tuple[Syllable, ...]]:
        """Yield the stand-ins for a syllable that no bank has, the most similar first.

        Many libraries of clips have no 两, and say 二 in its place. No script of Chinese words has
        the syllables of English ones.
        """
        if (syllable,) == self.term_syllables("pair"):
            yield self.term_syllables("2")
        if nearest := self.loan_stand_ins.get(str(syllable)):
            yield self.syllables(nearest)

    def stand_ins(self, *forms: Syllable) -> Iterator[tuple[Syllable, ...]]:
        """Yield all that can say a syllable, given its forms: each one, then its approximations."""
        for form in forms:
            yield from ((form,), *self.approximations(form))

    def role_in_text(self, text: str, index: int, word: range) -> Role:
        """Return the role of `text[index]`, given simplified text and the span of its word."""
        return Role.PLAIN

    def segments(self, syllable: Syllable) -> Segments:
        """Return the sounds that one syllable may lend to another.

        >>> from huiyin.language import MANDARIN
        >>> MANDARIN.segments(MANDARIN.syllable("guang1"))
        ('g', 'u', 'a', 'ŋ')
        """
        final = self.phones(syllable).final
        # The vowels of si and shi are written alike, but each is made where its onset is.
        return syllable.onset, *(f"ɨ{syllable.onset_class}" if p == "ɨ" else p for p in final)

    @abstractmethod
    def phones(self, syllable: Syllable) -> Phones:
        """Return the phones of a syllable's initial and final."""

    @abstractmethod
    def parse(self, spelling: str) -> Syllable | None:
        """Return the syllable with this lower-case spelling, if there is one."""


@cache
def _term(dialect: Dialect, meaning: str, role: Role) -> Phrase:
    """Make each term once. Caches compare keys far more quickly if they are the same object."""
    return dialect.phrase(dialect.terms[meaning], role)


@cached(megabytes=4, size=lambda _, dialect, spelling: 200 + 4 * len(spelling))
def _parsed(dialect: Dialect, spelling: str) -> Syllable | None:
    return dialect.parse(spelling.lower())
