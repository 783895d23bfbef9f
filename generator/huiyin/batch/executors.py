"""Where a batch runs: on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager

from huiyin.errors import HuiyinError

_CONNECT_SECONDS = 10


@contextmanager
def local_processes(workers: int | None) -> Iterator[tuple[Executor, int]]:
    """Yield a process pool and its number of workers, which is one a core by default."""
    workers = workers or os.cpu_count() or 1
    pool = ProcessPoolExecutor(workers, initializer=_end_with_parent)
    try:
        yield pool, workers
    except BrokenExecutor:
        raise HuiyinError.tr("a worker was killed. Run the same command again to resume.") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_cluster(scheduler: str) -> Iterator[tuple[Executor, int]]:
    """Yield an executor on a Dask cluster, and its number of threads (counted as at least 2)."""
    from distributed import Client, KilledWorker

    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise HuiyinError.tr(
            "no Dask scheduler answers at {scheduler}: {error}", scheduler=scheduler, error=error
        ) from None
    with client:
        try:
            yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 2)
        except (KilledWorker, CancelledError, ModuleNotFoundError) as error:
            raise HuiyinError.tr(
                "the cluster failed: {error!r}. Check that each worker has this version of Huiyin. "
                "Run the same command again to resume.",
                error=error,
            ) from None


def _end_with_parent() -> None:
    """Make a worker ignore Ctrl-C, and exit when its parent dies rather than wait for ever."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
