"""The local web server behind `studio` and `listen run`."""

import sys
import webbrowser
from argparse import Namespace
from collections.abc import Sequence
from threading import Thread
from typing import TYPE_CHECKING

from huiyin.cli.command import Parser, Result
from huiyin.messages import tr

if TYPE_CHECKING:
    from starlette.types import ASGIApp


def add_page_options(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "--port",
        type=int,
        default=8100,
        help=tr("the port to serve on; 0 picks a free one (default: 8100)"),
    )
    add("--no-browser", action="store_true", help=tr("print the page's address without opening it"))


def serve_page(app: "ASGIApp", name: str, options: Namespace, notes: Sequence[str] = ()) -> Result:
    """Serve a page on loopback until a signal stops it, and open a browser if run in a terminal."""
    from huiyin.serving.server import address_of, bind, listen, serve_app

    url = f"http://{address_of(listener := listen(bind('127.0.0.1', options.port)))}/"
    print(
        tr("{name} is at {url} until you press Ctrl-C.", name=name, url=url),
        *notes,
        sep="\n",
        file=sys.stderr,
        flush=True,
    )
    if sys.stderr.isatty() and not options.no_browser:
        Thread(target=webbrowser.open, args=[url], daemon=True).start()
    serve_app(app, listener)
    return Result(tr("Stopped."), {})
