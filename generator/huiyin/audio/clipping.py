"""Detecting clipping: the flattened peaks that too much gain causes."""

import numpy as np

from huiyin.audio import Samples

_FULL_SCALE = 0.985
_HARMLESS_SECONDS = 0.0008
"""The total duration of clipped samples that is tolerated."""
_HISTOGRAM_BINS = 20
_SYLLABLE_SECONDS = 0.3
"""The longest that one syllable's samples stay above a fifth of its peak, in all."""


def is_clipped(samples: Samples, rate: int) -> bool:
    """Return whether the sound is clipped, even if it was later attenuated or compressed."""
    at_full_scale = int(np.count_nonzero(np.abs(samples) >= _FULL_SCALE))
    flat = _flat_top(samples) + _flat_top(-samples)
    return max(at_full_scale, flat, _rippled_top(samples, rate)) > _HARMLESS_SECONDS * rate


def _flat_top(samples: Samples) -> int:
    """Count the samples at the positive peak, or return 0 if they don't pile up there."""
    peak, upper = samples.max(), samples[samples > 0]
    is_top = upper > 0.995 * peak
    if is_top.all():  # Silence, or a square wave.
        return len(upper)
    # In a coarsely quantised recording, the band below the peak must include the next level.
    step = peak - upper[~is_top].max()
    band = upper[~is_top] >= peak - max(0.05 * peak, 2.5 * step)
    return int(is_top.sum()) if is_top.sum() > 1.5 * band.sum() else 0


def _rippled_top(samples: Samples, rate: int) -> int:
    """Count the samples in a hump near the top of the amplitude histogram, or return 0 if none.

    In unclipped speech, the histogram falls steadily as the amplitude rises. That takes several
    syllables: one steady vowel or hum is nearly a sine wave, whose histogram has a hump too.
    """
    counts, _ = np.histogram(np.abs(samples - np.median(samples)), _HISTOGRAM_BINS)
    low, middle, high = counts[4:8].mean(), counts[9:13].mean(), counts[14:].max()
    is_coarse, is_brief = not counts[:13].all(), counts[4:].sum() < _SYLLABLE_SECONDS * rate
    return int(high) if min(low, high) > 1.5 * middle and not (is_coarse or is_brief) else 0
