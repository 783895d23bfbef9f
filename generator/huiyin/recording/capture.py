"""A take as it comes from a microphone: trimmed of key clicks, and checked before it has labels."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from huiyin.audio import Samples
from huiyin.audio.pitch import PITCHES_A_SECOND, pitch_track
from huiyin.audio.sound import Sound, mono
from huiyin.audio.spectra import FRAMES_A_SECOND, is_loud, speech_levels
from huiyin.errors import HuiyinError
from huiyin.recording.cache import digest
from huiyin.recording.checks.comparing import find_faults
from huiyin.recording.checks.measuring import measure, open_take, require_speech
from huiyin.recording.labels.syllables import Label
from huiyin.recording.takes import BadTakeError, Fault, Recording
from huiyin.script.prompts import Prompt

_MARGIN_SECONDS = 0.3
_SHORTEST_GAP_SECONDS = 0.06
_LONGEST_CLICK_SECONDS = 0.15
_LEAST_VOICE_SECONDS = 0.06
_CLICK_REACH_SECONDS = 0.04
"""A click rings on, too quietly to be found."""


def trimmed(channels: Samples, rate: int) -> Samples:
    """Keep the speech with a margin on each side, which stops short of any click there."""
    speech, clicks = _bursts(Sound(mono(channels), rate))
    if not speech:
        raise BadTakeError("no speech was heard.")
    first, last = speech[0].start, speech[-1].stop
    margin, reach = round(_MARGIN_SECONDS * rate), round(_CLICK_REACH_SECONDS * rate)
    after_clicks = (min(c.stop + reach, (c.stop + first) // 2) for c in clicks if c.stop < first)
    before_clicks = (c.start - reach // 4 for c in clicks if c.start > last)
    return channels[:, max(0, first - margin, *after_clicks) : min([last + margin, *before_clicks])]


def unlabelled(prompt: Prompt, path: Path, data: bytes) -> Recording:
    """Measure a take as if all its speech were one label."""
    require_speech(take := open_take(data))
    if not (speech := _bursts(take.sound)[0]):
        raise HuiyinError("no speech was heard.")
    labels = (Label(None, speech[0].start, speech[-1].stop),)
    measures = measure(take, labels, checks_ends=True)
    return Recording(prompt, path, digest(data), labels, frozenset(), measures)


def first_faults(recording: Recording, others: Sequence[Recording]) -> list[Fault]:
    """Find clipping, cut-off ends and noise. `others` show how quiet the room can be."""
    return find_faults([recording, *others])[recording]


def _bursts(sound: Sound) -> tuple[list[range], list[range]]:
    """Return the samples of each run of speech, and of each click: a short one with no voice."""
    loud = np.flatnonzero(is_loud(speech_levels(sound))) / FRAMES_A_SECOND
    voiced = np.flatnonzero(~np.isnan(pitch_track(sound))) / PITCHES_A_SECOND
    if len(voiced) < _LEAST_VOICE_SECONDS * PITCHES_A_SECOND:  # Only the room is loud.
        return [], []
    speech: list[range] = []
    clicks: list[range] = []
    for run in np.split(loud, np.flatnonzero(np.diff(loud) > _SHORTEST_GAP_SECONDS) + 1):
        start, stop = run[0], run[-1] + 1 / FRAMES_A_SECOND
        voice = np.count_nonzero((start <= voiced) & (voiced < stop)) / PITCHES_A_SECOND
        is_click = stop - start < _LONGEST_CLICK_SECONDS and voice < _LEAST_VOICE_SECONDS
        samples = range(round(start * sound.rate), round(stop * sound.rate))
        (clicks if is_click else speech).append(samples)
    return speech, clicks
