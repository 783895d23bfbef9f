"""What a take should say, from its prompt."""

import re
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Token, steps_of, utter
from huiyin.script.prompts import Prompt, prompt_for
from huiyin.text.free_text import read_free_text

# Beside a number, letters are a unit, a currency or part of a code.
_LETTERS = "A-Za-zÀ-ÖØ-öø-ɏ"
_LATIN_WORDS = re.compile(
    rf"(?<![\d{_LETTERS}])(?<!\d )([{_LETTERS}]{{2,}}(?:[ '’-][{_LETTERS}]+)*)(?![$\d{_LETTERS}])"
)


class Transcript(NamedTuple):
    items: tuple[Syllable | str, ...]
    """Syllables, and Latin words, of which only the speaker knows the sound."""
    pauses: frozenset[int]
    """The items that punctuation comes before."""

    @property
    def syllables(self) -> list[Syllable]:
        return [item for item in self.items if not isinstance(item, str)]

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(item for item in self.items if isinstance(item, str))


def pronounced(prompt: Prompt, dialect: Dialect) -> Prompt:
    """Return a prompt with its syllables and phrases. Latin words are spelled out."""
    if prompt.syllables:
        return replace(prompt, phrases=prompt.phrase_lengths(len(prompt.syllables)))
    sentence = utter(read_free_text(prompt.text, dialect), dialect)
    if not sentence.units:
        raise HuiyinError("there is nothing to say.")
    return replace(prompt_for(prompt.id, sentence), text=prompt.text, speaker=prompt.speaker)


def transcript_of(prompt: Prompt, dialect: Dialect) -> Transcript:
    """Go by the script's syllables if it gives them, and else read its text."""
    if prompt.syllables:
        lengths = prompt.phrase_lengths(len(prompt.syllables))
        return Transcript(prompt.syllables, frozenset(accumulate(lengths[:-1])))
    items: list[Syllable | str] = []
    pauses = set()
    for index, text in enumerate(_LATIN_WORDS.split(prompt.text)):
        if index % 2:
            items.append(text)
            continue
        for step in steps_of(utter(read_free_text(text, dialect), dialect)):
            if isinstance(step, Token):
                items += step.unit.syllables
            else:
                pauses.add(len(items))
    if not items:
        raise HuiyinError("there is nothing to say.")
    return Transcript(tuple(items), frozenset(pauses - {len(items)}))
