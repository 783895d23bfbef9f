"""The phones of a syllable's initial and final, in as much detail as the aligner needs."""

from enum import Enum, auto
from typing import NamedTuple

Segments = tuple[str, ...]
"""A syllable's onset, which may be empty, and then each phone of its rime."""


class Manner(Enum):
    """The manner of articulation of an initial. `ASPIRATE` is an aspirated stop."""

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
    """A syllable's initial and final, as phones."""

    manner: Manner
    initial: str
    """The consonant as it is spelled. For a glide or no initial, the most similar vowel."""
    final: str
    """One letter for each phone of the final: its medial, nucleus and coda."""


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
"""The manner of each Pinyin and Jyutping onset, apart from the glides."""
