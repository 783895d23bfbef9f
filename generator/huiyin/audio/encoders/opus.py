"""Opus by libopus, in Ogg pages (RFC 3533 and RFC 7845)."""

import os
import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence

from huiyin.audio import Pcm

RATES = (8_000, 12_000, 16_000, 24_000, 48_000)
_BITS_A_SECOND = 56_000
"""The bit rate. It is high enough for speech that the encoder's least effort will do."""
_PACKETS_A_SECOND = 50
_CLOCK_RATE = 48_000
"""The rate at which Ogg counts the samples of Opus, whatever the sound's own."""
_FIRST_PAGE, _LAST_PAGE = 2, 4
_MOST_PACKET_BYTES = 1_275
_PACKETS_A_PAGE = 255 // (_MOST_PACKET_BYTES // 255 + 1)
"""The most packets that are sure to fit the 255 segments of a page."""
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def stream(chunks: Iterable[Pcm], rate: int) -> Iterator[bytes]:
    """Yield the Ogg pages that each chunk of samples completes, and then the last page."""
    from opuslib_next import Encoder

    encoder = Encoder(rate, 1, "audio")
    encoder.bitrate, encoder.complexity = _BITS_A_SECOND, 0
    packet_bytes, ticks = 2 * rate // _PACKETS_A_SECOND, _CLOCK_RATE // rate

    def packets_of(data: bytes) -> list[bytes]:
        """Encode as many whole packets as some 16-bit samples fill."""
        starts = range(0, len(data) - packet_bytes + 1, packet_bytes)
        return [encoder.encode(data[n : n + packet_bytes], packet_bytes // 2) for n in starts]

    ogg, delay = _Ogg(), encoder.lookahead
    head = struct.pack("<8sBBHIhB", b"OpusHead", 1, 1, delay * ticks, rate, 0, 0)
    tags = struct.pack("<8sI6sI", b"OpusTags", 6, b"huiyin", 0)
    pages = [ogg.page([head], 0, _FIRST_PAGE), ogg.page([tags], 0)]
    unsent, position = b"", 0
    for samples in chunks:
        packets = packets_of(unsent := unsent + samples.tobytes())
        unsent = unsent[len(packets) * packet_bytes :]
        for start in range(0, len(packets), _PACKETS_A_PAGE):
            some = packets[start : start + _PACKETS_A_PAGE]
            position += len(some) * _CLOCK_RATE // _PACKETS_A_SECOND
            pages.append(ogg.page(some, position))
        yield b"".join(pages)
        pages = []
    # Silence pushes out what the encoder holds back. The last position tells a player to drop it.
    unsent += bytes(2 * delay)
    packets = packets_of(unsent + bytes(-len(unsent) % packet_bytes))
    yield b"".join([*pages, ogg.page(packets, position + len(unsent) // 2 * ticks, _LAST_PAGE)])


def whole(samples: Pcm, rate: int) -> bytes:
    return b"".join(stream([samples], rate))


class _Ogg:
    """The writer of one logical stream's pages."""

    def __init__(self) -> None:
        self._serial, self._pages = os.urandom(4), 0

    def page(self, packets: Sequence[bytes], position: int, flags: int = 0) -> bytes:
        """Return the next page. `position` is the time at the end of its packets, at 48 kHz."""
        lacing = b"".join(b"\xff" * (len(p) // 255) + bytes([len(p) % 255]) for p in packets)
        before = struct.pack("<4sBBq4sI", b"OggS", 0, flags, position, self._serial, self._pages)
        after = b"".join([bytes([len(lacing)]), lacing, *packets])
        self._pages += 1
        return before + _checksum(before + bytes(4) + after) + after


def _checksum(page: bytes) -> bytes:
    """Return Ogg's CRC. It is zlib's with the bits in reverse order, and with no inversions."""
    crc = zlib.crc32(page.translate(_REVERSED_BITS), 0xFFFFFFFF) ^ 0xFFFFFFFF
    return crc.to_bytes(4).translate(_REVERSED_BITS)
