"""Checking that a prompt's `syllables` can be a reading of its `text`.

Someone who edits one column often forgets the other. The speaker then reads the text, and the bank
files each sound under the old syllable.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from operator import ne
from string import ascii_uppercase
from typing import NamedTuple

from huiyin.errors import HuiyinError, quoted
from huiyin.language import Dialect
from huiyin.language.characters import DIGITS, HAN, half_width, simplified
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Utterance
from huiyin.messages import tr
from huiyin.text.normalise.numerals import cardinal, spelled

_PIECES = re.compile(rf"{HAN.pattern}|[0-9]+(?:\.[0-9]+)?|(?:(?!{HAN.pattern})[^\W_0-9])+|[%&@+#*]")
"""Matches a character, a number, a word in another script, or a sign that may be spoken."""
_MOST_SYLLABLES_IN_A_LETTER = 4
_NUMERALS = f"{DIGITS}两幺十百千万亿点负"
_FEWEST_WORDS = 8
"""A character is rare if it is in fewer of the dictionary's words than this."""


class Disagreement(NamedTuple):
    """A difference between a prompt's text and its syllables."""

    why: str
    """The message for the user, with both readings."""
    is_slight: bool
    """Whether it may be a speaker's own way to say a rare character or one of several tones."""


def disagreement(
    prompt: Prompt, dialect: Dialect, read: Callable[[str], Utterance]
) -> Disagreement | None:
    """Return how a prompt's syllables differ from every way to read its text, if they do.

    Any reading of a polyphone is allowed. `read` reads a text as the voice will, which adds the
    readings of values and of the grammar's lexicon.
    """
    said, texts, expected = prompt.syllables, [prompt.text], tr("can't be read so")
    matcher = _Matcher(said, dialect)
    if not said or matcher.says(prompt.text):
        return None
    with suppress(HuiyinError):
        reading = read(prompt.text)
        texts.append(reading.text)
        usual = {s for each in HAN.findall(reading.text) for s in _spoken_forms(each, dialect)}
        matcher = replace(matcher, unusual=set(reading.syllables) - usual)
        if said == tuple(reading.syllables) or any(map(matcher.says, texts)):
            return None
        expected = tr('reads "{syllables}"', syllables=" ".join(map(str, reading.syllables)))
    spelled_out = " ".join(map(str, said))
    return Disagreement(
        tr(
            'its syllables are "{said}", but its text {text} {expected}.',
            said=spelled_out,
            text=quoted(prompt.text),
            expected=expected,
        ),
        any(map(replace(matcher, is_lenient=True).says, texts)),
    )


@dataclass(frozen=True)
class _Matcher:
    """Follows a text along a row of syllables. A position is the index of the next syllable."""

    said: tuple[Syllable, ...]
    dialect: Dialect
    unusual: Collection[Syllable] = ()
    """The syllables that may stand for any character."""
    is_lenient: bool = False
    """Whether to allow the differences that `Disagreement.is_slight` describes."""

    def says(self, text: str) -> bool:
        positions = {0}
        for piece in _PIECES.findall(half_width(text)):
            positions = {stop for start in positions for stop in self._after(piece, start)}
        return len(self.said) in positions

    def _after(self, piece: str, start: int) -> Iterator[int]:
        """Yield each position at which a piece of text can end, if it begins at `start`."""
        said, dialect = self.said[start:], self.dialect
        if HAN.match(piece):
            if said and self._may_say(piece, said[0]):
                yield start + 1
            if piece in "儿兒" and start and self.said[start - 1].has_erhua:
                yield start
        elif piece[0] in "0123456789":
            yield from self._after_number(piece, start)
        elif (
            len(piece) == 1
            and piece.upper() in ascii_uppercase
            and (letters := _letters_at(said, dialect))
        ):
            yield from (start + length for name, length in letters if name == piece.upper())
        else:  # Only the speaker knows how a foreign word or a sign is said.
            most = min(_MOST_SYLLABLES_IN_A_LETTER * len(piece), len(said))
            yield from range(start + piece.isalpha(), start + most + 1)

    def _may_say(self, character: str, syllable: Syllable) -> bool:
        forms = _spoken_forms(character, self.dialect)
        if syllable in forms or syllable in self.unusual or not forms:
            return True
        differences = (sum(map(ne, form[:3], syllable[:3])) for form in forms)
        return self.is_lenient and _is_variable(character, self.dialect) and min(differences) == 1

    def _after_number(self, number: str, start: int) -> Iterator[int]:
        """Yield where a number ends, whether it is said as a cardinal or digit by digit."""
        dialect = self.dialect
        for pieces in (cardinal(number, dialect), spelled(number, dialect)):
            characters = HAN.findall(simplified("".join(piece.text for piece in pieces)))
            said = self.said[start : start + len(characters)]
            if len(said) == len(characters) and all(
                syllable in _digit_forms(character, dialect)
                for character, syllable in zip(characters, said, strict=True)
            ):
                yield start + len(said)


@cache
def _spoken_forms(character: str, dialect: Dialect) -> frozenset[Syllable]:
    """Return each of a character's readings, with the forms that it may take in speech."""
    spellings = dialect.dictionary.readings(character)
    cited = [*filter(None, map(dialect.parse, spellings))]
    cited += dialect.term_syllables("yao") if character == "一" else ()
    return frozenset(form for syllable in cited for form in dialect.spoken_forms(syllable))


def _is_variable(character: str, dialect: Dialect) -> bool:
    """Return whether a character is rare or has several tones, and is no numeral."""
    dictionary, folded = dialect.dictionary, simplified(character)
    usual, *others = filter(None, map(dialect.parse, dictionary.readings(character)))
    forms = set(dialect.spoken_forms(usual))
    has_several_tones = any(each[:2] == usual[:2] and each not in forms for each in others)
    return folded not in _NUMERALS and (
        has_several_tones or dictionary.word_counts()[folded] < _FEWEST_WORDS
    )


def _digit_forms(character: str, dialect: Dialect) -> frozenset[Syllable]:
    same = "二两" if character in "二两" else "一" if character == "幺" else character
    return frozenset().union(*(_spoken_forms(each, dialect) for each in same))


def _letters_at(said: Sequence[Syllable], dialect: Dialect) -> list[tuple[str, int]]:
    """Return the letters whose names start `said` in any tones, each with its length."""
    names = {c: dialect.term_syllables(c) for c in ascii_uppercase}
    return [
        (letter, len(name))
        for letter, name in names.items()
        if [each[:2] for each in name] == [each[:2] for each in said[: len(name)]]
    ]
