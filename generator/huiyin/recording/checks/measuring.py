"""The checks that need only one take: silence, clipping and cut-off ends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from huiyin.audio.clipping import is_clipped
from huiyin.audio.decoders import Block
from huiyin.audio.energy import energy_gain, mean_power
from huiyin.audio.pitch import PITCHES_A_SECOND, pitch_track, semitones
from huiyin.audio.sound import Sound, mono, read_channels
from huiyin.audio.spectra import FRAMES_A_SECOND, Track, is_loud, speech_levels
from huiyin.errors import HuiyinError
from huiyin.messages import tr_later
from huiyin.recording.checks.shapes import shapes_of
from huiyin.recording.folder import SYNTHETIC
from huiyin.recording.labels.syllables import Label
from huiyin.recording.takes import BadTakeError, Fault, Measures

_SILENT_POWER = 1e-8
_LEAST_RANGE_DB = 6
"""A take whose level varies by less than this holds only noise."""
_EDGES: dict[Literal["start", "end"], slice] = {"start": slice(4), "end": slice(-4, None)}
"""The frames at each end of a take that are checked for cut-off speech."""
_QUIET_EDGE_DB = 17
"""A take's ends must be this far below the level of its speech, or it counts as cut off."""
_FEWEST_SILENT_FRAMES = 20
"""The fewest unlabelled frames from which the noise level is estimated."""
_TRIMMED_SECONDS = 0.12
"""A take is trimmed if its labels come this near to both its ends."""
_FEWEST_PITCHES = 6
"""The fewest voiced frames from which a label's pitch is estimated."""
_MOST_UNLABELLED = 0.1
"""The largest fraction of a take's loud frames that may lie outside its labels."""


@dataclass(frozen=True, eq=False)
class TakeAudio:
    """A take's decoded sound, mixed to mono."""

    sound: Sound
    level: Track
    """The level of each frame, in dB of full scale."""
    is_clipped: bool


def open_take(data: bytes, extension: str) -> TakeAudio:
    """Decode the bytes of a sound file."""
    try:
        return take_audio(read_channels(data, extension))
    except HuiyinError as error:
        raise BadTakeError(str(error)) from None


def take_audio(block: Block) -> TakeAudio:
    channels, rate, comment = block
    sound = Sound(mono(channels), rate, comment)
    # Look at the loudest raw channel: mixing and removing the DC offset would move the flat peaks.
    clipped = is_clipped(channels[channels.var(axis=1).argmax()], rate)
    return TakeAudio(sound, speech_levels(sound), clipped)


def require_speech(audio: TakeAudio) -> None:
    if mean_power(audio.sound.samples) < _SILENT_POWER:
        raise BadTakeError.tr("the recording is silent.")
    is_steady = np.ptp(np.percentile(audio.level, [3, 99])) < _LEAST_RANGE_DB
    # A trimmed clip of one syllable can be just as steady, but it is short and voiced.
    if is_steady and (audio.sound.seconds > 1 or np.isnan(pitch_track(audio.sound)).all()):
        raise BadTakeError.tr("the recording is silent except for a steady noise.")


def misses_speech(audio: TakeAudio, labels: Sequence[Label]) -> bool:
    """Return whether much of the loud sound lies outside the labels."""
    return bool(np.mean(~_labelled(audio, labels)[is_loud(audio.level)]) > _MOST_UNLABELLED)


def measure(audio: TakeAudio, labels: Sequence[Label], *, checks_ends: bool) -> Measures:
    """Measure a labelled take. With `checks_ends`, also check whether it is cut off."""
    sound = audio.sound
    speech = np.concatenate([sound.samples[label.start : label.stop] for label in labels])
    inside = _labelled(audio, labels)
    if not inside.any() or not len(speech) or mean_power(speech) < _SILENT_POWER:
        raise BadTakeError.tr("the recording is silent where its labels are.")
    loudness = 10 * np.log10(np.mean(10 ** (audio.level[inside] / 10)))
    margins = labels[0].start, len(sound.samples) - labels[-1].stop
    is_trimmed = max(margins) < _TRIMMED_SECONDS * sound.rate
    # What a trimmed take has outside its labels is the edge of the speech, and not the room.
    is_silence = ~inside
    if is_trimmed:
        is_silence &= np.maximum.accumulate(inside) & np.maximum.accumulate(inside[::-1])[::-1]
    has_silence = np.count_nonzero(is_silence) >= _FEWEST_SILENT_FRAMES
    snr_db = float(loudness - np.percentile(audio.level[is_silence], 20)) if has_silence else None

    faults = [Fault("clipped", tr_later("it is clipped. Lower the gain."))] * audio.is_clipped
    if checks_ends:
        faults += _cut_off_ends(audio.level - loudness, inside)
    speaker = sound.comment.partition(";")[0] if sound.comment.startswith(SYNTHETIC) else None
    pitch = semitones(pitch_track(sound))
    return Measures(
        sound.rate,
        len(sound.samples),
        energy_gain(speech),
        speaker,
        snr_db,
        is_trimmed,
        tuple(_pitches(pitch, sound.rate, labels)),
        shapes_of(sound, pitch, [(label.start, label.stop) for label in labels]),
        tuple(faults),
    )


def _labelled(audio: TakeAudio, labels: Sequence[Label]) -> NDArray[np.bool_]:
    """Return a mask of the frames that lie inside a label."""
    inside = np.zeros(len(audio.level), bool)
    for label in labels:
        cuts = label.start, label.stop
        start, stop = (round(cut * FRAMES_A_SECOND / audio.sound.rate) for cut in cuts)
        inside[start:stop] = True
    return inside


def _cut_off_ends(level: Track, inside: NDArray[np.bool_]) -> Iterator[Fault]:
    """Yield a fault for each end of a take at which the speech is still loud.

    `level` is in dB relative to the speech. A loud end outside every label is only a key click.
    """
    noise = np.percentile(level, 3)
    for end, edge in _EDGES.items():
        if inside[edge].any() and level[edge].max() > max(-_QUIET_EDGE_DB, noise + _LEAST_RANGE_DB):
            why = (
                tr_later("it is cut off at the start. Leave a moment of silence there.")
                if end == "start"
                else tr_later("it is cut off at the end. Leave a moment of silence there.")
            )
            yield Fault(end, why)


def _pitches(track: Track, rate: int, labels: Sequence[Label]) -> Iterator[tuple[float, float]]:
    """Yield the median pitch of each half of each label's voiced frames, in semitones."""
    for label in labels:
        start, stop = (round(cut * PITCHES_A_SECOND / rate) for cut in (label.start, label.stop))
        voiced = track[start:stop][~np.isnan(track[start:stop])]
        if len(voiced) < _FEWEST_PITCHES:
            yield np.nan, np.nan
        else:
            first, second = map(np.median, np.array_split(voiced, 2))
            yield float(first), float(second)
