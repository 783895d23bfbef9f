"""Trimming key clicks from a take fresh from the microphone, and checking it before labelling."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from huiyin.audio import Samples
from huiyin.audio.pitch import PITCHES_A_SECOND, pitch_track
from huiyin.audio.sound import Sound, mono
from huiyin.audio.spectra import FRAMES_A_SECOND, is_loud, speech_levels
from huiyin.errors import located
from huiyin.files.access import read_bytes
from huiyin.language.prompt import Prompt
from huiyin.messages import tr_later
from huiyin.recording.cache import digest
from huiyin.recording.checks.measuring import measure, open_take, require_speech
from huiyin.recording.labels.syllables import TIER, Label
from huiyin.recording.labels.textgrids import TextGrid
from huiyin.recording.takes import BadTakeError, Fault, Recording
from huiyin.script.script import speech_seconds

_MARGIN_SECONDS = 0.3
"""The silence to keep on each side of the speech."""
_SHORTEST_GAP_SECONDS = 0.06
"""Loud frames that are further apart than this belong to separate bursts."""
_LONGEST_CLICK_SECONDS = 0.15
_LEAST_VOICE_SECONDS = 0.06
_CLICK_REACH_SECONDS = 0.04
"""How long a click goes on ringing after it is too quiet to detect."""
_MOST_LENGTH_RATIO = 2.5
"""How many times as long or as short as its text suggests a foreign phrase's take may be."""


def trimmed(channels: Samples, rate: int) -> Samples:
    """Trim (channels, samples) to the speech plus a margin, which stops short of any click."""
    speech, clicks = _bursts(Sound(mono(channels), rate))
    if not speech:
        raise BadTakeError.tr("no speech was heard.")
    first, last = speech[0].start, speech[-1].stop
    margin, reach = round(_MARGIN_SECONDS * rate), round(_CLICK_REACH_SECONDS * rate)
    after_clicks = (min(c.stop + reach, (c.stop + first) // 2) for c in clicks if c.stop < first)
    before_clicks = (c.start - reach // 4 for c in clicks if c.start > last)
    return channels[:, max(0, first - margin, *after_clicks) : min([last + margin, *before_clicks])]


def unlabelled(prompt: Prompt, path: Path, data: bytes) -> Recording:
    """Measure a take that has no labels yet, treating all its speech as one label."""
    require_speech(audio := open_take(data, path.suffix))
    if not (speech := _bursts(audio.sound)[0]):
        raise BadTakeError.tr("no speech was heard.")
    labels = (Label(None, speech[0].start, speech[-1].stop),)
    measures = measure(audio, labels, checks_ends=True)
    return Recording(prompt, path, digest(data), labels, frozenset(), measures)


def foreign_recording(prompt: Prompt, path: Path, grid: TextGrid | None) -> Recording:
    """Measure the take of a foreign phrase. Only its length can be checked against its text.

    It is one label, which covers its speech or else all that `grid` labels.
    """
    data = read_bytes(path)
    with located(str(path)):
        recording = unlabelled(prompt, path, data)
    measures, [label] = recording.measures, recording.labels
    if given := [each for each in (grid.tiers.get(TIER, ()) if grid else ()) if each.text]:
        start, stop = (round(at * measures.rate) for at in (given[0].start, given[-1].stop))
        label = Label(None, start, stop)
    seconds, usual = recording.seconds_of(label), speech_seconds(prompt)
    if not usual / _MOST_LENGTH_RATIO < seconds < usual * _MOST_LENGTH_RATIO + 1:
        why = tr_later(
            "it doesn't match its text: it lasts {seconds:.1f} s, and not about {usual:.1f} s.",
            seconds=seconds,
            usual=usual,
        )
        measures = measures._replace(faults=(*measures.faults, Fault("mismatch", why)))
    return replace(recording, labels=(label,), measures=measures, has_given_labels=bool(given))


def _bursts(sound: Sound) -> tuple[list[range], list[range]]:
    """Return the sample ranges of speech, and those of clicks: short, unvoiced bursts."""
    loud = np.flatnonzero(is_loud(speech_levels(sound))) / FRAMES_A_SECOND
    voiced = np.flatnonzero(~np.isnan(pitch_track(sound))) / PITCHES_A_SECOND
    if len(voiced) < _LEAST_VOICE_SECONDS * PITCHES_A_SECOND:  # There is only background noise.
        return [], []
    speech: list[range] = []
    clicks: list[range] = []
    for run in np.split(loud, np.flatnonzero(np.diff(loud) > _SHORTEST_GAP_SECONDS) + 1):
        start, stop = run[0], run[-1] + 1 / FRAMES_A_SECOND
        voiced_seconds = np.count_nonzero((start <= voiced) & (voiced < stop)) / PITCHES_A_SECOND
        is_click = stop - start < _LONGEST_CLICK_SECONDS and voiced_seconds < _LEAST_VOICE_SECONDS
        samples = range(round(start * sound.rate), round(stop * sound.rate))
        (clicks if is_click else speech).append(samples)
    return speech, clicks
