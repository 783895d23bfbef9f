"""The optimal filter: the cover with the fewest syllables, as an integer flow.

A script is a flow from the graph's start to its sink, one unit of flow for each prompt. The flow
must cross some arc of every unit, and an arc costs its syllables.
"""

import math
from collections import deque

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csr_array

from huiyin.grammar.acceptor import SINK
from huiyin.grammar.graph import Graph, units_of
from huiyin.language.utterance import Token
from huiyin.language.words import Pause
from huiyin.script.paths import Cover, Path, syllables_in
from huiyin.script.tree import tree_cover

_Arc = tuple[int, Token | Pause, int]


def optimal_cover(graph: Graph, *, seconds: float = 120) -> Cover:
    """Return the shortest cover or, if `seconds` run out, the best one so far with its bound."""
    arcs = list(graph.arcs())
    result = milp(
        [syllables_in(step) for _, step, _ in arcs],
        constraints=[_conservation(graph, arcs), _coverage(graph, arcs)],
        integrality=np.ones(len(arcs), dtype=np.int8),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    paths, lower_bound = tree_cover(graph)
    if result.x is not None:
        paths = min(_split(graph, arcs, np.rint(result.x).astype(np.int64)), paths, key=_length)
        if math.isfinite(bound := result.mip_dual_bound or 0):
            lower_bound = max(lower_bound, math.ceil(bound - 1e-6))
    return Cover(paths, lower_bound)


def _length(paths: list[Path]) -> int:
    return sum(syllables_in(step) for path in paths for step in path)


def _conservation(graph: Graph, arcs: list[_Arc]) -> LinearConstraint:
    """As much leaves a node as enters it, except at the start and the sink."""
    nodes = [source for source, _, _ in arcs] + [target for _, _, target in arcs]
    signs = np.repeat([-1.0, 1.0], len(arcs))
    columns = np.tile(np.arange(len(arcs)), 2)
    incidence = csr_array((signs, (np.array(nodes), columns)))
    return LinearConstraint(incidence[SINK + 1 : graph.start], 0, 0)


def _coverage(graph: Graph, arcs: list[_Arc]) -> LinearConstraint:
    """Each unit is crossed at least once."""
    row_of = {unit: row for row, unit in enumerate(units_of(graph))}
    cells = [
        (row_of[s.unit], column) for column, (_, s, _) in enumerate(arcs) if isinstance(s, Token)
    ]
    rows, columns = np.array(cells, dtype=np.int64).reshape(-1, 2).T
    crossings = csr_array((np.ones(len(cells)), (rows, columns)), shape=(len(row_of), len(arcs)))
    return LinearConstraint(crossings, 1, np.inf)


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
