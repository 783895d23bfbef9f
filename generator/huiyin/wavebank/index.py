"""Finding the takes of a unit among stretches of recorded speech."""

from collections.abc import Sequence
from typing import NamedTuple

from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Unit, Variant


class Take(NamedTuple):
    """Syllables `start` to `stop` of a stretch, in the context in which they were said."""

    stretch: int
    start: int
    stop: int
    variant: Variant

    def codes_missed(self, wanted: Unit) -> int:
        said = self.variant.unit
        return (said.left != wanted.left) + (said.right != wanted.right)


class TakeIndex:
    """Any run of syllables in a stretch is a take, so a whole unit also lends its syllables."""

    def __init__(self, stretches: Sequence[Variant]) -> None:
        self._stretches = stretches
        self._places: dict[Syllable, list[tuple[int, int]]] = {}
        for stretch, variant in enumerate(stretches):
            for start, syllable in enumerate(variant.unit.syllables):
                self._places.setdefault(syllable, []).append((stretch, start))

    def takes_of(self, syllables: tuple[Syllable, ...]) -> list[Take]:
        return [
            Take(stretch, start, stop, self._stretches[stretch].part(start, stop))
            for stretch, start in self._places.get(syllables[0], ())
            if self._stretches[stretch].unit.syllables[start : (stop := start + len(syllables))]
            == syllables
        ]
