"""The takes that the Viterbi search chooses among, for one unit or one syllable of it."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from huiyin.caches import Cache
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Variant
from huiyin.synthesis.selection.by_features import left_tone_rank
from huiyin.synthesis.selection.runs import Choice, Run, runs_of
from huiyin.synthesis.selection.targets import SyllableTable
from huiyin.synthesis.settings import Weights
from huiyin.wavebank.index import TAKE_BYTES, Take, TakeIndex

BEAM = 32
"""The number of takes in a candidate set. If a run has fewer, the arrays repeat them."""
PLANNED_BEAM = 12
"""How many of those are searched in a reply whose units were all planned for."""
_PLANNED_CONTEXT = 4
"""How many times a wrong code counts in a unit that the script planned for.

The weights suit free text, where few takes have both codes. Within a domain they would trade away
the codes of a third of the units, and each wrong one breaks the formants at a join.
"""
_PAUSE_CONTEXT = 4
"""How many times a wrong code counts if it, or the right one, is a pause.

A syllable from inside a phrase is short and stops dead, and one from its end dies away.
"""
_SET_BYTES = 2_500
"""The memory of a candidate set, without its choices. Each of those is as large as a take."""

_Takes = tuple[list[Take], np.ndarray, np.ndarray]
"""All the takes of some syllables, with each one's table row and `_context`."""


class CandidateSet(NamedTuple):
    """The `BEAM` takes of one run whose context fits best: one step of the Viterbi search."""

    choices: Sequence[Choice]
    rows: bytes
    misses: bytes
    """These are the set's parts of a `Trellis`. Bytes are quicker to stack than arrays."""
    length: int
    """The number of syllables in the run."""
    place: int
    """The index of the run's first syllable in its unit."""


class UnitSets(NamedTuple):
    """The candidate sets of one unit, and its number of syllables."""

    sets: Sequence[CandidateSet]
    length: int
    is_planned: bool
    """Whether the unit is one of the grammar's, and has a take with both its codes."""


class Candidates:
    """Finds the candidate sets of each unit."""

    def __init__(
        self, indexes: list[TakeIndex], table: SyllableTable, dialect: Dialect, weights: Weights
    ) -> None:
        self._indexes, self._dialect = indexes, dialect
        # With a small floor, context still decides which takes are kept when its weights are zero.
        self._weights = 1e-3 + np.array(
            [weights.context, weights.context, weights.tones, weights.tones, weights.ranking]
        )
        self._takes: Cache[int, tuple[Syllable, ...], _Takes] = Cache(
            partial(_takes_of, indexes, table),
            megabytes=8,
            size=lambda found, *_: TAKE_BYTES * (len(found[0]) + 2),
        )

    def sets_for(
        self, wanted: Variant, cited: tuple[Syllable, ...], is_free: bool, first: int
    ) -> UnitSets:
        """Return one set for a unit that was recorded whole, or else a set for each syllable.

        In the second case, the join costs let the search find the best runs for itself.
        """
        runs = runs_of(wanted, cited, self._indexes, self._dialect, first)
        if runs != [Run(wanted)]:
            runs = [single for run in runs for single in run.by_syllable()]
        is_planned = not (is_free or first) and self._indexes[0].has(wanted.unit)
        sets = [self._candidate_set(run, is_planned=is_planned) for run in runs]
        return UnitSets(sets, len(wanted.unit.syllables), is_planned)

    def _candidate_set(self, run: Run, *, is_planned: bool) -> CandidateSet:
        syllables = run.wanted.unit.syllables
        takes, rows, contexts = self._takes[run.bank, syllables]
        ranks = _left_tone_ranks(syllables[0].tone, run.wanted.left_tone, self._dialect)[
            contexts[:, 2]
        ]
        at_pauses = np.equal(_context(run.wanted)[:2], EDGE)
        misses = np.vstack([(contexts != _context(run.wanted)).T, ranks], dtype=np.float32)
        misses[:2] *= np.where((contexts[:, :2] == EDGE) != at_pauses, _PAUSE_CONTEXT, 1).T
        if is_planned:
            misses[:2] *= _PLANNED_CONTEXT
        best = np.argsort(self._weights @ misses, kind="stable")[:BEAM]
        choices = [Choice(run, takes[n], len(takes)) for n in best.tolist()]
        kept = np.resize(best, BEAM)
        return CandidateSet(
            choices, rows[kept].tobytes(), misses[:, kept].tobytes(), len(syllables), run.place
        )


def sets_bytes(unit: UnitSets) -> int:
    """Estimate the memory of a unit's candidate sets, for a cache."""
    return sum(_SET_BYTES + TAKE_BYTES * len(each.choices) for each in unit.sets)


def _takes_of(
    indexes: list[TakeIndex], table: SyllableTable, bank: int, syllables: tuple[Syllable, ...]
) -> _Takes:
    takes = indexes[bank].takes_of(syllables)
    rows = np.array([table.row(bank, take) for take in takes], np.intp)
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
