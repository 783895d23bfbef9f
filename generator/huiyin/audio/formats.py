"""Output formats for speech, and choosing one by its name or by a file extension."""

import io
import struct
from collections.abc import Callable
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from huiyin.audio import Pcm
from huiyin.audio.sound import Sound, from_pcm, to_pcm
from huiyin.errors import HuiyinError, quoted

LOWEST_RATE, HIGHEST_RATE = 8_000, 48_000
TELEPHONE_RATE = 8_000


class Format(NamedTuple):
    """An output format. `write` turns samples and their rate into the bytes of a file."""

    name: str
    media_type: str
    write: Callable[[Pcm, int], bytes]
    rates: tuple[int, ...] = ()
    """The sample rates that the format supports, in Hz. Empty means any rate."""
    is_slow: bool = False
    """Whether encoding a reply takes tens of milliseconds."""


class Encoding(NamedTuple):
    """An output format with a sample rate."""

    format: Format
    rate: int | None = None
    """The rate in Hz. `None` keeps the sound's own, or the next higher one that is supported."""

    def rate_for(self, own: int) -> int:
        """Return the output rate for a sound whose own rate is `own`, in Hz."""
        rates = self.format.rates or (own,)
        return self.rate or next((each for each in rates if each >= own), rates[-1])

    def encode(self, samples: Pcm, rate: int) -> bytes:
        if (target := self.rate_for(rate)) != rate:
            samples = to_pcm(Sound(from_pcm(samples), rate).at_rate(target))
        return self.format.write(samples, target)


def _pcm(samples: Pcm, rate: int) -> bytes:
    return samples.astype("<i2", copy=False).tobytes()


def _wav(samples: Pcm, rate: int) -> bytes:
    """Return a 16-bit WAV file. libsndfile would take longer to write it than speaking takes."""
    size, layout = samples.nbytes, struct.pack("<HHIIHH", 1, 1, rate, 2 * rate, 2, 16)
    header = struct.pack("<4sI8sI", b"RIFF", 36 + size, b"WAVEfmt ", len(layout))
    data = np.ascontiguousarray(samples, "<i2").data
    return b"".join((header, layout, b"data", struct.pack("<I", size), data))


def _encoded(container: str, codec: str, samples: Pcm, rate: int, **options: object) -> bytes:
    file = io.BytesIO()
    soundfile.write(file, samples, rate, codec, format=container, **options)
    return file.getvalue()


_MP3_RATES = (8_000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000)
_OPUS_RATES = (8_000, 12_000, 16_000, 24_000, 48_000)
_mp3 = partial(_encoded, "MP3", "MPEG_LAYER_III", bitrate_mode="CONSTANT", compression_level=0.6)
_opus = partial(_encoded, "OGG", "OPUS", compression_level=0.8)
"""The Opus writer, at 56 kbit/s. At much lower bit rates, encoding takes three times as long."""

WAV = Format("wav", "audio/wav", _wav)
FLAC = Format("flac", "audio/flac", partial(_encoded, "FLAC", "PCM_16"), is_slow=True)
MP3 = Format("mp3", "audio/mpeg", _mp3, _MP3_RATES, is_slow=True)
OPUS = Format("opus", "audio/ogg", _opus, _OPUS_RATES, is_slow=True)
PCM = Format("pcm", "application/octet-stream", _pcm)
ULAW = Format("ulaw", "audio/PCMU", partial(_encoded, "RAW", "ULAW"))
ALAW = Format("alaw", "audio/PCMA", partial(_encoded, "RAW", "ALAW"))
FORMATS = (WAV, FLAC, MP3, OPUS, PCM, ULAW, ALAW)

EXTENSIONS = {
    **{format.name: Encoding(format) for format in FORMATS},
    "ogg": Encoding(OPUS),
    "raw": Encoding(PCM),
    **dict.fromkeys(("ulaw", "mulaw", "ul", "pcmu"), Encoding(ULAW, TELEPHONE_RATE)),
    **dict.fromkeys(("alaw", "al", "pcma"), Encoding(ALAW, TELEPHONE_RATE)),
    # These are Asterisk's names. It assumes that audio/wav is 8 kHz, whatever the extension.
    "sln": Encoding(PCM, TELEPHONE_RATE),
    "sln16": Encoding(PCM, 16_000),
    "wav16": Encoding(WAV._replace(media_type=PCM.media_type), 16_000),
}
"""The encoding for each file extension. An extension is also accepted as a format name."""
_FIXED_RATE_NAMES = ("sln", "sln16", "wav16")


def encoding_for(name: str | None, rate: int | None = None, path: Path | None = None) -> Encoding:
    """Return the encoding that a format's name, or else a file's extension, stands for."""
    extension = path.suffix[1:].lower() if path else ""
    key = (extension or WAV.name) if name is None else str(name).lower()
    if key not in EXTENSIONS:
        known = ", ".join(format.name for format in FORMATS)
        what = f"{path}: the extension" if name is None else "the format"
        raise HuiyinError(f"{what} {quoted(key)} is not one of {known}.")
    format, usual_rate = EXTENSIONS[key]
    if extension == WAV.name and format in (ULAW, ALAW):
        format = WAV._replace(write=partial(_encoded, "WAV", format.name.upper()))
    elif (
        extension in EXTENSIONS
        and EXTENSIONS[extension].format.name != format.name
        and extension != "raw"
    ):
        raise HuiyinError(f"{path}: the extension doesn't fit the format {key}. Change one.")
    if fixed := next((each for each in (extension, key) if each in _FIXED_RATE_NAMES), None):
        usual_rate = EXTENSIONS[fixed].rate
        if rate not in (None, usual_rate):
            raise HuiyinError(f"{fixed} is always at {usual_rate} Hz. Use pcm or wav for {rate}.")
    return Encoding(format, usual_rate if rate is None else _checked_rate(rate, format))


def _checked_rate(rate: object, format: Format) -> int:
    if not (isinstance(rate, Integral) and LOWEST_RATE <= int(rate) <= HIGHEST_RATE):
        raise HuiyinError(
            f"the rate must be a whole number of Hz from {LOWEST_RATE} to {HIGHEST_RATE}, "
            f"not {quoted(rate)}."
        )
    if format.rates and int(rate) not in format.rates:
        known = ", ".join(map(str, format.rates))
        raise HuiyinError(f"{format.name} has no rate of {rate} Hz. Use one of {known}.")
    return int(rate)
