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
    def __init__(self, banks: Sequence[Wavebank], table: SyllableTable, weights: Weights) -> None:
        self._table, self._weights = table, weights
        indexes = [bank.index for bank in banks]
        self._candidates = Candidates(indexes, table, banks[0].grammar.dialect, weights)

    def choose(
        self, wanted: Sequence[WantedUnit], features: Features, targets: Targets
    ) -> list[list[Choice]]:
        """Return each unit's takes. The features and the targets are of the units' syllables."""
        groups = [self._candidates.nodes(each.variant, each.cited) for each in wanted]
        nodes = [node for group in groups for node in group]
        places = _places(wanted, groups)
        trellis = Trellis(
            np.array([node.rows for node in nodes]),
            np.array([node.misses for node in nodes]),
            np.array([len(node.run.wanted.unit.syllables) for node in nodes]),
            features[places],
            Targets(targets.values[places], targets.spreads[places]),
        )
        importance = importance_of(trellis.features[trellis.firsts[1:]])
        takes, joins = (
            take_costs(trellis, self._table),
            join_costs(trellis, self._table, importance),
        )
        path = cheapest_path(self._total(takes), self._total(joins))
        choices = (
            Choice(node.run, node.takes[best], node.among, tuple(costs))
            for node, best, costs in zip(nodes, path, self._along(path, takes, joins), strict=True)
        )
        return [_merged([next(choices) for _ in group]) for group in groups]

    def _total(self, costs: Costs) -> np.ndarray:
        return np.asarray(sum(getattr(self._weights, name) * cost for name, cost in costs.items()))

    def _along(self, path: list[int], takes: Costs, joins: Costs) -> list[list[float]]:
        """Return each node's weighted costs. A join's are those of the take after it."""
        node, best = np.arange(len(path)), np.array(path)
        costs = {name: cost[node, best] for name, cost in takes.items()}
        costs |= {n: np.append(0, c[node[:-1], best[:-1], best[1:]]) for n, c in joins.items()}
        return list((np.transpose([costs[n] for n in Weights._fields]) * self._weights).tolist())


def cheapest_path(takes: np.ndarray, joins: np.ndarray) -> list[int]:
    """`takes` is (nodes, candidates), and `joins` is (nodes - 1, candidates, candidates)."""
    totals = takes.copy()
    for node, join in enumerate(joins):
        totals[node + 1] += (totals[node, :, None] + join).min(axis=0)
    path = [int(totals[-1].argmin())]
    for total, join in zip(totals[-2::-1], joins[::-1], strict=False):
        path.append(int((total + join[:, path[-1]]).argmin()))
    return path[::-1]


def _places(wanted: Sequence[WantedUnit], groups: Sequence[Sequence[CandidateSet]]) -> list[int]:
    """Return the place in the reply of each syllable of each node."""
    places: list[int] = []
    first = 0
    for target, group in zip(wanted, groups, strict=True):
        for node in group:
            start = first + node.run.place
            places += range(start, start + len(node.run.wanted.unit.syllables))
        first += len(target.variant.unit.syllables)
    return places


def _merged(choices: list[Choice]) -> list[Choice]:
    """Make one take of a unit's syllables that follow each other in a clip."""
    merged = choices[:1]
    for choice in choices[1:]:
        (run, take, _, costs, _), following = merged[-1], choice.take
        is_next = (run.bank, take.stretch, take.stop) == (choice.run.bank, *following[:2])
        if is_next and not run.lacking and not choice.run.lacking:
            merged[-1] = Choice(
                run._replace(wanted=run.wanted.followed_by(choice.run.wanted)),
                take._replace(
                    stop=following.stop, variant=take.variant.followed_by(following.variant)
                ),
                min(merged[-1].among, choice.among),
                tuple(map(add, costs, choice.costs)),
            )
        else:
            merged.append(choice)
    return merged
