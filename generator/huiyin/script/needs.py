"""What a script must hold: each unit, between as many of its neighbours' tones as is asked."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from huiyin.grammar.graph.acceptor import SINK, Acceptor, minimal_acceptor
from huiyin.grammar.graph.replies import Graph
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Token, Variant
from huiyin.language.words import Grain, Pause

COVERS = ("features", "left-tone", "tones")


class Step(NamedTuple):
    """An arc of a graph, with those of its neighbours' tones that the cover tells apart."""

    said: Token | Pause
    left_tone: int = EDGE
    right_tone: int = EDGE


@dataclass(frozen=True)
class Goal:
    cover: str = "features"
    takes: int = 1
    recorded: Callable[[tuple[Syllable, ...]], Iterable[Variant]] = lambda syllables: ()
    """The contexts in which a voice already has these syllables."""

    def need(self, variant: Variant) -> Variant:
        """Return a variant less the tones that this cover ignores."""
        unit, left_tone, right_tone = variant
        left_tone = EDGE if self.cover == "features" else left_tone
        return Variant(unit, left_tone, right_tone if self.cover == "tones" else EDGE)

    def needs(self, step: Step) -> list[Variant]:
        said, *tones = step
        if isinstance(said, Pause) or said.grain is Grain.FREE:
            return []
        return list(map(self.need, said.variants(*tones)))

    def is_recorded(self, need: Variant) -> bool:
        return need in map(self.need, self.recorded(need.unit.syllables))

    def steps(self, graph: Graph) -> Acceptor[Step]:
        """Split a graph's nodes by the tones that meet there (Fung 2001, 5.3)."""
        if self.cover == "features":
            return Acceptor(tuple(tuple((Step(s), to) for s, to in arcs) for arcs in graph.nodes))
        by_tone: list[dict[int, list[tuple[Token | Pause, int]]]] = [{} for _ in graph.nodes]
        for source, said, target in graph.arcs():
            tone = _tone(said, 0) if self.cover == "tones" else EDGE
            by_tone[source].setdefault(tone, []).append((said, target))
        by_tone[SINK][EDGE] = []

        def successors(state: tuple[int, int, int]) -> Iterator[tuple[Step, tuple[int, int, int]]]:
            node, left_tone, first_tone = state
            for said, target in by_tone[node][first_tone]:
                for right_tone in by_tone[target]:
                    is_pause = isinstance(said, Pause)
                    step = Step(said) if is_pause else Step(said, left_tone, right_tone)
                    yield step, (target, _tone(said, -1), right_tone)

        return minimal_acceptor(((graph.start, EDGE, t) for t in by_tone[graph.start]), successors)


def _tone(said: Token | Pause, index: int) -> int:
    return said.unit.syllables[index].tone if isinstance(said, Token) else EDGE
