"""Changing pitch and tempo by TD-PSOLA (Moulines and Charpentier 1990)."""

import math
from bisect import bisect
from collections.abc import Callable
from itertools import pairwise
from random import Random

import numpy as np

from huiyin.audio import Samples
from huiyin.audio.cycles import PADDING_SECONDS, cycles_of
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import Track
from huiyin.caches import cached

PitchMap = Callable[[Track, Track], Track]
"""A function from cycles' pitches (Hz) and positions (0 to 1 in the voiced part) to new pitches."""

_LOWEST_HZ, _HIGHEST_HZ = 40, 1200


def psola(sound: Sound, *, length: int | None = None, retune: PitchMap | None = None) -> Samples:
    """Return the sound with a new `length` in samples, a new pitch, or both, at the same level."""
    return Grains(sound).played(length=length, retune=retune)


class Grains:
    """A sound with its pitch marks, which are found once however often it is changed."""

    def __init__(self, sound: Sound) -> None:
        self.sound, self._pad = sound, math.ceil(PADDING_SECONDS * sound.rate)
        self._samples = np.pad(sound.samples, self._pad)
        self._cycles = cycles_of(Sound(self._samples, sound.rate))

    @property
    def voiced(self) -> tuple[Track, Track]:
        """The mark and the period of each voiced cycle, in samples."""
        marks, periods, is_voiced = map(np.array, zip(*self._cycles, strict=True))
        return marks[is_voiced] - self._pad, periods[is_voiced]

    def played(
        self,
        *,
        length: int | None = None,
        retune: PitchMap | None = None,
        span: tuple[float, float] | None = None,
    ) -> Samples:
        """Overlap and add grains that are two periods long, at a new spacing.

        `span` is the samples that `retune` gets as the positions 0 and 1. By default they are the
        ends of the voiced part.
        """
        sound, samples, cycles, pad = self.sound, self._samples, self._cycles, self._pad
        length = len(sound.samples) if length is None else length
        spacings = self._spacings(retune, span)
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

    def _spacings(self, retune: PitchMap | None, span: tuple[float, float] | None) -> list[float]:
        """Return each cycle's period after retuning, in samples."""
        marks, periods, is_voiced = map(np.array, zip(*self._cycles, strict=True))
        if retune and is_voiced.any():
            marks, rate = marks[is_voiced], self.sound.rate
            first, last = np.add(span, self._pad) if span else marks[[0, -1]]
            pitch = retune(rate / periods[is_voiced], (marks - first) / (last - first))
            periods[is_voiced] = rate / pitch.clip(_LOWEST_HZ, _HIGHEST_HZ)
        return list(periods.tolist())


@cached(megabytes=4)
def _taper(half: int) -> Samples:
    return np.hanning(2 * half + 1)[:-1].astype(np.float32)
