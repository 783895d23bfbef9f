"""The pitch that the draft voice is made to follow. The model's own tones are too loose."""

from collections.abc import Sequence

import numpy as np
from scipy.signal import lfilter

from huiyin.draft.accents.accent import Accent
from huiyin.draft.kokoro import Floats
from huiyin.draft.timing import TimedSyllable

LOWEST_VOICE_HZ = 60

_VALUES_PER_FRAME = 2
_DECLINATION = 1.0
"""Semitones over a phrase. More would blur level tones once units change places."""
_INERTIA = 0.45
"""The share of the way to its target that pitch has still to go after 12.5 ms."""
_ANTICIPATION = 2
"""Targets come this many values early, since the sound leads its frames and inertia lags."""


def tone_pitch(
    slots: Sequence[TimedSyllable],
    tones: Sequence[int],
    accent: Accent,
    *,
    own: Floats,
    middle_hz: float,
) -> Floats:
    """Return F0 that reaches for each tone from where the last one ended (Fung 2001, 5.1).

    `own` is the model's F0, which is kept where it is voiceless outside a tone.
    """
    times: list[float] = []
    heights: list[float] = []
    if not slots[0].has_voiced_onset:  # Or the model hums before it starts.
        own = np.where(np.arange(len(own)) < slots[0].start * _VALUES_PER_FRAME, 0, own)
    is_voiced = own > LOWEST_VOICE_HZ
    for slot, tone in zip(slots, tones, strict=True):
        start, stop = slot.rime * _VALUES_PER_FRAME, slot.stop * _VALUES_PER_FRAME
        if slot.phones.is_checked:
            stop = start + (stop - start) * 3 // 5
        contour = accent.contours[tone]
        times += (np.linspace(start, stop, len(contour)) - _ANTICIPATION).tolist()
        heights += contour
        is_voiced[start : stop - _ANTICIPATION] = True

    index = np.arange(len(own))
    targets = (np.interp(index, times, heights) - 3) * accent.semitones_per_step
    targets += np.interp(index, [times[0], times[-1]], [_DECLINATION / 2, -_DECLINATION / 2])
    semitones = targets[0] + lfilter([1 - _INERTIA], [1, -_INERTIA], targets - targets[0])
    return np.where(is_voiced, middle_hz * 2 ** (semitones / 12), own).astype(np.float32)
