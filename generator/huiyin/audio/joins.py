"""Cutting speech and joining it again without clicks."""

from collections.abc import Sequence

import numpy as np

from huiyin.audio import Pcm, Samples
from huiyin.audio.sound import to_pcm

_HALF_FADE_SECONDS = 0.004
_REACH_SECONDS = 0.004
_SMOOTHING_SECONDS = 0.003


def half_fade(rate: int) -> int:
    """Return how many samples a join's crossfade extends on each side of its cut."""
    return round(_HALF_FADE_SECONDS * rate)


def window(samples: Samples, start: int, stop: int) -> Samples:
    """Return `samples[start:stop]`, with silence wherever that lies outside."""
    inside = samples[max(start, 0) : max(stop, 0)]
    before = min(max(-start, 0), stop - start)
    return np.pad(inside, (before, stop - start - before - len(inside)))


def in_phase(samples: Samples, cut: int, rate: int) -> int:
    """Move a cut to the crest of its pitch period, so that voiced takes join in phase."""
    reach, half = round(_REACH_SECONDS * rate), round(_SMOOTHING_SECONDS * rate / 2)
    around = window(samples, cut - reach - half, cut + reach + half + 1)
    return cut - reach + int(np.argmax(np.convolve(around, np.hanning(2 * half + 1), "valid")))


def faded(samples: Samples, start: int, stop: int, rate: int) -> Pcm:
    """Return the sound between two cuts, with a raised-cosine fade centred on each."""
    half = half_fade(rate)
    piece = window(samples, start - half, stop + half)
    ramp = np.sin(np.linspace(0, np.pi / 2, 2 * half, dtype=np.float32)) ** 2
    piece[: 2 * half] *= ramp
    piece[-2 * half :] *= ramp[::-1]
    return to_pcm(piece * (32766 / 32768))  # Room for two roundings where fades overlap.


def overlap_add(pieces: Sequence[tuple[int, Pcm]], length: int) -> Pcm:
    """Sum faded pieces, each at its offset. Fades that meet add up to one, so none overflows."""
    samples = np.zeros(length, np.int16)
    for offset, piece in pieces:
        samples[offset : offset + len(piece)] += piece
    return samples
