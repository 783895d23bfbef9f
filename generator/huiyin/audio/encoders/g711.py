"""The telephone's codings of a sample in one byte: μ-law and A-law (ITU-T G.711)."""

import io
from enum import IntEnum
from functools import cache

import numpy as np
import soundfile

from huiyin.audio import Pcm

TELEPHONE_RATE = 8_000


class Coding(IntEnum):
    """How each sample is written. Sound in any of these can be cut and joined as bytes."""

    LINEAR = 0
    ULAW = 1
    ALAW = 2

    @property
    def width(self) -> int:
        """The bytes of one sample."""
        return 2 if self is Coding.LINEAR else 1


def codings_at(rate: int) -> tuple[Coding, ...]:
    """Return the codings in which takes are kept at a sample rate."""
    return tuple(Coding) if rate == TELEPHONE_RATE else (Coding.LINEAR,)


def coded(samples: Pcm, coding: Coding) -> np.ndarray:
    """Return samples in a coding. Linear ones are returned as they are."""
    return _codes(coding).take(samples.view(np.uint16)) if coding else samples


@cache
def _codes(coding: Coding) -> np.ndarray:
    """Return the byte for each 16-bit sample, indexed by the sample's bits."""
    every_sample, file = np.arange(1 << 16, dtype=np.uint16).view(np.int16), io.BytesIO()
    soundfile.write(file, every_sample, TELEPHONE_RATE, coding.name, format="RAW")
    return np.frombuffer(file.getvalue(), np.uint8)
