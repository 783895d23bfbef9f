"""The costs of takes and of joins (Dong 2002, 6.3, and the dissertation's 3.1)."""

from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import CEPSTRAL_DECIBELS
from huiyin.language.phones import Manner
from huiyin.language.words import Gap
from huiyin.prosody.measures import DONGS_TEN, DURATION, EDGE_LEVEL, EDGE_PITCH, EDGE_SPECTRUM, MEAN
from huiyin.prosody.model import Targets
from huiyin.prosody.places import COLUMN, Features
from huiyin.synthesis.selection.targets import SyllableTable
from huiyin.synthesis.settings import Weights

_GAP_STRENGTHS = np.array([0, 0.1, 0.3, 0.6, 1, 1.3, 2], np.float32)
"""The strength of each `Gap`. A take recorded at another kind of break costs the difference."""
_MOST_SPREADS, _UNVOICED_SPREADS = 4, 1.5
"""The cap on a distance from a target, and the distance of a missing pitch, in spreads."""
_DURATION_SECONDS, _F0_HZ = 0.02, 30
"""The errors of duration and of mean pitch at which those costs reach their maximum of 1."""
_MOST_SEMITONES = 6
"""The cap on the pitch step at a join."""
_JOIN_DECIBELS = 10
"""The difference of level or spectrum at a join that costs 1."""
_VOICED_ONSETS = {Manner.NASAL: 0.7, Manner.LIQUID: 0.7, Manner.GLIDE: 1, Manner.NONE: 1}
_IMPORTANCE = np.minimum.outer(
    [0, *(_VOICED_ONSETS.get(manner, 0.3) for manner in Manner)],
    [0 if gap >= Gap.PAUSE else 0.1 if gap >= Gap.PROSODIC_WORD else 1 for gap in Gap],
).astype(np.float32)
"""How much a join matters, by the `Manner` of onset after it and its `Gap` (Dong 2002, 6.3.4)."""
_GAPS = slice(COLUMN["gap before"], COLUMN["gap after"] + 1)
_TEN = 10
_DISTANCE_COSTS = (*["prosody"] * _TEN, "duration", "f0", "breaks", "breaks")
"""The cost that each row of `_measures` counts towards."""
_DISTANCE_WORTH = (*[_MOST_SPREADS / _TEN] * _TEN, 1, 1, *[_GAP_STRENGTHS.max()] * 2)
"""What each of those rows costs at its greatest distance from the target."""
_OTHER_RANGES = np.array([_DURATION_SECONDS, _F0_HZ, *[_GAP_STRENGTHS.max()] * 2])[:, None]
"""The greatest distances of the rows after Dong's ten. For those, it is `_MOST_SPREADS`."""
_MISS_COSTS = ("context", "context", "tones", "tones", "ranking")
"""The cost that each row of `Trellis.misses` counts towards."""
_LEFT_MISSES, _RIGHT_MISSES = slice(0, 4, 2), slice(1, 4, 2)
_STEP_COSTS = ("join_spectrum", "join_pitch", "join_energy")
_EDGE_PARTS = (slice(4, None), slice(0, 2), slice(2, 4))
"""The columns of `_edge_vectors` for each of those costs."""


class Trellis(NamedTuple):
    """The candidate sets of one reply, stacked into arrays."""

    rows: np.ndarray
    """(sets, takes): the row of each take's first syllable in the `SyllableTable`."""
    misses: np.ndarray
    """(sets, 5, takes): how each take's context differs from the wanted one.

    The left and right codes, and then the left and right tones, are 0 where they are right. The
    last row is the left tone's rank, from 0 to 1.
    """
    lengths: np.ndarray
    """(sets,): the number of syllables in each set's run."""
    starts: np.ndarray
    """(sets,): the row of each run's first syllable in `features` and `targets`."""
    features: Features
    targets: Targets


class _Joins(NamedTuple):
    """The joins of a trellis that no pause hides. Each array has a row for each of them."""

    sets: np.ndarray
    """The index of the set before the join."""
    importance: np.ndarray
    lasts: np.ndarray
    firsts: np.ndarray
    """The table's row of each take's syllable before the join, and of each one's after it."""
    misses_before: np.ndarray
    misses_after: np.ndarray
    """(joins, 2, takes): whether each take had another code, and tone, on the join's side."""


