"""Serving listening tests to phones. A second server has those tests, and nothing else."""

import secrets
import socket
from hmac import compare_digest
from ipaddress import ip_address
from pathlib import Path
from threading import Lock, Thread

import ifaddr
import uvicorn
from fastapi import FastAPI
from starlette.types import ASGIApp, Receive, Scope, Send

from huiyin.errors import HuiyinError
from huiyin.listening.answers import read_answers
from huiyin.listening.plan import load_plan
from huiyin.serving.guard import Guard
from huiyin.serving.responses import add_error_handlers, refusal
from huiyin.serving.server import bind, config_for, listen
from huiyin.studio import page
from huiyin.studio.routes.listening import listener_routes

_USUAL_PORT = 8101


def new_secret() -> str:
    """Return the part of a link that can't be guessed. It has 64 bits, and can still be typed."""
    return secrets.token_hex(8)


def listening_app(folder: Path) -> ASGIApp:
    """Return the app in which listeners take the test in `folder`."""
    read_answers(folder, load_plan(folder))  # Report a damaged test before the server starts.
    app = FastAPI(openapi_url=None)
    add_error_handlers(app)
    app.include_router(page.routes(pages=["listen"]))
    app.include_router(listener_routes(lambda _: folder))
    return page.InPageLanguage(Guard(app, key="", larger_limits={}))


class SharedTests:
    """The tests that phones can reach. The port is open only while there is one."""

    def __init__(self) -> None:
        self._tests: dict[Path, tuple[str, ASGIApp]] = {}
        """The secret and the app of each test, by its folder."""
        self._running: tuple[uvicorn.Server, Thread, int] | None = None
        self._lock = Lock()

    def share(self, folder: Path, secret: str) -> list[str]:
        """Serve a test to this machine's networks, and return its links."""
        with self._lock:
            self._tests = self._tests | {folder: (secret, listening_app(folder))}
            if not self._running:
                server, listener = uvicorn.Server(config_for(self)), _listener()
                (thread := Thread(target=server.run, args=[[listener]], daemon=True)).start()
                self._running = server, thread, listener.getsockname()[1]
        return self.links(folder)

    def links(self, folder: Path) -> list[str]:
        """Return a test's link on each network, or none if it is not shared."""
        if not (self._running and (shared := self._tests.get(folder))):
            return []
        found = (ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips)
        addresses = [ip_address(each) for each in found if isinstance(each, str)]
        usable = [each for each in addresses if not (each.is_loopback or each.is_link_local)]
        return [f"http://{each}:{self._running[2]}/{shared[0]}/" for each in usable or addresses]

    def withdraw(self, folder: Path) -> None:
        with self._lock:
            self._tests = {each: found for each, found in self._tests.items() if each != folder}
            if self._running and not self._tests:
                (server, thread, _), self._running = self._running, None
                server.should_exit = True
                thread.join()

    def close(self) -> None:
        for folder in self._tests:
            self.withdraw(folder)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        given, slash, rest = scope["path"][1:].partition("/")
        for secret, app in self._tests.values():
            if slash and compare_digest(given.encode(errors="replace"), secret.encode()):
                return await app({**scope, "path": f"/{rest}"}, receive, send)
        return await refusal(404, "this link is wrong, or its test is closed.")(
            scope, receive, send
        )


def _listener() -> socket.socket:
    """Take the usual port if it is free, so that a link still works after a restart."""
    try:
        return listen(bind("0.0.0.0", _USUAL_PORT))
    except HuiyinError:
        return listen(bind("0.0.0.0", 0))
