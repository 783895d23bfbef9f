"""The checks that compare a take with the others: noise, mismatch, duration and pitch."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from statistics import median, pstdev
from typing import NamedTuple

import numpy as np

from huiyin.language.syllable import Syllable
from huiyin.messages import Message, tr, tr_later
from huiyin.recording.takes import Fault, Fit, Recording, Slip

_LEAST_SNR_DB = 15
"""A take with a lower signal-to-noise ratio is always noisy."""
_CLEAN_SNR_DB, _MOST_BELOW_MEDIAN_DB = 25, 12
"""A take below the clean ratio is also noisy if it is this far below the folder's median."""


class _Limits(NamedTuple):
    """How badly a take may fit its text."""

    misfit: float
    """The whole take's misfit per second, as a multiple of the folder's median."""
    local_misfit: float
    """One syllable's or silence's misfit, as a multiple of the syllables' 90th percentile."""
    omission: float
    """By how much the text without one syllable may beat the whole, in log likelihood."""
    numeral_slip: float
    """By how much the text with another numeral may beat it, likewise."""
    edge_slip: float
    """By how much the text without its start or its end may beat it, likewise."""


_SEEN_LIMITS = _Limits(2.4, 4.5, 200, math.inf, 200)
"""The limits for a take that the model has learned from. Its numerals are judged one by one."""
_UNSEEN_LIMITS = _Limits(2.9, 10, 400, 400, 280)
"""The limits for a reading that an import has found, which the model has not learned from.

One syllable may fit very badly just because no other take has it. The build checks that again.
"""
_LONE_WEIGHT = 0.6
"""The share of a syllable's misfit that counts for its take, if no other prompt has the syllable.

Without it, the only greeting in a script of numbers would seem not to match its text.
"""
_LEAST_USUAL_MISFIT = 150
"""The lowest that the percentile counts as. A very even voice would otherwise set a tight limit."""
_MOST_SYLLABLES_IN_A_WORD = 4
_MOST_DURATION_SPREAD, _MOST_HURRIED = 0.4, 0.33
"""A folder doesn't match its texts if its medians over takes exceed both of these limits.

The first is on the standard deviation of a take's log durations, which is up to 0.32 in folders
that match. The second is on `Fit.hurried`.
"""

_FEWEST_PEERS = 12
"""The fewest syllables from which a norm is estimated."""
_MOST_DEVIATIONS = 5
"""An outlier is more than this many standard deviations from the median of its peers."""
_LEAST_LOG2_RATIO = 1.2
"""A duration outlier is also at least this far from the median, as the log2 of their ratio."""
_LEAST_SEMITONES = 5
"""A pitch outlier is also at least this far from the median."""
_FEWEST_FOR_AN_OFFSET = 5
"""The fewest syllables from which a take's own speed or pitch level is estimated."""

Faults = Iterator[tuple[Recording, Fault]]


class _SaidSyllable(NamedTuple):
    """One syllable of a recording, with the index of its label."""

    recording: Recording
    label: int
    syllable: Syllable
    ends_phrase: bool

    def peer_group(self) -> Hashable:
        """Return what its peers share: tone, stop coda, and being last in a phrase, or alone."""
        is_alone = len(self.recording.labels) == 1
        return self.syllable.tone, self.syllable.is_checked, self.ends_phrase, is_alone

    def __str__(self) -> str:
        start = self.recording.labels[self.label].start / self.recording.measures.rate
        return tr("{syllable} at {start:.2f} s", syllable=self.syllable, start=start)


def find_faults(recordings: Sequence[Recording]) -> dict[Recording, list[Fault]]:
    """Return every recording's faults. A take that fails one check is left out of later ones.

    That also keeps a bad take from affecting the norms that the others are compared with.
    """
    is_library = 2 * sum(each.measures.is_trimmed for each in recordings) > len(recordings)
    faults = {recording: _own_faults(recording, is_library=is_library) for recording in recordings}
    return _with_checks(faults, (_noise, *_text_checks(_SEEN_LIMITS), _outliers))


