"""Analysing a source into what the search needs: its MFCCs, and its bursts of speech."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from huiyin.audio.decoders import Block
from huiyin.audio.pitch import PITCHES_A_SECOND, pitch_track
from huiyin.audio.sound import Sound, mono
from huiyin.audio.spectra import FRAMES_A_SECOND, Track, speech_levels
from huiyin.language import Dialect
from huiyin.recording.aligner.inputs import (
    AlignerInput,
    cepstra_and_level,
    checked_chain,
    with_deltas,
)
from huiyin.recording.transcript import Transcript

_WINDOW_SECONDS = 20
"""How much sound is analysed at once. Each window has its own threshold of speech."""
_DIGITAL_SILENCE_DB = -105
_LOUD_PERCENTILE = 97
_OVER_NOISE_DB, _WIDEST_RANGE_DB = 8, 55
"""Sound below a floor is ignored.

The floor is `_OVER_NOISE_DB` above the room's noise, but at most `_WIDEST_RANGE_DB` below the peak.
"""
_MIN_PEAK_DB = 15
"""A stretch of sound is speech if its peak is this far above that floor."""
_SPEECH_RANGE_DB = 22
"""A frame is part of a burst if it is at most this far below its stretch's peak."""
_AUDIBLE_RANGE_DB = 34
"""A frame is audible if it is at most this far below the peak of the softest speech."""
_SHORTEST_PAUSE_FRAMES, _SHORTEST_BURST_FRAMES = 24, 8
_LONGEST_BURST_FRAMES = 4_000
"""A longer sound with no pause, such as music, is divided, since a burst is scored all at once."""
_LONGEST_NOISE_FRAMES, _MIN_VOICE_SECONDS = 200, 0.04
"""A burst of fewer frames than this is noise, unless it is voiced for this many seconds."""
_LONGEST_CLIP_FRAMES, _CLIP_RANGE_DB = 400, 12
"""In a file of fewer frames than this, the floor is at least this many dB below the peak."""
_REACH_FRAMES = 80
"""A cut extends up to this far beyond its bursts to include weak sound, such as a creaky ending."""
_MARGIN_FRAMES = 50
"""The silence that a cut keeps before and after its audible sound."""


@dataclass(frozen=True, eq=False)
class Tape:
    """The analysis of one sound file, in frames of 5 ms. An hour takes 22 MB."""

    rate: int
    """The file's sample rate, in Hz."""
    seconds: float
    cepstra: NDArray[np.float16]
    """The MFCCs, shaped (frames, 13)."""
    level: NDArray[np.float16]
    """Each frame's level after pre-emphasis, in dBFS."""
    is_speech: NDArray[np.bool_]
    is_audible: NDArray[np.bool_]
    bursts: list[range]
    """The frames of each stretch of sound between two pauses."""

    @property
    def whole(self) -> "TapeSpan":
        return TapeSpan(self, range(len(self.bursts)))

    @property
    def audible_seconds(self) -> float:
        return int(self.is_audible.sum()) / FRAMES_A_SECOND

    def features(self, frames: range) -> Track:
        return with_deltas(self.cepstra[frames.start : frames.stop].astype(np.float64))


class TapeSpan(NamedTuple):
    """One or more consecutive bursts of a tape. `bursts` has their indexes."""

    tape: Tape
    bursts: range

    @property
    def speech_seconds(self) -> float:
        """Its length without its pauses."""
        return sum(len(self.tape.bursts[number]) for number in self.bursts) / FRAMES_A_SECOND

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
        reach = range(max(start - _REACH_FRAMES, earliest), min(stop + _REACH_FRAMES, latest))
        heard = reach.start + np.flatnonzero(self.tape.is_audible[reach.start : reach.stop])
        start, stop = int(heard[0]) - _MARGIN_FRAMES, int(heard[-1]) + _MARGIN_FRAMES
        return range(max(start, earliest), min(stop, latest))

    @property
    def times(self) -> tuple[float, float]:
        """Where its `frames` start and stop, in seconds."""
        frames = self.frames
        return frames.start / FRAMES_A_SECOND, min(frames.stop / FRAMES_A_SECOND, self.tape.seconds)

    def widened(self, side: int, gap_seconds: float) -> "TapeSpan | None":
        """Return the span with the burst before it (`side` 0) or after it (`side` -1) added.

        The result is `None` if there is no such burst within `gap_seconds`.
        """
        start, stop = self.bursts.start - (side == 0), self.bursts.stop + (side != 0)
        if start < 0 or stop > len(self.tape.bursts):
            return None
        first, second = (
            self.tape.bursts[start : start + 2] if side == 0 else self.tape.bursts[stop - 2 : stop]
        )
        is_near = second.start - first.stop < gap_seconds * FRAMES_A_SECOND
        return TapeSpan(self.tape, range(start, stop)) if is_near else None

    def aligner_input(self, transcript: Transcript, dialect: Dialect) -> AlignerInput:
        tape, frames, (start, stop) = self.tape, self.frames, self.times
        level = tape.level[frames.start : frames.stop].astype(np.float64)
        is_speech = tape.is_speech[frames.start : frames.stop]
        chain, features = checked_chain(transcript, stop - start, dialect), tape.features(frames)
        return AlignerInput(transcript, chain, tape.rate, stop - start, features, level, is_speech)


