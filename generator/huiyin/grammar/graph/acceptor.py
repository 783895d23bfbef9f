"""Minimal acyclic acceptors: graphs with exactly one path for each sequence of labels."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Generic, TypeVar

LabelT = TypeVar("LabelT", bound=Hashable)
StateT = TypeVar("StateT", bound=Hashable)

SINK = 0
"""The node at which every path ends."""


@dataclass(frozen=True)
class Acceptor(Generic[LabelT]):
    """A deterministic acyclic graph, whose paths run from `start` to `SINK`."""

    nodes: tuple[tuple[tuple[LabelT, int], ...], ...]
    """Each node's arcs, as (label, target) pairs. Every arc leads to a lower-numbered node."""

    @property
    def start(self) -> int:
        return len(self.nodes) - 1

    def arcs(self) -> Iterator[tuple[int, LabelT, int]]:
        """Yield each arc's source, label and target, from the start towards the sink."""
        for source in reversed(range(len(self.nodes))):
            for label, target in self.nodes[source]:
                yield source, label, target


def minimal_acceptor(
    starts: Iterable[StateT], successors: Callable[[StateT], Iterable[tuple[LabelT | None, StateT]]]
) -> Acceptor[LabelT]:
    """Determinise and minimise an acyclic automaton, in which `None` is the empty label (epsilon).

    No complete path may be a prefix of another, since only the sink ends a path. The result's order
    follows that of `successors`, so the same input gives the same graph.
    """

    @cache
    def labelled_arcs(state: StateT) -> list[tuple[LabelT, StateT]]:
        """Return the labelled arcs that leave the epsilon closure of `state`."""
        arcs, stack, seen = [], [state], {state}
        while stack:
            for label, target in successors(stack.pop()):
                if label is not None:
                    arcs.append((label, target))
                elif target not in seen:
                    seen.add(target)
                    stack.append(target)
        return arcs

    # A subset of states is a dict and not a set, so that its order is repeatable.
    def subset_arcs(subset: dict[StateT, None]) -> dict[LabelT, dict[StateT, None]]:
        targets: dict[LabelT, dict[StateT, None]] = {}
        for state in subset:
            for label, target in labelled_arcs(state):
                targets.setdefault(label, {})[target] = None
        return targets

    nodes: list[tuple[tuple[LabelT, int], ...]] = []
    node_of_subset: dict[frozenset[StateT], int] = {}
    node_of_arcs: dict[frozenset[tuple[LabelT, int]], int] = {}
    first = dict.fromkeys(starts)
    stack = [(first, targets := subset_arcs(first), iter(targets.values()))]
    while stack:
        subset, targets, unvisited = stack[-1]
        for child in unvisited:
            if frozenset(child) not in node_of_subset:
                stack.append((child, below := subset_arcs(child), iter(below.values())))
                break
        else:
            stack.pop()
            arcs = tuple((label, node_of_subset[frozenset(to)]) for label, to in targets.items())
            node = node_of_arcs.setdefault(frozenset(arcs), len(nodes))
            if node == len(nodes):
                nodes.append(arcs)
            node_of_subset[frozenset(subset)] = node
    return Acceptor(tuple(nodes))
