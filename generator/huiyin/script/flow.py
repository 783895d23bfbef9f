"""A script as a flow through the network, one unit of flow for each prompt.

There is a variable for each arc, which costs its bundle's shortest choice, and one for each choice
that meets a need, which costs the syllables that it has beyond that.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import LinearConstraint, linprog, milp
from scipy.sparse import csr_array

from huiyin.grammar.graph.acceptor import SINK
from huiyin.script.network import Alternative, Arc, Network, Route

Vector = NDArray[np.float64]
TOLERANCE = 1e-5
_INFEASIBLE = 2
_MOST_BRANCHES = 200


class Relaxation(NamedTuple):
    """The best flow in real numbers."""

    syllables: float
    values: Vector
    reduced_costs: Vector
    """A script that uses a variable is longer than `syllables` by at least this."""


class Flow:
    def __init__(self, network: Network) -> None:
        self._network = network
        arcs, bundles = network.arcs, network.bundles
        self._choices = [
            (bundle, choice)
            for bundle, choices in enumerate(bundles)
            for choice in choices
            if any(network.wanted[need] > 0 for need in choice.needs)
        ]
        self._costs = np.array(
            [bundles[arc.bundle][0].syllables for arc in arcs]
            + [choice.syllables - bundles[b][0].syllables for b, choice in self._choices],
            np.float64,
        )
        balance = [(arc.source, column, -1) for column, arc in enumerate(arcs)]
        balance += [(arc.target, column, 1) for column, arc in enumerate(arcs)]
        self._balance = self._matrix(balance, len(network.exits))[SINK + 1 : network.start]

        # A bundle is crossed as often as its choices are said, and a need is met as it wants.
        supply = [(arc.bundle, column, 1) for column, arc in enumerate(arcs)]
        for column, (bundle, choice) in enumerate(self._choices, len(arcs)):
            supply.append((bundle, column, -1))
            supply += [(len(bundles) + need, column, 1) for need in choice.needs]
        self._demand = np.array([0] * len(bundles) + network.wanted, np.float64)
        self._supply = self._matrix(supply, len(self._demand))

    def relax(self, seconds: float) -> Relaxation | None:
        """Return the relaxation, unless `seconds` run out."""
        if seconds <= 0:
            return None
        result = linprog(  # type: ignore[call-overload]  # The stubs lack sparse matrices.
            self._costs,
            A_ub=-self._supply,
            b_ub=-self._demand,
            A_eq=self._balance,
            b_eq=np.zeros(self._balance.shape[0]),
            method="highs-ipm",
            options={"time_limit": seconds},
        )
        return Relaxation(result.fun, result.x, result.lower.marginals) if result.success else None

    def search(self, usable: NDArray[np.bool_], seconds: float) -> tuple[list[Route], bool]:
        """Return the best script found on the `usable` variables, and whether none is better."""
        result = milp(
            self._costs[usable],
            constraints=[
                LinearConstraint(self._balance[:, usable], 0, 0),
                LinearConstraint(self._supply[:, usable], self._demand, np.inf),
            ],
            integrality=np.ones(usable.sum(), np.int8),
            options={"time_limit": max(seconds, 0), "node_limit": _MOST_BRANCHES, "mip_rel_gap": 0},
        )
        if result.x is None:
            return [], result.status == _INFEASIBLE
        values = np.zeros(len(usable))
        values[usable] = np.rint(result.x)
        return [route for route, _ in self.routes(values)], result.success

    def prompts(self, values: Vector) -> float:
        arcs = self._network.arcs
        return float(values[len(arcs) - len(self._network.exits[-1]) : len(arcs)].sum())

    def routes(self, values: Vector) -> Iterator[tuple[Route, bool]]:
        """Split a flow into routes. Those that it carries whole come first, marked so."""
        network, wanted = self._network, list(self._network.wanted)
        on_arcs, on_choices = np.split(values, [len(network.arcs)])
        left = {a: v for a, v in zip(network.arcs, on_arcs.tolist(), strict=True) if v > TOLERANCE}
        planned: list[list[Alternative]] = [[] for _ in network.bundles]
        for index in np.argsort(on_choices.round(4), kind="stable").tolist():
            bundle, choice = self._choices[index]
            planned[bundle] += [choice] * int(np.ceil(on_choices[index] - TOLERANCE))

        def choose(bundle: int) -> tuple[Alternative, bool]:
            while planned[bundle]:
                choice = planned[bundle].pop()
                if any(wanted[need] > 0 for need in choice.needs):
                    for need in choice.needs:
                        wanted[need] -= 1
                    return choice, True
            return network.bundles[bundle][0], False

        while path := _fullest_path(left, network.start):
            copies = int(min(map(left.__getitem__, path)) + TOLERANCE)
            for arc in path:
                left[arc] -= max(copies, 1)
            for _ in range(max(copies, 1)):
                choices, are_useful = zip(*(choose(arc.bundle) for arc in path), strict=True)
                if any(are_useful):
                    yield list(zip(path, choices, strict=True)), copies > 0

    def _matrix(self, cells: list[tuple[int, int, int]], rows: int) -> csr_array:
        row, column, value = np.array(cells).T
        return csr_array((value.astype(np.float64), (row, column)), shape=(rows, len(self._costs)))


def _fullest_path(flow: dict[Arc, float], start: int) -> list[Arc]:
    """Return the path that falls least short of a whole unit of flow, or none if there is none."""
    shortfall, exit_of = {SINK: 0.0}, {}
    for arc, value in flow.items():
        if value > TOLERANCE and arc.target in shortfall:
            total = shortfall[arc.target] + max(0, 1 - value)
            if arc.source not in shortfall or total < shortfall[arc.source] - TOLERANCE:
                shortfall[arc.source], exit_of[arc.source] = total, arc
    path: list[Arc] = []
    while arc_out := exit_of.get(path[-1].target if path else start):
        path.append(arc_out)
    return path
