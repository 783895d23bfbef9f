"""A list whose items are made on first use, so that a fallback costs nothing until it is needed."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")


class Lazy(Sequence[T]):
    """A sequence that calls each item's factory on first access, and keeps the result."""

    def __init__(self, factories: Iterable[Callable[[], T]]) -> None:
        self._factories = list(map(cache, factories))

    def __len__(self) -> int:
        return len(self._factories)

    def __getitem__(self, index: int) -> T:  # type: ignore[override]
        return self._factories[index]()


def lazy_map(function: Callable[[T], U], items: Sequence[T]) -> Lazy[U]:
    """Return `function` of each item, without reading an item until its result is needed."""
    return Lazy(partial(lambda index: function(items[index]), n) for n in range(len(items)))
