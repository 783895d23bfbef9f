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
"""So many takes are kept, by their context. Fewer are repeated to make up the number."""
CODES, TONES, RANK = slice(0, 2), slice(2, 4), 4
_NODES_KEPT, _SPELLINGS_KEPT = 1 << 14, 1 << 12


class CandidateSet(NamedTuple):
    run: Run
    takes: list[Take]
    among: int
    rows: np.ndarray
    """Of each take's first syllable in the table."""
    misses: np.ndarray
    """(5, BEAM): whether the left and right `CODES` and `TONES` are wrong, and then the `RANK`."""


class Candidates:
    def __init__(
        self, indexes: list[TakeIndex], table: SyllableTable, dialect: Dialect, weights: Weights
    ) -> None:
        self._indexes, self._table, self._dialect = indexes, table, dialect
        # Even where context is to cost nothing, it is the best guess at which takes to keep.
        self._weights = 1e-3 + np.array(
            [weights.context, weights.context, weights.tones, weights.tones, weights.ranking]
        )
        self.nodes = lru_cache(_NODES_KEPT)(self._nodes)
        self._takes = lru_cache(_SPELLINGS_KEPT)(self._takes_of)

    def _nodes(self, wanted: Variant, cited: tuple[Syllable, ...]) -> list[CandidateSet]:
        """A unit that was said whole stays whole. In any other, the search finds its own runs."""
        runs = runs_of(wanted, cited, self._indexes, self._dialect)
        if runs != [Run(wanted)]:
            runs = [single for run in runs for single in run.by_syllable()]
        return list(map(self._node, runs))

    def _node(self, run: Run) -> CandidateSet:
        syllables = run.wanted.unit.syllables
        takes, rows, contexts = self._takes(run.bank, syllables)
        ranks = _ranks(syllables[0].tone, run.wanted.left_tone, self._dialect)[contexts[:, 2]]
        misses = np.vstack([(contexts != _context(run.wanted)).T, ranks], dtype=np.float32)
        kept = np.resize(np.argsort(self._weights @ misses, kind="stable"), BEAM)
        return CandidateSet(
            run, [takes[n] for n in kept.tolist()], len(takes), rows[kept], misses[:, kept]
        )

    def _takes_of(
        self, bank: int, syllables: tuple[Syllable, ...]
    ) -> tuple[list[Take], np.ndarray, np.ndarray]:
        takes = self._indexes[bank].takes_of(syllables)
        rows = np.array([self._table.row(bank, take) for take in takes])
        return takes, rows, np.array([_context(take.variant) for take in takes])


def _context(variant: Variant) -> tuple[int, int, int, int]:
    return variant.unit.left, variant.unit.right, variant.left_tone, variant.right_tone


@cache
def _ranks(tone: int, wanted: int, dialect: Dialect) -> np.ndarray:
    """Return each left tone's place in Fung's ranking, from 0 for the wanted one to 1."""
    order = sorted(
        [EDGE, *dialect.tones],
        key=lambda said: (said != wanted, left_tone_rank(tone, wanted, said, dialect)),
    )
    return np.argsort(order) / (len(order) - 1)
