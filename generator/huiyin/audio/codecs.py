"""Compressing short clips, each so that it can be decoded alone."""

import io
import zlib
from typing import Literal

import numpy as np
import soundfile

from huiyin.audio import Samples
from huiyin.errors import HuiyinError

Codec = Literal["opus", "flac"]

_OPUS_RATES = (8_000, 12_000, 16_000, 24_000)
USUAL_KILOBITS, FEWEST_KILOBITS, MOST_KILOBITS = 72, 6, 256
"""Opus bit rates in kbit/s. libsndfile maps compression levels 1 to 0 onto the fewest to most."""


def stored_rate(recorded_rate: int, codec: Codec) -> int:
    """Return the sample rate to store, in Hz. Opus allows only a few, and 24 kHz suits speech."""
    if codec == "flac":
        return recorded_rate
    return next((rate for rate in _OPUS_RATES if rate >= recorded_rate), _OPUS_RATES[-1])


def encode(samples: Samples, rate: int, codec: Codec, kilobits: int = USUAL_KILOBITS) -> bytes:
    file = io.BytesIO()
    if codec == "opus":
        level = (MOST_KILOBITS - kilobits) / (MOST_KILOBITS - FEWEST_KILOBITS)
        soundfile.write(file, samples, rate, "OPUS", format="OGG", compression_level=level)
    else:
        soundfile.write(file, samples, rate, "PCM_16", format="FLAC")
    # The header's padding is a quarter of a syllable's size, and zlib removes nearly all of it.
    return zlib.compress(file.getvalue())


def decode(data: bytes) -> Samples:
    try:
        samples, _ = soundfile.read(io.BytesIO(zlib.decompress(data)), dtype="float32")
    except (zlib.error, soundfile.SoundFileError):
        raise HuiyinError.tr("the audio is damaged.") from None
    return np.asarray(samples, np.float32)
