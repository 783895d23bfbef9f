"""Protection from other websites, since any page in the browser can send requests to loopback."""

import re

from starlette.types import ASGIApp, Receive, Scope, Send

from huiyin.messages import tr
from huiyin.serving.responses import refusal

_LOOPBACK = re.compile(rb"(localhost|127\.0\.0\.1|\[::1])(:\d{1,5})?", re.IGNORECASE)
_OTHER_SITES = (b"cross-site", b"same-site")


class OwnPageOnly:
    """ASGI middleware that refuses cross-site requests, and any whose Host is not loopback."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers, handler = dict(scope["headers"]), self._app
        host = headers.get(b"host", b"")
        # A link on another site may open the page itself, but may request nothing else.
        site = None if scope["path"] == "/" else headers.get(b"sec-fetch-site")
        if not _LOOPBACK.fullmatch(host):  # This blocks DNS rebinding.
            handler = refusal(403, tr("this page answers only at localhost or 127.0.0.1."))
        elif headers.get(b"origin") not in (None, b"http://" + host) or site in _OTHER_SITES:
            handler = refusal(403, tr("requests from other sites are refused."))
        await handler(scope, receive, send)
