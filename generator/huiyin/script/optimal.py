"""The optimal filter: the cover with the fewest syllables, as an integer flow.

A script is a flow from the graph's start to its sink, one unit of flow for each prompt. The flow
must cross some arc of every unit, and an arc costs its syllables.
"""

import math
import time
from collections import deque

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import LinearConstraint, linprog, milp
from scipy.sparse import csr_array

from huiyin.grammar.acceptor import SINK
from huiyin.grammar.graph import Graph, units_of
from huiyin.language.utterance import Token
from huiyin.language.words import Pause
from huiyin.script.paths import Cover, Path, syllables_in
from huiyin.script.tree import tree_cover

_Arc = tuple[int, Token | Pause, int]
_TOLERANCE = 1e-5
_INFEASIBLE = 2
_MOST_ARCS = 6_000
"""On many more arcs of equal promise, HiGHS runs for minutes without looking at its clock."""


def optimal_cover(graph: Graph, *, seconds: float = 60) -> Cover:
    """Return the shortest cover or, if `seconds` run out, the best one so far with its bound.

    The relaxation to real numbers is quick, and says which arcs are worth an integer search: first
    those that it uses, and then all whose reduced cost leaves room for a shorter script.
    """
    deadline = time.monotonic() + seconds
    arcs = list(graph.arcs())
    costs = np.array([syllables_in(step) for _, step, _ in arcs], np.float64)
    balance, crossings = _conservation(graph, arcs), _coverage(graph, arcs)
    paths, bound = tree_cover(graph)
    relaxed = linprog(  # type: ignore[call-overload]  # The stubs lack sparse matrices.
        costs,
        A_ub=-crossings,
        b_ub=-np.ones(crossings.shape[0]),
        A_eq=balance,
        b_eq=np.zeros(balance.shape[0]),
        method="highs-ipm",
        options={"time_limit": seconds},
    )
    if not relaxed.success:
        return Cover(paths, bound)
    bound = math.ceil(relaxed.fun - _TOLERANCE)

    def search(usable: NDArray[np.bool_], seconds: float) -> tuple[list[Path], bool]:
        """Return the better of `paths` and a flow on `usable` arcs, and if the search finished."""
        result = milp(
            costs[usable],
            constraints=[
                LinearConstraint(balance[:, usable], 0, 0),
                LinearConstraint(crossings[:, usable], 1, np.inf),
            ],
            integrality=np.ones(usable.sum(), np.int8),
            options={"time_limit": max(seconds, 0), "mip_rel_gap": 0},
        )
        if result.x is None:
            return paths, result.status == _INFEASIBLE
        flow = np.zeros(len(arcs), np.int64)
        flow[usable] = np.rint(result.x)
        return min(paths, _split(graph, arcs, flow), key=_length), result.success

    paths, _ = search(relaxed.x > _TOLERANCE, seconds / 3)
    promising = relaxed.lower.marginals <= _length(paths) - 1 - relaxed.fun + _TOLERANCE
    if _length(paths) > bound and promising.sum() <= _MOST_ARCS:
        paths, finished = search(promising, deadline - time.monotonic())
        bound = _length(paths) if finished else bound
    return Cover(paths, bound)


def _length(paths: list[Path]) -> int:
    return sum(syllables_in(step) for path in paths for step in path)


def _conservation(graph: Graph, arcs: list[_Arc]) -> csr_array:
    """Return the matrix that gives inflow less outflow at each node but the start and the sink."""
    nodes = [source for source, _, _ in arcs] + [target for _, _, target in arcs]
    signs = np.repeat([-1.0, 1.0], len(arcs))
    columns = np.tile(np.arange(len(arcs)), 2)
    incidence = csr_array((signs, (np.array(nodes), columns)))
    return incidence[SINK + 1 : graph.start]


def _coverage(graph: Graph, arcs: list[_Arc]) -> csr_array:
    """Return the matrix that gives how often a flow crosses each unit."""
    row_of = {unit: row for row, unit in enumerate(units_of(graph))}
    cells = [
        (row_of[s.unit], column) for column, (_, s, _) in enumerate(arcs) if isinstance(s, Token)
    ]
    rows, columns = np.array(cells, dtype=np.int64).reshape(-1, 2).T
    return csr_array((np.ones(len(cells)), (rows, columns)), shape=(len(row_of), len(arcs)))


def _split(graph: Graph, arcs: list[_Arc], flow: NDArray[np.int64]) -> list[Path]:
    """Split a flow into paths. Taking a node's arcs in turn varies the sentences."""
    exits: list[deque[int]] = [deque() for _ in graph.nodes]
    for index in np.flatnonzero(flow).tolist():
        exits[arcs[index][0]].append(index)
    paths = []
    while exits[graph.start]:
        node, path = graph.start, []
        while node != SINK:
            index = exits[node].popleft()
            flow[index] -= 1
            if flow[index]:
                exits[node].append(index)
            _, step, node = arcs[index]
            path.append(step)
        paths.append(tuple(path))
    return paths
