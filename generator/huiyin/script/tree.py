"""The tree filter (Fung 2001, 4.3).

As printed, it remembers left contexts only and prunes every branch before its sentence ends. Here
a unit has both codes, a branch also survives by reaching a new node, and a pruned branch that
holds a new unit is finished into a sentence.
"""

from collections import deque
from typing import NamedTuple

from huiyin.grammar.graph import Graph
from huiyin.language.utterance import Token, Unit
from huiyin.script.paths import Cover, Path, shortest_endings


class _Branch(NamedTuple):
    path: Path
    node: int
    is_needed: bool
    """It answers for a unit that no other branch does."""


def tree_cover(graph: Graph) -> Cover:
    """Grow all sentences level by level, and prune each branch that brings nothing new."""
    endings = shortest_endings(graph)
    seen: set[Unit] = set()
    reached = {graph.start}
    paths: list[Path] = []
    branches = deque([_Branch((), graph.start, is_needed=False)])
    while branches:
        path, node, is_needed = branches.popleft()
        children = []
        for step, target in graph.nodes[node]:
            is_new = isinstance(step, Token) and step.unit not in seen
            if is_new or target not in reached:
                children.append(_Branch((*path, step), target, is_new))
                reached.add(target)
            if isinstance(step, Token):
                seen.add(step.unit)
        if is_needed and not any(child.is_needed for child in children):
            if children:
                children[0] = children[0]._replace(is_needed=True)
            else:
                paths.append(path + endings[node])
        branches += children
    return Cover(paths, lower_bound=sum(len(unit.syllables) for unit in seen))
