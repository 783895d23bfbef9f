"""Reading and writing sound files."""

import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from huiyin.audio import Pcm, Samples
from huiyin.errors import HuiyinError
from huiyin.files import read_bytes, replacing


@dataclass(frozen=True)
class Sound:
    samples: Samples
    rate: int
    comment: str = ""

    def at_rate(self, rate: int) -> Samples:
        import soxr

        if rate == self.rate:
            return self.samples
        return np.asarray(soxr.resample(self.samples, self.rate, rate), np.float32)


def read_sound(path: Path) -> Sound:
    """Return a file's sound, mixed to mono and with no DC offset."""
    try:
        with soundfile.SoundFile(io.BytesIO(read_bytes(path))) as file:
            channels = file.read(dtype="float32", always_2d=True)
            rate, comment = file.samplerate, file.comment
    except (soundfile.SoundFileError, ValueError):
        raise HuiyinError(f"{path}: this is not a sound file that can be read.") from None
    if not len(channels) or not np.isfinite(channels).all():
        raise HuiyinError(f"{path}: the sound is empty or damaged.")
    samples = channels.mean(axis=1)
    return Sound(samples - samples.mean(), rate, comment)


def write_wav(path: Path, samples: Pcm, rate: int, *, comment: str = "") -> None:
    # In memory first, because soundfile's callbacks would swallow a full disk's error.
    wav = io.BytesIO()
    with soundfile.SoundFile(wav, "w", rate, 1, "PCM_16", format="WAV") as sound:
        if comment:
            sound.comment = comment
        sound.write(samples)
    with replacing(path) as file:
        file.write(wav.getbuffer())


def to_pcm(samples: Samples) -> Pcm:
    return np.asarray(np.rint(samples * 32768).clip(-32768, 32767), np.int16)
