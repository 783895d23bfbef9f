"""Selection by the cheapest path through all the takes of a reply (Dong 2002, 6.3.5)."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from operator import add
from typing import NamedTuple

import numpy as np

from huiyin.caches import Cache
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import (
    Token,
    Utterance,
    Variant,
    WantedUnit,
    steps_between_tones,
    token_bytes,
    units_of_token,
)
from huiyin.language.words import Grain, Pause
from huiyin.prosody.model import Targets
from huiyin.prosody.places import Features
from huiyin.synthesis.selection.candidates import (
    BEAM,
    PLANNED_BEAM,
    Candidates,
    UnitSets,
    sets_bytes,
)
from huiyin.synthesis.selection.costs import Costs, Trellis
from huiyin.synthesis.selection.runs import Choice, Choices
from huiyin.synthesis.selection.targets import SyllableTable
from huiyin.synthesis.settings import Weights
from huiyin.wavebank.bank import Wavebank

_SetsByUnit = Cache[Variant, tuple[Syllable, ...], bool, int, UnitSets]
_Wanted = tuple[Sequence[WantedUnit | Pause], Sequence[UnitSets]]
"""Units and pauses in order, and the candidate sets of each of the units."""


class Viterbi:
    """Chooses all the takes of a reply together, to minimise the sum of take and join costs."""

    def __init__(self, banks: Sequence[Wavebank], table: SyllableTable, weights: Weights) -> None:
        self._costs = Costs(table, weights)
        indexes = [bank.index for bank in banks]
        self.by_unit: _SetsByUnit = Cache(
            Candidates(indexes, table, banks[0].grammar.dialect, weights).sets_for,
            megabytes=48,
            size=lambda sets, *_: sets_bytes(sets),
        )
        self._by_step: Cache[Token | Pause, int, int, _Wanted] = Cache(
            partial(_wanted_for, self.by_unit),
            megabytes=64,
            size=lambda wanted, step, *_: 2 * token_bytes(step) + sum(map(sets_bytes, wanted[1])),
        )

    def candidates(self, utterance: Utterance) -> _Wanted:
        wanted: list[WantedUnit | Pause] = []
        sets_by_unit: list[UnitSets] = []
        for units, sets in map(self._by_step.__getitem__, steps_between_tones(utterance)):
            wanted += units
            sets_by_unit += sets
        return wanted, sets_by_unit

    def search(self, units: Sequence[UnitSets], features: Features, targets: Targets) -> "Path":
        """Return the cheapest path. `features` and `targets` have a row for each syllable."""
        trellis = _trellis(units, features, targets)
        return Path(units, trellis, cheapest_path(*self._costs.totals(trellis)), self._costs)


class Path(NamedTuple):
    """The result of a search."""

    units: Sequence[UnitSets]
    trellis: Trellis
    best: list[int]
    """The index of the chosen take in each candidate set."""
    costs: Costs

    def choices(self, *, with_costs: bool) -> Choices:
        sets = (each.choices for unit in self.units for each in unit.sets)
        chosen = (each[best % len(each)] for each, best in zip(sets, self.best, strict=True))
        if with_costs:
            along = zip(chosen, self.costs.along(self.trellis, self.best), strict=True)
            chosen = (replace(choice, costs=tuple(costs)) for choice, costs in along)
        return [
            _merged(list(islice(chosen, len(sets)))) if len(sets) > 1 else (next(chosen),)
            for sets, _, _ in self.units
        ]


def cheapest_path(takes: np.ndarray, joins: Sequence[np.ndarray | None]) -> list[int]:
    """Return the index of the candidate at each step of the cheapest path.

    `takes` is the cost of each candidate, (steps, candidates). Each of `joins` is the cost of going
    from each candidate to each of the next step, or None if that costs nothing.
    """
    totals = takes.copy()
    columns, paths = list(totals[..., None]), []
    for column, join, following in zip(columns, joins, totals[1:], strict=False):
        if join is None:
            paths.append(column)
        else:
            paths.append(path := join + column)
            following += np.minimum.reduce(path)
    best = [int(totals[-1].argmin())]
    for path, join in zip(paths[::-1], joins[::-1], strict=True):
        best.append(int((path if join is None else path[:, best[-1]]).argmin()))
    return best[::-1]


def _wanted_for(
    by_unit: _SetsByUnit, step: Token | Pause, left_tone: int, right_tone: int
) -> _Wanted:
    if isinstance(step, Pause):
        return [step], []
    units = units_of_token[step, left_tone, right_tone]
    return units, [by_unit[each.variant, each.cited, step.grain is Grain.FREE, 0] for each in units]


def _trellis(units: Sequence[UnitSets], features: Features, targets: Targets) -> Trellis:
    """Stack the candidate sets. Those of a stand-in all get the rows of the syllable wanted."""
    sets, starts, first, beam = [], [], 0, PLANNED_BEAM
    for unit_sets, length, is_planned in units:
        beam = beam if is_planned else BEAM
        for each in unit_sets:
            sets.append(each)
            starts.append(first + each.place)
        first += length
    _, rows, misses, lengths, _ = zip(*sets, strict=True)
    return Trellis(
        np.frombuffer(b"".join(rows), np.intp).reshape(len(sets), BEAM)[:, :beam].copy(),
        np.frombuffer(b"".join(misses), np.float32).reshape(len(sets), -1, BEAM)[..., :beam].copy(),
        np.array(lengths),
        np.array(starts),
        features,
        targets,
    )


def _merged(choices: list[Choice]) -> list[Choice]:
    """Merge a unit's choices into one take wherever they follow each other in a clip."""
    merged = choices[:1]
    for choice in choices[1:]:
        previous, following = merged[-1], choice.take
        run, take = previous.run, previous.take
        is_next = (
            run.bank == choice.run.bank
            and take.stretch == following.stretch
            and take.stop == following.start
        )
        if is_next and not run.lacking and not choice.run.lacking:
            merged[-1] = Choice(
                run._replace(wanted=run.wanted.followed_by(choice.run.wanted)),
                take._replace(
                    stop=following.stop, variant=take.variant.followed_by(following.variant)
                ),
                min(previous.among, choice.among),
                tuple(map(add, previous.costs, choice.costs)),
            )
        else:
            merged.append(choice)
    return merged
