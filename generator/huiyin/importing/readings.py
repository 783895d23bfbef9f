"""Checking each match closely, and choosing one reading of each prompt."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from huiyin.audio.decoders import Block
from huiyin.errors import HuiyinError
from huiyin.importing.cutting import cut_out
from huiyin.importing.matching import Match
from huiyin.importing.names import folded, standing_of, without_take
from huiyin.importing.sources import SourceFile
from huiyin.importing.tape import Span, Tape
from huiyin.language import Dialect
from huiyin.progress import progress
from huiyin.recording.aligner.aligner import align
from huiyin.recording.aligner.inputs import check_length
from huiyin.recording.checks.comparing import find_faults, find_mismatches
from huiyin.recording.checks.measuring import measure, take_audio
from huiyin.recording.takes import Recording
from huiyin.recording.transcript import Transcript
from huiyin.script.prompts import Prompt

_LEAST_GAIN, _LEAST_GAIN_IN_ORDER, _LEAST_GAIN_IF_NAMED = 0.07, 0.03, -0.05
"""The least mean gain of a sure reading: by sound alone, in the script's order, and by name."""
_LEAST_MARGIN = 1.5
_WORD_GAP_FRAMES = 80
"""Sound that comes within this time of a Latin word at a prompt's edge is part of that word."""
_LEAST_SHARE_OF_LONGEST = 0.85
"""A shorter reading of a prompt with a Latin word may have broken off inside that word."""
_SOUND_FAULTS = ("clipped", "noisy", "start", "end")


class Reading(NamedTuple):
    """A stretch of a source, and the prompt that it seems to read."""

    prompt: Prompt
    source: SourceFile
    start: float
    stop: float
    """Where it lies in the source, in seconds."""
    doubt: str = ""
    """Why it may not be a whole and right reading, which rules it out."""
    flaw: str = ""
    """What is wrong with its sound, which makes another reading better."""


def checked_readings(
    matches: Sequence[Match],
    sources: Mapping[Tape, SourceFile],
    transcripts: Mapping[Prompt, Transcript],
    dialect: Dialect,
) -> list[Reading]:
    """Align each match, and put it through the checks that a build makes."""
    spans = list(_whole_spans(matches, transcripts))
    sounds = cut_out((sources[span.tape], *span.times) for span in spans)
    readings: list[Reading] = []
    recordings = {}
    for match, span, sound in zip(progress(matches, "Checking"), spans, sounds, strict=True):
        transcript = transcripts[match.prompt]
        reading = Reading(match.prompt, sources[span.tape], *span.times)
        try:
            _require_evidence(match, transcript)
            recording = _recording(reading, match, span, sound, transcript, dialect)
        except HuiyinError as error:
            reading = reading._replace(doubt=str(error))
        else:
            recordings[recording] = len(readings)
        readings.append(reading)

    mismatches = find_mismatches([*recordings])
    faults = find_faults([each for each in recordings if not mismatches[each]])
    for recording, index in recordings.items():
        readings[index] = readings[index]._replace(
            doubt=" ".join(fault.why for fault in mismatches[recording]),
            flaw=" ".join(f.why for f in faults.get(recording, ()) if f.kind in _SOUND_FAULTS),
        )
    return readings


def _whole_spans(
    matches: Sequence[Match], transcripts: Mapping[Prompt, Transcript]
) -> Iterator[Span]:
    """Yield each match's span. The search can't tell where a Latin word at its edge ends."""
    taken = {(m.span.tape, burst) for m in matches for burst in m.span.bursts}
    for (tape, bursts), prompt, *_ in matches:
        ends, items = [bursts[0], bursts[-1]], transcripts[prompt].items
        for side, step in ((0, -1), (-1, 1)):
            while isinstance(items[side], str) and _is_free_beside(tape, ends[side], step, taken):
                ends[side] += step
                taken.add((tape, ends[side]))
        yield Span(tape, range(ends[0], ends[1] + 1))


def _is_free_beside(tape: Tape, burst: int, step: int, taken: set[tuple[Tape, int]]) -> bool:
    first, second = sorted((burst, burst + step))
    if first < 0 or second == len(tape.bursts) or (tape, burst + step) in taken:
        return False
    return tape.bursts[second].start - tape.bursts[first].stop < _WORD_GAP_FRAMES


def _require_evidence(match: Match, transcript: Transcript) -> None:
    least = _LEAST_GAIN_IN_ORDER if match.is_in_order else _LEAST_GAIN
    if match.mean_gain < (_LEAST_GAIN_IF_NAMED if match.is_named else least):
        raise HuiyinError("it sounds only a little like its text.")
    if match.rival and match.margin < _LEAST_MARGIN:
        raise HuiyinError(f"it may just as well be {match.rival.id}.")
    if transcript.words and not (match.is_in_order or match.is_named):
        raise HuiyinError("it is out of order, and its Latin words can't be checked by sound.")


def _recording(
    reading: Reading,
    match: Match,
    span: Span,
    sound: Block,
    transcript: Transcript,
    dialect: Dialect,
) -> Recording:
    check_length(reading.stop - reading.start)
    labels, fit = align(span.aligner_input(transcript, dialect), match.model, dialect)
    measures = measure(take_audio(sound), labels, checks_ends=True)
    pauses, words = transcript.pauses, transcript.words
    return Recording(reading.prompt, reading.source.path, "", labels, pauses, measures, fit, words)


def best_readings(
    readings: Iterable[Reading], transcripts: Mapping[Prompt, Transcript]
) -> dict[Prompt, Reading]:
    """Return the last sure reading of each prompt, preferring one whose sound has no flaw."""
    by_prompt: dict[Prompt, list[Reading]] = {}
    for reading in readings:
        if not reading.doubt:
            by_prompt.setdefault(reading.prompt, []).append(reading)
    ranked = {p: _ranked(own, has_words=bool(transcripts[p].words)) for p, own in by_prompt.items()}
    best = {prompt: own.pop() for prompt, own in ranked.items()}
    # A script may have a text twice. A spare reading of one row then serves the other.
    spare: dict[Transcript, list[Reading]] = {}
    for prompt, own in ranked.items():
        spare.setdefault(transcripts[prompt], []).extend(own)
    for prompt, transcript in transcripts.items():
        if prompt not in best and spare.get(transcript):
            best[prompt] = spare[transcript].pop()._replace(prompt=prompt)
    return best


def _ranked(readings: list[Reading], *, has_words: bool) -> list[Reading]:
    """Sort one prompt's readings from the worst to the best. Numbered takes go by their numbers."""
    longest = max(each.stop - each.start for each in readings)
    first_seen: dict[tuple[str, str], int] = {}

    def key(reading: Reading) -> tuple[int, ...]:
        source = reading.source
        stem, take = without_take(folded(source.inner.stem))
        position = first_seen.setdefault(
            (source.name.removesuffix(source.inner.name), stem), len(first_seen)
        )
        is_whole = (
            not has_words or reading.stop - reading.start >= _LEAST_SHARE_OF_LONGEST * longest
        )
        return is_whole, not reading.flaw, standing_of(source.inner), position, take

    return sorted(readings, key=key)
