"""Prometheus metrics, summed over all the workers."""

import mmap
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from time import perf_counter

import numpy as np
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_ROUTES = ("say", "play", "text", "speech", "rasa", "wyoming", "sip", "mrcp", "other")
"""The values of the label `route`. The first five are the names of route functions."""
_BUCKET_BOUNDS_SECONDS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5)
_RELOAD_RESULTS = ("loaded", "failed")
_STATUS_COLUMNS = 600
_FIRST_BUCKET_COLUMN = _STATUS_COLUMNS
_SUM_COLUMN = _STATUS_COLUMNS + len(_BUCKET_BOUNDS_SECONDS) + 1
_SKIPPED_COLUMN = _SUM_COLUMN + 1


class Metrics(Collector):
    """Request counts and latencies, in a (workers, routes, columns) table in shared memory.

    A row has a count for each HTTP status, a count for each latency bucket, the total seconds, and
    the count of characters skipped. Each worker writes only its own rows, so no lock is needed.
    """

    def __init__(self, workers: int) -> None:
        shape = (workers, len(_ROUTES), _SKIPPED_COLUMN + 1)
        self._table = np.frombuffer(mmap.mmap(-1, 8 * int(np.prod(shape)))).reshape(shape)
        self._reloads = np.frombuffer(mmap.mmap(-1, 8 * len(_RELOAD_RESULTS)))
        self._calls = np.frombuffer(mmap.mmap(-1, 8))
        self.worker = 0
        """This process's index among the workers."""

    def record(self, route: str, status: int, seconds: float) -> None:
        row = self._table[self.worker, _ROUTES.index(route) if route in _ROUTES else -1].data
        row[status] += 1
        row[_FIRST_BUCKET_COLUMN + bisect_left(_BUCKET_BOUNDS_SECONDS, seconds)] += 1
        row[_SUM_COLUMN] += seconds

    def record_skipped(self, route: str, runs: Sequence[str]) -> None:
        """Count the characters that a reply left out because they have no reading."""
        self._table[self.worker, _ROUTES.index(route), _SKIPPED_COLUMN] += sum(map(len, runs))

    def record_reload(self, *, has_failed: bool) -> None:
        """Count one file's reload. Only the first process does this."""
        self._reloads[int(has_failed)] += 1

    def record_calls(self, count: int) -> None:
        """Note how many MRCP calls there are now. Only the first worker has any."""
        self._calls[0] = count

    def collect(self) -> Iterator[Metric]:
        counts = CounterMetricFamily("huiyin_requests", "Requests", labels=("route", "status"))
        times = HistogramMetricFamily("huiyin_request_seconds", "Time to answer", labels=["route"])
        skipped = CounterMetricFamily(
            "huiyin_skipped_characters", "Characters with no reading", labels=["route"]
        )
        bounds = [*map(str, _BUCKET_BOUNDS_SECONDS), "+Inf"]
        for route, row in zip(_ROUTES, self._table.sum(axis=0), strict=True):
            for status in np.flatnonzero(row[:_STATUS_COLUMNS]):
                counts.add_metric((route, str(status)), row[status])
            buckets = zip(bounds, row[_FIRST_BUCKET_COLUMN:_SUM_COLUMN].cumsum(), strict=True)
            times.add_metric([route], list(buckets), row[_SUM_COLUMN])
            if route in ("speech", "wyoming"):
                skipped.add_metric([route], row[_SKIPPED_COLUMN])
        reloads = CounterMetricFamily("huiyin_reloads", "Files loaded again", labels=["result"])
        for result, count in zip(_RELOAD_RESULTS, self._reloads, strict=True):
            reloads.add_metric([result], count)
        calls = GaugeMetricFamily("huiyin_mrcp_calls", "MRCP calls in progress", self._calls[0])
        yield from (counts, times, skipped, reloads, calls)


class MetricsMiddleware:
    """ASGI middleware that records each request's status and its time to the first byte."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        start = perf_counter()

        async def recording_send(message: Message) -> None:
            if message["type"] == "http.response.start":
                route = getattr(scope.get("endpoint"), "__name__", "")
                self._metrics.record(route, message["status"], perf_counter() - start)
            await send(message)

        await self._app(scope, receive, recording_send)
