"""Making prompts varied and sensible at no cost.

Routes that meet at a node can swap their ends. That leaves the same arcs with the same choices, so
the cover and its length don't change.
"""

from collections.abc import Container
from itertools import chain, islice
from random import Random

from huiyin.grammar.graph.acceptor import SINK
from huiyin.script.network import Route

_MOST_TRIED = 200
"""Partners for one route at one node. A repeat that so many can't mend is the grammar's own."""


def mixed(routes: list[Route]) -> list[Route]:
    """Shuffle the ends at every node. A speaker misreads prompts that differ in only one word."""
    chance = Random(0)
    exits: dict[int, Route] = {}
    for arc, choice in sorted(chain(*routes), key=lambda _: chance.random()):
        exits.setdefault(arc.source, []).append((arc, choice))

    def route_from(node: int) -> Route:
        route = [exits[node].pop()]
        while (node := route[-1][0].target) != SINK:
            route.append(exits[node].pop())
        return route

    return [route_from(route[0][0].source) for route in routes]


def without_repeats(routes: list[Route], items: Container[str]) -> list[Route]:
    """Name fewer of `items` twice in a prompt: no currency against itself, no stop twice."""

    def repeats(route: Route) -> int:
        named = [choice.said.text for _, choice in route if choice.said.text in items]
        return len(named) - len(set(named))

    routes = list(routes)
    passing: dict[int, dict[int, int]] = {}  # At each node, its position in each route.

    def put(index: int, route: Route) -> None:
        for arc, _ in routes[index]:
            passing.get(arc.source, {}).pop(index, None)
        routes[index] = route
        for position, (arc, _) in enumerate(route):
            passing.setdefault(arc.source, {})[index] = position

    def mend(index: int) -> bool:
        route, own = routes[index], repeats(routes[index])
        for cut, (arc, _) in enumerate(route):
            head, tail = route[:cut], route[cut:]
            if repeats(head) + repeats(tail) == own:
                continue
            for other, other_cut in islice(passing[arc.source].items(), _MOST_TRIED):
                partner = routes[other]
                one, two = head + partner[other_cut:], partner[:other_cut] + tail
                if repeats(one) + repeats(two) < own + repeats(partner):
                    put(index, one)
                    put(other, two)
                    return True
        return False

    for index, route in enumerate(routes):
        put(index, route)
    while sum(mend(index) for index, route in enumerate(routes) if repeats(route)):
        pass
    return routes