def find_mismatches(recordings: Sequence[Recording]) -> dict[Recording, list[Fault]]:
    """Return how each take differs from its text, for takes that the model didn't learn from."""
    return _with_checks({recording: [] for recording in recordings}, _text_checks(_UNSEEN_LIMITS))


def _text_checks(limits: _Limits) -> list[Callable[[Sequence[Recording]], Faults]]:
    checks = _mismatches, _slips, _local_mismatches, _omissions
    return [partial(check, limits) for check in checks]


def _with_checks(
    faults: dict[Recording, list[Fault]], checks: Iterable[Callable[[Sequence[Recording]], Faults]]
) -> dict[Recording, list[Fault]]:
    for check in checks:
        faultless = [recording for recording, found in faults.items() if not found]
        for recording, fault in list(check(faultless)):
            faults[recording].append(fault)
    return faults


def _own_faults(recording: Recording, *, is_library: bool) -> list[Fault]:
    """Return the faults of a take alone. A clip that was trimmed on purpose is not cut off."""
    is_word = len(recording.labels) <= _MOST_SYLLABLES_IN_A_WORD
    is_labelled = any(label.syllable for label in recording.labels)
    is_clip = is_labelled and recording.measures.is_trimmed and (is_word or is_library)
    return [f for f in recording.measures.faults if not (is_clip and f.kind in ("start", "end"))]


def _noise(recordings: Sequence[Recording]) -> Faults:
    snr_db = {r: r.measures.snr_db for r in recordings if r.measures.snr_db is not None}
    usual = median(snr_db.values()) if snr_db else 0
    for recording, decibels in snr_db.items():
        if decibels < max(_LEAST_SNR_DB, min(_CLEAN_SNR_DB, usual - _MOST_BELOW_MEDIAN_DB)):
            why = tr_later(
                "it is noisy: the speech is only {decibels:.0f} dB over the background.",
                decibels=decibels,
            )
            yield recording, Fault("noisy", why)


def _fits(recordings: Sequence[Recording]) -> dict[Recording, Fit]:
    return {recording: recording.fit for recording in recordings if recording.fit}


def _mismatches(limits: _Limits, recordings: Sequence[Recording]) -> Faults:
    """Find the takes that don't match their texts as a whole."""
    if not (fits := _fits(recordings)):
        return
    seconds = {r: list(map(r.seconds_of, r.labels)) for r in fits}
    # A model trained on wrong texts fits all takes equally well, so no misfit stands out. It does
    # so by squeezing and stretching syllables, which shows in their durations.
    spread = median(pstdev(map(math.log, each)) for each in seconds.values())
    if (
        spread > _MOST_DURATION_SPREAD
        and median(fit.hurried for fit in fits.values()) > _MOST_HURRIED
    ):
        why = (
            tr_later(
                "it doesn't match its text, nor do most takes. Check the ids and the language."
            )
            if len(fits) > 1
            else tr_later("it doesn't match its text. Check the ids and the language.")
        )
        yield from ((recording, Fault("mismatch", why)) for recording in fits)
        return
    misfits = {}
    in_prompts = {(r.prompt.id, said.syllable) for r in fits for said in _said_syllables(r)}
    prompts_with = Counter(syllable for _, syllable in in_prompts)
    for recording, fit in fits.items():
        own = {
            label: fit.misfits[2 * label + 1] * (1 if prompts_with[syllable] > 1 else _LONE_WEIGHT)
            for _, label, syllable, _ in _said_syllables(recording)
        }
        # The worst syllable is left to the local checks, or one odd cut could flag a short take.
        if labels := sorted(own, key=own.__getitem__)[:-1]:
            misfits[recording] = sum(own[n] for n in labels) / sum(
                seconds[recording][n] for n in labels
            )
    limit = limits.misfit * median(misfits.values() or [0])
    fault = Fault("mismatch", tr_later("it doesn't match its text."))
    yield from ((recording, fault) for recording, misfit in misfits.items() if misfit > limit)


