"""What a syllable's initial and final are made of, as far as an aligner can hear."""

from enum import Enum, auto
from typing import NamedTuple


class Manner(Enum):
    STOP = auto()
    ASPIRATE = auto()
    AFFRICATE = auto()
    ASPIRATED_AFFRICATE = auto()
    SIBILANT = auto()
    FRICATIVE = auto()
    NASAL = auto()
    LIQUID = auto()
    GLIDE = auto()
    NONE = auto()


class Phones(NamedTuple):
    manner: Manner
    initial: str
    """A consonant as it is spelled. For a glide, or for no initial, the vowel that it is like."""
    final: str
    """A letter for each segment: medial, nucleus and coda."""


MANNERS = {
    onset: manner
    for manner, onsets in {
        Manner.STOP: "b d g gw",
        Manner.ASPIRATE: "p t k kw",
        Manner.AFFRICATE: "z zh j",
        Manner.ASPIRATED_AFFRICATE: "c ch q",
        Manner.SIBILANT: "s sh x",
        Manner.FRICATIVE: "f h",
        Manner.NASAL: "m n ng",
        Manner.LIQUID: "l r",
    }.items()
    for onset in onsets.split()
}
