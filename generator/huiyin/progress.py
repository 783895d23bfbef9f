"""Running long jobs on several threads, with a progress bar on standard error."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from functools import partial
from typing import TypeVar

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from huiyin.messages import Message, tr

T = TypeVar("T")
U = TypeVar("U")

_MOST_THREADS = 8
_QUIET_SECONDS = 2
"""The delay before and between progress lines in a log. A shorter job prints nothing there."""

watcher: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("watcher", default=None)
"""A callback that replaces the bar. It gets the English label, the items done and the total."""


def progress(
    items: Iterable[T], doing: Message, *, unit: str = "", total: int | None = None
) -> Iterable[T]:
    """Iterate over `items` and report the progress. `doing` is the label, such as "Cutting"."""
    if report := watcher.get():
        return _reporting(
            items, partial(report, doing.english), len(items) if isinstance(items, Sized) else total
        )
    label, unit = str(doing), unit or tr("take")
    if sys.stderr.isatty():
        return tqdm(items, label, total, unit=unit)
    return tqdm(items, label, total, unit=unit, delay=_QUIET_SECONDS, mininterval=_QUIET_SECONDS)


def _reporting(
    items: Iterable[T], report: Callable[[int, int], None], total: int | None
) -> Iterator[T]:
    report(0, total or 0)
    for done, item in enumerate(items, start=1):
        yield item
        report(done, total or 0)


def in_parallel(
    work: Callable[[T], U], items: Sequence[T], doing: Message | None = None
) -> Iterator[U]:
    """Run `work` on each item in a thread pool, and yield the results in order.

    Progress is reported if `doing` gives a label. Audio decoding, FFTs and encoding all release the
    GIL, so threads are enough. Unlike processes, they share the model, and none is left running if
    the program is killed. The work sees the caller's context variables.
    """
    threads, context = min(os.cpu_count() or 1, _MOST_THREADS), copy_context()
    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        try:
            results = pool.map(lambda item: context.copy().run(work, item), items)
            yield from progress(results, doing, total=len(items)) if doing else results
        finally:
            pool.shutdown(cancel_futures=True)
