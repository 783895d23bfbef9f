"""Output formats for speech, and choosing one by its name or by a file extension."""

import io
import struct
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from huiyin.audio import Pcm
from huiyin.audio.encoders.g711 import TELEPHONE_RATE, Coding, coded
from huiyin.audio.encoders.lossy import LAME, LIBOPUS
from huiyin.audio.sound import Sound, from_pcm, to_pcm
from huiyin.errors import HuiyinError, blaming, quoted

LOWEST_RATE, HIGHEST_RATE = 8_000, 48_000


class Format(NamedTuple):
    """An output format. `write` turns samples and their rate into the bytes of a file."""

    name: str
    media_type: str
    write: Callable[[Pcm, int], bytes]
    rates: tuple[int, ...] = ()
    """The sample rates that the format supports, in Hz. Empty means any rate."""
    coding: Coding | None = None
    """The coding of each sample, if the file is just any `header` and then the samples."""
    header: Callable[[int, int], bytes] | None = None
    """Returns what comes before so many bytes of samples at a rate."""
    stream: Callable[[Iterable[Pcm], int], Iterator[bytes]] | None = None
    """Encodes chunks of samples at a rate as they come, if the format allows that."""


class Encoding(NamedTuple):
    """An output format with a sample rate."""

    format: Format
    rate: int | None = None
    """The rate in Hz. `None` keeps the sound's own, or the next higher one that is supported."""

    def rate_for(self, own: int) -> int:
        """Return the output rate for a sound whose own rate is `own`, in Hz."""
        if self.rate or not (rates := self.format.rates):
            return self.rate or own
        return next((each for each in rates if each >= own), rates[-1])

    def encode(self, samples: Pcm, rate: int) -> bytes:
        if (target := self.rate_for(rate)) != rate:
            samples = to_pcm(Sound(from_pcm(samples), rate).at_rate(target))
        return self.format.write(samples, target)


def _raw(name: str, media_type: str, coding: Coding) -> Format:
    return Format(name, media_type, partial(_samples_alone, coding), coding=coding)


def _samples_alone(coding: Coding, samples: Pcm, rate: int) -> bytes:
    return coded(samples, coding).tobytes()


def _wav(samples: Pcm, rate: int) -> bytes:
    """Return a 16-bit WAV file. libsndfile would take longer to write it than speaking takes."""
    return b"".join((_wav_header(samples.nbytes, rate), np.ascontiguousarray(samples).data))


def _wav_header(size: int, rate: int) -> bytes:
    layout = (16, 1, 1, rate, 2 * rate, 2, 16)
    return struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", 36 + size, b"WAVEfmt ", *layout, b"data", size)


def _encoded(container: str, codec: str, samples: Pcm, rate: int) -> bytes:
    file = io.BytesIO()
    soundfile.write(file, samples, rate, codec, format=container)
    return file.getvalue()


WAV = Format("wav", "audio/wav", _wav, coding=Coding.LINEAR, header=_wav_header)
FLAC = Format("flac", "audio/flac", partial(_encoded, "FLAC", "PCM_16"))
MP3 = Format("mp3", "audio/mpeg", LAME.whole, tuple(LAME.kilobits), stream=LAME.stream)
OPUS = Format("opus", "audio/ogg", LIBOPUS.whole, tuple(LIBOPUS.kilobits), stream=LIBOPUS.stream)
PCM = _raw("pcm", "application/octet-stream", Coding.LINEAR)
ULAW = _raw("ulaw", "audio/PCMU", Coding.ULAW)
ALAW = _raw("alaw", "audio/PCMA", Coding.ALAW)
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
    # These are FreeSWITCH's names.
    **{f"r{rate // 1000}": Encoding(PCM, rate) for rate in (8_000, 16_000, 24_000, 32_000)},
}
"""The encoding for each file extension. An extension is also accepted as a format name."""
_FIXED_RATE_NAMES = ("sln", "sln16", "wav16", "r8", "r16", "r24", "r32")


@blaming(cause="unknown format or rate")
def encoding_for(name: str | None, rate: int | None = None, path: Path | None = None) -> Encoding:
    """Return the encoding that a format's name, or else a file's extension, stands for."""
    extension = path.suffix[1:].lower() if path else ""
    key = (extension or WAV.name) if name is None else str(name).lower()
    if key not in EXTENSIONS:
        known = ", ".join(format.name for format in FORMATS)
        if name is None:
            raise HuiyinError.tr(
                "{path}: the extension {key} is not one of {known}.",
                path=path,
                key=quoted(key),
                known=known,
            )
        raise HuiyinError.tr(
            "the format {key} is not one of {known}.", key=quoted(key), known=known
        )
    format, usual_rate = EXTENSIONS[key]
    if extension == WAV.name and format in (ULAW, ALAW):
        format = Format(WAV.name, WAV.media_type, partial(_encoded, "WAV", format.name.upper()))
    elif (
        extension in EXTENSIONS
        and EXTENSIONS[extension].format.name != format.name
        and extension != "raw"
    ):
        raise HuiyinError.tr(
            "{path}: the extension doesn't fit the format {key}. Change one.", path=path, key=key
        )
    if fixed := next((each for each in (extension, key) if each in _FIXED_RATE_NAMES), None):
        usual_rate = EXTENSIONS[fixed].rate
        if rate not in (None, usual_rate):
            raise HuiyinError.tr(
                "{fixed} is always at {usual} Hz. Use pcm or wav for {rate}.",
                fixed=fixed,
                usual=usual_rate,
                rate=rate,
            )
    return Encoding(format, usual_rate if rate is None else checked_rate(rate, format))


def checked_rate(rate: object, format: Format = PCM) -> int:
    """Return a sample rate that a user gave, in Hz, if the format supports it."""
    if not (isinstance(rate, Integral) and LOWEST_RATE <= int(rate) <= HIGHEST_RATE):
        raise HuiyinError.tr(
            "the rate must be a whole number of Hz from {least} to {most}, not {rate}.",
            least=LOWEST_RATE,
            most=HIGHEST_RATE,
            rate=quoted(rate),
        )
    if format.rates and int(rate) not in format.rates:
        known = ", ".join(map(str, format.rates))
        raise HuiyinError.tr(
            "{format} has no rate of {rate} Hz. Use one of {known}.",
            format=format.name,
            rate=rate,
            known=known,
        )
    return int(rate)
