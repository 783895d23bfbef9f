"""How long each of the model's tokens lasts.

The model's own rhythm is uneven, with stray pauses, and a unit must fit wherever it is used. So
durations are imposed. Each token is heard during the one before it: a syllable's onset sounds
during the space in front of it, and its rime from its last onset token on.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from huiyin.draft.accents.accent import IpaSyllable
from huiyin.draft.kokoro import FRAME, RATE, Counts

_FRAME_MS = 1000 * FRAME // RATE
_LEAD_OUT = (22, 8, 1)
"""The frames of the last phone, which holds the decay, and of the full stop and the end."""
_FINAL_LENGTHENING = 2
_MURMURS = tuple("mnŋl")
_SONORANTS = ("", *_MURMURS, *"ɻjw")
_FRICATIVES = tuple("fsɕʂxh")


class TimedSyllable(NamedTuple):
    """Where a syllable is meant to be, in frames."""

    start: int
    rime: int
    stop: int
    phones: IpaSyllable

    @property
    def has_voiced_onset(self) -> bool:
        return self.phones.onset[:1] in _SONORANTS

    @property
    def starts_with_murmur(self) -> bool:
        return self.phones.is_hummed or self.phones.onset in _MURMURS

    @property
    def ends_with_murmur(self) -> bool:
        return self.phones.rime.endswith(_MURMURS)

    @property
    def has_fricative_onset(self) -> bool:
        return self.phones.onset in _FRICATIVES


@dataclass(frozen=True)
class Timing:
    tokens: str
    durations: Counts
    slots: list[TimedSyllable]


def time_phrase(phrase: Sequence[IpaSyllable], lead_in_ms: int) -> Timing:
    lead_in = lead_in_ms // _FRAME_MS
    durations: list[int] = []
    slots = []
    for index, phones in enumerate(phrase):
        start = sum(durations) if index else lead_in
        onset = _onset_frames(phones.onset)
        is_drawn_out = index == len(phrase) - 1 and not phones.is_checked
        rime = _spread(
            phones.rime_ms // _FRAME_MS + is_drawn_out * _FINAL_LENGTHENING,
            len(phones.rime) + bool(phones.onset),
        )
        if phones.is_short:
            rime[-3:-1] = rime[-3] - 1, rime[-2] + 1
        if phones.onset and rime[0] > 1:  # A consonant runs on into the rime's first token.
            rime[:2] = rime[0] - 1, rime[1] + 1
        durations += onset + rime
        slots.append(TimedSyllable(start, start + sum(onset), start + sum(onset + rime), phones))
        if not index:
            durations[0] += lead_in
    durations[-1:] = _LEAD_OUT
    tokens = " ".join(phones.onset + phones.rime for phones in phrase) + "."
    return Timing(tokens, np.array(durations, np.int64), slots)


def _onset_frames(onset: str) -> list[int]:
    """Return the frames of the space, and of each onset token but the last."""
    if onset and onset in _SONORANTS:
        return [1]
    return [3] if onset in _FRICATIVES else [2] * max(len(onset), 1)


def _spread(frames: int, tokens: int) -> list[int]:
    """Share a rime's frames among its tokens. The last gets one: more would be a gap."""
    each, spare = divmod(max(frames, tokens) - 1, max(tokens - 1, 1))
    return [each + (index < spare) for index in range(tokens - 1)] + [1 if tokens > 1 else frames]
