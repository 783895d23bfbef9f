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
"""The names of a syllable's measurements, in the order of their columns.

Pitch is in semitones, and is NaN for an unvoiced syllable. Its slope, curve and twist are the
Legendre coefficients 1 to 3, and its start, middle and end are relative to its mean. Duration is in
seconds, and energy in dB. The half point is the share of the duration that holds the first half of
the energy.
"""
MEAN, DURATION, ENERGY = map(PARAMETERS.index, ("pitch mean", "duration", "energy"))
LEGENDRE, DONGS_TEN, PITCH = [MEAN, 0, 1, 2], slice(MEAN, None), slice(DURATION)
"""The columns of the four Legendre coefficients, of Dong's ten measures, and of all the pitch."""

EDGE_PITCH, EDGE_LEVEL, EDGE_SPECTRUM = 0, 1, slice(2, None)
"""The columns of the measurements at a cut.

Pitch is in semitones, interpolated across unvoiced sounds. Level is in dB, and the spectrum is 12
mel cepstra.
"""

_FEWEST_VOICED_FRAMES = 4
_EDGE_SECONDS = 0.05
"""The time over which a syllable's starting energy and ending energy are measured."""
_FRAMES_BESIDE = 2
"""The number of spectral frames on each side of a cut that are measured."""
_DYNAMIC_RANGE_DECIBELS = 30
_SILENT_POWER = 1e-7


class Tracks:
    """The pitch and cepstra of one recording, from which its syllables are measured.

    The methods take `cuts` in samples: where each syllable starts, and where the last one stops.
    """

    def __init__(self, sound: Sound) -> None:
        self._sound = sound
        self._pitch = steady_pitch(sound)
        self._cepstra = mel_cepstra(sound.at_rate(RATE), floor_db=_DYNAMIC_RANGE_DECIBELS)

    def contours(self, cuts: Sequence[int]) -> Track:
        """Return each syllable's pitch in semitones, as (syllables, POINTS).

        Pitch is interpolated across any creak in the middle. An unvoiced syllable's row is NaN.
        """
        contours = np.full((len(cuts) - 1, POINTS), np.nan)
        for contour, (start, stop) in zip(contours, pairwise(cuts), strict=True):
            if len(frames := self._voiced_frames(start, stop)) >= _FEWEST_VOICED_FRAMES:
                times = frames[0] + PLACES * (frames[-1] - frames[0])
                contour[:] = np.interp(times, frames, self._pitch[frames])
        return contours

    def parameters(self, cuts: Sequence[int]) -> Track:
        """Return each syllable's measurements, as (syllables, PARAMETERS)."""
        others = np.array([self._timing_and_energy(*span) for span in pairwise(cuts)])
        return np.hstack([pitch_parameters(self.contours(cuts)), others])

    def edges(self, cuts: Sequence[int]) -> Track:
        """Return the measurements at each syllable's start and end, as (syllables, 2, columns).

        Each is taken over both sides of the cut, so neighbouring syllables have the same values
        there.
        """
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

    def _voiced_frames(self, start: int, stop: int) -> np.ndarray:
        first, last = (
            max(round(c * PITCHES_A_SECOND / self._sound.rate), 0) for c in (start, stop)
        )
        return first + np.flatnonzero(~np.isnan(self._pitch[first:last]))

    def _timing_and_energy(self, start: int, stop: int) -> list[float]:
        """Return a syllable's parameters from "duration" on. Its "energy" is of the voiced part."""
        rate = self._sound.rate
        samples = window(self._sound.samples, start, max(stop, start + 1))
        edge = round(_EDGE_SECONDS * rate)
        frames, voiced_part = self._voiced_frames(start, stop), samples
        if len(frames) >= _FEWEST_VOICED_FRAMES:
            first, last = (round(n * rate / PITCHES_A_SECOND) for n in (frames[0], frames[-1] + 1))
            voiced_part = window(self._sound.samples, first, last)
        cumulative_energy = np.cumsum(samples**2, dtype=float)
        half_point = float(np.searchsorted(cumulative_energy, cumulative_energy[-1] / 2)) / len(
            samples
        )
        levels = map(_decibels, (voiced_part, samples[:edge], samples[-edge:]))
        return [len(samples) / rate, *levels, half_point]


def pitch_parameters(contours: Track) -> Track:
    """Return the `PITCH` columns of the parameters, from contours of (syllables, POINTS)."""
    coefficients = coefficients_of(contours)
    mean, ends = coefficients[:, :1], contours[:, [0, POINTS // 2, -1]]
    return np.hstack([coefficients[:, 1:], mean, ends - mean, np.ptp(contours, 1, keepdims=True)])


def _decibels(samples: Samples) -> float:
    return float(10 * np.log10(np.mean(samples**2) + _SILENT_POWER))
