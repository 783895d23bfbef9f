"""Running slow work in threads, so that the event loop stays free, with a limit on the queue."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from time import perf_counter
from typing import TypeVar

from huiyin.caches import NotCachedError, from_caches
from huiyin.errors import HuiyinError, blamed

T = TypeVar("T")

_THREADS = 2
"""The threads of a lane. More would only make the event loop wait longer for Python's lock."""
_TURN_SECONDS = 0.02
"""How long a long job runs before it goes to the back of the queue."""


class BusyError(HuiyinError):
    """Too many requests are waiting already."""


class Lane:
    """A queue of requests, and the threads that work on them."""

    def __init__(self, most_waiting: int) -> None:
        self._threads = ThreadPoolExecutor(_THREADS, "huiyin")
        self._waiting, self._most_waiting = 0, most_waiting

    async def run(self, work: Callable[[], T], *, may_be_quick: bool = False) -> T:
        """Return `work()` from a thread, or raise `BusyError` at once if the queue is full.

        If it `may_be_quick`, it is first tried here, as far as the caches have its answers. Going
        straight to a thread would lose a quarter of the throughput. Finishing here after a miss
        would lose two fifths, and more than double the p99 (`benchmarks.tricks`).
        """
        if may_be_quick:
            try:
                return from_caches(work)
            except NotCachedError:
                pass
        if self._waiting >= self._most_waiting:
            message = f"the server is busy, with {self._waiting} requests waiting. Try again."
            raise blamed(BusyError(message), cause="server busy")
        return await self._in_thread(work)

    async def in_turns(self, items: Iterator[T], *, is_urgent: bool) -> AsyncIterator[list[T]]:
        """Yield the items of a slow iterator, as many at a time as one turn in a thread makes.

        Only the first turn can be refused. If the items are urgent, it ends with the first of them.
        """
        made, has_more = await self.run(lambda: _turn(items, 0 if is_urgent else _TURN_SECONDS))
        yield made
        while has_more:
            made, has_more = await self._in_thread(lambda: _turn(items, _TURN_SECONDS))
            yield made

    async def _in_thread(self, work: Callable[[], T]) -> T:
        self._waiting += 1
        try:
            loop = asyncio.get_running_loop()
            return await loop.run_in_executor(self._threads, copy_context().run, work)
        finally:
            self._waiting -= 1


def _turn(items: Iterator[T], seconds: float) -> tuple[list[T], bool]:
    """Return the next items, until the time is up, and whether there may be more."""
    made, deadline = [], perf_counter() + seconds
    for item in items:
        made.append(item)
        if perf_counter() >= deadline:
            return made, True
    return made, False
