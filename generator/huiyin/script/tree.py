"""The tree filter (Fung 2001, 4.3).

As published, it remembers only left contexts, and prunes every branch before its sentence ends.
Here a unit has both context codes, a branch also survives if it reaches a new node, and a pruned
branch that holds a new unit is completed into a sentence.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from huiyin.script.network import Alternative, Cover, Network, Route


class _Branch(NamedTuple):
    """A partial sentence, which has reached `node`."""

    route: Route
    node: int
    is_needed: bool
    """Whether it must become a sentence, because it gives a take that no other branch does."""


def tree_cover(network: Network) -> Cover:
    """Grow all sentences breadth first, and prune each branch that adds nothing new."""
    wanted = list(network.wanted)
    unopened = dict(enumerate(network.bundles))

    def new_alternatives(bundle: int) -> Iterator[Alternative]:
        for alternative in unopened.pop(bundle, []):
            while any(wanted[need] > 0 for need in alternative.needs):
                for need in alternative.needs:
                    wanted[need] -= 1
                yield alternative

    reached: set[int] = set()
    routes: list[Route] = []
    branches = deque([_Branch([], network.start, is_needed=False)])
    while branches:
        route, node, is_needed = branches.popleft()
        children = []
        for arc in network.exits[node]:
            new = list(new_alternatives(arc.bundle))
            if new or arc.target not in reached:
                for alternative in new or network.bundles[arc.bundle][:1]:
                    children.append(_Branch([*route, (arc, alternative)], arc.target, bool(new)))
                reached.add(arc.target)
        if is_needed and not any(child.is_needed for child in children):
            if children:
                children[0] = children[0]._replace(is_needed=True)
            else:
                routes.append(route + network.endings[node])
        branches += children
    return Cover(routes, network.needed_syllables)
