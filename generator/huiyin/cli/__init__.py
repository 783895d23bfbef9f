"""The `huiyin` command. Each subcommand parses its arguments, calls the library, and prints."""

import io
import json
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from keyword import iskeyword

from huiyin.decoding import assuming
from huiyin.errors import HuiyinError, suggest

_COMMANDS = (
    "say text new check script draft import align build prosody inspect batch serve studio listen"
)
"""The subcommands. Each is a module of this package, imported only when it is needed."""
_USER_ERROR, _INTERRUPTED = 2, 130
"""The exit statuses for an error in the user's input, and for Ctrl-C."""


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _run(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except HuiyinError as error:
        print(f"huiyin: {error}", file=sys.stderr)
        return _USER_ERROR
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Redirect, or the flush at exit would fail too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:  # For example, a file name that is too long.
        print(f"huiyin: {error.filename or 'output'}: {error.strerror}.", file=sys.stderr)
        return _USER_ERROR
    return 0


def _run(arguments: list[str]) -> None:
    modules = {name: f"{__name__}.{name}{'_' * iskeyword(name)}" for name in _COMMANDS.split()}
    if arguments in ([], ["-h"], ["--help"]):
        print("usage: huiyin COMMAND ...\n\nConcept-to-speech for Mandarin and Cantonese.\n")
        for name, module in modules.items():
            print(f"  {name:9}{import_module(module).__doc__}")
        print("\nhuiyin COMMAND --help gives a command's arguments and an example.")
        return
    name, *rest = arguments
    if name not in modules:
        raise HuiyinError(f'there is no command "{name}". {suggest(name, modules)}')
    from huiyin.cli.command import Parser

    command = import_module(modules[name])
    parser = Parser(f"huiyin {name}", description=command.__doc__, example=command.EXAMPLE)
    command.configure(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    help_text = (
        "the encoding of non-Unicode input files, if it can't be detected: gb18030, big5hkscs, ..."
    )
    parser.add_argument("--encoding", metavar="NAME", help=help_text)
    # Intermixed parsing lets SLOT=VALUE follow a flag. argparse's subparsers don't support it.
    options = parser.parse_intermixed_args(rest)
    with assuming(options.encoding):
        result = command.run(options)
    for warning in result.warnings:
        print(f"huiyin: warning: {warning}", file=sys.stderr)
    is_unicode = "utf" in (sys.stdout.encoding or "utf").lower()
    text = json.dumps(result.fields, ensure_ascii=not is_unicode) if options.json else result.text
    print(text, file=sys.stderr if result.sound else sys.stdout)
    if result.sound:
        sys.stdout.buffer.write(result.sound)
    if result.failure:
        sys.stdout.flush()
        raise HuiyinError(result.failure)
