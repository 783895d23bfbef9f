"""What the filters share: paths through a graph of sentences, and their cost."""

from typing import NamedTuple

from huiyin.grammar.graph import Graph
from huiyin.language.utterance import Token
from huiyin.language.words import Pause

Path = tuple[Token | Pause, ...]


class Cover(NamedTuple):
    """Sentences that between them hold every unit."""

    paths: list[Path]
    lower_bound: int
    """No cover has fewer syllables than this."""


def syllables_in(step: Token | Pause) -> int:
    return len(step.unit.syllables) if isinstance(step, Token) else 0


def shortest_endings(graph: Graph) -> list[Path]:
    """Return, for each node, the path from it to the sink that has the fewest syllables."""
    endings: list[Path] = [()]
    lengths = [0]
    for arcs in graph.nodes[1:]:
        step, target = min(arcs, key=lambda arc: syllables_in(arc[0]) + lengths[arc[1]])
        endings.append((step, *endings[target]))
        lengths.append(syllables_in(step) + lengths[target])
    return endings
