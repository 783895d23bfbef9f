"""Selection by the cheapest path through all the takes of a reply (Dong 2002, 6.3.5)."""

from collections.abc import Sequence
from operator import add

import numpy as np

from huiyin.language.utterance import WantedUnit
from huiyin.prosody.model import Targets
from huiyin.prosody.places import Features
from huiyin.synthesis.selection.candidates import Candidates, CandidateSet
from huiyin.synthesis.selection.costs import Costs, Trellis, importance_of, join_costs, take_costs
from huiyin.synthesis.selection.runs import Choice
from huiyin.synthesis.selection.targets import SyllableTable
from huiyin.synthesis.settings import Weights
from huiyin.wavebank.bank import Wavebank


class Viterbi:
    """Chooses all the takes of a reply together, to minimise the sum of take and join costs."""

    def __init__(self, banks: Sequence[Wavebank], table: SyllableTable, weights: Weights) -> None:
        self._table, self._weights = table, weights
        indexes = [bank.index for bank in banks]
        self._candidates = Candidates(indexes, table, banks[0].grammar.dialect, weights)

    def choose(
        self, wanted: Sequence[WantedUnit], features: Features, targets: Targets
    ) -> list[list[Choice]]:
        """Return each unit's takes. `features` and `targets` have a row for each syllable."""
        sets_by_unit = [self._candidates.sets_for(each.variant, each.cited) for each in wanted]
        sets = [candidates for unit_sets in sets_by_unit for candidates in unit_sets]
        positions = _syllable_positions(wanted, sets_by_unit)
        trellis = Trellis(
            np.array([candidates.rows for candidates in sets]),
            np.array([candidates.misses for candidates in sets]),
            np.array([len(candidates.run.wanted.unit.syllables) for candidates in sets]),
            features[positions],
            Targets(targets.values[positions], targets.spreads[positions]),
        )
        importance = importance_of(trellis.features[trellis.firsts[1:]])
        takes, joins = (
            take_costs(trellis, self._table),
            join_costs(trellis, self._table, importance),
        )
        path = cheapest_path(self._weighted_sum(takes), self._weighted_sum(joins))
        choices = (
            Choice(candidates.run, candidates.takes[best], candidates.among, tuple(costs))
            for candidates, best, costs in zip(
                sets, path, self._costs_along(path, takes, joins), strict=True
            )
        )
        return [_merged([next(choices) for _ in unit_sets]) for unit_sets in sets_by_unit]

    def _weighted_sum(self, costs: Costs) -> np.ndarray:
        return np.asarray(sum(getattr(self._weights, name) * cost for name, cost in costs.items()))

    def _costs_along(self, path: list[int], takes: Costs, joins: Costs) -> list[list[float]]:
        """Return the weighted costs of each take on the path, in the order of `Weights`.

        The costs of a join are counted with the take after it.
        """
        steps, best = np.arange(len(path)), np.array(path)
        costs = {name: cost[steps, best] for name, cost in takes.items()}
        costs |= {n: np.append(0, c[steps[:-1], best[:-1], best[1:]]) for n, c in joins.items()}
        return list((np.transpose([costs[n] for n in Weights._fields]) * self._weights).tolist())


def cheapest_path(takes: np.ndarray, joins: np.ndarray) -> list[int]:
    """Return the index of the candidate at each step of the cheapest path.

    `takes` is the cost of each candidate, (steps, candidates). `joins` is the cost of going from
    each candidate to each of the next step, (steps - 1, candidates, candidates).
    """
    totals = takes.copy()
    for step, join in enumerate(joins):
        totals[step + 1] += (totals[step, :, None] + join).min(axis=0)
    path = [int(totals[-1].argmin())]
    for total, join in zip(totals[-2::-1], joins[::-1], strict=False):
        path.append(int((total + join[:, path[-1]]).argmin()))
    return path[::-1]


def _syllable_positions(
    wanted: Sequence[WantedUnit], sets_by_unit: Sequence[Sequence[CandidateSet]]
) -> list[int]:
    """Return the index in the reply of each syllable of each candidate set."""
    positions: list[int] = []
    first = 0
    for unit, unit_sets in zip(wanted, sets_by_unit, strict=True):
        for candidates in unit_sets:
            start = first + candidates.run.place
            positions += range(start, start + len(candidates.run.wanted.unit.syllables))
        first += len(unit.variant.unit.syllables)
    return positions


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
