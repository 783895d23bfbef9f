"""A cache that is capped in bytes, and a way to run code only as far as its caches have answers."""

from collections.abc import Callable
from contextvars import ContextVar
from sys import getsizeof
from threading import Lock
from typing import Generic, TypeVar, TypeVarTuple

ArgumentsT = TypeVarTuple("ArgumentsT")
T = TypeVar("T")

_ENTRY_BYTES = 200
"""The memory of a key's tuple and of its place in a dictionary."""
_may_compute = ContextVar("may_compute", default=True)


class NotCachedError(Exception):
    """A cache lacks a result that code under `from_caches` needs."""


def _own_sizes(*objects: object) -> int:
    return sum(map(getsizeof, objects))


class Cache(dict[tuple[*ArgumentsT], T], Generic[*ArgumentsT, T]):
    """A function's results, by its arguments: `cache(a, b)` and the quicker `cache[a, b]`.

    `size` is given a result and then its arguments, and estimates the bytes that they keep alive.
    By default it adds up their own sizes, which suits strings, numbers and arrays.
    Threads can share a cache, although two may then compute the same result.

    A hit is a plain dictionary's lookup, which records nothing. So when the cache is full, all its
    entries are set aside. One that is asked for again comes back, and the others are dropped one by
    one as room is needed. That is close to dropping the least recently used.
    """

    def __init__(
        self,
        compute: Callable[[*ArgumentsT], T],
        *,
        megabytes: float,
        size: Callable[..., int] = _own_sizes,
    ) -> None:
        self._compute, self._size, self._most_bytes = compute, size, int(megabytes * 1e6)
        self._set_aside: dict[tuple[*ArgumentsT], T] = {}
        self._bytes, self._lock = 0, Lock()

    def __call__(self, *arguments: *ArgumentsT) -> T:
        return self[arguments]

    def __missing__(self, key: tuple[*ArgumentsT]) -> T:
        with self._lock:
            if key in self._set_aside:
                return self.setdefault(key, self._set_aside.pop(key))
        before_slow_work()
        result = self._compute(*key)
        size = self._entry_bytes(key, result)
        with self._lock:
            if size <= self._most_bytes // 2 and key not in self and key not in self._set_aside:
                self._bytes += size
                while self._bytes > self._most_bytes:
                    self._drop_one()
                self[key] = result
        return result

    def _drop_one(self) -> None:
        if not self._set_aside:
            self._set_aside = dict(self)
            self.clear()
        # The first to come back last time are the most used, so the last are dropped first.
        self._bytes -= self._entry_bytes(*self._set_aside.popitem())

    def _entry_bytes(self, key: tuple[*ArgumentsT], result: T) -> int:
        return _ENTRY_BYTES + self._size(result, *key)


def cached(
    *, megabytes: float, size: Callable[..., int] = _own_sizes
) -> Callable[[Callable[[*ArgumentsT], T]], Cache[*ArgumentsT, T]]:
    """Return a decorator that replaces a function with a `Cache` of it."""
    return lambda compute: Cache(compute, megabytes=megabytes, size=size)


def before_slow_work() -> None:
    """Raise `NotCachedError` if the caller is running under `from_caches`."""
    if not _may_compute.get():
        raise NotCachedError


def from_caches(work: Callable[[], T]) -> T:
    """Return `work()`, or raise `NotCachedError` as soon as it needs what no `Cache` has.

    The slow steps of speaking are all behind caches, so a server can try a reply in its event loop.
    """
    token = _may_compute.set(False)
    try:
        return work()
    finally:
        _may_compute.reset(token)
