"""What a script must cover. A need is a unit, with any neighbouring tones that the goal counts."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from huiyin.grammar.graph.acceptor import SINK, Acceptor, minimal_acceptor
from huiyin.grammar.graph.replies import Graph
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Token, Variant, WantedUnit, units_of_token
from huiyin.language.words import Grain, Pause

COVERS = ("features", "left-tone", "tones")
"""The levels of coverage: context codes alone, plus the left tone, or plus both tones."""
MOST_TAKES = 20


class Step(NamedTuple):
    """An arc's label, with the neighbouring tones that the cover counts. The others are `EDGE`."""

    said: Token | Pause
    left_tone: int = EDGE
    right_tone: int = EDGE


@dataclass(frozen=True)
class Goal:
    """What a script must cover, and what a voice already has."""

    cover: str = "features"
    """One of `COVERS`."""
    takes: int = 1
    """How many takes of each need are wanted."""
    recorded: Callable[[tuple[Syllable, ...]], Iterable[Variant]] = lambda syllables: ()
    """A function that returns the variants in which a voice already has the given syllables."""

    in_library: Callable[[WantedUnit], bool] | None = None
    """A function that says whether a library's clip speaks a unit. Such a clip has no context."""

    def need(self, variant: Variant) -> Variant:
        """Return a variant with the tones that this cover ignores set to `EDGE`."""
        unit, left_tone, right_tone = variant
        left_tone = EDGE if self.cover == "features" else left_tone
        return Variant(unit, left_tone, right_tone if self.cover == "tones" else EDGE)

    def needs(self, step: Step) -> list[Variant]:
        """Return the needs that a step meets. A pause or free text meets none."""
        said, *tones = step
        if isinstance(said, Pause) or said.grain is Grain.FREE:
            return []
        return list(map(self.need, said.variants(*tones)))

    def met_by_library(self, step: Step) -> list[Variant]:
        """Return those of a step's needs that are never to be recorded, since a clip meets them."""
        said, left_tone, right_tone = step
        if not self.in_library or isinstance(said, Pause):
            return []
        return [
            self.need(each.variant)
            for each in units_of_token[said, left_tone, right_tone]
            if self.in_library(each)
        ]

    def is_recorded(self, need: Variant) -> bool:
        return need in map(self.need, self.recorded(need.unit.syllables))

    def steps(self, graph: Graph) -> Acceptor[Step]:
        """Label a graph's arcs with steps, splitting nodes by the tones there (Fung 2001, 5.3)."""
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
