"""Changing tempo but not pitch, by WSOLA (Verhelst and Roelands 1993)."""

import numpy as np

from huiyin.audio import Samples
from huiyin.audio.joins import window

_HOP_SECONDS = 0.012
_REACH_SECONDS = 0.007
"""How far a grain may be moved: half the period of a low voice."""


def stretched(samples: Samples, length: int, rate: int) -> Samples:
    """Return the sound stretched or compressed to `length` samples, at the same pitch.

    Grains are taken at even steps, and each is moved to where it best continues the previous one.
    """
    hop, reach = round(_HOP_SECONDS * rate), round(_REACH_SECONDS * rate)
    taper = np.hanning(2 * hop + 1)[:-1].astype(np.float32)
    result = np.zeros(length + 3 * hop, np.float32)
    centre = 0
    for position in range(0, length + hop, hop):
        if position:
            nominal = min(position * len(samples) // length, len(samples) - reach)
            continuation = window(samples, centre, centre + 2 * hop)
            around = window(samples, nominal - reach - hop, nominal + reach + hop)
            centre = nominal - reach + int(np.correlate(around, continuation * taper).argmax())
        result[position : position + 2 * hop] += window(samples, centre - hop, centre + hop) * taper
    return result[hop : hop + length]
