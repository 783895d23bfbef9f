"""What is measured of each syllable, and at each cut (Dong 2002, 5.3 and table 5.5)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from huiyin.audio import Samples
from huiyin.audio.joins import window
from huiyin.audio.pitch import PITCHES_A_SECOND, steady_pitch
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import FRAMES_A_SECOND, RATE, Track, mel_cepstra
from huiyin.prosody.contours import PLACES, POINTS, coefficients_of

PARAMETERS = (
    *("pitch slope", "pitch curve", "pitch twist"),
    *("pitch mean", "pitch start", "pitch middle", "pitch end", "pitch range"),
    *("duration", "energy", "energy start", "energy end", "energy half point"),
)
"""Pitch is in semitones, and its start, middle and end are from its mean. Duration is in seconds,
energy in dB, and the half point a share of the duration. Pitch is NaN where there is no voice."""
MEAN, DURATION = PARAMETERS.index("pitch mean"), PARAMETERS.index("duration")
LEGENDRE, DONGS_TEN, PITCH = [MEAN, 0, 1, 2], slice(MEAN, None), slice(DURATION)

EDGE_PITCH, EDGE_LEVEL, EDGE_SPECTRUM = 0, 1, slice(2, None)
"""The columns of what is measured at a cut. Pitch is carried across a consonant, and the
spectrum is 12 mel cepstra."""

_FEWEST_PITCHES = 4
_EDGE_SECONDS = 0.05
_FRAMES_BESIDE = 2
_HEARD_DECIBELS = 30
_SILENT_POWER = 1e-7


class Tracks:
    """One recording's tracks. Cuts are in its samples."""

    def __init__(self, sound: Sound) -> None:
        self._sound = sound
        self._pitch = steady_pitch(sound)
        self._cepstra = mel_cepstra(sound.at_rate(RATE), depth=_HEARD_DECIBELS)

    def contours(self, cuts: Sequence[int]) -> Track:
        """Return each syllable's pitch at `POINTS` places, over any creak in its middle."""
        contours = np.full((len(cuts) - 1, POINTS), np.nan)
        for contour, (start, stop) in zip(contours, pairwise(cuts), strict=True):
            if len(frames := self._voiced(start, stop)) >= _FEWEST_PITCHES:
                times = frames[0] + PLACES * (frames[-1] - frames[0])
                contour[:] = np.interp(times, frames, self._pitch[frames])
        return contours

    def parameters(self, cuts: Sequence[int]) -> Track:
        """Return (syllables, PARAMETERS)."""
        others = np.array([self._timing_and_energy(*span) for span in pairwise(cuts)])
        return np.hstack([pitch_parameters(self.contours(cuts)), others])

    def edges(self, cuts: Sequence[int]) -> Track:
        """Return (syllables, 2, columns). Both sides of a cut count, so that neighbours agree."""
        seconds = np.array(cuts) / self._sound.rate
        frames = np.rint(seconds * FRAMES_A_SECOND).astype(int)[:, None]
        frames = frames + np.arange(-_FRAMES_BESIDE, _FRAMES_BESIDE)
        cepstra = self._cepstra.take(frames, 0, mode="clip").mean(axis=1)
        voiced = np.flatnonzero(~np.isnan(self._pitch))
        pitch = np.full(len(cuts), np.nan)
        if len(voiced):
            pitch = np.interp(seconds * PITCHES_A_SECOND - 0.5, voiced, self._pitch[voiced])
        half = round(_FRAMES_BESIDE * self._sound.rate / FRAMES_A_SECOND)
        levels = [_decibels(window(self._sound.samples, c - half, c + half)) for c in cuts]
        rows = np.column_stack([pitch, levels, cepstra[:, 1:]])
        return np.stack([rows[:-1], rows[1:]], axis=1)

    def _voiced(self, start: int, stop: int) -> np.ndarray:
        first, last = (
            max(round(c * PITCHES_A_SECOND / self._sound.rate), 0) for c in (start, stop)
        )
        return first + np.flatnonzero(~np.isnan(self._pitch[first:last]))

    def _timing_and_energy(self, start: int, stop: int) -> list[float]:
        rate = self._sound.rate
        samples = window(self._sound.samples, start, max(stop, start + 1))
        edge = round(_EDGE_SECONDS * rate)
        frames, core = self._voiced(start, stop), samples
        if len(frames) >= _FEWEST_PITCHES:
            first, last = (round(n * rate / PITCHES_A_SECOND) for n in (frames[0], frames[-1] + 1))
            core = window(self._sound.samples, first, last)
        running = np.cumsum(samples**2, dtype=float)
        half_point = float(np.searchsorted(running, running[-1] / 2)) / len(samples)
        levels = map(_decibels, (core, samples[:edge], samples[-edge:]))
        return [len(samples) / rate, *levels, half_point]


def pitch_parameters(contours: Track) -> Track:
    """From (syllables, POINTS) to the `PITCH` columns."""
    coefficients = coefficients_of(contours)
    mean, ends = coefficients[:, :1], contours[:, [0, POINTS // 2, -1]]
    return np.hstack([coefficients[:, 1:], mean, ends - mean, np.ptp(contours, 1, keepdims=True)])


def _decibels(samples: Samples) -> float:
    return float(10 * np.log10(np.mean(samples**2) + _SILENT_POWER))
