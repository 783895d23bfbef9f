"""The chain of HMM states that a transcript stands for."""

from functools import cache
from typing import NamedTuple

from huiyin.language import Dialect
from huiyin.language.phones import Manner
from huiyin.language.syllable import Syllable
from huiyin.recording.transcript import Transcript

HmmState = tuple[str, ...]
"""An HMM state, named by its phonetic classes from the broadest to the narrowest.

For example, `("vowel", "a", "a 1", "aŋ", "zh")` is a vowel, is a, is the second state of a final,
is in ang, and follows zh. Each prefix names a broader class, and its length is the class's depth.
"""

SILENCE: HmmState = ("silence",)
ANY_SPEECH: HmmState = ()
"""The state of a word whose pronunciation is unknown. It is the broadest class."""
CLOSURE = "closure"
"""The broad class of the silence in a stop or an affricate."""

_INITIALS = {
    Manner.STOP: (CLOSURE, CLOSURE, "burst"),
    Manner.ASPIRATE: (CLOSURE, "breath", "breath"),
    Manner.AFFRICATE: (CLOSURE, "hiss", "hiss"),
    Manner.ASPIRATED_AFFRICATE: (CLOSURE, "hiss", "hiss"),
    Manner.SIBILANT: ("hiss",) * 3,
    Manner.FRICATIVE: ("breath",) * 3,
    Manner.NASAL: ("nasal",) * 3,
    Manner.LIQUID: ("liquid",) * 3,
    Manner.GLIDE: ("vowel",) * 2,
    Manner.NONE: ("vowel",),
}
"""The broad class of each state of an initial."""
_CODAS = {**dict.fromkeys("mnŋ", "nasal"), **dict.fromkeys("ptk", CLOSURE)}

_STATE_FRAMES, _PAUSE_FRAMES, _WORD_FRAMES = 2, 12, 20
"""The fewest frames of a state, a pause and an unknown word."""
_UNMARKED_PAUSE_COST = 20.0
"""The cost, in log likelihood, of a pause that the text does not mark.

Without it, a stop's closure would often be mistaken for a pause.
"""


class Link(NamedTuple):
    """One position in a take's left-to-right chain of states."""

    state: HmmState
    item: int | None
    """The index of the transcript item that the link belongs to, or `None` for a silence."""
    fewest_frames: int
    cost: float | None = None
    """The cost of entering an optional link, in log likelihood. `None` means it is required."""


def chain_of(transcript: Transcript, dialect: Dialect) -> list[Link]:
    """Return each item's states in order, with an optional silence before and after each item."""
    chain = [edge := Link(SILENCE, None, 1, 0.0)]
    for index, item in enumerate(transcript.items):
        if index:
            cost = 0.0 if index in transcript.pauses else _UNMARKED_PAUSE_COST
            chain.append(Link(SILENCE, None, _PAUSE_FRAMES, cost))
        if isinstance(item, str):
            chain.append(Link(ANY_SPEECH, index, _WORD_FRAMES))
        else:
            chain += syllable_links(item, index, dialect)
    return [*chain, edge]


def syllable_links(syllable: Syllable, item: int, dialect: Dialect) -> list[Link]:
    return [Link(state, item, _STATE_FRAMES) for state in _states(syllable, dialect)]


@cache
def _states(syllable: Syllable, dialect: Dialect) -> list[HmmState]:
    """Return a syllable's states: up to three for the initial and five for the final."""
    manner, initial, final = dialect.phones(syllable)
    states: list[HmmState] = []
    for index, broad in enumerate(_INITIALS[manner]):
        broad = _CODAS.get(initial, broad) if manner is Manner.NONE else broad
        narrower = initial if broad == "vowel" else broad
        states.append((broad, narrower, f"{manner.name} {index}", initial, final[0]))
    for index, phone in enumerate(_state_phones(final)):
        broad = _CODAS.get(phone, "vowel")
        states.append(
            (broad, phone if broad == "vowel" else broad, f"{phone} {index}", final, initial)
        )
    return states


def _state_phones(final: str) -> str:
    """Return the phone of each of a final's five states. A medial gets one, and a nucleus more."""
    has_medial = final[0] in "iuv" and final[1:2] not in "iumnŋptkr"
    shares = {1: (5,), 2: (1, 4) if has_medial else (3, 2), 3: (1, 2, 2), 4: (1, 2, 1, 1)}
    return "".join(phone * share for phone, share in zip(final, shares[len(final)], strict=True))
