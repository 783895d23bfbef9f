"""The order of a slot's values, by which to compare them, narrow their range and draw them."""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

_SHARE_ABOVE = 200
"""An amount that is just above another exceeds it by at most one part in this many."""


class Scale(NamedTuple):
    """The values of a verbaliser as consecutive whole numbers, which are called ranks."""

    least: int
    most: int
    rank_of: Callable[[object], int]
    value_at: Callable[[int], str]
    """A function that writes a rank as a value, which also serves as a `min` or a `max`."""
    usual: tuple[int, int] | None = None
    """The first and last ranks that are likely, unless all of them are."""
    spread: int | None = None
    """How many ranks away a similar value can be. For an amount it is `None`, meaning by half."""
    gap: int = 5
    """The most ranks by which a value is just above another. A large amount may have more."""

    def likely(self, examples: Sequence[object] = ()) -> tuple[int, int]:
        """Return the first and last likely ranks, which are near the examples if there are any."""
        first, last = self.usual or (self.least, self.most)
        if ranks := sorted(map(self.rank_of, examples)):
            below, above = (self.spread or max(abs(ranks[n]) // 2, self.gap) for n in (0, -1))
            first, last = ranks[0] - below, ranks[-1] + above
        first, last = max(first, self.least), min(last, self.most)
        return (first, last) if first <= last else (self.least, self.most)

    def beside(self, value: object, side: int, chance: Random) -> str:
        """Return a random value just above `value` if `side` is 1, or just below if it is -1."""
        rank = self.rank_of(value)
        gap = self.gap if self.spread else max(abs(rank) // _SHARE_ABOVE, self.gap)
        low, high = sorted((rank + side, rank + side * gap))
        return self.between(low, high, chance)

    def between(self, low: int, high: int, chance: Random) -> str:
        """Return a random value from rank `low` to rank `high`, or else the nearest that exists."""
        low, high = (min(max(rank, self.least), self.most) for rank in (low, high))
        return self.value_at(chance.randint(low, high))
