"""Listening sockets, and the servers that run on them in one process or in forked workers."""

import asyncio
import gc
import ipaddress
import multiprocessing
import os
import signal
import socket
import time
from collections.abc import Callable
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

import uvicorn
from starlette.types import ASGIApp

from huiyin.errors import HuiyinError
from huiyin.serving import wyoming
from huiyin.serving.metrics import Metrics, MetricsMiddleware
from huiyin.serving.service import Service

_BACKLOG = 2048
_KEEP_ALIVE_SECONDS = 75
"""How long an idle connection stays open.

This is longer than nginx keeps one, so nginx never reuses a connection that is being closed.
"""
_GRACE_SECONDS = 5
"""How long requests in progress have to finish at shutdown."""
_RESTART_SECONDS = 0.5
"""The delay before a dead worker is replaced."""


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=_BACKLOG)
    except (OSError, OverflowError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (")[0].rstrip(".")
        raise HuiyinError(f"can't listen on port {port} of {host}: {cause}.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def is_loopback(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def serve_app(app: ASGIApp, listener: socket.socket) -> None:
    """Serve an app in this process, with no metrics or Wyoming, until a signal stops it."""
    uvicorn.Server(_config(app)).run([listener])


def _config(app: ASGIApp) -> uvicorn.Config:
    return uvicorn.Config(
        app,
        lifespan="off",
        ws="none",
        log_level="warning",
        access_log=False,  # A URL may hold a caller's balance, or the key.
        backlog=_BACKLOG,
        timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )


class Servers:
    """The HTTP server and the optional Wyoming server. Every worker runs both."""

    def __init__(
        self,
        app: ASGIApp,
        service: Service,
        metrics: Metrics,
        http: socket.socket,
        home_assistant: socket.socket | None = None,
    ) -> None:
        self._service, self._metrics = service, metrics
        self._http, self._wyoming = http, home_assistant
        self._config = _config(MetricsMiddleware(app, metrics))

    def run(self, workers: int) -> None:
        """Serve until a signal stops the process."""
        # Without this, each worker's garbage collector would write to every loaded object, and so
        # copy the memory that the workers share.
        gc.freeze()
        if workers == 1:
            self._work(0)
        else:
            _supervise(self._work, workers)

    def _work(self, worker: int) -> None:
        self._metrics.worker = worker
        # uvloop is avoided because it accepts only one connection per iteration of its loop, so
        # under load a caller can wait for seconds.
        asyncio.run(self._serve())

    async def _serve(self) -> None:
        server = uvicorn.Server(self._config)
        if parent := multiprocessing.parent_process():  # A worker exits when its parent dies.

            def stop() -> None:
                server.should_exit = True

            asyncio.get_running_loop().add_reader(parent.sentinel, stop)
        if self._wyoming:
            await wyoming.start_server(self._wyoming, self._service, self._metrics)
        await server.serve([self._http])


def _supervise(work: Callable[[int], None], count: int) -> None:
    """Keep `count` workers running. They are forked, so they share the banks and their audio."""
    if not hasattr(os, "fork"):
        raise HuiyinError(
            "this system can't fork, so --workers must be 1. Run several servers instead."
        )

    def work_with_default_signals(worker: int) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        work(worker)

    workers: dict[int, BaseProcess] = {}
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        while True:
            for number in range(count):
                if number not in workers or not workers[number].is_alive():
                    worker = multiprocessing.get_context("fork").Process(
                        target=work_with_default_signals, args=[number]
                    )
                    worker.start()
                    workers[number] = worker
            wait([worker.sentinel for worker in workers.values()])
            time.sleep(_RESTART_SECONDS)
    finally:
        for each in workers.values():
            each.terminate()
        for each in workers.values():
            each.join()
