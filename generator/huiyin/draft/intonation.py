"""The pitch contour that is imposed on the draft voice. The model's own tones are imprecise."""

from collections.abc import Sequence

import numpy as np
from scipy.signal import lfilter

from huiyin.draft.accents.accent import Accent
from huiyin.draft.kokoro import Floats
from huiyin.draft.phrasing import Breath
from huiyin.draft.timing import TimedSyllable

LOWEST_VOICE_HZ = 60
"""An F0 at or below this counts as unvoiced."""

_VALUES_PER_FRAME = 2
_DECLINATION = 1.0
"""The fall in pitch over a phrase, in semitones.

More would confuse the level tones when a unit is used at another position in a phrase.
"""
_INERTIA = 0.45
"""The fraction of the distance to its target that the pitch has yet to cover after 12.5 ms."""
_ANTICIPATION = 2
"""How many pitch values early the targets are placed.

The model's sound comes earlier than its frames, and inertia delays the pitch.
"""


def tone_pitch(
    syllables: Sequence[TimedSyllable],
    breath: Breath,
    accent: Accent,
    *,
    model_pitch: Floats,
    middle_hz: float,
) -> Floats:
    """Return an F0 that approaches each tone from where the last one ended (Fung 2001, 5.1).

    F0 is in Hz, with two values a frame. `model_pitch` is the model's own F0, which is kept where
    it is unvoiced outside a tone. `middle_hz` is the pitch of Chao numeral 3.
    """
    times: list[float] = []
    heights: list[float] = []
    if not syllables[0].has_voiced_onset:  # Unvoice the lead-in, or the model would hum in it.
        is_lead_in = np.arange(len(model_pitch)) < syllables[0].start * _VALUES_PER_FRAME
        model_pitch = np.where(is_lead_in, 0, model_pitch)
    is_voiced = model_pitch > LOWEST_VOICE_HZ
    for syllable, said in zip(syllables, breath.syllables, strict=True):
        start, stop = syllable.rime * _VALUES_PER_FRAME, syllable.stop * _VALUES_PER_FRAME
        if syllable.phones.is_checked:
            stop = start + (stop - start) * 3 // 5
        contour = accent.contours[said.tone]
        times += (np.linspace(start, stop, len(contour)) - _ANTICIPATION).tolist()
        heights += contour
        is_voiced[start : stop - _ANTICIPATION] = True

    index = np.arange(len(model_pitch))
    targets = (np.interp(index, times, heights) - 3) * accent.semitones_per_step
    targets += np.interp(index, [times[0], times[-1]], [_DECLINATION / 2, -_DECLINATION / 2])
    ending = syllables[-2:][0].rime * _VALUES_PER_FRAME - _ANTICIPATION, times[-1]
    targets += np.interp(index, ending, [0, 1]) ** 2 * accent.final_semitones[breath.ending]
    semitones = targets[0] + lfilter([1 - _INERTIA], [1, -_INERTIA], targets - targets[0])
    if len(own := np.flatnonzero(model_pitch > LOWEST_VOICE_HZ)):
        own_semitones = np.interp(index, own, 12 * np.log2(model_pitch[own] / middle_hz))
        semitones += accent.own_pitch * (own_semitones - semitones)
    return np.where(is_voiced, middle_hz * 2 ** (semitones / 12), model_pitch).astype(np.float32)
