"""Pitch marking for PSOLA: a mark at the same point of the waveform in each pitch cycle."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from huiyin.audio import Samples
from huiyin.audio.pitch import PITCHES_A_SECOND, hertz, steady_pitch
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import Track

PADDING_SECONDS = 0.06
"""The silence that `cycles_of` needs at each end of a sound."""
_UNVOICED_SECONDS = 0.005
"""The spacing of the marks in unvoiced sound."""
_SLACK = 0.12
"""How far the next mark may be from where the pitch track predicts, as a fraction of a period."""
_LONGEST_GAP = 3
"""The longest gap in the pitch track, in frames, that still counts as voiced."""
_LEAST_CORRELATION = 0.6
"""The normalised correlation below which two neighbouring cycles do not match."""
_FARTHEST_SECONDS = 0.03
"""How far marking continues beyond a voiced run of the pitch track, while the cycles match."""


class Cycle(NamedTuple):
    """A pitch mark's position and the period there, both in samples."""

    mark: float
    period: float
    is_voiced: bool
    """Whether the sound is voiced here. Unvoiced marks are evenly spaced."""


def cycles_of(sound: Sound) -> list[Cycle]:
    """Return pitch marks, in order, for both the voiced and the unvoiced parts of a sound."""
    step = _UNVOICED_SECONDS * sound.rate
    cycles: list[Cycle] = []
    last_mark = 0.0
    for times, periods in _voiced_runs(sound):
        marks = _marks(sound, times, periods)
        if len(marks := marks[marks > last_mark + step / 2]) > 1:
            cycles += (
                Cycle(m, step, False) for m in np.arange(last_mark + step, marks[0] - step, step)
            )
            cycles += (Cycle(*each, True) for each in zip(marks, np.gradient(marks), strict=True))
            last_mark = marks[-1]
    last = len(sound.samples) - step
    return cycles + [Cycle(mark, step, False) for mark in np.arange(last_mark + step, last, step)]


def _voiced_runs(sound: Sound) -> Iterator[tuple[Track, Track]]:
    """Yield the times and periods, in samples, of each run of voiced frames."""
    periods = sound.rate / hertz(steady_pitch(sound))
    voiced = np.flatnonzero(~np.isnan(periods))
    for run in np.split(voiced, np.flatnonzero(np.diff(voiced) > _LONGEST_GAP + 1) + 1):
        if len(run):
            yield (run + 0.5) * sound.rate / PITCHES_A_SECOND, periods[run]


def _marks(sound: Sound, times: Track, periods: Track) -> Track:
    """Return a voiced run's marks, found cycle by cycle in both directions from its peak."""
    samples, reach = sound.samples, _FARTHEST_SECONDS * sound.rate
    first, edge = round(times[0]), PADDING_SECONDS * sound.rate
    marks = [float(first + np.abs(samples[first : round(times[-1]) + 1]).argmax())]
    low, high = max(times[0] - reach, edge), min(times[-1] + reach, len(samples) - edge)
    for direction in (1, -1):
        mark = marks[0]
        while low <= mark <= high:
            period = float(np.interp(mark, times, periods))
            step, correlation = _next_cycle(samples, round(mark), period, direction)
            if correlation < _LEAST_CORRELATION:
                if not times[0] < mark + direction * period < times[-1]:
                    break
                step = direction * period
            marks.append(mark := mark + step)
    return np.sort(marks)


def _next_cycle(samples: Samples, mark: int, period: float, direction: int) -> tuple[float, float]:
    """Return the offset to the next cycle in fractional samples, and the cycles' correlation."""
    half, slack, guess = round(period / 2), round(_SLACK * period) + 1, direction * round(period)
    cycle = samples[mark - half : mark + half]
    around = samples[mark + guess - half - slack : mark + guess + half + slack]
    energies = np.convolve(around**2, np.ones(2 * half, np.float32), "valid") * (cycle @ cycle)
    correlation = np.correlate(around, cycle) / np.sqrt(energies + 1e-20)
    best = int(correlation[1:-1].argmax()) + 1
    before, here, after = correlation[best - 1 : best + 2].tolist()
    shift = (after - before) / (2 * max(2 * here - before - after, 1e-9))
    return guess - slack + best + min(max(shift, -1), 1), here
