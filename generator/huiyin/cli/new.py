"""Start a domain: a commented grammar that works as it is."""

import shlex
from argparse import Namespace
from pathlib import Path

from huiyin.cli.command import Parser, Result

EXAMPLE = "parcels"


def configure(parser: Parser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="where to write it")


def run(options: Namespace) -> Result:
    from huiyin.grammar.new import new_domain

    files = list(map(str, new_domain(options.folder)))
    # By its file, since a folder may have the name of a shipped grammar.
    grammar = shlex.quote(str(options.folder / "grammar.xml"))
    return Result(
        f"Wrote {', '.join(files)}.\nEdit the grammar, then run: huiyin check {grammar}",
        {"files": files},
    )
