"""The unweighted costs of takes and of joins (Dong 2002, 6.3, and the dissertation's 3.1).

Take costs have the shape (sets, BEAM), with a row for each candidate set of a reply. Join costs
have the shape (sets - 1, BEAM, BEAM), or broadcast to it.
"""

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

Costs = dict[str, np.ndarray]
"""Arrays of costs, by their names in `Weights`."""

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
_IMPORTANCE_BY_ONSET = np.array(
    [0, *(_VOICED_ONSETS.get(manner, 0.3) for manner in Manner)], np.float32
)
"""The importance of a join before each manner of onset, indexed by `Manner.value`."""


class Trellis(NamedTuple):
    """The candidate sets of one reply, stacked into arrays."""

    rows: np.ndarray
    """(sets, BEAM): the row of each take's first syllable in the `SyllableTable`."""
    misses: np.ndarray
    """(sets, 5, BEAM): each set's `CandidateSet.misses`."""
    lengths: np.ndarray
    """(sets,): the number of syllables in each set's run."""
    features: Features
    """The features of each syllable of each set. `targets` has the same rows."""
    targets: Targets

    @property
    def firsts(self) -> np.ndarray:
        """The row of each set's first syllable in `features` and `targets`."""
        return np.asarray(np.cumsum(self.lengths) - self.lengths)


def take_costs(trellis: Trellis, table: SyllableTable) -> Costs:
    """Return each take's target costs. Those of its prosody are summed over its syllables."""
    misses, lengths, features = trellis.misses, trellis.lengths, trellis.features
    values, spreads = trellis.targets
    firsts = trellis.firsts
    offsets = np.arange(len(features)) - np.repeat(firsts, lengths)
    rows = np.repeat(trellis.rows, lengths, axis=0) + offsets[:, None]
    # The parameters become the first axis, so that sums over them add whole rows, which is quick.
    said = table.parameters.take(rows, axis=0).transpose(2, 0, 1).copy()
    wanted, spread = (each.T[..., None].astype(np.float32) for each in (values, spreads))
    errors = np.abs(said - wanted)
    deviations = np.minimum(errors[DONGS_TEN] / spread[DONGS_TEN], _MOST_SPREADS)
    deviations[np.isnan(deviations)] = _UNVOICED_SPREADS
    before, after = (
        np.abs(_GAP_STRENGTHS[said_gaps[rows]] - _GAP_STRENGTHS[features[:, COLUMN[name], None]])
        for said_gaps, name in zip(table.gaps.T, ("gap before", "gap after"), strict=True)
    )
    said_hz, wanted_hz = (np.exp2(each[MEAN] / 12) for each in (said, wanted))
    by_syllable = {
        "breaks": before + after,
        "prosody": deviations.mean(axis=0),
        "duration": np.fmin(errors[DURATION] / _DURATION_SECONDS, 1),
        "f0": np.fmin(np.abs(said_hz - wanted_hz) / _F0_HZ, 1),
    }
    return {
        "context": misses[:, CODES].sum(axis=1),
        "tones": misses[:, TONES].sum(axis=1),
        "ranking": misses[:, RANK],
        **{name: np.add.reduceat(cost, firsts) for name, cost in by_syllable.items()},
    }


def join_costs(trellis: Trellis, table: SyllableTable, importance: np.ndarray) -> Costs:
    """Return the costs of joining each candidate to each candidate of the next set.

    They are all zero across a pause, and between takes that are neighbours in a recording.
    """
    lasts, firsts = trellis.rows[:-1] + trellis.lengths[:-1, None] - 1, trellis.rows[1:]
    ends, starts = table.edges[lasts, 1], table.edges[firsts, 0]
    is_join = (table.cuts[lasts, 1][:, :, None] != table.cuts[firsts, 0][:, None]) & (
        importance[:, None, None] > 0
    )
    audible = is_join.astype(np.float32)
    weighted = audible * importance[:, None, None]

    def step(column: int) -> np.ndarray:
        """Return the absolute difference of one edge measurement across each join."""
        return np.asarray(np.abs(ends[:, :, None, column] - starts[:, None, :, column]))

    def misses(sides: slice) -> np.ndarray:
        """Count the takes, 0 to 2, that were recorded in another context on the join's side."""
        left, right = trellis.misses[:, sides].transpose(1, 0, 2)
        return np.asarray(right[:-1, :, None] + left[1:, None])

    spectrum = _distances(ends[..., EDGE_SPECTRUM], starts[..., EDGE_SPECTRUM])
    return {
        "succession": weighted,
        "join_tones": weighted * misses(TONES),
        "join_context": weighted * misses(CODES),
        "join_pitch": audible * np.fmin(step(EDGE_PITCH), _MOST_SEMITONES),
        "join_spectrum": audible * spectrum * (CEPSTRAL_DECIBELS / _JOIN_DECIBELS),
        "join_energy": audible * step(EDGE_LEVEL) / _JOIN_DECIBELS,
    }


def importance_of(features: Features) -> np.ndarray:
    """Return how much the join before each of these syllables matters (Dong 2002, 6.3.4)."""
    gap = features[:, COLUMN["gap before"]]
    by_gap = np.select([gap >= Gap.PAUSE, gap >= Gap.PROSODIC_WORD], [0, 0.1], 1)
    return np.asarray(
        np.minimum(_IMPORTANCE_BY_ONSET[features[:, COLUMN["onset"]]], by_gap), np.float32
    )


def _distances(ends: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Return the Euclidean distance from each end to each start, for every join."""
    squares = (ends**2).sum(axis=2)[:, :, None] + (starts**2).sum(axis=2)[:, None]
    return np.asarray(np.sqrt((squares - 2 * ends @ starts.transpose(0, 2, 1)).clip(0)))
