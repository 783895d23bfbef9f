"""The checks that need only one take: silence, clipping and cut-off ends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from huiyin.audio.clipping import is_clipped
from huiyin.audio.energy import energy_gain, mean_power
from huiyin.audio.pitch import PITCHES_A_SECOND, pitch_track, semitones
from huiyin.audio.sound import Sound, mono, read_channels
from huiyin.audio.spectra import FRAMES_A_SECOND, Track, is_loud, speech_levels
from huiyin.errors import HuiyinError
from huiyin.recording.folder import SYNTHETIC
from huiyin.recording.labels.syllables import Label
from huiyin.recording.takes import BadTakeError, Fault, Measures

_SILENT_POWER = 1e-8
_LEAST_RANGE = 6
"""In dB. A take whose level varies less holds only noise."""
_EDGES: dict[Literal["start", "end"], slice] = {"start": slice(4), "end": slice(-4, None)}
"""In frames."""
_QUIET_EDGE = 17
"""In dB under the speech. A take that starts or ends louder is cut off."""
_FEWEST_SILENT_FRAMES = 20
_FEWEST_PITCHES = 6
_MOST_UNLABELLED = 0.1


@dataclass(frozen=True, eq=False)
class TakeAudio:
    sound: Sound
    level: Track
    is_clipped: bool


def open_take(data: bytes) -> TakeAudio:
    try:
        channels, rate, comment = read_channels(data)
    except HuiyinError as error:
        raise BadTakeError(str(error)) from None
    sound = Sound(mono(channels), rate, comment)
    # Before the mix and the offset's removal, which would move the flat tops.
    clipped = is_clipped(channels[channels.var(axis=1).argmax()], rate)
    return TakeAudio(sound, speech_levels(sound), clipped)


def require_speech(take: TakeAudio) -> None:
    if mean_power(take.sound.samples) < _SILENT_POWER:
        raise BadTakeError("the recording is silent.")
    if np.ptp(np.percentile(take.level, [3, 99])) < _LEAST_RANGE:
        raise BadTakeError("the recording is silent but for a steady noise.")


def misses_speech(take: TakeAudio, labels: Sequence[Label]) -> bool:
    """Tell whether much of the loud sound lies outside the labels."""
    return bool(np.mean(~_labelled(take, labels)[is_loud(take.level)]) > _MOST_UNLABELLED)


def measure(take: TakeAudio, labels: Sequence[Label], *, checks_ends: bool) -> Measures:
    sound = take.sound
    speech = np.concatenate([sound.samples[label.start : label.stop] for label in labels])
    inside = _labelled(take, labels)
    if not inside.any() or not len(speech) or mean_power(speech) < _SILENT_POWER:
        raise BadTakeError("the recording is silent where its labels are.")
    loudness = 10 * np.log10(np.mean(10 ** (take.level[inside] / 10)))
    has_silence = np.count_nonzero(~inside) >= _FEWEST_SILENT_FRAMES
    snr_db = float(loudness - np.percentile(take.level[~inside], 20)) if has_silence else None

    faults = [Fault("clipped", "it is clipped. Lower the gain.")] * take.is_clipped
    if checks_ends:
        faults += _cut_ends(take.level - loudness, inside)
    speaker = sound.comment.partition(";")[0] if sound.comment.startswith(SYNTHETIC) else None
    return Measures(
        sound.rate,
        len(sound.samples),
        energy_gain(speech),
        speaker,
        snr_db,
        tuple(_pitches(sound, labels)),
        tuple(faults),
    )


def _labelled(take: TakeAudio, labels: Sequence[Label]) -> NDArray[np.bool_]:
    inside = np.zeros(len(take.level), bool)
    for label in labels:
        start, stop = (round(cut * FRAMES_A_SECOND / take.sound.rate) for cut in label[1:])
        inside[start:stop] = True
    return inside


def _cut_ends(level: Track, inside: NDArray[np.bool_]) -> Iterator[Fault]:
    """`level` is relative to the speech. A loud end that is in no syllable is a key's click."""
    noise = np.percentile(level, 3)
    for end, edge in _EDGES.items():
        if inside[edge].any() and level[edge].max() > max(-_QUIET_EDGE, noise + _LEAST_RANGE):
            yield Fault(end, f"it is cut off at the {end}. Leave a moment of silence there.")


def _pitches(sound: Sound, labels: Sequence[Label]) -> Iterator[tuple[float, float]]:
    track = semitones(pitch_track(sound))
    for label in labels:
        start, stop = (round(cut * PITCHES_A_SECOND / sound.rate) for cut in label[1:])
        voiced = track[start:stop][~np.isnan(track[start:stop])]
        if len(voiced) < _FEWEST_PITCHES:
            yield np.nan, np.nan
        else:
            first, second = map(np.median, np.array_split(voiced, 2))
            yield float(first), float(second)
