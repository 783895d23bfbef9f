"""Aligning each match closely, to tell a whole and right reading from one that is nearly so."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Literal, NamedTuple

from huiyin.errors import HuiyinError
from huiyin.importing.cutting import cut_out
from huiyin.importing.matching import PromptMatch
from huiyin.importing.readings import FoundReading
from huiyin.importing.sources import SourceFile
from huiyin.importing.tape import Tape, TapeSpan
from huiyin.language import Dialect
from huiyin.progress import progress
from huiyin.recording.aligner.aligner import align
from huiyin.recording.checks.comparing import find_faults, find_mismatches
from huiyin.recording.checks.measuring import measure, take_audio
from huiyin.recording.labels.syllables import Label
from huiyin.recording.takes import Fit, Recording
from huiyin.recording.transcript import Transcript
from huiyin.script.prompts import Prompt

_LEAST_GAIN, _LEAST_GAIN_IN_ORDER, _LEAST_GAIN_IF_NAMED = 0.07, 0.02, -0.05
"""The least mean gain of a sure reading: by sound alone, in the script's order, and by name."""
_LEAST_MARGIN, _LEAST_MARGIN_WITH_WORDS = 1.5, 20
"""The least `PromptMatch.margin` of a sure reading, and of a stray one with a Latin word."""
_OTHER_DIGIT_GAIN, _MOST_WITH_OTHER_DIGITS, _FEWEST_WITH_OTHER_DIGITS = 200, 0.4, 4
"""If a greater share of the whole readings have another digit, they are of another script."""
_WORD_GAP_SECONDS = 0.4
"""Speech that comes this near a Latin word at a prompt's edge is part of that word."""
_LONGEST_LETTER_SECONDS = 0.3
_PHRASE_GAP_SECONDS = 4
"""The longest pause across which a reading that lacks its start or its end may find it."""
_SOUND_FAULTS = ("clipped", "noisy", "start", "end")
_SIDES: dict[Literal["start", "end"], int] = {"start": 0, "end": -1}


class _Aligned(NamedTuple):
    """A span with its labels and their fit, or with neither if its length rules its text out."""

    span: TapeSpan
    labels: tuple[Label, ...] = ()
    fit: Fit | None = None

    @property
    def misfit(self) -> float:
        """The misfit for each second of speech."""
        return sum(self.fit.misfits) / self.span.speech_seconds if self.fit else math.inf

    def slip_gain(self, *kinds: str) -> float:
        slips = self.fit.slips if self.fit else ()
        return max((slip.gain for slip in slips if slip.kind in kinds), default=0)


def checked_readings(
    matches: Sequence[PromptMatch],
    sources: Mapping[Tape, SourceFile],
    transcripts: Mapping[Prompt, Transcript],
    dialect: Dialect,
) -> list[FoundReading]:
    """Align each match, and put it through the checks that a build makes."""
    taken = {(match.span.tape, burst) for match in matches for burst in match.span.bursts}
    aligned = [
        _aligned(match, transcripts[match.prompt], taken, dialect)
        for match in progress(matches, "Aligning")
    ]
    sounds = cut_out((sources[each.span.tape], *each.span.times) for each in aligned)
    is_other_script = _is_other_script(aligned)
    readings: list[FoundReading] = []
    index_of = {}
    for match, each, sound in zip(progress(matches, "Checking"), aligned, sounds, strict=True):
        span, labels, fit = each
        prompt, source, transcript = match.prompt, sources[span.tape], transcripts[match.prompt]
        reading = FoundReading(
            prompt, source, *span.times, speech_seconds=span.speech_seconds, gain=match.mean_gain
        )
        try:
            _require_evidence(match, transcript)
            if is_other_script:
                raise HuiyinError("so many digits differ that this seems to be another script.")
            if not fit:
                raise HuiyinError("it is far too short or too long for its text.")
            if _has_overlong_word(each, transcript):
                raise HuiyinError("it has more speech than its Latin words can account for.")
            measures = measure(take_audio(sound), labels, checks_ends=True)
        except HuiyinError as error:
            readings.append(reading._replace(doubt=str(error)))
            continue
        pauses, words = transcript.pauses, transcript.words
        recording = Recording(prompt, source.path, "", labels, pauses, measures, fit, words)
        index_of[recording] = len(readings)
        readings.append(reading._replace(slip_gain=each.slip_gain("start", "end", "syllable")))

    for recording, (doubt, flaw) in _verdicts([*index_of]).items():
        index = index_of[recording]
        readings[index] = readings[index]._replace(doubt=doubt, flaw=flaw)
    return readings


