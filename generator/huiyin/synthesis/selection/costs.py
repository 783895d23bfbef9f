"""The costs of takes and of joins (Dong 2002, 6.3, and the dissertation's 3.1), before weighting.

A take's costs are (nodes, BEAM), and a join's are (nodes - 1, BEAM, BEAM) or broadcast to that.
"""

from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import CEPSTRAL_DECIBELS
from huiyin.language.phones import Manner
from huiyin.language.words import Gap
from huiyin.prosody.measures import (
    DONGS_TEN,
    DURATION,
    EDGE_LEVEL,
    EDGE_PITCH,
    EDGE_SPECTRUM,
    MEAN,
)
from huiyin.prosody.model import Targets
from huiyin.prosody.places import COLUMN, Features
from huiyin.synthesis.selection.candidates import CODES, RANK, TONES
from huiyin.synthesis.selection.targets import SyllableTable

Costs = dict[str, np.ndarray]

_GAP_HEIGHTS = np.array([0, 0.1, 0.3, 0.6, 1, 1.3, 2], np.float32)
"""By `Gap`. A take from another kind of break costs the difference."""
_MOST_SPREADS, _UNVOICED_SPREADS = 4, 1.5
_DURATION_SECONDS, _F0_HZ = 0.02, 30
_MOST_SEMITONES = 6
_DECIBELS = 10
_VOICED_ONSETS = {Manner.NASAL: 0.7, Manner.LIQUID: 0.7, Manner.GLIDE: 1, Manner.NONE: 1}
_BY_ONSET = np.array([0, *(_VOICED_ONSETS.get(manner, 0.3) for manner in Manner)], np.float32)


class Trellis(NamedTuple):
    rows: np.ndarray
    """(nodes, BEAM): each take's first syllable in the table."""
    misses: np.ndarray
    lengths: np.ndarray
    """Of each node, in syllables."""
    features: Features
    """Of each syllable, as are the targets."""
    targets: Targets

    @property
    def firsts(self) -> np.ndarray:
        return np.asarray(np.cumsum(self.lengths) - self.lengths)


def take_costs(trellis: Trellis, table: SyllableTable) -> Costs:
    """A unit's prosody costs the sum of its syllables'."""
    _, misses, lengths, features, (values, spreads) = trellis
    firsts = trellis.firsts
    inside = np.arange(len(features)) - np.repeat(firsts, lengths)
    rows = np.repeat(trellis.rows, lengths, axis=0) + inside[:, None]
    # With the measures as the first axis, each sum over them is of whole rows, which is quick.
    said = table.parameters.take(rows, axis=0).transpose(2, 0, 1).copy()
    wanted, spread = (each.T[..., None].astype(np.float32) for each in (values, spreads))
    apart = np.abs(said - wanted)
    deviations = np.minimum(apart[DONGS_TEN] / spread[DONGS_TEN], _MOST_SPREADS)
    deviations[np.isnan(deviations)] = _UNVOICED_SPREADS
    before, after = (
        np.abs(_GAP_HEIGHTS[said_gaps[rows]] - _GAP_HEIGHTS[features[:, COLUMN[name], None]])
        for said_gaps, name in zip(table.gaps.T, ("gap before", "gap after"), strict=True)
    )
    said_hz, wanted_hz = (np.exp2(each[MEAN] / 12) for each in (said, wanted))
    by_syllable = {
        "breaks": before + after,
        "prosody": deviations.mean(axis=0),
        "duration": np.fmin(apart[DURATION] / _DURATION_SECONDS, 1),
        "f0": np.fmin(np.abs(said_hz - wanted_hz) / _F0_HZ, 1),
    }
    return {
        "context": misses[:, CODES].sum(axis=1),
        "tones": misses[:, TONES].sum(axis=1),
        "ranking": misses[:, RANK],
        **{name: np.add.reduceat(cost, firsts) for name, cost in by_syllable.items()},
    }


def join_costs(trellis: Trellis, table: SyllableTable, importance: np.ndarray) -> Costs:
    """All are zero across a pause, and between neighbours in a recording."""
    lasts, firsts = trellis.rows[:-1] + trellis.lengths[:-1, None] - 1, trellis.rows[1:]
    ends, starts = table.edges[lasts, 1], table.edges[firsts, 0]
    is_join = (table.cuts[lasts, 1][:, :, None] != table.cuts[firsts, 0][:, None]) & (
        importance[:, None, None] > 0
    )
    heard = is_join.astype(np.float32)
    weighted = heard * importance[:, None, None]

    def step(column: int) -> np.ndarray:
        return np.asarray(np.abs(ends[:, :, None, column] - starts[:, None, :, column]))

    def misses(sides: slice) -> np.ndarray:
        left, right = trellis.misses[:, sides].transpose(1, 0, 2)
        return np.asarray(right[:-1, :, None] + left[1:, None])

    spectrum = _distances(ends[..., EDGE_SPECTRUM], starts[..., EDGE_SPECTRUM])
    return {
        "succession": weighted,
        "join_tones": weighted * misses(TONES),
        "join_context": weighted * misses(CODES),
        "join_pitch": heard * np.fmin(step(EDGE_PITCH), _MOST_SEMITONES),
        "join_spectrum": heard * spectrum * (CEPSTRAL_DECIBELS / _DECIBELS),
        "join_energy": heard * step(EDGE_LEVEL) / _DECIBELS,
    }


def importance_of(features: Features) -> np.ndarray:
    """Return how much the join before each of these syllables matters (Dong 2002, 6.3.4)."""
    gap = features[:, COLUMN["gap before"]]
    by_gap = np.select([gap >= Gap.PAUSE, gap >= Gap.PROSODIC_WORD], [0, 0.1], 1)
    return np.asarray(np.minimum(_BY_ONSET[features[:, COLUMN["onset"]]], by_gap), np.float32)


def _distances(ends: np.ndarray, starts: np.ndarray) -> np.ndarray:
    squares = (ends**2).sum(axis=2)[:, :, None] + (starts**2).sum(axis=2)[:, None]
    return np.asarray(np.sqrt((squares - 2 * ends @ starts.transpose(0, 2, 1)).clip(0)))
