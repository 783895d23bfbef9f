"""A reading of a prompt in a source, and choosing the best of a prompt's readings."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from huiyin.importing.names import folded, standing_of, without_take
from huiyin.importing.sources import SourceFile
from huiyin.language.prompt import Prompt
from huiyin.messages import Message
from huiyin.recording.transcript import Transcript

_MIN_SHARE_OF_LONGEST = 0.82
"""A reading has probably broken off if it has less than this share of the longest one's speech."""
_MAX_LOST_GAIN, _MAX_EXTRA_SLIP_GAIN = 0.05, 150
"""The limits past which a reading counts as misread, compared with its prompt's other readings.

The first is how far its `gain` may be below the highest, and the second how far its `slip_gain` may
be above the lowest.
"""


class FoundReading(NamedTuple):
    """A stretch of a source, and the prompt that it seems to read."""

    prompt: Prompt
    source: SourceFile
    start: float
    stop: float
    """Where it lies in the source, in seconds."""
    doubt: Message | None = None
    """Why it may be incomplete or misread. A reading with a doubt is never imported."""
    flaw: Message | None = None
    """What is wrong with its sound, such as clipping. A reading with no flaw is preferred."""
    speech_seconds: float = 0
    gain: float = 0
    """Its `PromptMatch.mean_gain`."""
    slip_gain: float = 0
    """The `Slip.gain` of its likeliest misreading."""


def best_readings(
    readings: Iterable[FoundReading], transcripts: Mapping[Prompt, Transcript]
) -> list[FoundReading]:
    """Return the last sure reading of each prompt, preferring one whose sound has no flaw."""
    by_prompt: dict[Prompt, list[FoundReading]] = {}
    for reading in readings:
        if not reading.doubt:
            by_prompt.setdefault(reading.prompt, []).append(reading)
    ranked = {p: _ranked(own) for p, own in by_prompt.items()}
    best = {prompt: own.pop() for prompt, own in ranked.items()}
    # A script may have a text twice. A spare reading of one row then serves the other.
    spare: dict[Transcript, list[FoundReading]] = {}
    for prompt, own in ranked.items():
        spare.setdefault(transcripts[prompt], []).extend(own)
    for prompt, transcript in transcripts.items():
        if prompt not in best and spare.get(transcript):
            best[prompt] = spare[transcript].pop()._replace(prompt=prompt)
    return list(best.values())


def _ranked(readings: list[FoundReading]) -> list[FoundReading]:
    """Sort one prompt's readings from the worst to the best. Numbered takes go by their numbers."""
    longest = max(each.speech_seconds for each in readings)
    least_gain = max(each.gain for each in readings) - _MAX_LOST_GAIN
    most_slip_gain = min(each.slip_gain for each in readings) + _MAX_EXTRA_SLIP_GAIN
    first_seen: dict[tuple[str, str], int] = {}

    def key(reading: FoundReading) -> tuple[int, ...]:
        source = reading.source
        stem, take = without_take(folded(source.inner.stem))
        position = first_seen.setdefault(
            (source.name.removesuffix(source.inner.name), stem), len(first_seen)
        )
        is_whole = reading.speech_seconds >= _MIN_SHARE_OF_LONGEST * longest
        is_right = reading.gain >= least_gain and reading.slip_gain <= most_slip_gain
        return is_right, is_whole, not reading.flaw, standing_of(source.inner), position, take

    return sorted(readings, key=key)
