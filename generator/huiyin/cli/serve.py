"""Serve voices over HTTP, and to Home Assistant."""

import os
import sys
from argparse import Action, Namespace

from huiyin import shipped
from huiyin.cli.command import Parser, Result, catalogue_of, positive
from huiyin.errors import needing

EXAMPLE = "forex my-bank.wavebank --port 8000 --workers 2"
KEY_VARIABLE = "HUIYIN_API_KEY"
_MOST_CHAT_SYLLABLES = 3 * 4_096
"""Enough for OpenAI's longest text, since no digit or letter has over three syllables."""


class _StoreBothLimits(Action):
    """A limit that the user gives holds for a chat's text too, whose default is higher."""

    def __call__(
        self, parser: object, namespace: Namespace, values: object, option_string: object = None
    ) -> None:
        namespace.max_syllables = namespace.max_chat_syllables = values


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "voices",
        nargs="*",
        default=[],
        metavar="VOICE",
        help="the voices to serve (default: all the shipped ones)",
    )
    parser.add_lang(required=False)
    add(
        "--default",
        metavar="NAME",
        help="the voice for a request that names none (default: the first)",
    )
    parser.add_voice_options(several=True)
    add(
        "--host",
        default="127.0.0.1",
        help=f"the address to listen on (default: 127.0.0.1); beyond loopback, set {KEY_VARIABLE}",
    )
    add("--port", type=int, default=8000, help="the HTTP port; 0 picks a free one (default: 8000)")
    add(
        "--wyoming-port",
        type=int,
        metavar="PORT",
        help="also serve Home Assistant's Wyoming protocol on this port, usually 10200",
    )
    add(
        "--workers",
        type=positive,
        default=1,
        help="the number of processes, ideally one for each core (default: 1)",
    )
    add(
        "--max-syllables",
        type=positive,
        default=600,
        action=_StoreBothLimits,
        metavar="N",
        help="the most syllables in a reply (default: 600, but 12,288 by OpenAI's API or Wyoming)",
    )
    parser.set_defaults(max_chat_syllables=_MOST_CHAT_SYLLABLES)
    add(
        "--strict",
        action="store_true",
        help="refuse a text with something unreadable, even by OpenAI's API or Wyoming",
    )


def run(options: Namespace) -> Result:
    with needing("serve"):
        from huiyin.serving.app import create_app
        from huiyin.serving.metrics import Metrics
        from huiyin.serving.server import Servers, address_of, is_loopback, listen
        from huiyin.serving.service import Service
        from huiyin.studio.trying import add_try_page

    voices = catalogue_of(options.voices or list(shipped.voices()), options)
    service = Service(
        voices,
        default=options.default,
        most_syllables=options.max_syllables,
        most_chat_syllables=options.max_chat_syllables,
        is_strict=options.strict,
    )
    key, metrics = os.environ.get(KEY_VARIABLE, "").strip(), Metrics(options.workers)
    http = listen(options.host, options.port)
    wyoming = None if options.wyoming_port is None else listen(options.host, options.wyoming_port)
    service.warm_up()
    add_try_page(app := create_app(service, metrics, key=key), service)
    server = Servers(app, service, metrics, http, wyoming)

    lines = [f"Serving {', '.join(dict(voices))} at http://{address_of(http)}"]
    if wyoming:
        lines[0] += f" and tcp://{address_of(wyoming)}"
    if not is_loopback(http) and not key:
        lines.append(f"huiyin: warning: {KEY_VARIABLE} is not set, so anyone can use this server.")
    elif not is_loopback(http) and wyoming:
        lines.append("huiyin: warning: Wyoming has no API key, so anyone can use its port.")
    print(*lines, sep="\n", file=sys.stderr, flush=True)
    server.run(options.workers)
    return Result("Stopped.", {})
