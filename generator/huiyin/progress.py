"""Long work: on every core, with a progress bar on standard error."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from functools import partial
from typing import TypeVar

from threadpoolctl import threadpool_limits
from tqdm import tqdm

T = TypeVar("T")
U = TypeVar("U")

_MOST_THREADS = 8
_QUIET_SECONDS = 2
"""Work that is over by then leaves nothing in a log."""

watcher: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("watcher", default=None)
"""If set, it is told what is being done, how much is done and of how much, in place of the bar."""


def progress(
    items: Iterable[T], doing: str, *, unit: str = "take", total: int | None = None
) -> Iterable[T]:
    if tell := watcher.get():
        return _told(items, partial(tell, doing), len(items) if isinstance(items, Sized) else total)
    if sys.stderr.isatty():
        return tqdm(items, doing, total, unit=unit)
    return tqdm(items, doing, total, unit=unit, delay=_QUIET_SECONDS, mininterval=_QUIET_SECONDS)


def _told(items: Iterable[T], tell: Callable[[int, int], None], total: int | None) -> Iterator[T]:
    tell(0, total or 0)
    for done, item in enumerate(items, start=1):
        yield item
        tell(done, total or 0)


def in_parallel(work: Callable[[T], U], items: Sequence[T], doing: str = "") -> Iterator[U]:
    """Yield the results in order.

    Decoding, FFTs and coding all release the interpreter's lock, so threads are enough. Unlike
    processes they share the model, and none outlives a kill.
    """
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        try:
            results = pool.map(work, items)
            yield from progress(results, doing, total=len(items)) if doing else results
        finally:
            pool.shutdown(cancel_futures=True)
