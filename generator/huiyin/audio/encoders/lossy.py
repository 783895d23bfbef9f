"""MP3 and Ogg Opus, written by PyAV. libsndfile can't lower its effort, so it is far slower."""

import io
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, cast

from huiyin.audio import Pcm
from huiyin.errors import needing_libraries

_BUFFER_BYTES = 2_048
"""How much FFmpeg writes at a time. To write each packet would take Python's lock far more."""


@dataclass(frozen=True, eq=False)
class LossyEncoder:
    """One of FFmpeg's encoders and the container that it writes to, by FFmpeg's names."""

    codec: str
    codec_options: dict[str, str]
    container: str
    container_options: dict[str, str]
    kilobits: Mapping[int, int]
    """The target bit rate in kbit/s for each sample rate that the codec supports."""

    def whole(self, samples: Pcm, rate: int) -> bytes:
        """Return a file, from which a player gets exactly as many samples."""
        file = io.BytesIO()
        for _ in self._writing(file, [samples], rate):
            pass
        return file.getvalue()

    def stream(self, chunks: Iterable[Pcm], rate: int) -> Iterator[bytes]:
        """Yield the bytes that each chunk of samples completes, and then the last ones."""
        written: list[bytes] = []
        # This file can't seek, so FFmpeg never goes back to bytes that have been sent.
        for _ in self._writing(SimpleNamespace(write=written.append), chunks, rate):
            yield b"".join(written)
            written.clear()

    def _writing(self, file: Any, chunks: Iterable[Pcm], rate: int) -> Iterator[None]:
        """Encode to a file, and pause after each chunk and after the end."""
        with needing_libraries():
            import av

        options = {"flush_packets": "0", **self.container_options}
        with av.open(file, "w", self.container, options, buffer_size=_BUFFER_BYTES) as output:
            stream = cast(av.AudioStream, output.add_stream(self.codec, rate, self.codec_options))
            stream.layout, stream.bit_rate = "mono", 1000 * self.kilobits[rate]
            output.start_encoding()
            position = 0
            for samples in filter(len, chunks):
                frame = av.AudioFrame.from_ndarray(samples.copy()[None], "s16", "mono")
                frame.rate, frame.pts = rate, position
                position += len(samples)
                output.mux(stream.encode(frame))
                yield
            # A last packet of nothing but padding would make an MP3 seem a little longer.
            output.mux([packet for packet in stream.encode(None) if packet.duration])
        yield


LAME = LossyEncoder(
    "libmp3lame",
    # The effort goes from 9 to 0. This keeps the model of hearing, and leaves out noise shaping.
    {"compression_level": "7"},
    "mp3",
    {"id3v2_version": "0"},
    {
        **dict.fromkeys((8_000, 11_025, 12_000), 32),
        **dict.fromkeys((16_000, 22_050, 24_000), 64),
        **dict.fromkeys((32_000, 44_100, 48_000), 160),
    },
)
LIBOPUS = LossyEncoder(
    "libopus",
    # The bit rate is high enough for speech that the least effort will do. Packets of 40 ms
    # halve the calls from Python, and then a target of 60 kbit/s comes out at about 56.
    {"compression_level": "0", "frame_duration": "40"},
    "ogg",
    # FFmpeg holds back the latest page, which by default has a whole second. This is in µs.
    {"page_duration": "200000"},
    dict.fromkeys((8_000, 12_000, 16_000, 24_000, 48_000), 60),
)
