"""Making prompts more varied and more sensible, without making the script longer.

Routes that meet at a node can swap their tails. That keeps the same arcs with the same
alternatives, so the coverage and the length don't change.
"""

from collections.abc import Container
from itertools import chain, islice
from random import Random

from huiyin.grammar.graph.acceptor import SINK
from huiyin.script.network import Route

_MOST_PARTNERS = 200
"""The most other routes to try a swap with, for one route at one node.

A repeat that none of them removes is assumed to be forced by the grammar.
"""


def mixed(routes: list[Route]) -> list[Route]:
    """Shuffle the routes' tails at every node.

    A speaker misreads prompts that differ in only one word.
    """
    chance = Random(0)
    exits: dict[int, Route] = {}
    for arc, alternative in sorted(chain(*routes), key=lambda _: chance.random()):
        exits.setdefault(arc.source, []).append((arc, alternative))

    def route_from(node: int) -> Route:
        route = [exits[node].pop()]
        while (node := route[-1][0].target) != SINK:
            route.append(exits[node].pop())
        return route

    return [route_from(route[0][0].source) for route in routes]


def without_repeats(routes: list[Route], items: Container[str]) -> list[Route]:
    """Swap tails so that fewer prompts name one of `items` twice.

    This avoids a currency that is quoted against itself, or a train that calls at a stop twice.
    """

    def repeats(route: Route) -> int:
        named = [each.said.text for _, each in route if each.said.text in items]
        return len(named) - len(set(named))

    routes = list(routes)
    # For each node, its position in each route that passes through it.
    positions: dict[int, dict[int, int]] = {}

    def put(index: int, route: Route) -> None:
        for arc, _ in routes[index]:
            positions.get(arc.source, {}).pop(index, None)
        routes[index] = route
        for position, (arc, _) in enumerate(route):
            positions.setdefault(arc.source, {})[index] = position

    def swap_tail(index: int) -> bool:
        """Make the first swap that reduces repeats, and return whether there was one."""
        route, own_repeats = routes[index], repeats(routes[index])
        for cut, (arc, _) in enumerate(route):
            head, tail = route[:cut], route[cut:]
            if repeats(head) + repeats(tail) == own_repeats:
                continue
            for other, other_cut in islice(positions[arc.source].items(), _MOST_PARTNERS):
                partner = routes[other]
                one, two = head + partner[other_cut:], partner[:other_cut] + tail
                if repeats(one) + repeats(two) < own_repeats + repeats(partner):
                    put(index, one)
                    put(other, two)
                    return True
        return False

    for index, route in enumerate(routes):
        put(index, route)
    while sum(swap_tail(index) for index, route in enumerate(routes) if repeats(route)):
        pass
    return routes
