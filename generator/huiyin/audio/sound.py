"""Reading and writing sound files."""

import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from huiyin.audio import Pcm, Samples
from huiyin.audio.decoders import Block, declared_length, decoded_blocks
from huiyin.errors import HuiyinError, located
from huiyin.files.access import read_bytes, replacing

_MOST_SAMPLES = 1 << 27
"""The most samples to read: 46 minutes of mono at 48 kHz. A small compressed file can hold more."""
_LEAST_MIX_POWER = 10 ** (-2 / 10)
"""The least power of a usable mix of channels, relative to the loudest channel's (-2 dB)."""


@dataclass(frozen=True)
class Sound:
    """Mono samples, with their rate in Hz and the comment from their file."""

    samples: Samples
    rate: int
    comment: str = ""

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate

    def at_rate(self, rate: int) -> Samples:
        """Return the samples, resampled to `rate` Hz."""
        import soxr

        if rate == self.rate:
            return self.samples
        return np.asarray(soxr.resample(self.samples, self.rate, rate), np.float32)


def read_sound(path: Path) -> Sound:
    """Return a file's sound, in mono and with no DC offset."""
    data = read_bytes(path)
    with located(str(path)):
        channels, rate, comment = read_channels(data, path.suffix)
    return Sound(mono(channels), rate, comment)


def read_channels(data: bytes, extension: str = "") -> Block:
    """Return a whole sound file as one block. Only a raw format needs its `extension`."""
    too_long = HuiyinError.tr("the sound is too long. Split it with huiyin import.")
    if declared_length(data)[1] > _MOST_SAMPLES:
        raise too_long
    blocks, samples = [], 0
    for block in decoded_blocks(data, extension):
        blocks.append(block)
        if (samples := samples + block.channels.size) > _MOST_SAMPLES:
            raise too_long
    return blocks[0]._replace(channels=np.hstack([block.channels for block in blocks]))


def mono(channels: Samples) -> Samples:
    """Mix the channels, or use only the loudest if another is silent, weak or inverted."""
    channels = channels - channels.mean(axis=1, keepdims=True)
    mix: Samples = channels.mean(axis=0)
    loudest: Samples = channels[channels.var(axis=1).argmax()]
    return mix if mix.var() > _LEAST_MIX_POWER * loudest.var() else loudest


def write_wav(path: Path, samples: Pcm | Samples, rate: int, *, comment: str = "") -> None:
    # Encode in memory first, because soundfile's callbacks would hide a disk-full error.
    wav = wav_bytes(samples, rate, comment=comment)
    with replacing(path) as file:
        file.write(wav)


def wav_bytes(samples: Pcm | Samples, rate: int, *, comment: str = "") -> bytes:
    """Encode integers as 16-bit WAV and floats as 24-bit. Stereo is shaped (samples, channels)."""
    channels, depth = samples.size // len(samples), 16 if samples.dtype == np.int16 else 24
    wav = io.BytesIO()
    with soundfile.SoundFile(wav, "w", rate, channels, f"PCM_{depth}", format="WAV") as sound:
        if comment:
            sound.comment = comment
        sound.write(samples)
    return wav.getvalue()


def to_pcm(samples: Samples) -> Pcm:
    scaled = samples * 32768
    return np.rint(scaled, out=scaled).clip(-32768, 32767, out=scaled).astype(np.int16)


def from_pcm(samples: Pcm) -> Samples:
    return np.multiply(samples, 1 / 32768, dtype=np.float32)
