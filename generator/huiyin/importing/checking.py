"""Aligning each match in full, to check that it is a complete and correct reading of its prompt."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, takewhile
from typing import Literal, NamedTuple

from huiyin.errors import HuiyinError
from huiyin.importing.cutting import cut_out
from huiyin.importing.matching import PromptMatch
from huiyin.importing.readings import FoundReading
from huiyin.importing.sources import SourceFile
from huiyin.importing.tape import Tape, TapeSpan
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.messages import Message, joined, tr_later
from huiyin.progress import progress
from huiyin.recording.aligner.aligner import align
from huiyin.recording.checks.comparing import find_faults, find_mismatches
from huiyin.recording.checks.measuring import measure, take_audio
from huiyin.recording.labels.syllables import Label
from huiyin.recording.takes import BadTakeError, Fit, Recording
from huiyin.recording.transcript import Transcript

_MIN_GAIN, _MIN_GAIN_IN_ORDER, _MIN_GAIN_IF_NAMED = 0.07, 0.02, -0.05
"""The lowest `PromptMatch.mean_gain` that is accepted.

The first applies if the sound is the only evidence, the second if the reading is in the script's
order, and the third if the file's name gives its prompt.
"""
_MIN_MARGIN, _MIN_MARGIN_WITH_WORDS = 1.5, 20
"""The lowest `PromptMatch.margin` that is accepted.

The second applies to a prompt with a Latin word, if neither the order nor a file's name supports
it.
"""
_OTHER_DIGIT_GAIN, _MAX_WITH_OTHER_DIGITS, _MIN_WITH_OTHER_DIGITS = 200, 0.4, 4
"""The thresholds at which the recordings are taken to be of another script.

A reading has another digit if that digit fits better by over `_OTHER_DIGIT_GAIN`, in log
likelihood. The other two are the share and the number of the readings that must have one.
"""
_WORD_GAP_SECONDS = 0.4
"""If a prompt starts or ends with a Latin word, a burst within this time is part of that word."""
_LONGEST_LETTER_SECONDS = 0.3
_PHRASE_GAP_SECONDS = 4
"""If a reading lacks its start or its end, that is looked for across pauses up to this long."""
_MAX_ADDED_BURSTS = 3
_SOUND_FAULTS = ("clipped", "noisy", "start", "end")
_SIDES: dict[Literal["start", "end"], int] = {"start": 0, "end": -1}


class _Aligned(NamedTuple):
    """A span with its labels and their fit. It has neither if it can't be aligned to its text."""

    span: TapeSpan
    labels: tuple[Label, ...] = ()
    fit: Fit | None = None

    @property
    def misfit(self) -> float:
        """The misfit for each second of speech."""
        return sum(self.fit.misfits) / self.span.speech_seconds if self.fit else math.inf

    def slip_gain(self, *kinds: str) -> float:
        """Return the highest gain of any slip of these kinds, or 0 if there is none."""
        slips = self.fit.slips if self.fit else ()
        return max((slip.gain for slip in slips if slip.kind in kinds), default=0)


def checked_readings(
    matches: Sequence[PromptMatch],
    sources: Mapping[Tape, SourceFile],
    transcripts: Mapping[Prompt, Transcript],
    dialect: Dialect,
) -> list[FoundReading]:
    """Align each match, and put it through the checks that a build makes."""
    aligned = _all_aligned(matches, transcripts, dialect)
    sounds = cut_out((sources[each.span.tape], *each.span.times) for each in aligned)
    is_other_script = _is_other_script(aligned)
    readings: list[FoundReading] = []
    index_of = {}
    for match, each, sound in zip(
        progress(matches, tr_later("Checking")), aligned, sounds, strict=True
    ):
        span, labels, fit = each
        prompt, source, transcript = match.prompt, sources[span.tape], transcripts[match.prompt]
        reading = FoundReading(
            prompt, source, *span.times, speech_seconds=span.speech_seconds, gain=match.mean_gain
        )
        doubt = _doubt_of(match, each, transcript, is_other_script=is_other_script)
        try:
            measures = None if doubt else measure(take_audio(sound), labels, checks_ends=True)
        except BadTakeError:
            measures, doubt = None, tr_later("the recording is silent where its labels are.")
        if not measures:
            readings.append(reading._replace(doubt=doubt))
            continue
        pauses, words = transcript.pauses, transcript.words
        recording = Recording(prompt, source.path, "", labels, pauses, measures, fit, words)
        index_of[recording] = len(readings)
        readings.append(
            reading._replace(slip_gain=each.slip_gain("start", "end", "omission", "numeral"))
        )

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
    return count >= max(_MIN_WITH_OTHER_DIGITS, _MAX_WITH_OTHER_DIGITS * len(whole))


