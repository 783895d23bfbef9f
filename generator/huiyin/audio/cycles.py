"""Marking each cycle of a voice at the same point of its waveform."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from huiyin.audio import Samples
from huiyin.audio.pitch import PITCHES_A_SECOND, hertz, steady_pitch
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import Track

PADDING_SECONDS = 0.06
"""The silence that a sound must have at each end."""
_UNVOICED_SECONDS = 0.005
_SLACK = 0.12
"""Of a period: how far from the pitch track's guess the next cycle may be."""
_LONGEST_HOLE = 3
"""In frames. The voice is taken to go on through so short a gap in its track."""
_LEAST_LIKENESS = 0.6
_FARTHEST_SECONDS = 0.03
"""Past the end of its track, the voice is followed this far while its cycles are alike."""


class Cycle(NamedTuple):
    mark: float
    period: float
    is_voiced: bool
    """If not, the marks are evenly spaced."""


def cycles_of(sound: Sound) -> list[Cycle]:
    step = _UNVOICED_SECONDS * sound.rate
    cycles: list[Cycle] = []
    done = 0.0
    for times, periods in _voiced_runs(sound):
        marks = _marks(sound, times, periods)
        if len(marks := marks[marks > done + step / 2]) > 1:
            cycles += (Cycle(m, step, False) for m in np.arange(done + step, marks[0] - step, step))
            cycles += (Cycle(*each, True) for each in zip(marks, np.gradient(marks), strict=True))
            done = marks[-1]
    last = len(sound.samples) - step
    return cycles + [Cycle(mark, step, False) for mark in np.arange(done + step, last, step)]


def _voiced_runs(sound: Sound) -> Iterator[tuple[Track, Track]]:
    """Yield the times and periods of each run's frames, in samples."""
    periods = sound.rate / hertz(steady_pitch(sound))
    voiced = np.flatnonzero(~np.isnan(periods))
    for run in np.split(voiced, np.flatnonzero(np.diff(voiced) > _LONGEST_HOLE + 1) + 1):
        if len(run):
            yield (run + 0.5) * sound.rate / PITCHES_A_SECOND, periods[run]


def _marks(sound: Sound, times: Track, periods: Track) -> Track:
    """Start from the highest peak, and go each way to where the waveform is most as it was."""
    samples, reach = sound.samples, _FARTHEST_SECONDS * sound.rate
    first, edge = round(times[0]), PADDING_SECONDS * sound.rate
    marks = [float(first + np.abs(samples[first : round(times[-1]) + 1]).argmax())]
    low, high = max(times[0] - reach, edge), min(times[-1] + reach, len(samples) - edge)
    for direction in (1, -1):
        mark = marks[0]
        while low <= mark <= high:
            period = float(np.interp(mark, times, periods))
            step, likeness = _step(samples, round(mark), period, direction)
            if likeness < _LEAST_LIKENESS:
                if not times[0] < mark + direction * period < times[-1]:
                    break
                step = direction * period
            marks.append(mark := mark + step)
    return np.sort(marks)


def _step(samples: Samples, mark: int, period: float, direction: int) -> tuple[float, float]:
    """Return how far off the next cycle is, to a part of a sample, and how like this one."""
    half, slack, guess = round(period / 2), round(_SLACK * period) + 1, direction * round(period)
    cycle = samples[mark - half : mark + half]
    around = samples[mark + guess - half - slack : mark + guess + half + slack]
    energies = np.convolve(around**2, np.ones(2 * half, np.float32), "valid") * (cycle @ cycle)
    likeness = np.correlate(around, cycle) / np.sqrt(energies + 1e-20)
    best = int(likeness[1:-1].argmax()) + 1
    before, here, after = likeness[best - 1 : best + 2].tolist()
    shift = (after - before) / (2 * max(2 * here - before - after, 1e-9))
    return guess - slack + best + min(max(shift, -1), 1), here
