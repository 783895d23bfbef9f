"""Make a voice in a browser: write its replies, record them, and try it."""

from argparse import Namespace
from pathlib import Path

from huiyin.cli.command import DOMAIN_HELP, Parser, Result
from huiyin.cli.page import add_page_options, serve_page
from huiyin.language import dialect_named
from huiyin.messages import tr

EXAMPLE = "my-voice --lang yue"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "folder",
        type=Path,
        metavar="FOLDER",
        help=tr("the voice's folder, which may be new or empty"),
    )
    parser.add_lang(required=True)
    help_text = tr(
        "{grammar}; its script is written if FOLDER has none (default: FOLDER/grammar.xml)",
        grammar=DOMAIN_HELP,
    )
    add("--grammar", metavar="DOMAIN", help=help_text)
    add_page_options(parser)


def run(options: Namespace) -> Result:
    from huiyin.studio.app import studio_app
    from huiyin.studio.sharing import SharedTests
    from huiyin.studio.workspace import Workspace

    workspace = Workspace.open(options.folder, dialect_named(options.lang), options.grammar)
    shared = SharedTests()
    try:
        return serve_page(studio_app(workspace, shared), tr("The studio"), options)
    finally:
        shared.close()
        workspace.job.cancel()
