"""A bank's audio, decoded on first use into memory that forked processes share."""

import mmap
from itertools import accumulate

import numpy as np

from huiyin.audio import Pcm
from huiyin.audio.codecs import decode
from huiyin.audio.joins import Excerpt, Segment, cut_out, margin, window
from huiyin.audio.sound import from_pcm, to_pcm
from huiyin.wavebank.bank import Wavebank


class DecodedAudio:
    """The samples of a bank's clips, in one anonymous memory map that is filled on demand.

    The map uses no memory until it is written. There is no lock: two workers that decode a clip at
    once write the same samples, and a clip is marked as decoded only once it is complete.
    """

    def __init__(self, bank: Wavebank) -> None:
        self._bank, self._margin = bank, margin(bank.rate)
        lengths = (clip.cuts[-1] - clip.cuts[0] + 2 * self._margin for clip in bank.clips)
        self._starts = list(accumulate(lengths, initial=0))
        self._samples = np.frombuffer(mmap.mmap(-1, 2 * self._starts[-1] + 2), np.int16)
        self._is_decoded = mmap.mmap(-1, len(bank.clips) + 1)

    def segment(self, clip: int, start: int, stop: int) -> Segment:
        """Return syllables `start` to `stop` of a clip, ready to be joined."""
        return cut_out(*self._span(clip, start, stop), self._bank.rate)

    def excerpt(self, clip: int, start: int, stop: int) -> Excerpt:
        """Return syllables `start` to `stop` of a clip with a margin, for further processing."""
        sound, first, last = self._span(clip, start, stop)
        samples = from_pcm(sound[first - self._margin : last + self._margin])
        return Excerpt(samples, self._margin, self._margin + last - first)

    def _span(self, clip: int, start: int, stop: int) -> tuple[Pcm, int, int]:
        """Return a clip's samples, decoded if need be, and where two of its cuts lie in them."""
        cuts = self._bank.clips[clip].cuts
        sound = self._samples[self._starts[clip] : self._starts[clip + 1]]
        first = cuts[0] - self._margin
        if not self._is_decoded[clip]:
            samples = decode(self._bank.clips[clip].audio)
            sound[:] = to_pcm(window(samples, first, first + len(sound)))
            self._is_decoded[clip] = True
        return sound, cuts[start] - first, cuts[stop] - first
