"""What a script needs so that the build can make the syllables which it leaves out.

A sound is an onset or a rime, from which syllables are made, or a numeral, which is never made.
"""

from collections.abc import Callable, Collection, Iterable
from functools import cache, partial

from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect
from huiyin.language.numerals import numerals_of
from huiyin.language.phones import Segments
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Utterance, utter
from huiyin.language.words import Phrase
from huiyin.text.free_text import read_free_text

SpeechSound = str | Segments | Syllable


def sounds_of(syllable: Syllable, dialect: Dialect) -> set[SpeechSound]:
    """Return what a voice must have recorded in order to say a syllable."""
    onset, *rime = dialect.segments(syllable)
    numeral = [syllable] if syllable in numerals_of(dialect) else []
    return {onset, tuple(rime), *numeral}


def sounds_in(syllables: Iterable[Syllable], dialect: Dialect) -> set[SpeechSound]:
    """Return the sounds of some syllables. The neutral tone's are too weak to count."""
    full = {each for each in syllables if each.tone != dialect.neutral_tone}
    return set().union(*(sounds_of(each, dialect) for each in full))


def in_lists(grammar: CompiledGrammar, syllables: Iterable[Syllable]) -> set[Syllable]:
    """Return those of the syllables that a list's item has, in any tone."""
    items = (pieces for each in grammar.lists().values() for pieces in each.values())
    words = (w for pieces in items for p in pieces if isinstance(p, Phrase) for w in p.words)
    listed = {syllable[:2] for word in words for syllable in word.syllables}
    return {syllable for syllable in syllables if syllable[:2] in listed}


def can_make(recorded: Iterable[Syllable], dialect: Dialect) -> Callable[[Syllable], bool]:
    """Return a test of whether these syllables have the sounds of another."""
    sounds = sounds_in(recorded, dialect)
    return lambda syllable: sounds_of(syllable, dialect) <= sounds


def left_unsaid(
    grammar: CompiledGrammar, needed: Iterable[Syllable], recorded: Collection[Syllable]
) -> set[Syllable]:
    """Return the needed syllables that are neither recorded nor to be made for a list's item."""
    lacking, is_made = set(needed).difference(recorded), can_make(recorded, grammar.dialect)
    return lacking - {each for each in in_lists(grammar, lacking) if is_made(each)}


@cache
def sound_sentences(dialect: Dialect) -> list[Utterance]:
    return [utter(read_free_text(text, dialect), dialect) for text in dialect.sound_sentences]


def sentences_with_sounds(
    dialect: Dialect, recorded: Iterable[Syllable], to_make: Iterable[Syllable] | None = None
) -> list[Utterance]:
    """Return the few sentences that add the sounds of `to_make`, or by default of any syllable."""
    of = partial(sounds_in, dialect=dialect)
    offers = {sentence: of(sentence.syllables) for sentence in sound_sentences(dialect)}
    offered = set[SpeechSound]().union(*offers.values())
    if to_make is not None:
        offered &= set[SpeechSound]().union(*(sounds_of(each, dialect) for each in to_make))
    return _covering(offers, offered - of(recorded))


def sentences_with_transitions(dialect: Dialect, recorded: Iterable[Syllable]) -> list[Utterance]:
    """Return the sentences that have an onset before a new vowel, which makes for a better join."""

    def transitions(syllables: Iterable[Syllable]) -> set[SpeechSound]:
        return {dialect.segments(syllable)[:2] for syllable in syllables}

    offers = {sentence: transitions(sentence.syllables) for sentence in sound_sentences(dialect)}
    return _covering(offers, set[SpeechSound]().union(*offers.values()) - transitions(recorded))


def _covering(
    offers: dict[Utterance, set[SpeechSound]], wanted: Collection[SpeechSound]
) -> list[Utterance]:
    """Take the sentence with the most sounds that are still wanted, until none is."""
    chosen, lacking = [], set(wanted)
    while lacking:
        chosen.append(best := max(offers, key=lambda sentence: len(offers[sentence] & lacking)))
        lacking -= offers[best]
    return chosen