class Costs:
    """The weighted costs of one voice's takes, and of the joins between them.

    The last six `Weights` are for joins. They don't apply across a pause, or between takes that are
    neighbours in a recording.
    """

    def __init__(self, table: SyllableTable, weights: Weights) -> None:
        self._weights = weights
        self._measures = _measures(table.parameters, table.gaps)
        self._has_unvoiced = bool(np.isnan(self._measures).any())
        distance_weights = [getattr(weights, name) for name in _DISTANCE_COSTS]
        self._distance_weights = np.multiply(distance_weights, _DISTANCE_WORTH, dtype=np.float32)
        self._miss_weights = np.array([getattr(weights, name) for name in _MISS_COSTS], np.float32)
        self._side_weights = np.array([weights.join_context, weights.join_tones], np.float32)
        self._ends, self._starts = _edge_vectors(table, weights)
        self._start_cuts, self._end_cuts = table.cuts.T.astype(np.int32, order="C")

    def totals(self, trellis: Trellis) -> tuple[np.ndarray, list[np.ndarray | None]]:
        """Return the cost of each take, (sets, takes), and those of each join, (takes, takes).

        A join across a pause is None. What a join costs for one take alone is counted with that
        take, and given back by a join to its neighbour. That spares two passes over all the pairs.
        """
        distances, firsts = self._distances(trellis)
        by_syllable = self._distance_weights @ distances.reshape(len(distances), -1)
        takes = np.add.reduceat(by_syllable.reshape(distances.shape[1:]).T, firsts)
        takes += self._miss_weights @ trellis.misses

        joins = self._joins(trellis)
        before = (
            self._side_weights @ joins.misses_before + self._weights.succession
        ) * joins.importance
        after = (self._side_weights @ joins.misses_after) * joins.importance
        takes[joins.sets] += before
        takes[joins.sets + 1] += after
        total, *others = self._steps(joins)
        for cost in others:
            total += cost
        join, first, second = np.unravel_index(
            np.flatnonzero(self._are_neighbours(joins)), total.shape
        )
        total[join, first, second] = -(before[join, first] + after[join, second])
        by_set = dict(zip(joins.sets.tolist(), total, strict=True))
        return takes, list(map(by_set.get, range(len(takes) - 1)))

    def along(self, trellis: Trellis, path: list[int]) -> list[list[float]]:
        """Return the costs of each take on a path, in the order of `Weights`.

        The costs of a join are counted with the take after it.
        """
        steps, weights = np.arange(len(path)), self._weights
        rows, misses = trellis.rows[steps, path], trellis.misses[steps, :, path]
        trellis = trellis._replace(rows=rows[:, None], misses=misses[..., None])
        costs = {name: np.zeros(len(path)) for name in Weights._fields}
        for name, cost in zip(_MISS_COSTS, (misses * self._miss_weights).T, strict=True):
            costs[name] += cost
        distances, firsts = self._distances(trellis)
        by_set = np.add.reduceat(distances[:, 0], firsts, axis=1) * self._distance_weights[:, None]
        for name, cost in zip(_DISTANCE_COSTS, by_set, strict=True):
            costs[name] += cost

        joins = self._joins(trellis)
        context, tones = (joins.misses_before + joins.misses_after).swapaxes(
            0, 1
        ) * joins.importance
        join_costs = {
            "succession": weights.succession * joins.importance,
            "join_context": weights.join_context * context,
            "join_tones": weights.join_tones * tones,
            **dict(zip(_STEP_COSTS, self._steps(joins), strict=True)),
        }
        is_join = ~self._are_neighbours(joins).ravel()
        for name, cost in join_costs.items():
            costs[name][joins.sets + 1] = cost.ravel() * is_join
        return list(np.transpose(list(costs.values())).tolist())

    def _distances(self, trellis: Trellis) -> tuple[np.ndarray, np.ndarray]:
        """Return how far each syllable of each take is from its targets, from 0 to 1.

        The shape is (measures, takes, syllables), since NumPy is quickest along a long last axis.
        With it comes the index of each set's first syllable.
        """
        lengths, (values, spreads) = trellis.lengths, trellis.targets
        firsts = lengths.cumsum() - lengths
        offsets = np.arange(firsts[-1] + lengths[-1]) - firsts.repeat(lengths)
        places = trellis.starts.repeat(lengths) + offsets
        wanted = _measures(values, trellis.features[:, _GAPS])
        ranges = np.empty_like(wanted)
        ranges[:_TEN], ranges[_TEN:] = _MOST_SPREADS * spreads[:, DONGS_TEN].T, _OTHER_RANGES

        rows = trellis.rows.T.repeat(lengths, axis=1) + offsets
        distances = self._measures.take(rows, axis=1, mode="wrap")
        distances -= wanted.take(places, axis=1)[:, None]
        distances /= ranges.take(places, axis=1)[:, None]
        np.abs(distances, out=distances)
        if self._has_unvoiced:
            ten = distances[:_TEN]
            np.copyto(ten, _UNVOICED_SPREADS / _MOST_SPREADS, where=np.isnan(ten))
        return np.fmin(distances, 1, out=distances), firsts

    @staticmethod
    def _joins(trellis: Trellis) -> _Joins:
        after = trellis.features.take(trellis.starts[1:], axis=0)
        importance = _IMPORTANCE[after[:, COLUMN["onset"]], after[:, COLUMN["gap before"]]]
        [sets] = importance.nonzero()
        rows, misses, following = trellis.rows, trellis.misses, sets + 1
        return _Joins(
            sets,
            importance.take(sets)[:, None],
            rows.take(sets, axis=0) + (trellis.lengths.take(sets) - 1)[:, None],
            rows.take(following, axis=0),
            misses.take(sets, axis=0)[:, _RIGHT_MISSES],
            misses.take(following, axis=0)[:, _LEFT_MISSES],
        )

    def _steps(self, joins: _Joins) -> tuple[np.ndarray, ...]:
        """Return the `_STEP_COSTS` of each pair of takes at each join, (joins, takes, takes)."""
        ends = self._ends.take(joins.lasts, axis=0)
        starts = self._starts.take(joins.firsts, axis=0).transpose(0, 2, 1).copy()
        steps = [ends[..., part] @ starts[:, part] for part in _EDGE_PARTS]
        squares, pitch, level = (np.abs(step, out=step) for step in steps)
        most_pitch = _MOST_SEMITONES * self._weights.join_pitch
        return np.sqrt(squares, out=squares), np.fmin(pitch, most_pitch, out=pitch), level

    def _are_neighbours(self, joins: _Joins) -> np.ndarray:
        """Return which pairs of takes follow each other in a recording, (joins, takes, takes)."""
        ends, starts = self._end_cuts.take(joins.lasts), self._start_cuts.take(joins.firsts)
        return np.asarray(ends[:, :, None] == starts[:, None])


