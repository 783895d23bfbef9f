"""Cutting speech and joining it again without clicks."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from huiyin.audio import Pcm, Samples
from huiyin.audio.sound import to_pcm

_HALF_FADE_SECONDS = 0.004
_REACH_SECONDS = 0.004
"""How far `in_phase` may move a cut."""
_SMOOTHING_SECONDS = 0.003
_ATTACK_SECONDS, _DECAY_SECONDS = 0.012, 0.045


def half_fade(rate: int) -> int:
    """Return how many samples a join's crossfade extends on each side of its cut."""
    return round(_HALF_FADE_SECONDS * rate)


def window(samples: Samples, start: int, stop: int) -> Samples:
    """Return `samples[start:stop]`, with silence wherever that lies outside."""
    inside = samples[max(start, 0) : max(stop, 0)]
    before = min(max(-start, 0), stop - start)
    return np.pad(inside, (before, stop - start - before - len(inside)))


def in_phase(samples: Samples, cut: int, rate: int) -> int:
    """Return a cut moved to the nearby waveform peak, so that voiced takes join in phase."""
    reach, half = round(_REACH_SECONDS * rate), round(_SMOOTHING_SECONDS * rate / 2)
    around = window(samples, cut - reach - half, cut + reach + half + 1)
    return cut - reach + int(np.argmax(np.convolve(around, np.hanning(2 * half + 1), "valid")))


class Segment(NamedTuple):
    """The sound between two cuts, with a raised-cosine fade centred on each."""

    head: Pcm
    body: Pcm
    """The samples between the fades. This is a view of the source, copied only when joined."""
    tail: Pcm

    @property
    def length(self) -> int:
        """The distance from cut to cut, in samples."""
        return len(self.head) + len(self.body)


def cut_out(sound: Pcm, start: int, stop: int, rate: int) -> Segment:
    """Return the segment between two cuts, lengthened if it is shorter than one fade.

    `sound` must extend `margin(rate)` samples beyond each cut.
    """
    half, fade_in = half_fade(rate), _fade_in(rate)
    stop = max(stop, start + 2 * half)
    head = np.rint(sound[start - half : start + half] * fade_in).astype(np.int16)
    tail = np.rint(sound[stop - half : stop + half] * fade_in[::-1]).astype(np.int16)
    return Segment(head, sound[start + half : stop - half], tail)


def margin(rate: int) -> int:
    """Return how many samples `cut_out` may need beyond each cut."""
    return 3 * half_fade(rate)


class Excerpt(NamedTuple):
    """The samples between two cuts, plus a margin, for processing before they become a segment."""

    samples: Samples
    start: int
    stop: int

    def changed_to(self, samples: Samples) -> "Excerpt":
        """Return an excerpt of new samples, with the cuts scaled to their length."""
        start, stop = (cut * len(samples) // len(self.samples) for cut in (self.start, self.stop))
        return Excerpt(samples, start, stop)

    def tapered(self, rate: int, *, at_start: bool, at_end: bool) -> "Excerpt":
        """Fade a mid-phrase take in or out, so that it sounds natural beside a pause."""
        time = np.arange(len(self.samples), dtype=np.float32)
        gain = np.ones_like(time)
        if at_start:
            gain *= ((time - self.start) / (_ATTACK_SECONDS * rate)).clip(0, 1)
        if at_end:
            gain *= ((self.stop - time) / (_DECAY_SECONDS * rate)).clip(0, 1)
        return self._replace(samples=self.samples * gain)

    def segment(self, rate: int) -> Segment:
        samples = np.pad(self.samples, room := 2 * margin(rate))
        start, stop = (in_phase(samples, room + cut, rate) for cut in (self.start, self.stop))
        return cut_out(to_pcm(samples), start, stop, rate)


@lru_cache(64)
def silence(length: int, rate: int) -> Segment:
    """Return a silent segment of `length` samples, or of one fade if that is longer."""
    fade = np.zeros(2 * half_fade(rate), np.int16)
    return Segment(fade, np.broadcast_to(np.int16(0), max(length - len(fade), 0)), fade)


def joined(segments: Sequence[Segment]) -> Pcm:
    """Join segments by overlapping their fades. The last segment's tail is left out."""
    parts = [segments[0].head, segments[0].body]
    for before, segment in pairwise(segments):
        parts += (before.tail + segment.head, segment.body)
    return np.concatenate(parts)


@cache
def _fade_in(rate: int) -> Samples:
    """Return a raised-cosine fade-in.

    It and its reverse add up to just under 1, so that two rounded fades can't overflow 16 bits.
    """
    ramp = np.sin(np.linspace(0, np.pi / 2, 2 * half_fade(rate))) ** 2
    return np.asarray(ramp * (32766 / 32768), np.float32)
