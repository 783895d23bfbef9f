"""How long each of the model's tokens lasts.

The model's own rhythm is uneven, with unwanted pauses, and a unit must fit wherever it is used, so
durations are imposed. Each token is heard during the token before it: a syllable's onset is heard
during the space in front of it, and its rime starts at its last onset token.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from huiyin.draft.accents.accent import IpaSyllable
from huiyin.draft.kokoro import FRAME, RATE, Counts

_FRAME_MS = 1000 * FRAME // RATE
_LEAD_OUT = (22, 8, 1)
"""The frames of a phrase's last phone (which holds the decay), full stop and end token."""
_FINAL_LENGTHENING = 2
"""The frames added to a phrase's last rime, unless it ends in a stop."""
_MURMURS = tuple("mnŋl")
"""The nasals and the lateral, which are all heard as a voiced murmur."""
_SONORANTS = ("", *_MURMURS, *"ɻjw")
_FRICATIVES = tuple("fsɕʂxh")


class TimedSyllable(NamedTuple):
    """A syllable's planned position, in frames. `rime` is where its rime starts."""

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
    """The model's input for a phrase, and the planned position of each syllable."""

    tokens: str
    durations: Counts
    """The frames of each token, plus an item at each end for silence."""
    slots: list[TimedSyllable]


def time_phrase(phrase: Sequence[IpaSyllable], lead_in_ms: int) -> Timing:
    """Return the tokens and durations of a phrase that starts after `lead_in_ms` of silence."""
    lead_in = lead_in_ms // _FRAME_MS
    durations: list[int] = []
    syllables = []
    for index, phones in enumerate(phrase):
        start = sum(durations) if index else lead_in
        onset = _onset_frames(phones.onset)
        is_lengthened = index == len(phrase) - 1 and not phones.is_checked
        rime = _spread(
            phones.rime_ms // _FRAME_MS + is_lengthened * _FINAL_LENGTHENING,
            len(phones.rime) + bool(phones.onset),
        )
        if phones.is_short:
            rime[-3:-1] = rime[-3] - 1, rime[-2] + 1
        if phones.onset and rime[0] > 1:  # The consonant extends into the rime's first token.
            rime[:2] = rime[0] - 1, rime[1] + 1
        durations += onset + rime
        syllables.append(
            TimedSyllable(start, start + sum(onset), start + sum(onset + rime), phones)
        )
        if not index:
            durations[0] += lead_in
    durations[-1:] = _LEAD_OUT
    tokens = " ".join(phones.onset + phones.rime for phones in phrase) + "."
    return Timing(tokens, np.array(durations, np.int64), syllables)


def _onset_frames(onset: str) -> list[int]:
    """Return the frames of the space before a syllable, and of each onset token but the last."""
    if onset and onset in _SONORANTS:
        return [1]
    return [3] if onset in _FRICATIVES else [2] * max(len(onset), 1)


def _spread(frames: int, tokens: int) -> list[int]:
    """Divide a rime's frames among its tokens. The last of several gets one: more leaves a gap."""
    each, spare = divmod(max(frames, tokens) - 1, max(tokens - 1, 1))
    return [each + (index < spare) for index in range(tokens - 1)] + [1 if tokens > 1 else frames]
