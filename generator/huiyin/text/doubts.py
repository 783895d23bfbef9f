"""The words of a text whose reading the dictionaries don't agree on."""

from collections.abc import Iterator
from typing import NamedTuple

from huiyin.language.characters import HAN, simplified, word_spans
from huiyin.language.dialect import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.words import Role, Word
from huiyin.text.lexicon import Lexicon
from huiyin.text.reading import readings

_Characters = dict[int, tuple[Syllable, Role]]


class Doubt(NamedTuple):
    word: str
    say: str
    """How Huiyin reads the word, as a lexicon would spell it."""
    others: dict[str, str]
    """How each source that disagrees reads it."""


def doubts(text: str, dialect: Dialect, lexicon: Lexicon) -> Iterator[Doubt]:
    """Yield each word that some source reads otherwise than Huiyin, unless `lexicon` settles it."""
    text = " ".join(text.split())
    words = word_spans(simplified(text))
    ours = _by_character(text, dialect, lexicon)
    opinions = dialect.dictionary.opinions(text, words)
    entries = [span for span, _ in lexicon.matches(text)]
    for number, word in enumerate(words):
        if not all(index in ours for index in word):
            continue
        # One character in a lexicon also changes every word that has it, so it settles only itself.
        settled = {i for span in entries if len(span) > 1 or span == word for i in span}
        others = {
            name: {
                index: accepted[index][0]
                for index in word
                if index not in settled
                and _disagrees(accepted[index], ours[index][0], dialect, is_alone=len(word) == 1)
            }
            for name, accepted in opinions.items()
        }
        if any(others.values()):
            span = _entry_span(words, number, ours)
            said = _as_in_a_lexicon([ours[index] for index in span], dialect)
            yield Doubt(
                text[span.start : span.stop],
                " ".join(said),
                {
                    name: " ".join(map(differences.get, span, said))
                    for name, differences in others.items()
                    if differences
                },
            )


def _by_character(text: str, dialect: Dialect, lexicon: Lexicon) -> _Characters:
    """Return the reading of each character that has a syllable to itself."""
    found: _Characters = {}
    start = 0
    for written, syllables, role, *_ in readings(text, dialect, lexicon):
        if len(syllables) == len(written) and all(map(HAN.match, written)):
            found |= {index: (each, role) for index, each in enumerate(syllables, start)}
        start += len(written)
    return found


def _disagrees(accepted: list[str], ours: Syllable, dialect: Dialect, *, is_alone: bool) -> bool:
    """Whether a tone is neutral inside a word is a matter of style, and no disagreement."""
    theirs = [syllable for syllable in map(dialect.parse, accepted) if syllable]
    return bool(theirs) and not any(
        other == ours
        or (
            other[:2] == ours[:2]
            and not is_alone
            and dialect.neutral_tone in (other.tone, ours.tone)
        )
        for other in theirs
    )


def _entry_span(words: list[range], number: int, ours: _Characters) -> range:
    """Give a lone character a neighbour, so that its entry won't change other words."""
    word = words[number]
    if len(word) == 1:
        for neighbour in words[number + 1 : number + 2] + words[max(number - 1, 0) : number]:
            # Not 一 or 不, whose tone an entry would fix whatever follows.
            if all(index in ours and ours[index][1] is Role.PLAIN for index in neighbour):
                return range(min(word.start, neighbour.start), max(word.stop, neighbour.stop))
    return word


def _as_in_a_lexicon(characters: list[tuple[Syllable, Role]], dialect: Dialect) -> list[str]:
    """A lexicon has third tones unchanged, but 一 and 不 as they are spoken."""
    syllables, roles = zip(*characters, strict=True)
    word = Word(syllables, roles)
    return [
        str(cited if role is Role.PLAIN else spoken)
        for (cited, role), spoken in zip(characters, dialect.sandhi(word, None), strict=True)
    ]
