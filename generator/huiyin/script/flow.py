"""Script selection as a network flow problem, with one unit of flow for each prompt.

Each arc has a variable, whose cost is the syllables of its bundle's shortest alternative. Each
alternative that meets a need has one too, whose cost is the syllables that it has beyond that.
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
"""The status that `milp` returns if there is no solution."""
_MOST_BRANCHES = 200
"""The most branch-and-bound nodes that the integer search visits."""


class Relaxation(NamedTuple):
    """The optimum of the linear relaxation, in which flows may be fractional."""

    syllables: float
    """The total cost, which is a lower bound on any script's length."""
    values: Vector
    """The value of each variable: first the arcs, then the alternatives."""
    reduced_costs: Vector
    """For each variable, the least by which a script that uses it is longer than `syllables`."""


class Flow:
    """The linear program of a network, which can be solved in real numbers or in integers."""

    def __init__(self, network: Network) -> None:
        self._network = network
        arcs, bundles = network.arcs, network.bundles
        self._alternatives = [
            (bundle, alternative)
            for bundle, alternatives in enumerate(bundles)
            for alternative in alternatives
            if any(network.wanted[need] > 0 for need in alternative.needs)
        ]
        self._costs = np.array(
            [bundles[arc.bundle][0].syllables for arc in arcs]
            + [each.syllables - bundles[b][0].syllables for b, each in self._alternatives],
            np.float64,
        )
        # Flow is conserved at every node but the start and the sink.
        balance = [(arc.source, column, -1) for column, arc in enumerate(arcs)]
        balance += [(arc.target, column, 1) for column, arc in enumerate(arcs)]
        self._balance = self._matrix(balance, len(network.exits))[SINK + 1 : network.start]

        # A bundle is crossed at least as often as its alternatives are said, and each need gets
        # at least the takes that it wants.
        supply = [(arc.bundle, column, 1) for column, arc in enumerate(arcs)]
        for column, (bundle, alternative) in enumerate(self._alternatives, len(arcs)):
            supply.append((bundle, column, -1))
            supply += [(len(bundles) + need, column, 1) for need in alternative.needs]
        self._demand = np.array([0] * len(bundles) + network.wanted, np.float64)
        self._supply = self._matrix(supply, len(self._demand))

    def relax(self, seconds: float) -> Relaxation | None:
        """Solve the linear relaxation, or return `None` if that can't be done in `seconds`."""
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
        """Search for the shortest integer solution that uses only the `usable` variables.

        Return its routes (empty if none was found), and whether it is proved that those variables
        give nothing shorter.
        """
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
        """Return the number of prompts in a solution, which is the flow out of the start node."""
        arcs = self._network.arcs
        return float(values[len(arcs) - len(self._network.exits[-1]) : len(arcs)].sum())

    def routes(self, values: Vector) -> Iterator[tuple[Route, bool]]:
        """Decompose a flow into routes, each with whether a whole unit of flow runs along it.

        The whole routes come first. A route that meets no need is left out.
        """
        network, wanted = self._network, list(self._network.wanted)
        on_arcs, on_alternatives = np.split(values, [len(network.arcs)])
        remaining = {
            a: v for a, v in zip(network.arcs, on_arcs.tolist(), strict=True) if v > TOLERANCE
        }
        planned: list[list[Alternative]] = [[] for _ in network.bundles]
        for index in np.argsort(on_alternatives.round(4), kind="stable").tolist():
            bundle, alternative = self._alternatives[index]
            planned[bundle] += [alternative] * int(np.ceil(on_alternatives[index] - TOLERANCE))

        def choose(bundle: int) -> tuple[Alternative, bool]:
            """Return the next alternative to say in a bundle, and whether it meets a need."""
            while planned[bundle]:
                alternative = planned[bundle].pop()
                if any(wanted[need] > 0 for need in alternative.needs):
                    for need in alternative.needs:
                        wanted[need] -= 1
                    return alternative, True
            return network.bundles[bundle][0], False

        while path := _fullest_path(remaining, network.start):
            copies = int(min(map(remaining.__getitem__, path)) + TOLERANCE)
            for arc in path:
                remaining[arc] -= max(copies, 1)
            for _ in range(max(copies, 1)):
                alternatives, are_useful = zip(*(choose(arc.bundle) for arc in path), strict=True)
                if any(are_useful):
                    yield list(zip(path, alternatives, strict=True)), copies > 0

    def _matrix(self, cells: list[tuple[int, int, int]], rows: int) -> csr_array:
        """Build a sparse matrix from (row, column, value) cells. Its columns are the variables."""
        row, column, value = np.array(cells).T
        return csr_array((value.astype(np.float64), (row, column)), shape=(rows, len(self._costs)))


def _fullest_path(flow: dict[Arc, float], start: int) -> list[Arc]:
    """Return the path whose arcs fall least short of one unit of flow, or `[]` if none has flow."""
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
