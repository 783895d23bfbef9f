"""The checks that compare a take with the others: noise, mismatch, duration and pitch."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from statistics import median, pstdev
from typing import NamedTuple

import numpy as np

from huiyin.language.syllable import Syllable
from huiyin.recording.takes import Fault, Fit, Recording

_LEAST_SNR_DB = 15
_CLEAR_ENOUGH, _MOST_UNDER_USUAL = 25, 12
"""In dB. Short of the first, a take must not be this much noisier than the others."""

_MOST_MISFIT = 2.4
"""Of a whole take, as a multiple of the folder's median."""
_MOST_LOCAL_MISFIT = 4.5
"""Of a syllable or a silence, as a multiple of the syllables' ninth decile."""
_UNEVEN, _HURRIED = 0.4, 0.33
"""Folders that match their texts have median spreads of log duration up to 0.32."""

_FEWEST_PEERS = 12
_MOST_DEVIATIONS = 5
_LEAST_OCTAVES_LONGER = 1.2
_LEAST_SEMITONES = 5
_FEWEST_FOR_AN_OFFSET = 5

Faults = Iterator[tuple[Recording, Fault]]


class _SaidSyllable(NamedTuple):
    recording: Recording
    label: int
    syllable: Syllable
    ends_phrase: bool

    def kind(self) -> Hashable:
        """Return what its peers share: the tone, the place, and whether a stop cuts it short."""
        return self.syllable.tone, self.ends_phrase, self.syllable.is_checked

    def __str__(self) -> str:
        start = self.recording.labels[self.label].start / self.recording.measures.rate
        return f"{self.syllable} at {start:.2f} s"


def find_faults(recordings: Sequence[Recording]) -> dict[Recording, list[Fault]]:
    """Return every recording's faults. A take that is bad as a whole sets no norm for the rest."""
    faults = {recording: list(recording.measures.faults) for recording in recordings}
    for check in (_noise, _mismatches, _local_mismatches, _outliers):
        sound = [recording for recording in recordings if not faults[recording]]
        for recording, fault in list(check(sound)):
            faults[recording].append(fault)
    return faults


def _noise(recordings: Sequence[Recording]) -> Faults:
    snr_db = {r: r.measures.snr_db for r in recordings if r.measures.snr_db is not None}
    usual = median(snr_db.values()) if snr_db else 0
    for recording, decibels in snr_db.items():
        if decibels < max(_LEAST_SNR_DB, min(_CLEAR_ENOUGH, usual - _MOST_UNDER_USUAL)):
            why = f"it is noisy: the speech is only {decibels:.0f} dB over the background."
            yield recording, Fault("noisy", why)


def _fits(recordings: Sequence[Recording]) -> dict[Recording, Fit]:
    return {recording: recording.fit for recording in recordings if recording.fit}


def _mismatches(recordings: Sequence[Recording]) -> Faults:
    if not (fits := _fits(recordings)):
        return
    seconds = {r: list(map(r.seconds_of, r.labels)) for r in fits}
    # A model trained on wrong texts fits them all alike, but only by squeezing and stretching.
    spread = median(pstdev(map(math.log, each)) for each in seconds.values())
    if spread > _UNEVEN and median(fit.hurried for fit in fits.values()) > _HURRIED:
        why = "it doesn't match its text, nor do most others. Check the ids and the language."
        yield from ((recording, Fault("mismatch", why)) for recording in fits)
        return
    misfits = {r: sum(fit.misfits[1::2]) / sum(seconds[r]) for r, fit in fits.items()}
    limit = _MOST_MISFIT * median(misfits.values())
    fault = Fault("mismatch", "it doesn't match its text.")
    yield from ((recording, fault) for recording in fits if misfits[recording] > limit)


