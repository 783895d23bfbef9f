"""A prompt: one text for a speaker to read."""

import re
from dataclasses import dataclass
from itertools import accumulate, pairwise

from huiyin.language.characters import ELLIPSIS, HAN, LONG_MARKS, SHORT_MARKS
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Unit, Variant
from huiyin.language.words import ForeignPhrase


@dataclass(frozen=True)
class Prompt:
    """One row of a script: a text for the speaker to read."""

    id: str
    """The file name of its recording, without the extension."""
    text: str
    syllables: tuple[Syllable, ...]
    """The syllables in their spoken tones. Empty if the script doesn't give them."""
    phrases: tuple[int, ...] = ()
    """The number of syllables from each pause to the next. Empty if the script doesn't say."""
    speaker: str = ""
    foreign: ForeignPhrase | None = None
    """What it says, if that is not in the voice's dialect. It then has no `syllables`."""

    @property
    def is_continuation(self) -> bool:
        """Whether it is read as the later part of a sentence."""
        return self.text.startswith(ELLIPSIS[0])

    @property
    def is_unfinished(self) -> bool:
        """Whether it is read as if its sentence went on."""
        return self.text.endswith(tuple(SHORT_MARKS))

    def variants(self) -> list[Variant]:
        """Return each phrase as one variant, with a pause as its context on both sides."""
        stops = accumulate(self.phrase_lengths(len(self.syllables)), initial=0)
        phrases = (self.syllables[start:stop] for start, stop in pairwise(stops))
        return [Variant(Unit(phrase, EDGE, EDGE), EDGE, EDGE) for phrase in phrases]

    def phrase_lengths(self, syllables: int) -> tuple[int, ...]:
        """Return the syllables in each phrase, for a reading with `syllables` in all.

        The lengths come from `phrases` or else from the text's punctuation, whichever gives that
        total. If neither does, the whole reading is one phrase.
        """
        texts = re.split(f"[{SHORT_MARKS}{LONG_MARKS}]", self.text)
        by_character = [len(HAN.findall(text)) for text in texts]
        with_erhua = [len(HAN.findall(re.sub("(?<=.)[儿兒]", "", text))) for text in texts]
        for lengths in (self.phrases, by_character, with_erhua):
            if sum(lengths) == syllables:
                return tuple(filter(None, lengths))
        return (syllables,)
