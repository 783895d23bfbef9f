"""Generate-and-filter (Fung 2001, 3.2.1), with no sentence generated.

A unit scores the inverse of how often it occurs in all sentences, which counts of paths give. The
sentence with the highest sum is then the best path through the network.
"""

import heapq
import sys
from collections.abc import Iterator
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from huiyin.grammar.graph.acceptor import SINK
from huiyin.script.network import Alternative, Arc, Cover, Network, Route

_Floats = NDArray[np.float64]
_ROUNDING = 1e-12


def greedy_cover(network: Network) -> Cover:
    """Take the sentence with the highest score, and the shortest of those, until none scores."""
    scores, paths = _Scores(network), _Paths(network)
    routes: list[Route] = []
    while scores.of_bundles.any():
        path = paths.best(scores.of_bundles, scores.syllables)
        # Scores only fall, so a path stays the best for as long as its own don't.
        while not sum(scores.refresh(arc.bundle) for arc in path):
            route: Route = []
            useful = 0
            for arc in path:
                choice, scored = scores.take(arc.bundle)
                route.append((arc, choice))
                useful = len(route) if scored else useful
            # The sum counts a new unit each time that it is said, so the end may add nothing.
            routes.append(route[:useful] + network.endings[path[useful - 1].target])
    return Cover(routes, network.needed_syllables)


def occurrences(network: Network) -> list[int]:
    """Return how often each need occurs in all the network's sentences."""
    sizes = list(map(len, network.bundles))
    before, after = [0] * len(network.exits), [0] * len(network.exits)
    before[network.start] = after[SINK] = 1
    for arc in network.arcs:
        after[arc.source] += sizes[arc.bundle] * after[arc.target]
    crossings = [0] * len(network.bundles)
    for arc in reversed(network.arcs):
        before[arc.target] += sizes[arc.bundle] * before[arc.source]
        crossings[arc.bundle] += before[arc.source] * after[arc.target]
    counts = [0] * len(network.needs)
    for choices, count in zip(network.bundles, crossings, strict=True):
        for choice in choices:
            for need in choice.needs:
                counts[need] += count
    return counts


class _Scores:
    """The best choice of each bundle. Its score may be too high until the bundle is refreshed."""

    def __init__(self, network: Network) -> None:
        self._bundles = network.bundles
        self._weights = [max(1 / count, sys.float_info.min) for count in occurrences(network)]
        self._wanted = list(network.wanted)
        self._heaps = [
            sorted((-self._score(choice), index) for index, choice in enumerate(choices))
            for choices in network.bundles
        ]
        self.of_bundles: _Floats = np.full(len(network.bundles), np.inf)
        self.syllables: _Floats = np.zeros(len(network.bundles))
        for bundle in range(len(network.bundles)):
            self.refresh(bundle)

    def refresh(self, bundle: int) -> bool:
        """Bring a bundle's score and syllables up to date, and tell whether they changed."""
        choice = self._best(bundle)
        old = self.of_bundles[bundle], self.syllables[bundle]
        self.of_bundles[bundle], self.syllables[bundle] = new = (
            self._score(choice),
            choice.syllables,
        )
        return new != old

    def take(self, bundle: int) -> tuple[Alternative, float]:
        """Return a bundle's best choice and its score, and count it as recorded."""
        choice = self._best(bundle)
        score = self._score(choice)
        for need in choice.needs:
            self._wanted[need] -= 1
        return choice, score

    def _best(self, bundle: int) -> Alternative:
        heap = self._heaps[bundle]
        while True:
            stale, index = heap[0]
            choice = self._bundles[bundle][index]
            if (score := self._score(choice)) == -stale:
                return choice
            heapq.heapreplace(heap, (-score, index))

    def _score(self, choice: Alternative) -> float:
        return sum(self._weights[need] for need in choice.needs if self._wanted[need] > 0)


class _Paths:
    """Best paths, found at once for all the nodes that are as far from the sink."""

    def __init__(self, network: Network) -> None:
        self._network = network
        heights = [0] * len(network.exits)
        for arc in network.arcs:
            heights[arc.source] = max(heights[arc.source], heights[arc.target] + 1)
        self._levels = []
        for _, level in groupby(
            sorted(network.arcs, key=lambda arc: heights[arc.source]),
            lambda arc: heights[arc.source],
        ):
            sources, targets, bundles = np.array(list(level)).T
            nodes, firsts = np.unique(sources, return_index=True)
            self._levels.append((sources, targets, bundles, nodes, firsts))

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
