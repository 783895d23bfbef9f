"""Dividing a prompt into the phrases that the draft voice says, each with its words and ending."""

from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import utter
from huiyin.language.words import Gap
from huiyin.prosody.places import places_of
from huiyin.text.free_text import read_free_text


class Breath(NamedTuple):
    """The syllables between two pauses."""

    syllables: tuple[Syllable, ...]
    ends_word: tuple[bool, ...]
    """Whether each syllable is the last of its prosodic word."""
    ending: Gap
    """`Gap.PAUSE` if the sentence goes on, and else `Gap.SENTENCE` or `Gap.QUESTION`."""


def breaths_of(prompt: Prompt, dialect: Dialect) -> list[Breath]:
    """Return a prompt's phrases. Each syllable is a word if the text has more or fewer of them."""
    gaps = [Gap.PROSODIC_WORD] * len(prompt.syllables)
    with suppress(HuiyinError):
        places = places_of(utter(read_free_text(prompt.text, dialect), dialect))
        gaps = [place.gap for place in places] if len(places) == len(gaps) else gaps
    gaps[-1] = Gap.PAUSE if prompt.is_unfinished else max(gaps[-1], Gap.SENTENCE)
    breaths, remaining = [], iter(gaps)
    for syllables in (variant.unit.syllables for variant in prompt.variants()):
        *inner, last = islice(remaining, len(syllables))
        ends_word = (*(gap >= Gap.PROSODIC_WORD for gap in inner), True)
        breaths.append(Breath(syllables, ends_word, max(last, Gap.PAUSE)))
    return breaths
