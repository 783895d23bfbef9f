"""A list whose items are made on first use, so that a fallback costs nothing until it is needed."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")


class Lazy(Sequence[T]):
    def __init__(self, makers: Iterable[Callable[[], T]]) -> None:
        self._makers = list(map(cache, makers))

    def __len__(self) -> int:
        return len(self._makers)

    def __getitem__(self, place: int) -> T:  # type: ignore[override]
        return self._makers[place]()


def lazily(change: Callable[[T], U], items: Sequence[T]) -> Lazy[U]:
    return Lazy(partial(lambda place: change(items[place]), n) for n in range(len(items)))