def _is_other_script(aligned: Sequence[_Aligned]) -> bool:
    """Return whether the readings seem to be of the same sentences, but with other numbers.

    The model has then learned wrong digits, and can't be trusted to confirm the right ones.
    """
    whole = [each.fit for each in aligned if each.fit and not each.slip_gain(*_SIDES)]
    count = sum(any(s.heard and s.gain > _OTHER_DIGIT_GAIN for s in fit.slips) for fit in whole)
    return count >= max(_FEWEST_WITH_OTHER_DIGITS, _MOST_WITH_OTHER_DIGITS * len(whole))


def _verdicts(recordings: Sequence[Recording]) -> dict[Recording, tuple[str, str]]:
    """Return each take's `FoundReading.doubt` and `FoundReading.flaw`."""
    doubts = {
        r: " ".join(f.why for f in faults) for r, faults in find_mismatches(recordings).items()
    }
    sure = {replace(each, fit=None): each for each in recordings if not doubts[each]}
    flaws = {
        sure[each]: " ".join(fault.why for fault in faults if fault.kind in _SOUND_FAULTS)
        for each, faults in find_faults([*sure]).items()
    }
    return {each: (doubts[each], flaws.get(each, "")) for each in recordings}


def _aligned(
    match: PromptMatch, transcript: Transcript, taken: set[tuple[Tape, int]], dialect: Dialect
) -> _Aligned:
    """Align a match, with any free burst beside it that the coarse search should have included.

    That search can't tell where a Latin word ends, and may pass over a first or last short phrase.
    `taken` has the bursts that belong to a match, and gains those that are added.
    """

    def attempt(span: TapeSpan) -> _Aligned:
        with suppress(HuiyinError):
            return _Aligned(
                span, *align(span.aligner_input(transcript, dialect), match.model, dialect)
            )
        return _Aligned(span)

    def widened(span: TapeSpan, side: int, gap_seconds: float) -> TapeSpan | None:
        wider = span.widened(side, gap_seconds)
        return wider if wider and (span.tape, wider.bursts[side]) not in taken else None

    best = attempt(match.span)
    for kind, side in _SIDES.items():
        if isinstance(transcript.items[side], str):
            while wider := widened(best.span, side, _WORD_GAP_SECONDS):
                if _has_overlong_word(other := attempt(wider), transcript):
                    break
                best = other
        else:
            other = best
            while other.slip_gain(kind) and (
                wider := widened(other.span, side, _PHRASE_GAP_SECONDS)
            ):
                if (other := attempt(wider)).misfit < best.misfit and not other.slip_gain(kind):
                    best = other
    taken.update((best.span.tape, burst) for burst in best.span.bursts)
    return best


def _has_overlong_word(aligned: _Aligned, transcript: Transcript) -> bool:
    """Return whether a Latin word, which fits any speech, has taken more than it could need."""
    return any(
        (label.stop - label.start) / aligned.span.tape.rate
        > _LONGEST_LETTER_SECONDS * (len(item) + 2)
        for label, item in zip(aligned.labels, transcript.items, strict=False)
        if isinstance(item, str)
    )


def _require_evidence(match: PromptMatch, transcript: Transcript) -> None:
    least = _LEAST_GAIN_IN_ORDER if match.is_in_order else _LEAST_GAIN
    if match.mean_gain < (_LEAST_GAIN_IF_NAMED if match.is_named else least):
        raise HuiyinError("it sounds only a little like its text.")
    if match.rival and match.margin < _LEAST_MARGIN:
        raise HuiyinError(f"it may just as well be {match.rival.id}.")
    is_distinct = match.margin >= _LEAST_MARGIN_WITH_WORDS
    if transcript.words and not (match.is_in_order or match.is_named or is_distinct):
        raise HuiyinError("it is out of order, and its Latin words can't be checked by sound.")
