"""Finding the misread numerals in a folder's takes, however those were labelled."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from huiyin.language import Dialect
from huiyin.language.numerals import numerals_of
from huiyin.messages import tr_later
from huiyin.progress import in_parallel
from huiyin.recording.checks.numerals import SpokenTake, Verdict, judge_numerals
from huiyin.recording.takes import Fault, Recording

_DOUBT_GAIN, _LAST_TAKE_GAIN, _SURE_GAIN = 20, 120, 200
"""By how much the aligner must prefer another numeral, in log likelihood, for each verdict.

The first casts doubt, the second does so even on a numeral's last take, and the third is sure.
"""
_MAX_MISREADS = 2
"""A take is of another text if more numerals than this, and most of its own, are in doubt."""

Verdicts = Mapping[int, Verdict]
"""The verdict on each numeral of a take that is not confirmed, by the index of its label."""


def judged(recordings: Sequence[Recording], dialect: Dialect) -> dict[Recording, Verdicts]:
    """Judge the numerals of some takes. A take with a doubt is aligned again, and so replaced.

    Aligning a text that was not read moves the cuts, so that half of a misread 十 may end up in
    the 到 before it. The second alignment lets any speech take a doubted numeral's place. That
    mends its neighbours, and clears a good numeral that was only cut badly.
    """
    first = _verdicts(recordings, dialect)

    def realigned(recording: Recording) -> Recording:
        doubted = {label for label, verdict in first[recording].items() if verdict.is_doubted}
        return recording.realigned(doubted) if doubted and recording.realigned else recording

    again = list(in_parallel(realigned, recordings))
    return first if again == list(recordings) else _verdicts(again, dialect)


def _verdicts(recordings: Sequence[Recording], dialect: Dialect) -> dict[Recording, Verdicts]:
    found: dict[Recording, dict[int, Verdict]] = {recording: {} for recording in recordings}
    ordered = sorted(recordings, key=Recording.order)
    for _, group in groupby(ordered, lambda recording: recording.prompt.speaker):
        own = list(group)
        takes = [SpokenTake([label.syllable for label in r.labels], r.measures.shapes) for r in own]
        for (take, label), verdict in judge_numerals(takes, dialect).items():
            found[own[take]][label] = verdict
    return {recording: own | dict(_slips(recording, own)) for recording, own in found.items()}


def _slips(recording: Recording, verdicts: Verdicts) -> Iterator[tuple[int, Verdict]]:
    """Yield a verdict on each numeral in whose place the aligner prefers another.

    It may give the q of a misread 七 to the syllable before, and leave a perfect 一. Only its own
    test, which aligns the neighbours again for each rival, can see that.
    """
    for slip in recording.fit.slips if recording.fit else ():
        known = verdicts.get(slip.label, Verdict(is_doubted=False))
        if slip.heard and slip.gain > (_LAST_TAKE_GAIN if known.is_last else _DOUBT_GAIN):
            yield slip.label, Verdict(True, slip.heard if slip.gain > _SURE_GAIN else known.heard)


def numeral_faults(recording: Recording, verdicts: Verdicts, dialect: Dialect) -> Iterator[Fault]:
    """Yield a fault for each doubted numeral. Only one that is surely misread flags its take."""
    doubted = sorted(label for label, verdict in verdicts.items() if verdict.is_doubted)
    numerals = sum(label.syllable in numerals_of(dialect) for label in recording.labels)
    if len(doubted) > max(_MAX_MISREADS, numerals / 2):
        yield Fault(
            "mismatch", tr_later("it doesn't match its text: most of its numerals are in doubt.")
        )
    for index in doubted:
        label, heard = recording.labels[index], verdicts[index].heard
        said = tr_later(
            "{syllable} at {start:.2f} s",
            syllable=label.syllable,
            start=label.start / recording.measures.rate,
        )
        why = (
            tr_later("it seems to say {heard} for {said}.", heard=heard, said=said)
            if heard
            else tr_later("{said} doesn't sound enough like that numeral's other takes.", said=said)
        )
        yield Fault("numeral", why, range(index, index + 1), flags=bool(heard))


def doubted_numerals(faults: Sequence[Fault]) -> dict[int, str]:
    """Return why each of a take's numerals is left out, by the index of its label."""
    own = (fault for fault in faults if fault.kind == "numeral")
    return {label: fault.why for fault in own for label in fault.excluded_labels or ()}
