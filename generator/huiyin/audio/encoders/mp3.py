"""MP3 at a constant bit rate, by LAME."""

import struct
from collections.abc import Iterable, Iterator

from huiyin.audio import Pcm

_KILOBITS = {
    **dict.fromkeys((8_000, 11_025, 12_000), 32),
    **dict.fromkeys((16_000, 22_050, 24_000), 64),
    **dict.fromkeys((32_000, 44_100, 48_000), 160),
}
"""The bit rate in kbit/s for each sample rate, in the three families of MPEG 2.5, 2 and 1."""
RATES = tuple(_KILOBITS)
_QUALITY = 7
"""LAME's effort, from 9 to 0. This keeps the model of hearing, and leaves out noise shaping."""
_DELAY = 576
"""The samples of silence that LAME puts before the sound."""


def stream(chunks: Iterable[Pcm], rate: int) -> Iterator[bytes]:
    """Yield the MP3 frames that each chunk of samples completes, and then the last ones."""
    from lameenc import Encoder

    encoder = Encoder()
    encoder.silence()
    encoder.set_channels(1)
    encoder.set_in_sample_rate(rate)
    encoder.set_out_sample_rate(rate)
    encoder.set_bit_rate(_KILOBITS[rate])
    encoder.set_quality(_QUALITY)
    for samples in chunks:
        yield bytes(encoder.encode(samples.tobytes()))
    yield bytes(encoder.flush())


def whole(samples: Pcm, rate: int) -> bytes:
    """Return an MP3 file. Unlike a stream, it begins with a frame that gives its exact length."""
    frames = b"".join(stream([samples], rate))
    return _info_frame(frames, len(samples), rate) + frames


def _info_frame(frames: bytes, samples: int, rate: int) -> bytes:
    """Return a silent frame with Xing's and LAME's tags, by which a player trims the padding."""
    frame_samples, side_bytes = (1152, 17) if rate >= 32_000 else (576, 9)
    frame_bytes = frame_samples * _KILOBITS[rate] * 125 / rate
    count, size = round(len(frames) / frame_bytes), int(frame_bytes)
    header = frames[:2] + bytes([frames[2] & ~2, frames[3]])  # Clear the bit for a padding byte.
    seek_table = bytes(percent * 256 // 100 for percent in range(100))
    xing = struct.pack(">4sIII100sI", b"Info", 0b1111, count, size + len(frames), seek_table, 0)
    padding = count * frame_samples - _DELAY - samples
    lame = b"LAME3.100".ljust(21, b"\0") + (_DELAY << 12 | padding).to_bytes(3)
    return (header + bytes(side_bytes) + xing + lame).ljust(size, b"\0")
