"""A graph of sentences in the form that the filters work on.

Steps that connect the same pairs of nodes are interchangeable, as a list's items are if they begin
and end alike. Such steps make one bundle, with one arc for each pair of nodes. So the network stays
the same size however long a list grows.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from huiyin.grammar.graph.acceptor import SINK
from huiyin.grammar.graph.replies import Graph
from huiyin.language.utterance import Token, Variant
from huiyin.language.words import Pause
from huiyin.script.needs import Goal, Step


class Alternative(NamedTuple):
    """One of the interchangeable steps of a bundle."""

    said: Token | Pause
    syllables: int
    needs: tuple[int, ...]
    """The needs that it gives a take of, as indices into `Network.needs`."""


class Arc(NamedTuple):
    """An arc between two nodes, on which any alternative of one bundle can be said."""

    source: int
    target: int
    bundle: int


Route = list[tuple[Arc, Alternative]]
"""A sentence: arcs from the start to the sink, and what is said on each."""


class Cover(NamedTuple):
    """A set of sentences that together meet every need."""

    routes: list[Route]
    lower_bound: int
    """No cover has fewer syllables than this."""
    is_cut_short: bool = False
    """Whether the time limit stopped the search."""


@dataclass(frozen=True)
class Network:
    """The sentences that a script can choose from, and the needs that it must meet."""

    exits: list[list[Arc]]
    """The arcs that leave each node. Every arc leads to a lower-numbered node."""
    bundles: list[list[Alternative]]
    """The alternatives of each bundle, shortest first."""
    needs: list[Variant]
    wanted: list[int]
    """How many more takes are wanted of each need."""
    recorded: int
    """How many needs were left out because a voice already has them."""

    @property
    def start(self) -> int:
        return len(self.exits) - 1

    @cached_property
    def arcs(self) -> list[Arc]:
        return [arc for arcs in self.exits for arc in arcs]

    @property
    def needed_syllables(self) -> int:
        """The total syllables of all wanted takes, which is a lower bound on a script's length."""
        pairs = zip(self.needs, self.wanted, strict=True)
        return sum(len(need.unit.syllables) * takes for need, takes in pairs)

    def after(self, routes: Iterable[Route]) -> "Network":
        """Return the network with `wanted` reduced by the takes that `routes` give."""
        had = Counter(
            need for route in routes for _, alternative in route for need in alternative.needs
        )
        return replace(self, wanted=[max(0, n - had[need]) for need, n in enumerate(self.wanted)])

    @cached_property
    def endings(self) -> list[Route]:
        """The route with the fewest syllables from each node to the sink."""
        endings: list[Route] = [[]]
        lengths = [0]
        for arcs in self.exits[SINK + 1 :]:
            length, arc = min(
                (self.bundles[arc.bundle][0].syllables + lengths[arc.target], arc) for arc in arcs
            )
            endings.append([(arc, self.bundles[arc.bundle][0]), *endings[arc.target]])
            lengths.append(length)
        return endings


def network_of(sentences: Graph, goal: Goal) -> Network:
    graph = goal.steps(sentences)
    pairs_of: dict[Step, list[tuple[int, int]]] = {}
    for source, step, target in graph.arcs():
        pairs_of.setdefault(step, []).append((source, target))

    all_needs = dict.fromkeys(need for step in pairs_of for need in goal.needs(step))
    in_library = {need for step in pairs_of for need in goal.met_by_library(step)}
    needs = [need for need in all_needs if not (need in in_library or goal.is_recorded(need))]
    number_of = {need: number for number, need in enumerate(needs)}
    bundles: dict[tuple[tuple[int, int], ...], list[Alternative]] = {}
    for step, pairs in pairs_of.items():
        syllables = len(step.said.unit.syllables) if isinstance(step.said, Token) else 0
        met = tuple(number_of[need] for need in goal.needs(step) if need in number_of)
        bundles.setdefault(tuple(pairs), []).append(Alternative(step.said, syllables, met))

    exits: list[list[Arc]] = [[] for _ in graph.nodes]
    for bundle, (joined, alternatives) in enumerate(bundles.items()):
        alternatives.sort(key=lambda alternative: alternative.syllables)
        for source, target in joined:
            exits[source].append(Arc(source, target, bundle))
    wanted = [goal.takes] * len(needs)
    return Network(exits, list(bundles.values()), needs, wanted, len(all_needs) - len(needs))


class Level(NamedTuple):
    """The arcs that leave the nodes at one height above the sink, as arrays, by their source."""

    sources: NDArray[np.intp]
    targets: NDArray[np.intp]
    bundles: NDArray[np.intp]
    nodes: NDArray[np.intp]
    """Each source, once."""
    firsts: NDArray[np.intp]
    """The index of each node's first arc."""


def levels_of(arcs: Sequence[Arc]) -> list[Level]:
    """Group arcs, which are in order of source, so that a path search can take a level at once."""
    heights = [0] * (arcs[-1].source + 1 if arcs else 0)
    for arc in arcs:
        heights[arc.source] = max(heights[arc.source], heights[arc.target] + 1)

    def height(arc: Arc) -> int:
        return heights[arc.source]

    levels = []
    for _, level in groupby(sorted(arcs, key=height), height):
        sources, targets, bundles = np.array(list(level)).T.copy()
        levels.append(Level(sources, targets, bundles, *np.unique(sources, return_index=True)))
    return levels


def syllables_in(routes: Iterable[Route]) -> int:
    return sum(alternative.syllables for route in routes for _, alternative in route)
