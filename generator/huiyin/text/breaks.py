"""Predicting prosodic words and phrases by rule, from parts of speech (Dong 2002, 4.2.1).

Parts of speech are the single letters of `word_class`.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple, Protocol

from huiyin.language.characters import LETTERS, NUMERAL, simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Gap, Reading

_LONGEST_PROSODIC_WORD = 3
"""The number of syllables at which a prosodic word accepts nothing more but clitics."""
_LONGEST_PHRASE = 8
"""The most syllables that a prosodic phrase can have without being divided."""
_CLITICS = "uykf"
"""Particles, suffixes and locatives such as 上. A monosyllabic one never starts a prosodic word."""
_JOIN_PREVIOUS = "qn"
"""Measure words and nouns. A monosyllabic one tends to join the prosodic word before it."""
_OPEN_A_PHRASE = {"p": 3, "c": 3, "d": 2.5, "v": 1.5, "r": 0.5, "m": 0.5}
"""The score of a phrase break before each part of speech. Higher is better."""
_CLOSE_A_PHRASE = {"f": 2, "t": 2, "n": 1.5, "u": 1, "y": 2, "c": 1, "v": 0.5, "d": -2, "p": -1}
"""The score of a phrase break after each part of speech. Higher is better."""


class TaggedWord(NamedTuple):
    """A word with the features that predict the breaks around it."""

    text: str
    """The word in simplified characters."""
    part_of_speech: str
    """The letter that `Dictionary.parts_of_speech` gives the word."""
    length: int
    """The word's length in syllables."""


class Breaker(Protocol):
    """A predictor of breaks: `breaks_by_rule`, or a trained model."""

    def __call__(self, words: Sequence[TaggedWord], /) -> list[Gap]:
        """Return the break after each of a run of words that has no punctuation."""


def breaks_by_rule(words: Sequence[TaggedWord]) -> list[Gap]:
    """Return the break after each word: group them into prosodic words, and then into phrases."""
    gaps = [Gap.PROSODIC_WORD] * len(words)
    length = 0
    for index, word in enumerate(words[:-1]):
        length += word.length
        if _joins(word, length, words[index + 1 : index + 3]):
            gaps[index] = Gap.WORD
        else:
            length = 0
    _divide(words, gaps, 0, len(words))
    return gaps


def _joins(word: TaggedWord, length: int, following: Sequence[TaggedWord]) -> bool:
    """Return whether the next word joins the prosodic word that has `length` syllables so far.

    A prosodic word usually has two or three syllables, so a monosyllable joins a neighbour.
    """
    after = following[0]
    if after.part_of_speech in _CLITICS and after.length == 1:
        return True
    if length == 1:
        return after.length == 1 or (after.length == 2 and word.part_of_speech not in "pc")
    if after.length > 1 or length >= _LONGEST_PROSODIC_WORD:
        return False
    has_partner = len(following) > 1 and following[1].length == 1
    return len(following) == 1 or (after.part_of_speech in _JOIN_PREVIOUS and not has_partner)


def _divide(words: Sequence[TaggedWord], gaps: list[Gap], start: int, stop: int) -> None:
    """Add phrase breaks to `gaps`, by splitting `words[start:stop]` until its parts are short.

    The best split is near the middle, and between a subject and its predicate.
    """
    ends = dict(enumerate(accumulate(word.length for word in words[start:stop]), start))
    if not ends or (total := ends[stop - 1]) <= _LONGEST_PHRASE:
        return

    def score(index: int) -> float:
        syntax = _CLOSE_A_PHRASE.get(words[index].part_of_speech, 0)
        syntax += _OPEN_A_PHRASE.get(words[index + 1].part_of_speech, 0)
        return syntax - 12 * abs(ends[index] / total - 0.5)

    candidates = [n for n in range(start, stop - 1) if gaps[n] is Gap.PROSODIC_WORD]
    if candidates := [n for n in candidates if 1 < ends[n] < total - 1]:
        gaps[best := max(candidates, key=score)] = Gap.PHRASE
        _divide(words, gaps, start, best + 1)
        _divide(words, gaps, best + 1, stop)


_PLACEHOLDER_WORDS = {NUMERAL: TaggedWord("三十", "m", 2), LETTERS: TaggedWord("字母", "n", 2)}
"""The typical word that represents each kind of verbalised value when breaks are predicted."""


def phrased(
    readings: Sequence[Reading], dialect: Dialect, breaker: Breaker | None
) -> list[Reading]:
    """Return the readings, each with its word's part of speech and the break after that word."""
    found: dict[int, tuple[str, Gap]] = {}
    for words in tagged_runs(readings, dialect):
        gaps = (breaker or breaks_by_rule)(list(words.values()))
        found |= {
            n: (word.part_of_speech, gap)
            for (n, word), gap in zip(words.items(), gaps, strict=True)
        }
    return [
        each._replace(part_of_speech=found[each.word][0], gap=found[each.word][1])
        if each.word in found
        else each
        for each in readings
    ]


def tagged_runs(readings: Sequence[Reading], dialect: Dialect) -> Iterator[dict[int, TaggedWord]]:
    """Yield the tagged words of each run between pauses, keyed by `Reading.word`."""
    for is_pause, run in groupby(readings, lambda reading: reading.is_pause):
        words = {}
        said = (each for each in run if each.syllables or each.text in _PLACEHOLDER_WORDS)
        for number, group in groupby(said, lambda reading: reading.word):
            parts = list(group)
            text = simplified("".join(part.text for part in parts))
            words[number] = _PLACEHOLDER_WORDS.get(text) or TaggedWord(text, "", len(text))
        if words and not is_pause:
            tags = dialect.dictionary.parts_of_speech([word.text for word in words.values()])
            yield {
                number: word._replace(part_of_speech=word.part_of_speech or tag)
                for (number, word), tag in zip(words.items(), tags, strict=True)
            }
