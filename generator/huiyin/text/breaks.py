"""Prosodic words and phrases, by rule, from words and their parts of speech (Dong 2002, 4.2.1)."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple, Protocol

from huiyin.language.characters import LETTERS, NUMERAL, simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Gap, Reading

_LONGEST_FOOT = 3
_LONGEST_PHRASE = 8
_CLITICS = "uykf"
"""Particles, suffixes and words such as 上, which never open a prosodic word."""
_LEAN_LEFT = "qn"
_OPEN_A_PHRASE = {"p": 3, "c": 3, "d": 2.5, "v": 1.5, "r": 0.5, "m": 0.5}
_CLOSE_A_PHRASE = {"f": 2, "t": 2, "n": 1.5, "u": 1, "y": 2, "c": 1, "v": 0.5, "d": -2, "p": -1}


class TaggedWord(NamedTuple):
    text: str
    """In simplified characters."""
    part_of_speech: str
    """Its part of speech, as `Dictionary.parts_of_speech` gives it."""
    length: int
    """In syllables."""


class Breaker(Protocol):
    def __call__(self, words: Sequence[TaggedWord], /) -> list[Gap]:
        """Return the gap after each word of a stretch that has no punctuation."""


def breaks_by_rule(words: Sequence[TaggedWord]) -> list[Gap]:
    gaps = [Gap.PROSODIC_WORD] * len(words)
    length = 0
    for place, word in enumerate(words[:-1]):
        length += word.length
        if _joins(word, length, words[place + 1 : place + 3]):
            gaps[place] = Gap.WORD
        else:
            length = 0
    _divide(words, gaps, 0, len(words))
    return gaps


def _joins(word: TaggedWord, length: int, following: Sequence[TaggedWord]) -> bool:
    """A prosodic word has two or three syllables, so a lone one leans on a neighbour."""
    after = following[0]
    if after.part_of_speech in _CLITICS and after.length == 1:
        return True
    if length == 1:
        return after.length == 1 or (after.length == 2 and word.part_of_speech not in "pc")
    if after.length > 1 or length >= _LONGEST_FOOT:
        return False
    has_partner = len(following) > 1 and following[1].length == 1
    return len(following) == 1 or (after.part_of_speech in _LEAN_LEFT and not has_partner)


def _divide(words: Sequence[TaggedWord], gaps: list[Gap], start: int, stop: int) -> None:
    """Halve a long stretch near its middle, best between a subject and what is said of it."""
    ends = dict(enumerate(accumulate(word.length for word in words[start:stop]), start))
    if not ends or (total := ends[stop - 1]) <= _LONGEST_PHRASE:
        return

    def merit(place: int) -> float:
        grammar = _CLOSE_A_PHRASE.get(words[place].part_of_speech, 0)
        grammar += _OPEN_A_PHRASE.get(words[place + 1].part_of_speech, 0)
        return grammar - 12 * abs(ends[place] / total - 0.5)

    places = [n for n in range(start, stop - 1) if gaps[n] is Gap.PROSODIC_WORD]
    if places := [n for n in places if 1 < ends[n] < total - 1]:
        gaps[best := max(places, key=merit)] = Gap.PHRASE
        _divide(words, gaps, start, best + 1)
        _divide(words, gaps, best + 1, stop)


_STAND_INS = {NUMERAL: TaggedWord("三十", "m", 2), LETTERS: TaggedWord("字母", "n", 2)}


def phrased(
    readings: Sequence[Reading], dialect: Dialect, breaker: Breaker | None
) -> list[Reading]:
    """Return the readings, each with its word's kind and the gap after that word."""
    found: dict[int, tuple[str, Gap]] = {}
    for words in stretches(readings, dialect):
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


def stretches(readings: Sequence[Reading], dialect: Dialect) -> Iterator[dict[int, TaggedWord]]:
    """Yield the words from each pause to the next, by their numbers."""
    for is_pause, run in groupby(readings, lambda reading: reading.is_pause):
        words = {}
        said = (each for each in run if each.syllables or each.text in _STAND_INS)
        for number, group in groupby(said, lambda reading: reading.word):
            parts = list(group)
            text = simplified("".join(part.text for part in parts))
            words[number] = _STAND_INS.get(text) or TaggedWord(text, "", len(text))
        if words and not is_pause:
            kinds = dialect.dictionary.parts_of_speech([word.text for word in words.values()])
            yield {
                number: word._replace(part_of_speech=word.part_of_speech or kind)
                for (number, word), kind in zip(words.items(), kinds, strict=True)
            }
