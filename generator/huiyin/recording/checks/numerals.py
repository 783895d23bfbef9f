"""Judging each numeral by the same speaker's other takes of it, and of the other numerals.

A numeral that is left out costs one back-off, and one that is misread gives callers a wrong number.
So a numeral is in doubt unless it sounds more like its own takes than like those of any rival.
"""

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from huiyin.language import Dialect
from huiyin.language.numerals import numerals_of
from huiyin.language.syllable import Syllable
from huiyin.recording.checks.shapes import (
    Distances,
    Shapes,
    evened,
    semitones_apart,
    spectra_apart,
    whitened,
)

_MAX_REFERENCES = 24
"""The most takes of one syllable that the others are compared with."""
_MAX_NEIGHBOURS = 4
"""The distance to a syllable is the mean over its nearer half of references, up to this many."""
_SEMITONE_COST = 0.06
"""What a semitone adds to a distance, which is otherwise in the spectrum's standard deviations."""
_MIN_OF_A_TONE, _TONE_QUANTILE = 3, 0.3
"""A contour is compared with a tone if other numerals have this many takes in it, at this rank."""
_SLACK = 0.25
"""How much nearer a rival may be, as a share, with one other take. With n it is this over n."""
_NEAR_RATIO, _NEAR_DISTANCE = 0.93, 1.15
"""A take within this many usual distances of a rival must be nearer its own by this ratio."""
_MAX_DISTANCE = 2.2
"""A take that is further than this from its own numeral is in doubt, even if no rival is nearer."""
_SURE_RATIO, _SURE_DISTANCE = 1.2, 1.3
"""A take is surely a rival that is this many times nearer, and within this many usual distances."""
_LAST_TAKE_DISTANCE = 0.8
"""The distance to its own numeral that a last take is given, as a share of the usual one."""
_MIN_FOR_USUAL = 10
"""The fewest takes from which the usual distance between takes of one numeral is estimated."""
_MAX_DISTINCT_RATIO = 0.92
"""A numeral can't be told from a rival if most of its takes have a higher ratio of distances."""


class SpokenTake(NamedTuple):
    """The syllables that a take is labelled with, and their shapes. Other speech is `None`."""

    syllables: Sequence[Syllable | None]
    shapes: Shapes


class Verdict(NamedTuple):
    """What is known of a numeral that its other takes don't confirm."""

    is_doubted: bool
    """Whether it may be misread. If not, its other takes are too few or too unclear to say."""
    heard: Syllable | None = None
    """The numeral that it surely is instead, if any."""
    is_last: bool = False
    """Whether it has no other take, so that leaving it out would lose replies."""


def judge_numerals(takes: Sequence[SpokenTake], dialect: Dialect) -> dict[tuple[int, int], Verdict]:
    """Return a verdict on each numeral that one speaker's takes don't confirm.

    The keys are the index of a take, and of a syllable in it.
    """
    numerals = numerals_of(dialect)
    every = [(t, n, each) for t, take in enumerate(takes) for n, each in enumerate(take.syllables)]
    found = {row: (t, n, s) for row, (t, n, s) in enumerate(every) if s and s in numerals}
    if not found:
        return {}
    syllables = [syllable for *_, syllable in found.values()]
    shapes = evened([take.shapes for take in takes]).where(list(found))
    jury = _Jury(syllables, whitened(shapes, [each[:2] for each in syllables]), dialect)
    places = [place[:2] for place in found.values()]
    return {places[row]: verdict for row, verdict in jury.verdicts()}


_Mask = NDArray[np.bool_]


class _Standings(NamedTuple):
    """How each take compares with the takes that are not in doubt."""

    own: Distances
    rival: Distances
    """The distance to its own numeral, and that to the nearest other one."""
    nearest: NDArray[np.intp]
    """The column of that other numeral."""
    ratios: Distances
    """The first distance over the second."""
    is_last: _Mask


