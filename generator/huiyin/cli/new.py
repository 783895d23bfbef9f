"""Start a new domain, with a commented example grammar that already works."""

import shlex
from argparse import Namespace
from pathlib import Path

from huiyin.cli.command import Parser, Result

EXAMPLE = "parcels"


def configure(parser: Parser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="FOLDER", help="the folder to write the grammar in"
    )


def run(options: Namespace) -> Result:
    from huiyin.grammar.new import new_domain

    files = list(map(str, new_domain(options.folder)))
    # Suggest the file's path, since the folder's name could also be that of a shipped grammar.
    grammar = shlex.quote(str(options.folder / "grammar.xml"))
    return Result(
        f"Wrote {', '.join(files)}.\nEdit the grammar, then run: huiyin check {grammar}",
        {"files": files},
    )