def _measures(parameters: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """Return what is compared with a target, with a row for each of `_DISTANCE_COSTS`."""
    measures = np.empty((len(_DISTANCE_COSTS), len(parameters)), np.float32)
    measures[:_TEN] = parameters[:, DONGS_TEN].T
    measures[_TEN], measures[_TEN + 1] = parameters[:, DURATION], np.exp2(parameters[:, MEAN] / 12)
    measures[_TEN + 2 :] = _GAP_STRENGTHS[gaps.T]
    return measures


def _edge_vectors(table: SyllableTable, weights: Weights) -> tuple[np.ndarray, np.ndarray]:
    """Return a vector for each syllable's end, and one for its start.

    The dot products of their `_EDGE_PARTS` are the differences across a join: the square of that of
    the spectra, and those of pitch and level, all weighted. So every pair of takes is compared by
    matrix multiplication.
    """

    def measured(side: int) -> tuple[np.ndarray, np.ndarray]:
        edges = table.edges[:, side]
        pitch = edges[:, EDGE_PITCH] * weights.join_pitch
        level = edges[:, EDGE_LEVEL] * (weights.join_energy / _JOIN_DECIBELS)
        scale = weights.join_spectrum * CEPSTRAL_DECIBELS / _JOIN_DECIBELS
        return np.array([pitch, level]), edges[:, EDGE_SPECTRUM].T * scale

    (at_end, end), (at_start, start), ones = measured(1), measured(0), np.ones(len(table.edges))
    ends = [*(row for each in at_end for row in (each, ones)), (end**2).sum(axis=0), ones, *end]
    starts = [*(row for each in at_start for row in (ones, -each)), ones, (start**2).sum(axis=0)]
    starts += list(-2 * start)
    return np.column_stack(ends).astype(np.float32), np.column_stack(starts).astype(np.float32)
