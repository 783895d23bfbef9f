"""Prometheus metrics, summed over all the workers."""

from collections.abc import Sequence
from time import perf_counter

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    disable_created_metrics,
    generate_latest,
)
from prometheus_client.multiprocess import MultiProcessCollector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_ROUTES = ("say", "play", "text", "speech", "rasa", "wyoming", "sip", "mrcp", "other")
"""The values of the label `route`. The first five are the names of route functions."""
_BUCKET_BOUNDS_SECONDS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5)


class Metrics:
    """A server's counts and latencies.

    With several workers, `folder` is where prometheus_client's multiprocess mode keeps them.
    """

    def __init__(self, folder: str | None = None) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self._registry = CollectorRegistry()
        if folder:
            MultiProcessCollector(self._registry, folder)  # type: ignore[no-untyped-call]
        own = None if folder else self._registry
        self._requests = Counter("huiyin_requests", "Requests", ["route", "status"], registry=own)
        self._seconds = Histogram(
            "huiyin_request_seconds",
            "Time to answer",
            ["route"],
            buckets=_BUCKET_BOUNDS_SECONDS,
            registry=own,
        )
        self._skipped = Counter(
            "huiyin_skipped_characters", "Characters with no reading", ["route"], registry=own
        )
        self._reloads = Counter("huiyin_reloads", "Files loaded again", ["result"], registry=own)
        self._calls = Gauge(
            "huiyin_mrcp_calls",
            "MRCP calls in progress",
            multiprocess_mode="mostrecent",
            registry=own,
        )
        # A series must start at zero, or Prometheus can't see its first rise.
        for metric, values in (
            (self._seconds, _ROUTES),
            (self._skipped, ("speech", "wyoming")),
            (self._reloads, ("loaded", "failed")),
        ):
            for value in values:
                metric.labels(value)
        self._calls.set(0)

    def record(self, route: str, status: int, seconds: float) -> None:
        route = route if route in _ROUTES else "other"
        self._requests.labels(route, int(status)).inc()
        self._seconds.labels(route).observe(seconds)

    def record_skipped(self, route: str, runs: Sequence[str]) -> None:
        """Count the characters that a reply left out because they have no reading."""
        self._skipped.labels(route).inc(sum(map(len, runs)))

    def record_reload(self, *, has_failed: bool) -> None:
        """Count one file's reload. Only the first process does this."""
        self._reloads.labels("failed" if has_failed else "loaded").inc()

    def record_calls(self, count: int) -> None:
        """Note how many MRCP calls there are now. Only the first worker has any."""
        self._calls.set(count)

    def exposition(self) -> bytes:
        """Return all the metrics in Prometheus's text format."""
        return generate_latest(self._registry)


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
