"""The pitch and energy that are imposed on the draft voice. The model's own tones are imprecise."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.ndimage import uniform_filter1d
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
_ANTICIPATION = 3
"""How many pitch values early the targets are placed.

The model's sound comes earlier than its frames, and inertia delays the pitch.
"""
_RELEASE = 4
"""How many values before its planned end a rime's energy is free to fall towards the next sound."""
_DYING = (-2, 6)
"""The values, counted from a phrase's planned end, between which its energy falls to silence."""
_HUM_DROP = 1
"""How far a syllabic nasal's energy is below a vowel's, in the model's units."""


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
    model_pitch = model_pitch.copy()
    for start, stop in _voiceless_frames(syllables):
        model_pitch[start * _VALUES_PER_FRAME : stop * _VALUES_PER_FRAME] = 0
    is_voiced = model_pitch > LOWEST_VOICE_HZ
    glottal_stops = {each.start for each in syllables if not each.phones.onset}
    for syllable, said in zip(syllables, breath.syllables, strict=True):
        start, stop = syllable.rime * _VALUES_PER_FRAME, syllable.stop * _VALUES_PER_FRAME
        if syllable.phones.is_checked:
            stop = start + (stop - start) * 3 // 5
        elif syllable.stop in glottal_stops:  # The voice breaks off early, so the tone must too.
            stop -= _VALUES_PER_FRAME
        contour = accent.contours[said.tone]
        if syllable.has_voiced_onset and start > (early := syllable.start * _VALUES_PER_FRAME):
            times.append(early - _ANTICIPATION + 0.5)  # The tone starts with the voice.
            heights.append(contour[0])
        times += (np.linspace(start, stop, len(contour)) - _ANTICIPATION).tolist()
        heights += contour
        is_voiced[start : stop - _VALUES_PER_FRAME] = True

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


def _voiceless_frames(syllables: Sequence[TimedSyllable]) -> Iterator[tuple[int, int]]:
    """Yield the spans in which the model would add a hum or a vowel, if it had a pitch there."""
    if not syllables[0].has_voiced_onset:
        yield 0, syllables[0].start
    for before, after in pairwise(syllables):
        if before.phones.is_checked and after.has_fricative_onset:
            yield after.start - 2, after.rime - 1  # The sound runs ahead of its frames.


def sustained(energy: Floats, syllables: Sequence[TimedSyllable]) -> Floats:
    """Return the model's energy, with weak rimes raised to the median and silence after the last.

    The model lets a phrase's last syllable die away into creak, so that its tone is lost, and may
    then add a grunt. A syllabic nasal is kept weaker than a vowel, or it would open into one.
    """
    in_rime, in_hum = np.zeros((2, len(energy)), np.float32)
    for _, rime, stop, phones in syllables:
        start, stop = rime * _VALUES_PER_FRAME, stop * _VALUES_PER_FRAME - _RELEASE
        if phones.is_hummed:
            in_hum[start - _VALUES_PER_FRAME : stop] = 1
        elif not phones.is_checked:
            in_rime[start:stop] = 1
    end = syllables[-1].stop * _VALUES_PER_FRAME
    spoken = energy[syllables[0].rime * _VALUES_PER_FRAME : end]
    median = np.median(energy[in_rime > 0] if in_rime.any() else spoken)
    energy = energy + uniform_filter1d(in_rime, 3) * np.maximum(median - energy, 0)
    energy += uniform_filter1d(in_hum, 3) * (median - _HUM_DROP - energy)
    ceiling = np.interp(np.arange(len(energy)), np.add(end, _DYING), [spoken.max(), energy.min()])
    return np.asarray(np.minimum(energy, ceiling), np.float32)
