"""Energy normalisation (Fung 2001, 4.4)."""

import math

import numpy as np

from huiyin.audio import Samples

SPEECH_POWER = 10 ** (-22 / 10)
"""The target mean power: -22 dBFS, which leaves headroom for the peaks of ordinary speech."""
CEILING = 0.85
"""The highest peak allowed. It is below 1 because lossy coding and resampling overshoot."""


def mean_power(samples: Samples) -> float:
    return float(np.mean(np.square(samples, dtype=np.float64)))


def energy_gain(speech: Samples, *, target_power: float = SPEECH_POWER) -> float:
    """Return the factor that brings speech to `target_power` (eq. 4.3).

    The factor is reduced if a peak would otherwise exceed `CEILING`.
    """
    return min(math.sqrt(target_power / mean_power(speech)), CEILING / float(np.abs(speech).max()))
