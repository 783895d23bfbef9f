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
        """Return how many of the take's two context codes differ from those of `wanted`."""
        said = self.variant.unit
        return (said.left != wanted.left) + (said.right != wanted.right)


class TakeIndex:
    """An index from syllables to their takes.

    Any run of syllables in a stretch is a take, so a whole unit also provides takes of its parts.
    """

    def __init__(self, stretches: Sequence[Variant]) -> None:
        self._stretches = stretches
        self._occurrences: dict[Syllable, list[tuple[int, int]]] = {}
        for stretch, variant in enumerate(stretches):
            for start, syllable in enumerate(variant.unit.syllables):
                self._occurrences.setdefault(syllable, []).append((stretch, start))

    def has(self, unit: Unit) -> bool:
        """Return whether the unit has a take with both context codes matching."""
        return any(take.variant.unit == unit for take in self.takes_of(unit.syllables))

    def longest_run(self, syllables: tuple[Syllable, ...]) -> int:
        """Return how many of the first syllables have a take together, which is at least 1."""
        length = 1
        while length < len(syllables) and self.takes_of(syllables[: length + 1]):
            length += 1
        return length

    def takes_of(self, syllables: tuple[Syllable, ...]) -> list[Take]:
        """Return every take of these syllables, in any context."""
        # Search by the rarest syllable: thousands of stock names begin with 零.
        occurrences = [self._occurrences.get(syllable, ()) for syllable in syllables]
        offset = min(range(len(syllables)), key=lambda index: len(occurrences[index]))
        takes = []
        for stretch, position in occurrences[offset]:
            whole, start = self._stretches[stretch], position - offset
            stop = start + len(syllables)
            if start >= 0 and whole.unit.syllables[start:stop] == syllables:
                takes.append(Take(stretch, start, stop, whole.part(start, stop)))
        return takes
