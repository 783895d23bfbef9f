"""Decoding a sound file block by block, with libsndfile or with FFmpeg's libraries in PyAV."""

import io
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, groupby
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

import numpy as np
import soundfile

from huiyin.audio import Samples
from huiyin.errors import HuiyinError, needing_libraries, reason_of
from huiyin.messages import tr_later

if TYPE_CHECKING:
    from av import AudioFrame
    from av.container import InputContainer


class _Raw(NamedTuple):
    """A mono telephone format with no header, which only a file's extension can name."""

    codec: str
    """libsndfile's name for it or, in lower case, FFmpeg's."""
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

_LEFT_TO_FFMPEG = ("FLAC", "MP3", "OGG")
"""libsndfile opens these, but stops early in one that was piped, joined to another or damaged."""
_DEMUXERS = "wav,w64,aiff,caf,au,flac,ogg,mov,matroska,asf,amr,aac,mp3,g722,g729"
"""The formats that FFmpeg may read. A playlist would make it open other files and addresses."""
_UNREADABLE = tr_later("this is not a sound file that can be read, or it is damaged.")
_ADVICE = {
    **dict.fromkeys(
        (".raw", ".pcm"),
        tr_later(
            "raw samples don't give their rate. For 16 bits, name the file .sln (8 kHz) or .sln16."
        ),
    ),
    **dict.fromkeys(
        (".amr", ".aud", ".silk", ".slk"),
        tr_later("this is damaged, or is WeChat's SILK, which can't be read. Convert it to WAV."),
    ),
}
"""What to say about an unreadable file with each extension."""
_BLOCK_SAMPLES = 1 << 19
_LOWEST_RATE, _HIGHEST_RATE = 4_000, 768_000
_UNKNOWN_LENGTH = 1 << 62
_LOUDEST = 1e6
"""The largest valid sample. Float files may exceed full scale, and some use the integer scale."""
_MIN_WAV_SAMPLES = 256
"""FFmpeg takes the tags of an empty WAV for samples, so fewer than these count as no sound."""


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
            raise HuiyinError.tr("the sound is damaged.")
        if not _LOWEST_RATE <= block.rate <= _HIGHEST_RATE:
            raise HuiyinError.tr(
                "the sound is damaged: its sample rate is {rate:,} Hz.", rate=block.rate
            )
        is_empty = False
        yield block
    if is_empty:
        raise HuiyinError.tr("the sound is empty or damaged.")


def declared_length(source: Path | bytes) -> tuple[float, int]:
    """Return the seconds, and the samples of all channels, that a header gives, or else zeros."""
    with suppress(OSError, soundfile.SoundFileError), _opened(source) as file:
        info = soundfile.info(file)
        if info.frames < _UNKNOWN_LENGTH:
            return info.duration, info.frames * info.channels
    return 0, 0


def _opened(source: Path | bytes) -> BinaryIO:
    if isinstance(source, bytes):
        return io.BytesIO(source)
    file = io.FileIO(source)
    file.name = ""  # Both libraries would trust a wrong extension.
    return io.BufferedReader(file)


def _blocks(source: Path | bytes, extension: str) -> Iterator[Block]:
    try:
        with _opened(source) as file:
            if not file.seek(0, io.SEEK_END):
                return
            raw = _RAW_FORMATS.get(extension)
            if raw and _is_wav(file):
                raw = None
            rate = None
            if sound := _opened_by_libsndfile(file, raw):
                with sound:
                    # libsndfile finds no samples in a WAV whose header gives its length as 0.
                    if sound.frames and sound.format not in _LEFT_TO_FFMPEG:
                        yield from _with_libsndfile(sound)
                        return
                    rate = sound.samplerate  # FFmpeg would give all Opus at 48 kHz.
            yield from _with_ffmpeg(file, raw, rate, str(_ADVICE.get(extension, _UNREADABLE)))
    except OSError as error:
        raise HuiyinError.tr("can't be read: {reason}.", reason=reason_of(error)) from None


def _is_wav(file: BinaryIO) -> bool:
    """Return whether a file is a WAV. Telephone systems often name one after its codec."""
    with needing_libraries():
        import av

    file.seek(0)
    with suppress(av.FFmpegError), av.open(file, "r", "wav", metadata_errors="replace"):
        return True
    return False


def _opened_by_libsndfile(file: BinaryIO, raw: _Raw | None) -> soundfile.SoundFile | None:
    layout = (raw.rate, 1, raw.codec, "LITTLE" if raw.codec == "PCM_16" else None) if raw else ()
    file.seek(0)
    with suppress(soundfile.SoundFileError, ValueError):
        return soundfile.SoundFile(file, "r", *layout, format=raw and "RAW")
    return None


def _with_libsndfile(sound: soundfile.SoundFile) -> Iterator[Block]:
    size = _BLOCK_SAMPLES // sound.channels
    try:
        while len(samples := sound.read(size, "float32", always_2d=True)):
            yield Block(np.ascontiguousarray(samples.T), sound.samplerate, sound.comment)
    except soundfile.SoundFileError:
        raise HuiyinError.tr("the sound is damaged.") from None


def _with_ffmpeg(
    file: BinaryIO, raw: _Raw | None, rate: int | None, refusal: str
) -> Iterator[Block]:
    """Yield blocks at `rate` Hz, or else at the file's own. `refusal` is the message on failure."""
    with needing_libraries():
        import av

    file.seek(0)
    format = raw.codec if raw and raw.codec.islower() else None
    allowed = {"format_whitelist": _DEMUXERS}
    try:
        with av.open(file, "r", format, allowed, metadata_errors="replace") as container:
            if not container.streams.audio:
                return
            tags = container.streams.audio[0].metadata | container.metadata
            comment = {name.lower(): text for name, text in tags.items()}.get("comment", "")
            least = _MIN_WAV_SAMPLES if container.format.name == "wav" else 0
            for number, frame in enumerate(_regrouped(_frames(container), rate)):
                if number or frame.samples >= least:
                    samples = frame.to_ndarray().reshape(frame.samples, -1)
                    yield Block(samples.T.astype(np.float32, "C"), frame.rate, comment)
    except av.FFmpegError:
        raise HuiyinError(refusal) from None


def _frames(container: "InputContainer") -> Iterator["AudioFrame"]:
    """Decode the first track of sound. As a player does, pass over a bad packet or a torn end."""
    import av

    good = bad = 0
    with suppress(av.FFmpegError):
        for packet in container.demux(container.streams.audio[0]):
            try:
                yield from packet.decode()
                good += 1
            except av.FFmpegError:
                bad += 1
    if bad > 2 * good:
        raise HuiyinError.tr("the sound is damaged.")


def _regrouped(frames: Iterator["AudioFrame"], rate: int | None) -> Iterator["AudioFrame"]:
    """Gather frames into blocks of floats. The first frame sets the channels and default rate."""
    import av

    first = None
    # Files that were joined may differ in their form, and a resampler takes only one form.
    for _, run in groupby(frames, lambda each: (each.format.name, each.layout.name, each.rate)):
        start = next(run)
        first = first or start
        size = _BLOCK_SAMPLES // first.layout.nb_channels
        resampler = av.AudioResampler("flt", first.layout, rate or first.rate, size)
        for frame in chain([start], run, [None]):
            yield from resampler.resample(frame)
