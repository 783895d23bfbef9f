"""A graph of sentences in the form that the filters work on.

Steps that join the same pairs of nodes, as a list's items do if they begin and end alike, can stand
in for each other anywhere. They make one bundle, with one arc for each pair. So the network stays
the same size however long a list grows.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from huiyin.grammar.graph.acceptor import SINK
from huiyin.grammar.graph.replies import Graph
from huiyin.language.utterance import Token, Variant
from huiyin.language.words import Pause
from huiyin.script.needs import Goal, Step


class Alternative(NamedTuple):
    """One step of a bundle."""

    said: Token | Pause
    syllables: int
    needs: tuple[int, ...]
    """The number of each need that it gives a take of."""


class Arc(NamedTuple):
    source: int
    target: int
    bundle: int


Route = list[tuple[Arc, Alternative]]
"""A sentence: arcs from the start to the sink, and what is said on each."""


class Cover(NamedTuple):
    """Sentences that between them meet every need."""

    routes: list[Route]
    lower_bound: int
    """No cover has fewer syllables than this."""
    is_cut_short: bool = False


@dataclass(frozen=True)
class Network:
    exits: list[list[Arc]]
    """The arcs from each node. Every arc leads to a lower node."""
    bundles: list[list[Alternative]]
    """Each has its shortest choices first."""
    needs: list[Variant]
    wanted: list[int]
    """How many takes each need wants."""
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
        """The length of a script with no word to spare, which is a lower bound."""
        pairs = zip(self.needs, self.wanted, strict=True)
        return sum(len(need.unit.syllables) * takes for need, takes in pairs)

    def after(self, routes: Iterable[Route]) -> "Network":
        """Return the network with only the takes that `routes` leave wanting."""
        had = Counter(need for route in routes for _, choice in route for need in choice.needs)
        return replace(self, wanted=[max(0, n - had[need]) for need, n in enumerate(self.wanted)])

    @cached_property
    def endings(self) -> list[Route]:
        """The shortest way from each node to the sink."""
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

    every = dict.fromkeys(need for step in pairs_of for need in goal.needs(step))
    needs = [need for need in every if not goal.is_recorded(need)]
    number_of = {need: number for number, need in enumerate(needs)}
    bundles: dict[tuple[tuple[int, int], ...], list[Alternative]] = {}
    for step, pairs in pairs_of.items():
        syllables = len(step.said.unit.syllables) if isinstance(step.said, Token) else 0
        met = tuple(number_of[need] for need in goal.needs(step) if need in number_of)
        bundles.setdefault(tuple(pairs), []).append(Alternative(step.said, syllables, met))

    exits: list[list[Arc]] = [[] for _ in graph.nodes]
    for bundle, (joined, choices) in enumerate(bundles.items()):
        choices.sort(key=lambda choice: choice.syllables)
        for source, target in joined:
            exits[source].append(Arc(source, target, bundle))
    wanted = [goal.takes] * len(needs)
    return Network(exits, list(bundles.values()), needs, wanted, len(every) - len(needs))


def syllables_in(routes: Iterable[Route]) -> int:
    return sum(choice.syllables for route in routes for _, choice in route)
