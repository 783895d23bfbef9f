"""The routes that serve the page's static files."""

import json
from functools import cache
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response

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


def routes(**setup: object) -> APIRouter:
    """Return the static routes. `setup` is served as `setup.json`, and says which pages to show."""
    router = APIRouter(include_in_schema=False)
    files = {**_files(), "setup.json": json.dumps(setup).encode()}

    @router.get("/")
    async def root() -> Response:
        return await static("index.html")

    @router.get("/static/{name}")
    async def static(name: str) -> Response:
        if name in ("words.zh-Hant.json", "messages.zh-Hant.json"):
            return Response(_traditional(name), 200, _HEADERS, _MEDIA_TYPES[".json"])
        if name not in files:
            raise HTTPException(404, "there is no such file.")
        return Response(files[name], 200, _HEADERS, _MEDIA_TYPES[Path(name).suffix])

    return router


def _files() -> dict[str, bytes]:
    return {
        path.name: path.read_bytes() for path in _FOLDER.iterdir() if path.suffix in _MEDIA_TYPES
    }


@cache
def _traditional(name: str) -> str:
    """Return a file of Chinese phrases as JSON, converted to Hong Kong's Traditional characters."""
    from opencc import OpenCC

    phrases = json.loads((_FOLDER / name.replace("Hant", "Hans")).read_text("utf-8"))
    convert = OpenCC("s2hk").convert
    return json.dumps({key: convert(phrase) for key, phrase in phrases.items()})
