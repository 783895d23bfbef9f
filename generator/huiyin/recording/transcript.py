"""What a take should say, from its prompt."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Token, steps_of, utter
from huiyin.script.prompts import prompt_for
from huiyin.text.free_text import read_free_text

_LETTERS = "A-Za-zÀ-ÖØ-öø-ɏ"
# Letters beside a number are not a word: they are a unit, a currency or part of a code.
_LATIN_WORDS = re.compile(
    rf"(?<![\d{_LETTERS}])(?<!\d )([{_LETTERS}]{{2,}}(?:[ '’-][{_LETTERS}]+)*)(?![$\d{_LETTERS}])"
)


class Transcript(NamedTuple):
    """The syllables and pauses that the aligner expects in a take."""

    items: tuple[Syllable | str, ...]
    """The syllables, and any Latin words, whose pronunciation only the speaker knows."""
    pauses: frozenset[int]
    """The indexes of the items that follow punctuation."""

    @property
    def syllables(self) -> list[Syllable]:
        return [item for item in self.items if not isinstance(item, str)]

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(item for item in self.items if isinstance(item, str))


def pronounced(prompt: Prompt, dialect: Dialect) -> Prompt:
    """Return the prompt with its syllables and phrases filled in. Latin words are spelled out."""
    if prompt.syllables or prompt.foreign:
        return replace(prompt, phrases=prompt.phrase_lengths(len(prompt.syllables)))
    sentence = utter(read_free_text(prompt.text, dialect), dialect)
    if not sentence.units:
        raise HuiyinError.tr("there is nothing to say.")
    return replace(prompt_for(prompt.id, sentence), text=prompt.text, speaker=prompt.speaker)


def pronounced_if_possible(prompt: Prompt, dialect: Dialect) -> Prompt:
    """A prompt whose text can't be read stays as it is. It can be recorded, and given labels."""
    with suppress(HuiyinError):
        return pronounced(prompt, dialect)
    return prompt


def transcript_of(prompt: Prompt, dialect: Dialect) -> Transcript:
    """Return the transcript from the prompt's syllables or, if it has none, from its text."""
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
        raise HuiyinError.tr("there is nothing to say.")
    return Transcript(tuple(items), frozenset(pauses - {len(items)}))