def _verdicts(recordings: Sequence[Recording]) -> dict[Recording, tuple[Message | None, ...]]:
    """Return each take's `FoundReading.doubt` and `FoundReading.flaw`."""
    doubts = {
        r: joined(f.message for f in faults) for r, faults in find_mismatches(recordings).items()
    }
    sure = {replace(each, fit=None): each for each in recordings if not doubts[each]}
    flaws = {
        sure[each]: joined(fault.message for fault in faults if fault.kind in _SOUND_FAULTS)
        for each, faults in find_faults([*sure]).items()
    }
    return {each: (doubts[each], flaws.get(each)) for each in recordings}


def _all_aligned(
    matches: Sequence[PromptMatch], transcripts: Mapping[Prompt, Transcript], dialect: Dialect
) -> list[_Aligned]:
    """Align each match, and widen it where it lacks its start or its end.

    A match that loses a burst to a widened neighbour is returned with no fit.
    """

    def attempt(match: PromptMatch, span: TapeSpan) -> _Aligned:
        with suppress(HuiyinError):
            take = span.aligner_input(transcripts[match.prompt], dialect)
            return _Aligned(span, *align(take, match.model, dialect))
        return _Aligned(span)

    found = [attempt(match, match.span) for match in progress(matches, tr_later("Aligning"))]
    aligned, gained = [], set[tuple[Tape, int]]()
    for match, own, *neighbours in zip(
        matches, found, [None, *found], [*found[1:], None], strict=False
    ):
        each = _completed(own, neighbours, transcripts[match.prompt], partial(attempt, match))
        gained.update((own.span.tape, n) for n in each.span.bursts if n not in own.span.bursts)
        aligned.append(each)
    return [
        _Aligned(each.span) if any((tape, n) in gained for n in bursts) else each
        for each, ((tape, bursts), *_) in zip(aligned, found, strict=True)
    ]


def _completed(
    best: _Aligned,
    neighbours: Sequence[_Aligned | None],
    transcript: Transcript,
    attempt: Callable[[TapeSpan], _Aligned],
) -> _Aligned:
    """Return a reading, widened by any bursts beside it that the coarse search wrongly left out.

    That search can't tell where a Latin word ends. It may also skip a short first or last phrase,
    or give that phrase to a false start. `neighbours` are the readings before and after this one,
    and `attempt` aligns a span to this reading's text.
    """

    def wider(span: TapeSpan, side: int, gap_seconds: float, barred: range) -> Iterator[_Aligned]:
        """Yield the span with one more burst on a side each time, until it reaches `barred`."""
        while (more := span.widened(side, gap_seconds)) and more.bursts[side] not in barred:
            yield attempt(span := more)

    for kind, side in _SIDES.items():
        other = neighbours[side]
        barred = other.span.bursts if other and other.span.tape is best.span.tape else range(0)
        if isinstance(transcript.items[side], str):
            tries = wider(best.span, side, _WORD_GAP_SECONDS, barred)
            best = [best, *takewhile(lambda a: not _has_overlong_word(a, transcript), tries)][-1]
        elif best.slip_gain(kind):
            if other and other.misfit > best.misfit:
                barred = barred[-1:] if side else barred[:1]  # Its far end keeps them in order.
            tries = islice(wider(best.span, side, _PHRASE_GAP_SECONDS, barred), _MAX_ADDED_BURSTS)
            whole = next((each for each in tries if not each.slip_gain(kind)), best)
            best = whole if whole.misfit < best.misfit else best
    return best


def _has_overlong_word(aligned: _Aligned, transcript: Transcript) -> bool:
    """Return whether a Latin word is aligned to more speech than its letters could take.

    Such a word has no model, and so fits any speech.
    """
    return any(
        (label.stop - label.start) / aligned.span.tape.rate
        > _LONGEST_LETTER_SECONDS * (len(item) + 2)
        for label, item in zip(aligned.labels, transcript.items, strict=False)
        if isinstance(item, str)
    )


def _doubt_of(
    match: PromptMatch, aligned: _Aligned, transcript: Transcript, *, is_other_script: bool
) -> Message | None:
    """Return why the match is not sure enough to be imported, or `None` if it is."""
    least = _MIN_GAIN_IN_ORDER if match.is_in_order else _MIN_GAIN
    if match.mean_gain < (_MIN_GAIN_IF_NAMED if match.is_named else least):
        return tr_later("it sounds only a little like its text.")
    if match.rival and match.margin < _MIN_MARGIN:
        return tr_later("it may just as well be {id}.", id=match.rival.id)
    is_distinct = match.margin >= _MIN_MARGIN_WITH_WORDS
    if transcript.words and not (match.is_in_order or match.is_named or is_distinct):
        return tr_later("it is out of order, and its Latin words can't be checked by sound.")
    if is_other_script:
        return tr_later("so many digits differ that this seems to be another script.")
    if not aligned.fit:
        return tr_later("its length doesn't fit its text.")
    if _has_overlong_word(aligned, transcript):
        return tr_later("it has more speech than its Latin words can account for.")
    return None
