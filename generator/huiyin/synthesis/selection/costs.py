"""The costs of takes and of joins (Dong 2002, 6.3, and the dissertation's 3.1)."""

from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import CEPSTRAL_DECIBELS
from huiyin.language.phones import Manner
from huiyin.language.words import Gap
from huiyin.prosody.measures import DONGS_TEN, DURATION, EDGE_LEVEL, EDGE_PITCH, EDGE_SPECTRUM, MEAN
from huiyin.prosody.model import Targets
from huiyin.prosody.places import COLUMN, Features
from huiyin.synthesis.selection.candidates import CODES, RANK, TONES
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
_OTHER_RANGES = (_DURATION_SECONDS, _F0_HZ, *[_GAP_STRENGTHS.max()] * 2)
"""The greatest distances of the rows after Dong's ten, for which they are `_MOST_SPREADS`."""

_Terms = list[tuple[str, np.ndarray]]
"""Weighted costs, each with its name in `Weights`. A name may have several."""


class Trellis(NamedTuple):
    """The candidate sets of one reply, stacked into arrays."""

    rows: np.ndarray
    """(sets, takes): the row of each take's first syllable in the `SyllableTable`."""
    misses: np.ndarray
    """(sets, 5, takes): how each take's context differs from the wanted one.

    The left and right `CODES` and `TONES` are 1 where they are wrong. `RANK` is the left tone's
    rank, from 0 to 1.
    """
    lengths: np.ndarray
    """(sets,): the number of syllables in each set's run."""
    starts: np.ndarray
    """(sets,): the row of each run's first syllable in `features` and `targets`."""
    features: Features
    targets: Targets


