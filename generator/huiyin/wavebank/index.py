"""Finding the takes of a unit among stretches of recorded speech."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from huiyin.caches import Cache
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Unit, Variant

TAKE_BYTES = 400
"""The memory of a take, for a cache."""
_Occurrences = dict[Syllable, list[tuple[int, int]]]
"""Each syllable's places: the index of a stretch, and of the syllable in it."""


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
        occurrences: _Occurrences = {}
        for stretch, variant in enumerate(stretches):
            for start, syllable in enumerate(variant.unit.syllables):
                occurrences.setdefault(syllable, []).append((stretch, start))
        self._takes: Cache[tuple[Syllable, ...], list[Take]] = Cache(
            partial(_takes_of, stretches, occurrences),
            megabytes=8,
            size=lambda takes, syllables: (TAKE_BYTES + 8 * len(syllables)) * (len(takes) + 1),
        )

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
        """Return every take of these syllables, in any context. Don't change the list."""
        return self._takes[syllables,]


def _takes_of(
    stretches: Sequence[Variant], occurrences: _Occurrences, syllables: tuple[Syllable, ...]
) -> list[Take]:
    # Search by the rarest syllable: thousands of stock names begin with 零.
    places = [occurrences.get(syllable, ()) for syllable in syllables]
    offset = min(range(len(syllables)), key=lambda index: len(places[index]))
    takes = []
    for stretch, position in places[offset]:
        whole, start = stretches[stretch], position - offset
        stop = start + len(syllables)
        if start >= 0 and whole.unit.syllables[start:stop] == syllables:
            takes.append(Take(stretch, start, stop, whole.part(start, stop)))
    return takes
