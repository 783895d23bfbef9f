"""A source's sound, reduced to what a search needs: its features, and its bursts of speech."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from huiyin.audio.decoders import Block
from huiyin.audio.sound import Sound, mono
from huiyin.audio.spectra import FRAMES_A_SECOND, Track, speech_levels
from huiyin.language import Dialect
from huiyin.recording.aligner.inputs import AlignerInput, cepstra_and_level, with_deltas
from huiyin.recording.aligner.states import chain_of
from huiyin.recording.transcript import Transcript

_WINDOW_SECONDS = 20
"""How much sound is analysed at once. Each window has its own threshold of speech."""
_DIGITAL_SILENCE_DB = -105
_LEAST_OVER_NOISE_DB, _MOST_UNDER_SPEECH_DB = 8, 30
_SHORTEST_PAUSE_FRAMES, _SHORTEST_BURST_FRAMES = 24, 8
_MARGIN_FRAMES = 60
"""The silence to keep on each side of a cut's speech."""


@dataclass(frozen=True, eq=False)
class Tape:
    """The analysis of one sound file, in frames of 5 ms. An hour takes 21 MB."""

    rate: int
    """The file's sample rate, in Hz."""
    seconds: float
    cepstra: NDArray[np.float16]
    """The MFCCs, shaped (frames, 13)."""
    level: NDArray[np.float16]
    """Each frame's level after pre-emphasis, in dBFS."""
    is_speech: NDArray[np.bool_]
    bursts: list[range]
    """The frames of each stretch of sound between two pauses."""

    @property
    def speech_seconds(self) -> float:
        return sum(map(len, self.bursts)) / FRAMES_A_SECOND

    def features(self, frames: range) -> Track:
        return with_deltas(self.cepstra[frames.start : frames.stop].astype(np.float64))


class Span(NamedTuple):
    """A run of a tape's bursts."""

    tape: Tape
    bursts: range

    @property
    def frames(self) -> range:
        """Its frames, with a margin on each side that stops short of any other burst."""
        bursts, first, last = self.tape.bursts, self.bursts[0], self.bursts[-1]
        start, stop = bursts[first].start, bursts[last].stop
        earliest = (2 * bursts[first - 1].stop + start) // 3 if first else 0
        latest = (
            (stop + 2 * bursts[last + 1].start) // 3
            if last + 1 < len(bursts)
            else len(self.tape.level)
        )
        return range(max(start - _MARGIN_FRAMES, earliest), min(stop + _MARGIN_FRAMES, latest))

    @property
    def times(self) -> tuple[float, float]:
        """Where its `frames` start and stop, in seconds."""
        frames = self.frames
        return frames.start / FRAMES_A_SECOND, min(frames.stop / FRAMES_A_SECOND, self.tape.seconds)

    def aligner_input(self, transcript: Transcript, dialect: Dialect) -> AlignerInput:
        tape, frames, (start, stop) = self.tape, self.frames, self.times
        level = tape.level[frames.start : frames.stop].astype(np.float64)
        is_speech = tape.is_speech[frames.start : frames.stop]
        chain, features = chain_of(transcript, dialect), tape.features(frames)
        return AlignerInput(transcript, chain, tape.rate, stop - start, features, level, is_speech)


def tape_of(blocks: Iterable[Block]) -> Tape:
    """Analyse a sound of any length, holding under a minute of its samples at a time."""
    parts, samples, rate = [], 0, 1
    for sound in _windows(blocks):
        cepstra, level = cepstra_and_level(sound)
        is_speech = _is_speech(speech_levels(sound))
        cepstra -= cepstra[is_speech].mean(axis=0) if is_speech.any() else cepstra.mean(axis=0)
        parts.append((cepstra.astype(np.float16), level.astype(np.float16), is_speech))
        samples, rate = samples + len(sound.samples), sound.rate
    all_cepstra, levels, speech = map(np.concatenate, zip(*parts, strict=True))
    return Tape(rate, samples / rate, all_cepstra, levels, speech, _bursts(speech))


def _windows(blocks: Iterable[Block]) -> Iterator[Sound]:
    """Yield the sound in mono, a window at a time. The last window also takes the remainder."""
    held, rate = None, 0
    for channels, rate, _ in blocks:
        held = channels if held is None else np.hstack([held, channels])
        while held.shape[1] >= 2 * (size := _WINDOW_SECONDS * rate):
            yield Sound(mono(held[:, :size]), rate)
            held = held[:, size:]
    if held is not None:
        yield Sound(mono(held), rate)


def _is_speech(level: Track) -> NDArray[np.bool_]:
    """Mark the frames that stand out from the room. An editor's digital silence is not the room."""
    if not len(heard := level[level > _DIGITAL_SILENCE_DB]):
        return np.zeros(len(level), bool)
    quiet, loud = np.percentile(heard, [5, 97])
    threshold = max(
        quiet + _LEAST_OVER_NOISE_DB, quiet + (loud - quiet) / 3, loud - _MOST_UNDER_SPEECH_DB
    )
    return np.asarray(level >= threshold)


def _bursts(is_speech: NDArray[np.bool_]) -> list[range]:
    edges = np.flatnonzero(np.diff(is_speech, prepend=False, append=False)).reshape(-1, 2)
    bursts: list[range] = []
    for start, stop in edges.tolist():
        if bursts and start - bursts[-1].stop < _SHORTEST_PAUSE_FRAMES:
            start = bursts.pop().start
        bursts.append(range(start, stop))
    return [burst for burst in bursts if len(burst) >= _SHORTEST_BURST_FRAMES]
