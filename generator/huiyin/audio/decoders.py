"""Decoding a sound file block by block: with libsndfile where it can, and else with ffmpeg."""

import io
import re
import shutil
import struct
import subprocess
from collections.abc import Generator, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO, NamedTuple

import numpy as np
import soundfile

from huiyin.audio import Samples
from huiyin.errors import HuiyinError


class _Raw(NamedTuple):
    """A mono telephone format with no header, which only a file's extension can name."""

    codec: str
    """libsndfile's name for it or, in lower case, ffmpeg's."""
    rate: int = 8_000


_RAW_FORMATS = {
    **dict.fromkeys((".sln", ".slin", ".sln8"), _Raw("PCM_16")),
    **{f".sln{khz}": _Raw("PCM_16", khz * 1000) for khz in (12, 16, 24, 32, 48)},
    ".sln44": _Raw("PCM_16", 44_100),
    **dict.fromkeys((".ulaw", ".mulaw", ".ul", ".ulw", ".mu", ".pcmu", ".g711u"), _Raw("ULAW")),
    **dict.fromkeys((".alaw", ".al", ".alw", ".pcma", ".g711a"), _Raw("ALAW")),
    ".g722": _Raw("g722", 16_000),
    ".vox": _Raw("VOX_ADPCM"),
    ".gsm": _Raw("GSM610"),
    ".g729": _Raw("g729"),
}
SOUND_EXTENSIONS = (
    *(".wav", ".flac", ".aiff", ".aif", ".aifc", ".bwf", ".w64", ".rf64", ".caf", ".au", ".wav16"),
    *(".mp3", ".ogg", ".opus", ".oga", ".m4a", ".aac", ".webm", ".weba", ".mka", ".wma"),
    *(".mp4", ".mov", ".mkv", ".3gp", ".3gpp", ".amr", ".awb", ".wav49", *_RAW_FORMATS),
)
"""The extensions of sound files. Where a take has several files, the earlier extension wins."""

_MP3_FRAME = re.compile(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb]")
_LONGEST_MP3_FRAME_BYTES = 1_441
_SIGNATURES = {
    "WAV": rb"(RIFF|RF64)....WAVE",
    "AIFF": rb"FORM....AIF",
    "CAF": rb"caff",
    "FLAC": rb"fLaC",
    "Ogg": rb"OggS",
    "M4A or MP4": rb"....(ftyp|moov|mdat|wide)",
    "WebM or Matroska": rb"\x1a\x45\xdf\xa3",
    "WMA": rb"\x30\x26\xb2\x75",
    "AMR": rb"#!AMR",
    "SILK": rb"\x02?#!SILK",
    "AAC": rb"\xff[\xf0\xf1\xf8\xf9]",
    "MP3": b"ID3|" + _MP3_FRAME.pattern,
}
"""How the files of each format start, so that a message can name a file's real format."""
_STREAMED_WAV = re.compile(rb"(RIFF....WAVE(?>.*?data))\0{4}(?!LIST|id3 |ID3 |$)", re.DOTALL)
"""Matches a WAV's header up to a size of 0, if sound comes after that all the same."""
_LONGEST_WAV_HEADER_BYTES = 4_096
_DEMUXERS = "wav,w64,aiff,caf,au,flac,ogg,mov,matroska,asf,amr,aac,mp3,g722,g729"
"""The formats that ffmpeg may read. A playlist would make it open other files and addresses."""
_BLOCK_SAMPLES = 1 << 19
_LOWEST_RATE, _HIGHEST_RATE = 4_000, 768_000
_UNKNOWN_LENGTH = 1 << 62
_LOUDEST = 1e6
"""The largest valid sample. Float files may exceed full scale, and some use the integer scale."""


class Block(NamedTuple):
    """Part of a sound file, with the file's rate in Hz and its comment."""

    channels: Samples
    """The samples, shaped (channels, samples)."""
    rate: int
    comment: str


def decoded_blocks(source: Path | bytes, extension: str = "") -> Iterator[Block]:
    """Yield the sound of a file, or of its bytes. Only a raw format needs its `extension`."""
    is_empty = True
    for block in _blocks(source, extension.lower()):
        if not (np.abs(block.channels).max() < _LOUDEST):
            raise HuiyinError("the sound is damaged.")
        if not _LOWEST_RATE <= block.rate <= _HIGHEST_RATE:
            raise HuiyinError(f"the sound is damaged: its sample rate is {block.rate:,} Hz.")
        is_empty = False
        yield block
    if is_empty:
        raise HuiyinError("the sound is empty or damaged.")


def declared_length(source: Path | bytes) -> tuple[float, int]:
    """Return the seconds, and the samples of all channels, that a header gives, or else zeros."""
    with suppress(OSError, soundfile.SoundFileError), _opened(source) as file:
        info = soundfile.info(_Unnamed(file))
        if info.frames < _UNKNOWN_LENGTH:
            return info.duration, info.frames * info.channels
    return 0, 0


def _opened(source: Path | bytes) -> BinaryIO:
    return source.open("rb") if isinstance(source, Path) else io.BytesIO(source)


