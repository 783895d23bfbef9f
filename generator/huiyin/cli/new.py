"""Start a new domain, from your templates or a log of replies, or from a commented example."""

import shlex
from argparse import Namespace
from pathlib import Path

from huiyin.cli.command import Parser, Result
from huiyin.cli.wording import counted, share_said
from huiyin.errors import HuiyinError, quoted
from huiyin.language import dialect_named

EXAMPLE = "parcels --from replies.txt --lang cmn"
_MOST_SHOWN = 100
"""The most guesses, and the most lines left out, to print."""


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="the folder to write the grammar in")
    help_text = "a Rasa domain.yml, a table or text file of templates, or a log of replies"
    add("--from", dest="source", type=Path, metavar="FILE", help=help_text)
    help_text = "what FILE holds (default: templates if its lines have slots, or else a log)"
    add("--as", dest="kind", choices=("templates", "log"), help=help_text)
    parser.add_lang(required=False)


def run(options: Namespace) -> Result:
    from huiyin.authoring.new import domain_from, new_domain

    dialect = dialect_named(options.lang) if options.lang else None
    # Suggest the file's path, since the folder's name could also be that of a shipped grammar.
    grammar = shlex.quote(str(options.folder / "grammar.xml"))
    advice = f"Edit the grammar, then run: huiyin check {grammar}"
    if not options.source:
        if options.kind:
            raise HuiyinError("--as describes a file of replies. Name one with --from.")
        files = list(map(str, new_domain(options.folder)))
        return Result(f"Wrote {', '.join(files)}.\n{advice}", {"files": files})

    paths, outline, coverage = domain_from(options.source, options.folder, dialect, options.kind)
    guesses, left_out = outline.all_guesses(), outline.left_out
    lines = [
        *_section("Guesses", guesses),
        *_section("Left out", [f"Line {n}, {quoted(text)}: {why}" for n, text, why in left_out]),
        f"Wrote {paths[0]}, with {counted(len(outline.rules), 'rule')}.",
        *([share_said(coverage.share, coverage.tried, coverage.lines)] if coverage else []),
        advice,
    ]
    fields = {
        "files": list(map(str, paths)),
        "rules": len(outline.rules),
        "guesses": guesses,
        "left_out": [each._asdict() for each in left_out],
    }
    return Result("\n".join(lines), fields | ({"said": coverage.share} if coverage else {}))


def _section(title: str, entries: list[str]) -> list[str]:
    shown, more = entries[:_MOST_SHOWN], len(entries) - _MOST_SHOWN
    shown += [f"There are {more:,} more, which --json lists."] * (more > 0)
    return [f"{title}:", *(f"  {entry}" for entry in shown)] if entries else []