def tape_of(blocks: Iterable[Block]) -> Tape:
    """Analyse a sound of any length, holding under a minute of its samples at a time."""
    parts, samples, rate = [], 0, 1
    for sound in _windows(blocks):
        cepstra, level = cepstra_and_level(sound)
        is_loud, is_audible = _speech_and_audible(speech_levels(sound))
        is_speech = _without_noises(is_loud, sound)
        cepstra -= cepstra[is_speech].mean(axis=0) if is_speech.any() else cepstra.mean(axis=0)
        parts.append((cepstra.astype(np.float16), level.astype(np.float16), is_speech, is_audible))
        samples, rate = samples + len(sound.samples), sound.rate
    all_cepstra, levels, speech, audible = map(np.concatenate, zip(*parts, strict=True))
    return Tape(rate, samples / rate, all_cepstra, levels, speech, audible, _bursts(speech))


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


def _speech_and_audible(level: Track) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return two flags for each frame: whether it is speech, and whether it is audible.

    Each stretch above the room's noise is compared with its own peak, because a beep or another
    person may be far louder than the speaker. Digital silence from an editor doesn't count as the
    room's noise.
    """
    is_speech = np.zeros(len(level), bool)
    if not len(heard := level[level > _DIGITAL_SILENCE_DB]):
        return is_speech, is_speech
    quiet, loud = np.percentile(heard, [5, _LOUD_PERCENTILE])
    floor = max(quiet + _OVER_NOISE_DB, loud - _WIDEST_RANGE_DB)
    if len(level) < _LONGEST_CLIP_FRAMES:  # A trimmed clip has no silence to measure.
        floor = min(floor, loud - _CLIP_RANGE_DB)
    softest = loud
    for stretch in _bursts(level >= floor):
        own = level[stretch.start : stretch.stop]
        peak = min(np.percentile(own, _LOUD_PERCENTILE), loud)
        if peak >= min(floor + _MIN_PEAK_DB, loud - _SPEECH_RANGE_DB / 2):
            is_speech[stretch.start : stretch.stop] = own >= max(floor, peak - _SPEECH_RANGE_DB)
            softest = min(softest, peak)
    return is_speech, level >= max(floor, softest - _AUDIBLE_RANGE_DB)


def _without_noises(is_speech: NDArray[np.bool_], sound: Sound) -> NDArray[np.bool_]:
    """Unmark the short bursts that have no voice, such as a breath, a click or a turned page."""
    for burst in _bursts(is_speech):
        is_inside = burst.start > 0 and burst.stop < len(is_speech)
        if is_inside and len(burst) < _LONGEST_NOISE_FRAMES:
            start, stop = (
                frame * sound.rate // FRAMES_A_SECOND for frame in (burst.start, burst.stop)
            )
            pitches = pitch_track(Sound(sound.samples[start:stop], sound.rate))
            if np.count_nonzero(~np.isnan(pitches)) < _MIN_VOICE_SECONDS * PITCHES_A_SECOND:
                is_speech[burst.start : burst.stop] = False
    return is_speech


def _bursts(is_speech: NDArray[np.bool_]) -> list[range]:
    """Return the runs of flagged frames, joined across short pauses and without very short runs."""
    edges = np.flatnonzero(np.diff(is_speech, prepend=False, append=False)).reshape(-1, 2)
    bursts: list[range] = []
    for start, stop in edges.tolist():
        if bursts and start - bursts[-1].stop < _SHORTEST_PAUSE_FRAMES:
            start = bursts.pop().start
        bursts.append(range(start, stop))
    longest = _LONGEST_BURST_FRAMES
    parts = (burst[n : n + longest] for burst in bursts for n in range(0, len(burst), longest))
    return [part for part in parts if len(part) >= _SHORTEST_BURST_FRAMES]