class Costs:
    """The weighted costs of one voice's takes, and of the joins between them."""

    def __init__(self, table: SyllableTable, weights: Weights) -> None:
        self._weights = weights
        self._measures = _measures(table.parameters, table.gaps)
        self._has_unvoiced = bool(np.isnan(self._measures).any())
        self._distance_weights = np.array(
            [getattr(weights, name) for name in _DISTANCE_COSTS], np.float32
        ) * np.array(_DISTANCE_WORTH, np.float32)
        self._miss_weights = np.zeros(RANK + 1, np.float32)
        for rows, name in _MISS_COSTS:
            self._miss_weights[rows] = getattr(weights, name)
        self._ends, self._starts = _edge_vectors(table, weights)

    def totals(self, trellis: Trellis) -> tuple[np.ndarray, list[np.ndarray | None]]:
        """Return the cost of each take, (sets, takes), and those of each join, (takes, takes).

        A join across a pause is None.
        """
        distances, firsts = self._distances(trellis)
        by_syllable = self._distance_weights @ distances.reshape(len(distances), -1)
        takes = np.add.reduceat(by_syllable.reshape(distances.shape[1:]).T, firsts)
        takes += self._miss_weights @ trellis.misses

        audible, is_join, terms = self._joins(trellis)
        by_shape: dict[tuple[int, ...], np.ndarray] = {}
        for _, cost in terms:  # Adding those of one shape first saves most of the broadcasting.
            if (same := by_shape.setdefault(cost.shape, cost)) is not cost:
                same += cost
        total, *others = by_shape.values()
        for cost in others:
            total += cost
        total *= is_join
        joins: list[np.ndarray | None] = [None] * (len(takes) - 1)
        for step, join in zip(audible.tolist(), total, strict=True):
            joins[step] = join
        return takes, joins

    def along(self, trellis: Trellis, path: list[int]) -> list[list[float]]:
        """Return the costs of each take on a path, in the order of `Weights`.

        The costs of a join are counted with the take after it.
        """
        steps = np.arange(len(path))
        rows, misses = trellis.rows[steps, path], trellis.misses[steps, :, path]
        trellis = trellis._replace(rows=rows[:, None], misses=misses[..., None])
        costs = {name: np.zeros(len(path)) for name in Weights._fields}
        for sides, name in _MISS_COSTS:
            costs[name] += misses[:, sides] @ self._miss_weights[sides]
        distances, firsts = self._distances(trellis)
        for name, weight, row in zip(
            _DISTANCE_COSTS, self._distance_weights, distances, strict=True
        ):
            costs[name] += weight * np.add.reduceat(row[0], firsts)
        audible, is_join, terms = self._joins(trellis)
        for name, cost in terms:
            costs[name][audible + 1] += (cost * is_join).ravel()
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
        ranges[:_TEN], ranges[_TEN:].T[:] = _MOST_SPREADS * spreads[:, DONGS_TEN].T, _OTHER_RANGES

        rows = trellis.rows.T.repeat(lengths, axis=1) + offsets
        distances = self._measures.take(rows, axis=1, mode="wrap")
        distances -= wanted.take(places, axis=1)[:, None]
        distances /= ranges.take(places, axis=1)[:, None]
        np.abs(distances, out=distances)
        if self._has_unvoiced:
            np.copyto(
                ten := distances[:_TEN], _UNVOICED_SPREADS / _MOST_SPREADS, where=np.isnan(ten)
            )
        return np.fmin(distances, 1, out=distances), firsts

    def _joins(self, trellis: Trellis) -> tuple[np.ndarray, np.ndarray, _Terms]:
        """Return the sets that no pause follows, and the costs of joining each to the next.

        Those broadcast to (joins, takes, takes), and the first has that shape. They count only
        where the second result is true: not between takes that are neighbours in a recording.
        """
        after = trellis.features[trellis.starts[1:]]
        importance = _IMPORTANCE[after[:, COLUMN["onset"]], after[:, COLUMN["gap before"]]]
        [audible] = importance.nonzero()
        importance, weights = importance[audible, None, None], self._weights
        lasts = trellis.rows[audible] + (trellis.lengths[audible, None] - 1)
        ends = self._ends.take(lasts, axis=0)
        starts = self._starts.take(trellis.rows[audible + 1], axis=0).transpose(0, 2, 1).copy()
        squares, pitch, level, cuts = (ends[..., part] @ starts[:, part] for part in _EDGE_PARTS)
        np.fmin(np.abs(pitch, out=pitch), _MOST_SEMITONES * weights.join_pitch, out=pitch)

        # Each take costs for a wrong neighbour on the side of the join.
        misses = trellis.misses
        sides = misses[audible, 1:RANK:2, :, None], misses[audible + 1, :RANK:2, None]
        terms = [
            ("join_spectrum", np.sqrt(np.abs(squares, out=squares), out=squares)),
            ("join_pitch", pitch),
            ("join_energy", np.abs(level, out=level)),
            ("succession", (weights.succession * importance).repeat(lasts.shape[1], axis=2)),
            *(("join_context", side[:, 0] * (weights.join_context * importance)) for side in sides),
            *(("join_tones", side[:, 1] * (weights.join_tones * importance)) for side in sides),
        ]
        return audible, cuts != 0, terms


_MISS_COSTS = ((CODES, "context"), (TONES, "tones"), (slice(RANK, None), "ranking"))
_EDGE_PARTS = (slice(6, None), slice(0, 2), slice(2, 4), slice(4, 6))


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
    the spectra, and those of pitch, level and the cuts' ids. All but the last are weighted. So
    every pair of takes is compared by matrix multiplication.
    """

    def measured(side: int) -> tuple[np.ndarray, np.ndarray]:
        edges = table.edges[:, side]
        pitch = edges[:, EDGE_PITCH] * weights.join_pitch
        level = edges[:, EDGE_LEVEL] * (weights.join_energy / _JOIN_DECIBELS)
        scale = weights.join_spectrum * CEPSTRAL_DECIBELS / _JOIN_DECIBELS
        return np.array([pitch, level, table.cuts[:, side]]), edges[:, EDGE_SPECTRUM].T * scale

    (at_end, end), (at_start, start), ones = measured(1), measured(0), np.ones(len(table.edges))
    ends = [*(row for each in at_end for row in (each, ones)), (end**2).sum(axis=0), ones, *end]
    starts = [*(row for each in at_start for row in (ones, -each)), ones, (start**2).sum(axis=0)]
    starts += list(-2 * start)
    return np.column_stack(ends).astype(np.float32), np.column_stack(starts).astype(np.float32)