def _blocks(source: Path | bytes, extension: str) -> Iterator[Block]:
    try:
        with _opened(source) as file:
            name = _format_name(start := file.read(12))
            raw = None if name == "WAV" else _RAW_FORMATS.get(extension)
            file.seek(0)
            samples_read = yield from _with_libsndfile(file, raw)
    except OSError as error:
        raise HuiyinError(f"can't be read: {error.strerror}.") from None
    if samples_read is None or not start or (name == "WAV" and _size(source) <= 44):
        return
    name = extension[1:].upper() if raw else name
    if not name and extension in (".raw", ".pcm"):
        raise HuiyinError(
            "raw samples don't give their rate. For 16 bits, name the file .sln (8 kHz) or .sln16."
        )
    if name == "SILK":
        raise HuiyinError("this is WeChat's SILK, which can't be read. Convert it to WAV.")
    if not shutil.which("ffmpeg"):
        raise HuiyinError(
            f"this is {name} sound that only ffmpeg can read. Install ffmpeg, or convert the "
            "file to a plain WAV."
            if name
            else "this is not a sound file that can be read."
        )
    if not (yield from _with_ffmpeg(source, raw, skipped=samples_read)):
        raise HuiyinError(
            f"this {name} file is damaged, or has no sound."
            if name
            else "this is not a sound file that can be read."
        )


def _size(source: Path | bytes) -> int:
    return source.stat().st_size if isinstance(source, Path) else len(source)


def _format_name(start: bytes) -> str:
    return next((name for name, sign in _SIGNATURES.items() if re.match(sign, start, re.S)), "")


def _with_libsndfile(file: BinaryIO, raw: _Raw | None) -> Generator[Block, None, int | None]:
    """Yield blocks. Return `None` if that was the whole sound, or else the samples given so far."""
    layout = (raw.rate, 1, raw.codec, "LITTLE" if raw.codec == "PCM_16" else None) if raw else ()
    samples_read = 0
    try:
        # With no name on the file object, soundfile can't take the format from a wrong extension.
        with soundfile.SoundFile(_Unnamed(file), "r", *layout, format=raw and "RAW") as sound:
            size = _BLOCK_SAMPLES // sound.channels
            while len(samples := sound.read(size, "float32", always_2d=True)):
                samples_read += len(samples)
                yield Block(np.ascontiguousarray(samples.T), sound.samplerate, sound.comment)
            is_whole = samples_read and (sound.format != "MP3" or _is_at_end(file))
    except (soundfile.SoundFileError, ValueError):
        return samples_read
    return None if is_whole else samples_read


class _Unnamed:
    """A binary file without its name.

    A WAV that was streamed may give its size as 0. That reads as the largest size, so that
    libsndfile goes on to the end of the file.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file, self.seek, self.tell = file, file.seek, file.tell
        streamed = _STREAMED_WAV.match(file.read(_LONGEST_WAV_HEADER_BYTES))
        self._header = streamed[1] + b"\xff" * 4 if streamed else b""
        file.seek(0)

    def read(self, size: int = -1) -> bytes:
        start, data = self._file.tell(), self._file.read(size)
        header = self._header[start : start + len(data)]
        return header + data[len(header) :] if header else data


def _is_at_end(file: BinaryIO) -> bool:
    """Return whether an MP3 was read to its end. libsndfile trusts a length that may be wrong."""
    rest = file.read(1 << 17)  # Tags may follow, but they don't have a frame's header so often.
    return len(_MP3_FRAME.findall(rest)) <= max(3, len(rest) / _LONGEST_MP3_FRAME_BYTES / 2)


def _with_ffmpeg(
    source: Path | bytes, raw: _Raw | None, *, skipped: int
) -> Generator[Block, None, bool]:
    """Yield the blocks after the first `skipped` samples, and return whether ffmpeg succeeded."""
    with ExitStack() as stack:
        if isinstance(source, bytes):  # An M4A's index may be at its end, so a pipe won't do.
            path = Path(stack.enter_context(TemporaryDirectory()), "sound")
            path.write_bytes(source)
            source = path
        command = [
            *("ffmpeg", "-nostdin", "-v", "quiet"),
            *("-protocol_whitelist", "file", "-format_whitelist", _DEMUXERS),
            *(("-f", raw.codec) if raw else ()),
            *("-i", f"file:{source.absolute()}", "-map", "0:a:0"),
            *("-af", f"atrim=start_sample={skipped}", "-c:a", "pcm_f32be", "-f", "au", "-"),
        ]
        ffmpeg = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE))
        stack.callback(ffmpeg.kill)
        assert ffmpeg.stdout
        if len(header := ffmpeg.stdout.read(24)) < 24:
            return False
        _, header_size, _, _, rate, channels = struct.unpack(">6I", header)
        notes = ffmpeg.stdout.read(header_size - 24).decode(errors="replace")
        comment = "".join(re.findall(r"(?im)^comment=([^\n\0]*)", notes))
        frame_bytes = 4 * channels
        while data := ffmpeg.stdout.read(_BLOCK_SAMPLES // channels * frame_bytes):
            samples = np.frombuffer(data, ">f4", len(data) // frame_bytes * channels)
            yield Block(samples.reshape(-1, channels).T.astype(np.float32, "C"), rate, comment)
        return ffmpeg.wait() == 0
