"""The greedy filter: generate-and-filter (Fung 2001, 3.2.1), without listing the sentences.

A unit's score is the inverse of how often it occurs in all sentences, which is found by counting
paths. The sentence with the highest total score is then the best path through the network.
"""

import heapq
import sys
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from huiyin.grammar.graph.acceptor import SINK
from huiyin.script.network import Alternative, Arc, Cover, Network, Route, levels_of

_Floats = NDArray[np.float64]
_ROUNDING = 1e-12
"""The relative tolerance within which two sums of scores count as equal."""


def greedy_cover(network: Network) -> Cover:
    """Take the highest-scoring sentence (the shortest, in a tie) until every need is met."""
    scores, paths = _Scores(network), _Paths(network)
    routes: list[Route] = []
    while scores.of_bundles.any():
        path = paths.best(scores.of_bundles, scores.syllables)
        # Scores only fall, so a path stays the best until one of its own scores changes.
        while not sum(scores.refresh(arc.bundle) for arc in path):
            route: Route = []
            useful_arcs = 0
            for arc in path:
                alternative, scored = scores.take(arc.bundle)
                route.append((arc, alternative))
                useful_arcs = len(route) if scored else useful_arcs
            # A path's score counts a new unit each time that it occurs, so its last arcs may add
            # nothing. The shortest ending replaces them.
            routes.append(route[:useful_arcs] + network.endings[path[useful_arcs - 1].target])
    return Cover(routes, network.needed_syllables)


def occurrences(network: Network) -> list[int]:
    """Return how often each need occurs in all the network's sentences."""
    sizes = list(map(len, network.bundles))
    paths_to, paths_from = [0] * len(network.exits), [0] * len(network.exits)
    paths_to[network.start] = paths_from[SINK] = 1
    for arc in network.arcs:
        paths_from[arc.source] += sizes[arc.bundle] * paths_from[arc.target]
    crossings = [0] * len(network.bundles)
    for arc in reversed(network.arcs):
        paths_to[arc.target] += sizes[arc.bundle] * paths_to[arc.source]
        crossings[arc.bundle] += paths_to[arc.source] * paths_from[arc.target]
    counts = [0] * len(network.needs)
    for alternatives, count in zip(network.bundles, crossings, strict=True):
        for alternative in alternatives:
            for need in alternative.needs:
                counts[need] += count
    return counts


class _Scores:
    """The score and length of each bundle's best alternative.

    A bundle's score may be too high until the bundle is refreshed.
    """

    def __init__(self, network: Network) -> None:
        self._bundles = network.bundles
        self._weights = [max(1 / count, sys.float_info.min) for count in occurrences(network)]
        self._wanted = list(network.wanted)
        self._heaps = [
            sorted((-self._score(each), index) for index, each in enumerate(alternatives))
            for alternatives in network.bundles
        ]
        self.of_bundles: _Floats = np.full(len(network.bundles), np.inf)
        self.syllables: _Floats = np.zeros(len(network.bundles))
        for bundle in range(len(network.bundles)):
            self.refresh(bundle)

    def refresh(self, bundle: int) -> bool:
        """Update a bundle's score and syllables, and return whether they changed."""
        alternative = self._best(bundle)
        old = self.of_bundles[bundle], self.syllables[bundle]
        self.of_bundles[bundle], self.syllables[bundle] = new = (
            self._score(alternative),
            alternative.syllables,
        )
        return new != old

    def take(self, bundle: int) -> tuple[Alternative, float]:
        """Return a bundle's best alternative and its score, and count it as recorded."""
        alternative = self._best(bundle)
        score = self._score(alternative)
        for need in alternative.needs:
            self._wanted[need] -= 1
        return alternative, score

    def _best(self, bundle: int) -> Alternative:
        heap = self._heaps[bundle]
        while True:
            stale, index = heap[0]
            alternative = self._bundles[bundle][index]
            if (score := self._score(alternative)) == -stale:
                return alternative
            heapq.heapreplace(heap, (-score, index))

    def _score(self, alternative: Alternative) -> float:
        return sum(self._weights[need] for need in alternative.needs if self._wanted[need] > 0)


class _Paths:
    """A best-path search, vectorised over all the nodes at the same height above the sink."""

    def __init__(self, network: Network) -> None:
        self._network, self._levels = network, levels_of(network.arcs)

    def best(self, scores: _Floats, syllables: _Floats) -> list[Arc]:
        """Return the shortest of the paths with the highest sum of their bundles' scores."""
        exits = self._network.exits
        best, length = np.zeros(len(exits)), np.zeros(len(exits))
        for sources, targets, bundles, nodes, firsts in self._levels:
            sums = scores[bundles] + best[targets]
            best[nodes] = np.maximum.reduceat(sums, firsts)
            is_best = sums >= best[sources] * (1 - _ROUNDING)
            lengths = np.where(is_best, syllables[bundles] + length[targets], np.inf)
            length[nodes] = np.minimum.reduceat(lengths, firsts)

        def arcs(node: int) -> Iterator[Arc]:
            while node != SINK:
                arc = next(
                    arc
                    for arc in exits[node]
                    if scores[arc.bundle] + best[arc.target] >= best[node] * (1 - _ROUNDING)
                    and syllables[arc.bundle] + length[arc.target] == length[node]
                )
                yield arc
                node = arc.target

        return list(arcs(self._network.start))
