"""The takes that the Viterbi search chooses among, for one unit or one syllable of it."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Variant
from huiyin.synthesis.selection.by_features import left_tone_rank
from huiyin.synthesis.selection.runs import Run, runs_of
from huiyin.synthesis.selection.targets import SyllableTable
from huiyin.synthesis.settings import Weights
from huiyin.wavebank.index import Take, TakeIndex

BEAM = 32
"""The number of takes in a candidate set. If a run has fewer, they are repeated to fill it."""
CODES, TONES, RANK = slice(0, 2), slice(2, 4), 4
"""The rows of `CandidateSet.misses`."""
_MOST_CACHED_UNITS, _MOST_CACHED_LOOKUPS = 1 << 14, 1 << 12


class CandidateSet(NamedTuple):
    """The `BEAM` takes of one run whose context fits best: one step of the Viterbi search."""

    run: Run
    takes: list[Take]
    among: int
    """How many takes the run has in all."""
    rows: np.ndarray
    """(BEAM,): the row of each take's first syllable in the `SyllableTable`."""
    misses: np.ndarray
    """(5, BEAM): how each take's context differs from the wanted one.

    The left and right `CODES` and `TONES` are 1 where they are wrong. `RANK` is the left tone's
    rank, from 0 to 1.
    """


class Candidates:
    """Finds and caches the candidate sets of each unit."""

    def __init__(
        self, indexes: list[TakeIndex], table: SyllableTable, dialect: Dialect, weights: Weights
    ) -> None:
        self._indexes, self._table, self._dialect = indexes, table, dialect
        # With a small floor, context still decides which takes are kept when its weights are zero.
        self._weights = 1e-3 + np.array(
            [weights.context, weights.context, weights.tones, weights.tones, weights.ranking]
        )
        self.sets_for = lru_cache(_MOST_CACHED_UNITS)(self._sets_for)
        self._takes = lru_cache(_MOST_CACHED_LOOKUPS)(self._takes_of)

    def _sets_for(self, wanted: Variant, cited: tuple[Syllable, ...]) -> list[CandidateSet]:
        """Return one set for a unit that was recorded whole, or else a set for each syllable.

        In the second case, the join costs let the search find the best runs for itself.
        """
        runs = runs_of(wanted, cited, self._indexes, self._dialect)
        if runs != [Run(wanted)]:
            runs = [single for run in runs for single in run.by_syllable()]
        return list(map(self._candidate_set, runs))

    def _candidate_set(self, run: Run) -> CandidateSet:
        syllables = run.wanted.unit.syllables
        takes, rows, contexts = self._takes(run.bank, syllables)
        ranks = _left_tone_ranks(syllables[0].tone, run.wanted.left_tone, self._dialect)[
            contexts[:, 2]
        ]
        misses = np.vstack([(contexts != _context(run.wanted)).T, ranks], dtype=np.float32)
        kept = np.resize(np.argsort(self._weights @ misses, kind="stable"), BEAM)
        return CandidateSet(
            run, [takes[n] for n in kept.tolist()], len(takes), rows[kept], misses[:, kept]
        )

    def _takes_of(
        self, bank: int, syllables: tuple[Syllable, ...]
    ) -> tuple[list[Take], np.ndarray, np.ndarray]:
        """Return all the takes of some syllables, with each one's table row and `_context`."""
        takes = self._indexes[bank].takes_of(syllables)
        rows = np.array([self._table.row(bank, take) for take in takes])
        return takes, rows, np.array([_context(take.variant) for take in takes])


def _context(variant: Variant) -> tuple[int, int, int, int]:
    return variant.unit.left, variant.unit.right, variant.left_tone, variant.right_tone


@cache
def _left_tone_ranks(tone: int, wanted: int, dialect: Dialect) -> np.ndarray:
    """Return Fung's rank of each left tone, indexed by tone: 0 for `wanted`, 1 for the worst."""
    order = sorted(
        [EDGE, *dialect.tones],
        key=lambda said: (said != wanted, left_tone_rank(tone, wanted, said, dialect)),
    )
    return np.argsort(order) / (len(order) - 1)
