"""Changing pitch and tempo by TD-PSOLA (Moulines and Charpentier 1990)."""

import math
from bisect import bisect
from collections.abc import Callable
from itertools import pairwise
from random import Random

import numpy as np

from huiyin.audio import Samples
from huiyin.audio.cycles import PADDING_SECONDS, Cycle, cycles_of
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import Track
from huiyin.caches import cached

PitchMap = Callable[[Track, Track], Track]
"""A function from cycles' pitches (Hz) and positions (0 to 1 in the voiced part) to new pitches."""

_LOWEST_HZ, _HIGHEST_HZ = 40, 1200


def psola(sound: Sound, *, length: int | None = None, retune: PitchMap | None = None) -> Samples:
    """Return the sound with a new `length` in samples, a new pitch, or both, at the same level.

    Grains two periods long are overlapped and added at a new spacing.
    """
    length = len(sound.samples) if length is None else length
    pad = math.ceil(PADDING_SECONDS * sound.rate)
    samples = np.pad(sound.samples, pad)
    cycles = cycles_of(Sound(samples, sound.rate))
    spacings = _spacings(cycles, retune, sound.rate)
    borders = [(before.mark + after.mark) / 2 for before, after in pairwise(cycles)]
    result = np.zeros(length + 2 * pad, np.float32)
    pace, jitter = len(sound.samples) / max(length, 1), Random(0)
    time, last_index = pad / 2, -1
    while time < length + 1.5 * pad:
        source = min(max(pad + (time - pad) * pace, pad / 2), len(samples) - pad / 2)
        mark, period, is_voiced = cycles[index := bisect(borders, source)]
        if index == last_index and not is_voiced:  # Exactly repeated noise would hum.
            mark += jitter.uniform(-period, period)
        half = min(round(period), round(1.5 * spacings[index]))
        grain = samples[round(mark) - half : round(mark) + half] * _taper(half)
        result[round(time) - half : round(time) + half] += grain
        time, last_index = time + spacings[index], index
    result = result[pad:-pad]
    return result * np.float32(sound.samples.std() / (result.std() or 1))


def _spacings(cycles: list[Cycle], retune: PitchMap | None, rate: int) -> list[float]:
    """Return each cycle's period after retuning, in samples."""
    marks, periods, is_voiced = map(np.array, zip(*cycles, strict=True))
    if retune and is_voiced.any():
        positions = (marks[is_voiced] - marks[is_voiced][0]) / np.ptp(marks[is_voiced])
        pitch = retune(rate / periods[is_voiced], positions)
        periods[is_voiced] = rate / pitch.clip(_LOWEST_HZ, _HIGHEST_HZ)
    return list(periods.tolist())


@cached(megabytes=4)
def _taper(half: int) -> Samples:
    return np.hanning(2 * half + 1)[:-1].astype(np.float32)
