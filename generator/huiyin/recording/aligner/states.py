"""The chain of HMM states that a transcript stands for."""

from functools import cache
from typing import NamedTuple

from huiyin.language import Dialect
from huiyin.language.phones import Manner
from huiyin.language.syllable import Syllable
from huiyin.recording.transcript import Transcript

HmmState = tuple[str, ...]
"""A sound's classes from the broadest to the narrowest, such as: a vowel, a, a as the second
state of a final, that in ang, and that in zhang."""

SILENCE: HmmState = ("silence",)
ANY_SPEECH: HmmState = ()
"""A word whose sounds are not known."""
CLOSURE = "closure"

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
_CODAS = {**dict.fromkeys("mnŋ", "nasal"), **dict.fromkeys("ptk", CLOSURE)}

_STATE_FRAMES = 2
_PAUSE_FRAMES = 12
_WORD_FRAMES = 20
_UNMARKED_PAUSE_COST = 20.0
"""In log likelihood. Without it, a stop's closure would often pass for a pause."""


class Link(NamedTuple):
    state: HmmState
    item: int | None
    """The place in the transcript that it belongs to. A silence has none."""
    fewest_frames: int
    cost: float | None = None
    """What it costs to enter, if it may also be skipped."""


def chain_of(transcript: Transcript, dialect: Dialect) -> list[Link]:
    """Return each item's states in order, with room for a silence around each."""
    chain = [edge := Link(SILENCE, None, 1, 0.0)]
    for index, item in enumerate(transcript.items):
        if index:
            cost = 0.0 if index in transcript.pauses else _UNMARKED_PAUSE_COST
            chain.append(Link(SILENCE, None, _PAUSE_FRAMES, cost))
        if isinstance(item, str):
            chain.append(Link(ANY_SPEECH, index, _WORD_FRAMES))
        else:
            chain += (Link(state, index, _STATE_FRAMES) for state in _states(item, dialect))
    return [*chain, edge]


@cache
def _states(syllable: Syllable, dialect: Dialect) -> list[HmmState]:
    """Give an initial up to three states and a final five. Tones share them."""
    manner, initial, final = dialect.phones(syllable)
    states: list[HmmState] = []
    for place, kind in enumerate(_INITIALS[manner]):
        kind = _CODAS.get(initial, kind) if manner is Manner.NONE else kind
        like = initial if kind == "vowel" else kind
        states.append((kind, like, f"{manner.name} {place}", initial, final[0]))
    for place, segment in enumerate(_spread(final)):
        kind = _CODAS.get(segment, "vowel")
        states.append(
            (kind, segment if kind == "vowel" else kind, f"{segment} {place}", final, initial)
        )
    return states


def _spread(final: str) -> str:
    """Share five states among a final's segments. A medial is brief, and a nucleus long."""
    has_medial = final[0] in "iuv" and final[1:2] not in "iumnŋptkr"
    shares = {1: (5,), 2: (1, 4) if has_medial else (3, 2), 3: (1, 2, 2), 4: (1, 2, 1, 1)}
    return "".join(part * share for part, share in zip(final, shares[len(final)], strict=True))
