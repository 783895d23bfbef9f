"""A bank's audio at the rates and in the codings that clients ask for, in shared memory."""

import mmap
import os
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import accumulate
from typing import IO
from weakref import WeakValueDictionary

import numpy as np

from huiyin.audio.codecs import decode
from huiyin.audio.encoders.g711 import TELEPHONE_RATE, codings_at
from huiyin.audio.joins import Excerpt, Segment, cut_out, in_codings, margin, window
from huiyin.audio.sound import Sound, from_pcm, to_pcm
from huiyin.wavebank.bank import Clip, ClipSpan, Wavebank

_USUAL_RATES = (TELEPHONE_RATE, 16_000, 24_000)
"""The sample rates that are kept besides the bank's own, in Hz."""
_SPARE_SAMPLES = 8
"""The room after each resampled clip, which rounding may need."""
_in_use: "WeakValueDictionary[int, DecodedAudio]" = WeakValueDictionary()
"""The audio of the banks that voices have, by the identity of their clips."""


class DecodedAudio:
    """The samples of a bank's clips, in one memory map that is filled on demand.

    Forked processes share the map, and it uses no memory until it is written. There is no lock: two
    workers that decode a clip at once write the same samples, and a clip is marked as ready only
    once it is complete.
    """

    def __init__(self, bank: Wavebank) -> None:
        self._clips, self._rate, self._margin = bank.clips, bank.rate, margin(bank.rate)
        lengths = (c.cuts[-1] + c.decay + self._margin - self._first(c) for c in bank.clips)
        self._starts = list(accumulate(lengths, initial=0))
        self.rates = {bank.rate, *_USUAL_RATES}
        """The sample rates at which `segment` gives takes, in Hz."""
        self.file: IO[bytes] | None = None
        """The file behind the map, if the audio was moved to one."""
        self._lay_out(mmap.mmap(-1, self._size))

    @staticmethod
    def of(bank: Wavebank) -> "DecodedAudio":
        """Return a bank's audio. All the grammars that one bank speaks share it."""
        return _in_use.get(id(bank.clips)) or _in_use.setdefault(id(bank.clips), DecodedAudio(bank))

    @cached_property
    def identity(self) -> tuple[int, ...]:
        """Numbers that are the same in any process that has loaded the same clips."""
        cuts = tuple((clip.cuts, clip.attack, clip.decay) for clip in self._clips)
        return self._rate, hash(cuts), zlib.crc32(b"".join(clip.audio for clip in self._clips))

    def move_to_file(self, file: IO[bytes] | None = None) -> None:
        """Keep the samples in a file with no name, which processes can share without forking.

        `file` is that of another process's audio with the same `identity`. By default it is new.
        """
        self.file = file or _nameless_file(self._size)
        self._lay_out(mmap.mmap(self.file.fileno(), self._size))

    def decode_all(self) -> None:
        """Decode every clip, and convert it for the telephone."""
        clips = range(len(self._clips))
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            unready = (clip for clip in clips if not self._is_ready[TELEPHONE_RATE][clip])
            for _ in threads.map(lambda clip: self._sounds(clip, TELEPHONE_RATE), unready):
                pass

    def segment(self, span: ClipSpan, rate: int) -> Segment:
        """Return a span at one of `rates`, ready to be joined."""
        first, last = (round(cut * rate / self._rate) for cut in self._cuts(span))
        return cut_out(self._sounds(span.clip, rate), first, last, rate)

    def excerpt(self, span: ClipSpan) -> Excerpt:
        """Return a span with a margin, for further processing."""
        (first, last), room = self._cuts(span), self._margin
        samples = self._sounds(span.clip, self._rate)[0][first - room : last + room]
        return Excerpt(from_pcm(samples), room, room + last - first, span.attack, span.decay)

    def _cuts(self, span: ClipSpan) -> tuple[int, int]:
        """Return where a span starts and stops in its clip's samples at the bank's rate."""
        first = self._first(clip := self._clips[span.clip])
        return clip.cuts[span.start] - span.attack - first, clip.cuts[
            span.stop
        ] + span.decay - first

    def _first(self, clip: Clip) -> int:
        """Return the first sample of a clip's audio that is kept."""
        return clip.cuts[0] - clip.attack - self._margin

    def _sounds(self, clip: int, rate: int) -> list[np.ndarray]:
        """Return a clip's samples at a rate in each coding, after making them if need be."""
        start, stop = self._start(clip, rate), self._start(clip + 1, rate)
        sounds = [samples[start:stop] for samples in self._samples[rate]]
        if not self._is_ready[rate][clip]:
            if rate == self._rate:
                first = self._first(self._clips[clip])
                samples = decode(self._clips[clip].audio)
            else:
                first, own = 0, self._sounds(clip, self._rate)[0]
                samples = Sound(from_pcm(own), self._rate).at_rate(rate)
            made = in_codings(to_pcm(window(samples, first, first + stop - start)), rate)
            for sound, codes in zip(sounds, made, strict=True):
                sound[:] = codes
            self._is_ready[rate][clip] = True
        return sounds

    def _start(self, clip: int, rate: int) -> int:
        """Return where a clip starts among all the samples at a rate."""
        spare = _SPARE_SAMPLES * clip * (rate != self._rate)
        return self._starts[clip] * rate // self._rate + spare

    @cached_property
    def _size(self) -> int:
        """The size of the map, in bytes. A sample takes two, and one more in each telephone law."""
        clips = len(self._clips)
        return sum(self._start(clips, r) * (len(codings_at(r)) + 1) + clips for r in self.rates)

    def _lay_out(self, memory: mmap.mmap) -> None:
        """Divide the map among the rates and codings. The 16-bit arrays go first, to be aligned."""
        clips, rates, used = len(self._clips), sorted(self.rates), 0

        def array(length: int, dtype: type) -> np.ndarray:
            nonlocal used
            values: np.ndarray = np.frombuffer(memory, dtype, length, used)
            used += values.nbytes
            return values

        self._samples = {rate: [array(self._start(clips, rate), np.int16)] for rate in rates}
        for rate, arrays in self._samples.items():
            arrays += [array(len(arrays[0]), np.uint8) for _ in codings_at(rate)[1:]]
        self._is_ready = {rate: array(clips, np.bool_) for rate in rates}


def _nameless_file(size: int) -> IO[bytes]:
    """Return a file of `size` zeros, which is in memory where the system allows that."""
    if hasattr(os, "memfd_create"):
        file: IO[bytes] = os.fdopen(os.memfd_create("huiyin"), "r+b")
    else:
        file = tempfile.TemporaryFile()  # noqa: SIM115
    file.truncate(size)
    return file
