"""A recording script, however its sentences were chosen."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from huiyin.language.prompt import Prompt
from huiyin.language.utterance import Utterance
from huiyin.language.words import ENGLISH, ForeignPhrase
from huiyin.script.prompts import prompt_for

SYLLABLE_SECONDS = 0.23
"""The mean duration of a syllable, from the one Mandarin studio speaker of Databaker's CSMSC."""
_LETTER_SECONDS = 0.075
"""The time for a character of English, at 150 words a minute."""
PAUSE_SECONDS = 0.3
BETWEEN_PROMPTS_SECONDS = 3


@dataclass(frozen=True)
class Script:
    """The prompts to record, with figures on what they cover."""

    name: str
    sentences: Mapping[str, Utterance]
    """The chosen sentences, by prompt id."""
    units: int
    """How many units are needed."""
    covered: int
    """How many of the needed units are in the prompts or already in the voice."""
    recorded: int
    """How many of the needed units the voice already has."""
    lower_bound: int
    """No complete script has fewer syllables than this."""
    is_cut_short: bool = False
    """Whether the time limit stopped the search, so that another run may give another script."""
    share: float | None = None
    """The covered fraction of the source text's syllables, or `None` if there is no such text."""
    skipped: Sequence[str] = ()
    """Why each unusable sentence of the source text was left out."""
    retakes: Sequence[Prompt] = ()
    """A voice's prompts to record again. `sentences` covers only what these don't."""
    foreign: Sequence[Prompt] = ()
    """The prompts that are not in the voice's dialect. They are read last."""

    @cached_property
    def prompts(self) -> list[Prompt]:
        sentences = (prompt_for(*entry) for entry in self.sentences.items())
        return [*self.retakes, *sentences, *self.foreign]

    @property
    def syllables(self) -> int:
        return sum(len(prompt.syllables) for prompt in self.prompts)

    @property
    def minutes(self) -> float:
        """The estimated time to read every prompt once, with no mistakes."""
        return sum(map(reading_seconds, self.prompts)) / 60


def reading_seconds(prompt: Prompt) -> float:
    """Return the estimated time to read a prompt and move on to the next."""
    return speech_seconds(prompt) + BETWEEN_PROMPTS_SECONDS


def speech_seconds(prompt: Prompt) -> float:
    """Return the estimated time from a prompt's first sound to its last."""
    if prompt.foreign:
        is_english = prompt.foreign.language == ENGLISH
        return len(prompt.text) * (_LETTER_SECONDS if is_english else SYLLABLE_SECONDS)
    return len(prompt.syllables) * SYLLABLE_SECONDS + len(prompt.phrases[1:]) * PAUSE_SECONDS


def foreign_prompts(phrases: Iterable[ForeignPhrase]) -> list[Prompt]:
    """Return a prompt for each foreign phrase, with those of one language together."""
    ordered = sorted(phrases, key=lambda phrase: phrase.language)
    return [Prompt(_id_for("\t".join(each)), each.text, (), foreign=each) for each in ordered]


def _id_for(text: str) -> str:
    # The letter stops a spreadsheet from taking an id such as 12e45678 for a number.
    return "p" + hashlib.sha256(text.encode()).hexdigest()[:10]


def with_prompt_ids(sentences: Iterable[Utterance]) -> dict[str, Utterance]:
    """Give each sentence an id from a hash of its text, so that recordings survive grammar changes.

    A sentence that is given twice gets two ids, and is read twice. Two that differ only in how they
    divide into units share an id, since any run of recorded syllables can serve as a take.
    """
    readings: dict[str, list[Prompt]] = {}
    copies: Counter[Utterance] = Counter()
    found: dict[str, Utterance] = {}
    for sentence in sentences:
        name = _id_for(sentence.text)
        others = readings.setdefault(name, [])
        if (reading := prompt_for(name, sentence)) not in others:
            others.append(reading)
        name += "x" * others.index(reading)  # The same text, read another way.
        copies[sentence] += 1
        found[name if copies[sentence] == 1 else f"{name}-{copies[sentence]}"] = sentence
    return found
