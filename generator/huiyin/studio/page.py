"""The routes that serve the page's static files, and the language that the page is in."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from huiyin.messages import in_language, is_in_page, tr

LANGUAGE_HEADER = "Huiyin-Language"
"""Only the page sends this. Accept-Language would also translate the answers to other clients."""
_FOLDER = Path(__file__).with_name("static")
# `mimetypes` is not used, because on Windows it may report JavaScript as plain text.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class InPageLanguage:
    """ASGI middleware that answers each request in the language of the page that sent it."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with for_sender(Headers(scope=scope)):
            await self._app(scope, receive, send)


@contextmanager
def for_sender(headers: Headers) -> Iterator[None]:
    """Word the messages of the work inside for the page that sent a request, if one did."""
    token = is_in_page.set(LANGUAGE_HEADER in headers)
    try:
        with in_language(headers.get(LANGUAGE_HEADER)):
            yield
    finally:
        is_in_page.reset(token)


def routes(**setup: object) -> APIRouter:
    """Return the static routes. `setup` is served as `setup.json`, and says which pages to show."""
    router = APIRouter(include_in_schema=False)
    files = {**_files(), "setup.json": json.dumps(setup).encode()}

    @router.get("/")
    async def root() -> Response:
        return await static("index.html")

    @router.get("/static/{name}")
    async def static(name: str) -> Response:
        if name not in files:
            raise HTTPException(404, tr("there is no such file."))
        return Response(files[name], 200, _HEADERS, _MEDIA_TYPES[Path(name).suffix])

    return router


def _files() -> dict[str, bytes]:
    return {
        path.name: path.read_bytes() for path in _FOLDER.iterdir() if path.suffix in _MEDIA_TYPES
    }