def _local_mismatches(recordings: Sequence[Recording]) -> Faults:
    """Find a syllable that is misread, left out or added. The labels around it are wrong too."""
    suspects = {r: dict(_syllable_misfits(r, fit)) for r, fit in _fits(recordings).items()}
    usual = [misfit for each in suspects.values() for misfit in each.values()]
    if len(usual) < _FEWEST_PEERS:
        return
    limit = _MOST_LOCAL_MISFIT * np.quantile(usual, 0.9)
    for recording, fit in _fits(recordings).items():
        misfits = suspects[recording]
        for label, misfit in zip(recording.labels, fit.misfits[2:-1:2], strict=False):
            misfits[f"after {label.stop / recording.measures.rate:.2f} s"] = misfit
        if misfits and misfits[worst := max(misfits, key=misfits.__getitem__)] > limit:
            yield recording, Fault("mismatch", f"it doesn't match its text {worst}.")


def _syllable_misfits(recording: Recording, fit: Fit) -> Iterator[tuple[str, float]]:
    """One that wasn't said is squeezed into a few frames, so it counts as if of usual length."""
    seconds = list(map(recording.seconds_of, recording.labels))
    usual = median(seconds)
    for place in _places(recording):
        yield (
            f"near {place}",
            fit.misfits[2 * place.label + 1] * max(usual / seconds[place.label], 1),
        )


def _outliers(recordings: Sequence[Recording]) -> Faults:
    places = [place for recording in recordings for place in _places(recording)]
    lengths = {p: math.log2(p.recording.seconds_of(p.recording.labels[p.label])) for p in places}
    far = _far(lengths, _LEAST_OCTAVES_LONGER)
    for place, octaves in far.items():
        why = f"{place} lasts {2**octaves:.1f} times as long as is usual for its tone."
        yield _spoiling(place, Fault("duration", why), reach=1)  # A neighbour shares each edge.

    halves = [{p: p.recording.measures.pitches[p.label][half] for p in places} for half in (0, 1)]
    first, second = (_far(half, _LEAST_SEMITONES) for half in halves)
    # An octave error seldom lasts a whole syllable. Creak does, but the best of takes have some.
    for place in filter(second.__contains__, first):
        semitones = (first[place] + second[place]) / 2
        if first[place] * second[place] > 0:
            side = "above" if semitones > 0 else "below"
            why = f"{place} is {abs(semitones):.0f} semitones {side} the usual pitch of its tone."
            yield _spoiling(place, Fault("pitch", why, flags=semitones > 0), reach=0)


def _spoiling(place: _SaidSyllable, fault: Fault, *, reach: int) -> tuple[Recording, Fault]:
    """Labels that were given are used as they are, so there a syllable is only reported."""
    recording, label, *_ = place
    around = range(0) if recording.has_given_labels else range(label - reach, label + reach + 1)
    return recording, fault._replace(spoils=around)


def _far(values: dict[_SaidSyllable, float], least: float) -> dict[_SaidSyllable, float]:
    """Return how far each outlier is from its kind, once its take's own offset is taken out."""
    values = {place: value for place, value in values.items() if not math.isnan(value)}
    values = _centred(values, _SaidSyllable.kind, _FEWEST_PEERS)
    values |= _centred(values, lambda place: place.recording, _FEWEST_FOR_AN_OFFSET)
    # 1.48 median absolute deviations are one standard deviation.
    spreads = _medians({p: 1.48 * abs(value) for p, value in values.items()}, _SaidSyllable.kind, 1)
    return {
        place: value
        for place, value in values.items()
        if abs(value) > max(least, _MOST_DEVIATIONS * spreads[place.kind()])
    }


def _centred(
    values: dict[_SaidSyllable, float], kind: Callable[[_SaidSyllable], Hashable], fewest: int
) -> dict[_SaidSyllable, float]:
    medians = _medians(values, kind, fewest)
    return {p: value - medians[kind(p)] for p, value in values.items() if kind(p) in medians}


def _medians(
    values: dict[_SaidSyllable, float], kind: Callable[[_SaidSyllable], Hashable], fewest: int
) -> dict[Hashable, float]:
    groups = defaultdict(list)
    for place, value in values.items():
        groups[kind(place)].append(value)
    return {key: median(group) for key, group in groups.items() if len(group) >= fewest}


def _places(recording: Recording) -> Iterator[_SaidSyllable]:
    for phrase in recording.phrases():
        for index in phrase:
            if syllable := recording.labels[index].syllable:
                yield _SaidSyllable(recording, index, syllable, index == phrase[-1])
