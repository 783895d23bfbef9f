"""Finding the words of a text whose reading the dictionaries and the context disagree on."""

from collections.abc import Iterator
from typing import NamedTuple

from huiyin.language.characters import HAN, simplified, word_of_each_character, word_spans
from huiyin.language.dialect import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.words import Role, Word
from huiyin.text.lexicon import Lexicon
from huiyin.text.reading import readings
from huiyin.text.surnames import before_titles

_ReadingsByIndex = dict[int, tuple[Syllable, Role]]


class Doubt(NamedTuple):
    """A word that Huiyin may be misreading. Its readings are spelled as in a lexicon."""

    word: str
    say: str
    """How Huiyin reads the word."""
    others: dict[str, str]
    """The reading of each source that disagrees, by the source's name."""
    ranked: list[str]
    """All those readings, the likeliest first."""


def doubts(text: str, dialect: Dialect, lexicon: Lexicon) -> Iterator[Doubt]:
    """Yield each word that a source reads differently from Huiyin, unless `lexicon` defines it."""
    text = " ".join(text.split())
    respelled = dialect.dictionary.respelled(text)
    words = word_spans(simplified(respelled))
    ours = _by_character(text, dialect, lexicon)
    opinions = _opinions(respelled, words, dialect)
    entries = [span for span, _ in lexicon.matches(text)]
    for number, word in enumerate(words):
        if not all(index in ours for index in word):
            continue
        # An entry of one character also changes every longer word that contains it, perhaps by
        # accident. So it settles a doubt only where that character is a word by itself.
        settled = {i for span in entries if len(span) > 1 or span == word for i in span}
        differences = {
            name: {
                index: accepted[index][0]
                for index in word
                if index not in settled
                and _disagrees(accepted[index], ours[index][0], dialect, is_alone=len(word) == 1)
            }
            for name, accepted in opinions.items()
            if any(accepted[index] for index in word)
        }
        if any(differences.values()):
            span = _entry_span(words, number, ours)
            said = _as_in_a_lexicon([ours[index] for index in span], dialect)
            say = " ".join(said)
            theirs = {name: " ".join(map(its.get, span, said)) for name, its in differences.items()}
            others = {name: reading for name, reading in theirs.items() if reading != say}
            ranked = list(dict.fromkeys([*theirs.values(), say]))
            yield Doubt(text[span.start : span.stop], say, others, ranked)


def _opinions(text: str, words: list[range], dialect: Dialect) -> dict[str, list[list[str]]]:
    """Map each source's name to the spellings that it accepts, with the most reliable first.

    That is the reading of free text, wherever the context made it depart from the dictionary.
    """
    plain = dialect.dictionary.look_up(text, words)
    in_context: list[list[str]] = [[] for _ in text]
    for index, (syllable, _) in _by_character(
        text, dialect, Lexicon(dialect), is_free=True
    ).items():
        is_weakened = (
            syllable.tone == dialect.neutral_tone and plain[index][:-1] == str(syllable)[:-1]
        )
        if str(syllable) != plain[index] and not is_weakened:
            in_context[index] = [str(syllable)]
    surnames = before_titles(simplified(text), word_of_each_character(words), dialect)
    return {
        "the context": in_context,
        **dialect.dictionary.opinions(text, words),
        "the surname": [surnames.get(index, "").split() for index in range(len(text))],
    }


def _by_character(
    text: str, dialect: Dialect, lexicon: Lexicon, *, is_free: bool = False
) -> _ReadingsByIndex:
    """Map the index of each character that has its own syllable to that syllable and its role."""
    found: _ReadingsByIndex = {}
    start = 0
    for reading in readings(text, dialect, lexicon, is_free=is_free):
        written, syllables = reading.text, reading.syllables
        if len(syllables) == len(written) and all(map(HAN.match, written)):
            found |= {index: (each, reading.role) for index, each in enumerate(syllables, start)}
        start += len(written)
    return found


def _disagrees(accepted: list[str], ours: Syllable, dialect: Dialect, *, is_alone: bool) -> bool:
    """Return whether a source has readings for a character, and none of them is ours.

    Inside a longer word, a neutral tone is a matter of style, so it agrees with any tone.
    """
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


def _entry_span(words: list[range], number: int, ours: _ReadingsByIndex) -> range:
    """Return the span to suggest as a lexicon entry for `words[number]`.

    A word of one character is extended by a neighbour, so that its entry won't change other words.
    """
    word = words[number]
    if len(word) == 1:
        for neighbour in words[number + 1 : number + 2] + words[max(number - 1, 0) : number]:
            # Avoid 一 and 不: an entry would give them one tone, whatever follows them.
            if all(index in ours and ours[index][1] is Role.PLAIN for index in neighbour):
                return range(min(word.start, neighbour.start), max(word.stop, neighbour.stop))
    return word


def _as_in_a_lexicon(characters: list[tuple[Syllable, Role]], dialect: Dialect) -> list[str]:
    """Spell a word as a lexicon does: third tones unchanged, but 一 and 不 as they are spoken."""
    syllables, roles = zip(*characters, strict=True)
    word = Word(syllables, roles)
    return [
        str(cited if role is Role.PLAIN else spoken)
        for (cited, role), spoken in zip(characters, dialect.sandhi(word, None), strict=True)
    ]
