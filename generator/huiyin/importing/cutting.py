"""Cutting stretches out of a sound file, in one pass and at its own rate."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np

from huiyin.audio.decoders import Block
from huiyin.audio.sound import wav_bytes
from huiyin.errors import HuiyinError, located
from huiyin.importing.sources import SourceFile


def cut_out(spans: Iterable[tuple[SourceFile, float, float]]) -> Iterator[Block]:
    """Yield the sound of each span, which is a file with a start and a stop in seconds.

    The spans of one file must be consecutive, and in order of time.
    """
    for source, own in groupby(spans, lambda span: span[0]):
        with located(source.name):
            yield from _excerpts(source.blocks(), [(start, stop) for _, start, stop in own])


def _excerpts(blocks: Iterable[Block], spans: Sequence[tuple[float, float]]) -> Iterator[Block]:
    """Yield each span's sound. Seeking is not exact in every format, so all of it is decoded."""
    remaining, held, offset = iter(blocks), None, 0
    for start_seconds, stop_seconds in spans:
        held = held or next(remaining)
        start, stop = round(start_seconds * held.rate), round(stop_seconds * held.rate)
        parts, end = [held.channels], offset + held.channels.shape[1]
        while end < stop and (block := next(remaining, None)):
            if end <= start:
                parts, offset = [], end
            parts.append(block.channels)
            end += block.channels.shape[1]
        if end <= start:
            raise HuiyinError.tr("the sound ends before {start:.2f} s.", start=start_seconds)
        channels = np.hstack(parts) if len(parts) > 1 else parts[0]
        held, offset = held._replace(channels=channels[:, start - offset :]), start
        yield held._replace(channels=held.channels[:, : stop - start])


def take_bytes(excerpt: Block) -> bytes:
    """Return an excerpt as a WAV file, with its comment, which may mark it as synthetic."""
    channels, rate, comment = excerpt
    channels = channels[:1] if (channels == channels[0]).all() else channels
    return wav_bytes(channels.T / max(1, np.abs(channels).max()), rate, comment=comment)
