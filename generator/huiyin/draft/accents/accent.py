"""How a synthetic speaker is told to pronounce a dialect."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from huiyin.language.syllable import Syllable


class IpaSyllable(NamedTuple):
    """A syllable in IPA, in the conventions of the draft voice's model."""

    onset: str
    rime: str
    rime_ms: int
    """How long the rime lasts inside a phrase."""
    is_hummed: bool = False
    """Whether the rime is a syllabic nasal, which the model can't say."""
    is_short: bool = False
    """Whether the vowel is short, so that more of the rime's time goes to its coda."""

    @property
    def is_checked(self) -> bool:
        """Whether the rime ends in a stop, so that its tone is over before the syllable is."""
        return self.rime[-1] in "ptk"


@dataclass(frozen=True)
class Accent:
    """The settings with which the draft voice speaks one dialect."""

    speaker: str
    """The name of the model's voice that is best understood in this dialect."""
    lead_in_ms: int
    """The silence before a phrase. Less loses the first sound, and more adds a spurious one."""
    phones: Callable[[Syllable], IpaSyllable]
    contours: Mapping[int, tuple[float, ...]]
    """Each tone's pitch targets in Chao numerals, evenly spaced over the rime."""
    semitones_per_step: float
    """The interval between two adjacent Chao numerals."""
    revision: int
    """A number to increase whenever the voice's sound changes, so that old takes are made again."""


def spellings(pairs: str) -> dict[str, str]:
    """Parse a table from spelling to IPA that is written as `b=p p=pʰ`."""
    return dict(pair.split("=") for pair in pairs.split())