def _slips(limits: _Limits, recordings: Sequence[Recording]) -> Faults:
    """Find the takes that fit far better with another numeral, or without their start or end."""
    limit_of = {"start": limits.edge_slip, "end": limits.edge_slip, "numeral": limits.numeral_slip}
    for recording, fit in _fits(recordings).items():
        slips = (each for each in fit.slips if each.gain > limit_of.get(each.kind, math.inf))
        if slip := max(slips, key=lambda slip: slip.gain, default=None):
            why = tr_later(
                "it doesn't match its text: it seems to {slip}.", slip=_worded(slip, recording)
            )
            yield recording, Fault("mismatch", why)


def _omissions(limits: _Limits, recordings: Sequence[Recording]) -> Faults:
    """Find the syllables that seem to be left out, in takes that otherwise fit their texts."""
    for recording, fit in _fits(recordings).items():
        for slip in fit.slips:
            if slip.kind == "omission" and slip.gain > limits.omission:
                why = tr_later(
                    "it doesn't match its text: it seems to {slip}.", slip=_worded(slip, recording)
                )
                yield recording, Fault("mismatch", why, range(slip.label - 1, slip.label + 2))


def _worded(slip: Slip, recording: Recording) -> Message:
    count = slip.label if slip.kind == "start" else len(recording.labels) - slip.label
    if slip.kind in ("start", "end"):
        end = tr_later("first") if slip.kind == "start" else tr_later("last")
        several = tr_later("lack the {end} {count} syllables", end=end, count=count)
        return several if count > 1 else tr_later("lack the {end} syllable", end=end)
    said = next(each for each in _said_syllables(recording) if each.label == slip.label)
    return (
        tr_later("say {heard} for {said}", heard=slip.heard, said=said)
        if slip.heard
        else tr_later("leave out {said}", said=said)
    )


def _local_mismatches(limits: _Limits, recordings: Sequence[Recording]) -> Faults:
    """Find takes with a misread, omitted or added syllable, which makes nearby labels wrong too."""
    by_recording = {r: dict(_syllable_misfits(r, fit)) for r, fit in _fits(recordings).items()}
    usual = [misfit for each in by_recording.values() for misfit in each.values()]
    if len(usual) < _FEWEST_PEERS:
        return
    limit = limits.local_misfit * max(float(np.quantile(usual, 0.9)), _LEAST_USUAL_MISFIT)
    for recording, fit in _fits(recordings).items():
        misfits = by_recording[recording]
        for label, misfit in zip(recording.labels, fit.misfits[2:-1:2], strict=False):
            seconds = round(label.stop / recording.measures.rate, 2)
            misfits[tr_later("after {seconds:.2f} s", seconds=seconds)] = misfit
        if misfits and misfits[worst := max(misfits, key=misfits.__getitem__)] > limit:
            yield (
                recording,
                Fault("mismatch", tr_later("it doesn't match its text {worst}.", worst=worst)),
            )


def _syllable_misfits(recording: Recording, fit: Fit) -> Iterator[tuple[Message, float]]:
    """Yield each syllable's position, worded for a message, and its misfit.

    An omitted syllable is squeezed into a few frames, so the misfit of a short syllable is scaled
    up to the take's median duration.
    """
    seconds = list(map(recording.seconds_of, recording.labels))
    usual = median(seconds)
    for said in _said_syllables(recording):
        yield (
            tr_later("near {said}", said=said),
            fit.misfits[2 * said.label + 1] * max(usual / seconds[said.label], 1),
        )