class _Jury:
    """The distance from each take of a numeral to each syllable's takes that are not in doubt.

    Its arrays have a row for each take, and a column for each distinct syllable.
    """

    def __init__(self, syllables: Sequence[Syllable], shapes: Shapes, dialect: Dialect) -> None:
        self._syllables = known = sorted(set(syllables))
        self._column_of = np.array([known.index(each) for each in syllables])
        self._is_kept = np.ones(len(syllables), bool)

        # The citation tone stands in for a tone of sandhi, and so its takes count as that one's.
        numerals = numerals_of(dialect)
        is_own = [[other in (each, numerals[each].cited) for other in known] for each in known]
        is_rival = [[other[:2] != each[:2] for other in known] for each in known]
        self._is_own = np.array(is_own)[self._column_of]
        self._is_rival = np.array(is_rival)[self._column_of]

        self._references = np.concatenate([self._sample(n) for n in range(len(known))])
        references = shapes.where(self._references)
        semitones = semitones_apart(shapes, references)
        self._distances = spectra_apart(shapes, references) + _SEMITONE_COST * semitones
        self._distances[self._references, range(len(self._references))] = np.inf
        self._tone_costs = _SEMITONE_COST * self._from_tones(semitones)
        self._means = np.column_stack([self._mean_to(n) for n in range(len(known))])
        judged = self._own()[np.isfinite(self._own())]
        self._usual = float(np.median(judged)) if len(judged) >= _MIN_FOR_USUAL else 0
        """The usual distance from a take to its own numeral, or 0 if too few takes have one."""

    def verdicts(self) -> Iterator[tuple[int, Verdict]]:
        """Yield each doubted take, the worst first, and then those that are unconfirmed.

        A doubted take is no longer a reference, so it can't cast doubt on a good one.
        """
        while (is_doubted := self._doubted(now := self._standings())).any():
            # A last take goes last, since the takes that it resembles may be the misread ones.
            row = int(np.where(is_doubted, now.ratios * ~now.is_last, -1).argmax())
            is_near = now.rival[row] < _SURE_DISTANCE * self._usual
            is_sure = now.is_last[row] or (is_near and now.ratios[row] > _SURE_RATIO)
            yield row, Verdict(True, self._syllables[now.nearest[row]] if is_sure else None)
            self._is_kept[row] = False
            self._means[:, self._column_of[row]] = self._mean_to(self._column_of[row])
        for row in np.flatnonzero(self._unconfirmed(now)).tolist():
            yield row, Verdict(False, is_last=bool(now.is_last[row]))

    def _standings(self) -> _Standings:
        own, rivals = self._own(), np.where(self._is_rival, self._means, np.inf)
        own_tone = self._tone_costs[np.arange(len(own)), self._column_of]
        assumed = _LAST_TAKE_DISTANCE * self._usual + own_tone if self._usual else 0
        rival, is_last = rivals.min(axis=1), np.isinf(own)
        ratios = np.where(is_last, assumed, own) / rival.clip(1e-6)
        return _Standings(own, rival, rivals.argmin(axis=1), ratios, is_last)

    def _doubted(self, now: _Standings) -> _Mask:
        others = self._is_own @ np.bincount(self._column_of, self._is_kept) - 1
        limits = np.where(now.rival < _NEAR_DISTANCE * self._usual, _NEAR_RATIO, 1)
        is_off = (now.ratios > limits + _SLACK / others.clip(1)) | (now.own > _MAX_DISTANCE)
        return np.asarray(self._is_kept & np.where(now.is_last, now.ratios > 1, is_off))

    def _unconfirmed(self, now: _Standings) -> _Mask:
        """Mark the last takes, those kept only by the slack, and those of an indistinct numeral.

        If every 七 was read as 一, its takes agree with each other, but no more than with 一.
        """
        counts = np.bincount(self._column_of, self._is_kept)
        is_outnumbered = counts[self._column_of] <= counts[now.nearest]
        is_unclear = self._is_kept & is_outnumbered & (now.ratios > _MAX_DISTINCT_RATIO)
        is_indistinct = (2 * np.bincount(self._column_of, is_unclear) > counts)[self._column_of]
        return np.asarray(self._is_kept & (now.is_last | (now.ratios > 1) | is_indistinct))

    def _own(self) -> Distances:
        """Return each take's distance to its own numeral, which is infinite for a last take."""
        return np.asarray(np.where(self._is_own, self._means, np.inf).min(axis=1))

    def _sample(self, column: int) -> list[int]:
        rows = np.flatnonzero(self._column_of == column).tolist()
        return Random(0).sample(rows, min(len(rows), _MAX_REFERENCES))

    def _mean_to(self, column: int) -> Distances:
        """Return each take's distance to a syllable. One that is misread twice can't decide it."""
        is_used = (self._column_of == column) & self._is_kept
        nearest = np.sort(self._distances[:, is_used[self._references]], axis=1)
        if not nearest.size:
            return np.full(len(nearest), np.inf, np.float32)
        counts = (np.isfinite(nearest).sum(axis=1) // 2 + 1).clip(max=_MAX_NEIGHBOURS)
        means = nearest.cumsum(axis=1)[range(len(nearest)), counts - 1] / counts
        return np.asarray(means + self._tone_costs[:, column])

    def _from_tones(self, semitones: Distances) -> Distances:
        """Return how much worse each take's contour fits each syllable's tone than the best tone.

        A tone is known from the other numerals that have it. So if every 十 was read as 四, they
        still fall where 零 and 元 rise.
        """
        said = [self._syllables[column] for column in self._column_of[self._references]]
        found = {}
        for column, syllable in enumerate(self._syllables):
            others = [each.tone == syllable.tone and each != syllable for each in said]
            if sum(others) >= _MIN_OF_A_TONE:
                found[column] = np.quantile(semitones[:, others], _TONE_QUANTILE, axis=1)
        unknown = np.median([*found.values()] or [np.zeros(len(semitones), np.float32)], axis=0)
        costs = np.column_stack([found.get(n, unknown) for n in range(len(self._syllables))])
        return np.asarray(costs - costs.min(axis=1, keepdims=True))
