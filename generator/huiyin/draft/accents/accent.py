"""How a synthetic speaker is told to pronounce a dialect."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from huiyin.language.syllable import Syllable
from huiyin.language.words import Gap


class IpaSyllable(NamedTuple):
    """A syllable in IPA, in the conventions of the draft voice's model."""

    onset: str
    rime: str
    rime_frames: int
    """How many of the model's 25 ms frames the rime lasts inside a phrase."""
    token_frames: tuple[int, ...] = ()
    """For how many frames each token is heard, in a dialect whose rhythm is imposed."""
    is_hummed: bool = False
    """Whether the rime is a syllabic nasal."""

    @property
    def is_checked(self) -> bool:
        """Whether the rime ends in a stop, so that its tone is over before the syllable is."""
        return self.rime[-1] in "ptk"


@dataclass(frozen=True)
class Accent:
    """The settings with which the draft voice speaks one dialect."""

    speaker: str
    """The name of the model's voice that speaks this dialect by default."""
    phones: Callable[[Syllable], IpaSyllable]
    contours: Mapping[int, tuple[float, ...]]
    """Each tone's pitch targets in Chao numerals, evenly spaced over the rime."""
    semitones_per_step: float
    """The interval between two adjacent Chao numerals."""
    final_semitones: Mapping[Gap, float]
    """How far the pitch moves over a phrase's last two syllables, by how the phrase ends."""
    revision: int
    """A number to increase whenever the voice's sound changes, so that old takes are made again."""
    own_pace: float | None = None
    """The speed factor at which the model keeps its own rhythm, or None to impose one."""
    own_pitch: float = 0
    """The share of the pitch that is the model's own. The rest is from `contours`."""
    blends: Mapping[str, str] = field(default_factory=dict)
    """The symbols of sounds that the model lacks, each with the tokens whose mean it is."""


def spellings(pairs: str) -> dict[str, str]:
    """Parse a table from spelling to IPA that is written as `b=p p=pʰ`."""
    return dict(pair.split("=") for pair in pairs.split())