def _outliers(recordings: Sequence[Recording]) -> Faults:
    """Find the syllables whose duration or pitch is far from that of their peers."""
    syllables = [said for recording in recordings for said in _said_syllables(recording)]
    log_durations = {
        s: math.log2(s.recording.seconds_of(s.recording.labels[s.label])) for s in syllables
    }
    for said, log_ratio in _outlier_distances(log_durations, _LEAST_LOG2_RATIO).items():
        ratio = 2**log_ratio
        why = tr_later(
            "{said} lasts {ratio:.1f} times as long as is usual for its tone.",
            said=said,
            ratio=ratio,
        )
        # Good takes swallow a syllable now and then. That flags a take only if it seems left out.
        flags = log_ratio > 0 or _seems_left_out(said)
        # A wrong cut is also wrong for the neighbour that shares it.
        yield _excluding(said, Fault("duration", why, flags=flags), reach=1)

    halves = [
        {s: s.recording.measures.pitches[s.label][half] for s in syllables} for half in (0, 1)
    ]
    first, second = (_outlier_distances(half, _LEAST_SEMITONES) for half in halves)
    # Both halves must be outliers, because a pitch tracker's octave error seldom lasts a whole
    # syllable. Creak does, but even good takes have some, so a low pitch doesn't flag the take.
    for said in filter(second.__contains__, first):
        semitones = (first[said] + second[said]) / 2
        if first[said] * second[said] > 0:
            side = tr_later("above") if semitones > 0 else tr_later("below")
            why = tr_later(
                "{said} is {n:.0f} semitones {side} the usual pitch of its tone.",
                said=said,
                n=abs(semitones),
                side=side,
            )
            yield _excluding(said, Fault("pitch", why, flags=semitones > 0), reach=0)


def _seems_left_out(said: _SaidSyllable) -> bool:
    slips = said.recording.fit.slips if said.recording.fit else ()
    gains = (slip.gain for slip in slips if (slip.kind, slip.label) == ("omission", said.label))
    return max(gains, default=0) > _SEEN_LIMITS.omission / 2


def _excluding(said: _SaidSyllable, fault: Fault, *, reach: int) -> tuple[Recording, Fault]:
    """Make a fault exclude a syllable and `reach` neighbours on each side.

    Given labels are trusted, so with those the fault is reported but excludes nothing.
    """
    recording, label = said.recording, said.label
    around = range(0) if recording.has_given_labels else range(label - reach, label + reach + 1)
    return recording, fault._replace(excluded_labels=around)


def _outlier_distances(
    values: dict[_SaidSyllable, float], least: float
) -> dict[_SaidSyllable, float]:
    """Return each outlier's signed distance from its peers' median, less its take's own offset.

    An outlier is more than `least` away, and more than `_MOST_DEVIATIONS` standard deviations.
    """
    values = {said: value for said, value in values.items() if not math.isnan(value)}
    values = _centred(values, _SaidSyllable.peer_group, _FEWEST_PEERS)
    values |= _centred(values, lambda said: said.recording, _FEWEST_FOR_AN_OFFSET)
    # For a normal distribution, the standard deviation is 1.48 median absolute deviations.
    spreads = _medians(
        {s: 1.48 * abs(value) for s, value in values.items()}, _SaidSyllable.peer_group, 1
    )
    return {
        said: value
        for said, value in values.items()
        if abs(value) > max(least, _MOST_DEVIATIONS * spreads[said.peer_group()])
    }


def _centred(
    values: dict[_SaidSyllable, float], group_of: Callable[[_SaidSyllable], Hashable], fewest: int
) -> dict[_SaidSyllable, float]:
    """Subtract its group's median from each value. Drop groups of fewer than `fewest` values."""
    medians = _medians(values, group_of, fewest)
    return {
        s: value - medians[group_of(s)] for s, value in values.items() if group_of(s) in medians
    }


def _medians(
    values: dict[_SaidSyllable, float], group_of: Callable[[_SaidSyllable], Hashable], fewest: int
) -> dict[Hashable, float]:
    groups = defaultdict(list)
    for said, value in values.items():
        groups[group_of(said)].append(value)
    return {key: median(group) for key, group in groups.items() if len(group) >= fewest}


def _said_syllables(recording: Recording) -> Iterator[_SaidSyllable]:
    for phrase in recording.phrases():
        for index in phrase:
            if syllable := recording.labels[index].syllable:
                yield _SaidSyllable(recording, index, syllable, index == phrase[-1])
