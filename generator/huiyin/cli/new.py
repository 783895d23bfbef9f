"""Start a new domain, from your templates or a log of replies, or from a commented example."""

from argparse import Namespace
from pathlib import Path

from huiyin.cli.command import Parser, Result
from huiyin.cli.wording import coverage_lines
from huiyin.errors import HuiyinError, quoted
from huiyin.language import dialect_named
from huiyin.messages import tr, tr_n

EXAMPLE = "parcels --from replies.txt --lang cmn"
_MAX_SHOWN = 100
"""The most guesses, and the most lines left out, to print."""


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help=tr("the folder to write the grammar in"))
    help_text = tr(
        "templates as text, a table, JSON, YAML, gettext, Android's strings or Java's properties; "
        "a folder of locales; or a log of replies"
    )
    add("--from", dest="source", type=Path, metavar="FILE", help=help_text)
    help_text = tr("what FILE holds (default: templates if its lines have slots, or else a log)")
    add("--as", dest="kind", choices=("templates", "log"), help=help_text)
    help_text = tr(
        "keep a log's own words in this slot as a list, even if they are people's names: "
        "name for that slot in every rule, or reply2.name for one; may be given again"
    )
    add("--list", dest="lists", action="append", default=[], metavar="SLOT", help=help_text)
    help_text = tr(
        "your own list of stations, products or the like, as a table or a text file: "
        "its items are found in the log, and all go into the grammar; may be given again"
    )
    add("--items", action="append", type=Path, default=[], metavar="FILE", help=help_text)
    parser.add_dates()
    parser.add_lang(required=False)


def run(options: Namespace) -> Result:
    from huiyin.authoring.logs.hints import LogHints
    from huiyin.authoring.new import domain_from, new_domain
    from huiyin.workflow.shell import shell_line

    dialect = dialect_named(options.lang) if options.lang else None
    hints = LogHints(options.lists, options.items, options.dates)
    # Suggest the file's path, since the folder's name could also be that of a shipped grammar.
    check = shell_line("huiyin", "check", options.folder / "grammar.xml")
    advice = tr("Edit the grammar, then run: {check}", check=check)
    if not options.source:
        if flag := "--as" if options.kind else hints.flag:
            raise HuiyinError.tr(
                "{flag} describes a file of replies. Name one with --from.", flag=flag
            )
        files = list(map(str, new_domain(options.folder)))
        return Result(
            tr("Wrote {files}.\n{advice}", files=", ".join(files), advice=advice), {"files": files}
        )

    paths, outline, coverage = domain_from(
        options.source, options.folder, dialect, options.kind, hints
    )
    guesses, left_out = outline.all_guesses(), outline.left_out
    lines = [
        *_section(tr("Guesses:"), guesses),
        *_section(
            tr("Left out:"),
            [
                tr("Line {line}, {text}: {why}", line=n, text=quoted(text), why=why)
                for n, text, why in left_out
            ],
        ),
        tr_n(
            "Wrote {path}, with {count:,} rule.",
            "Wrote {path}, with {count:,} rules.",
            len(outline.rules),
            path=paths[0],
        ),
        *(coverage_lines(coverage) if coverage else []),
        advice,
    ]
    fields = {
        "files": list(map(str, paths)),
        "rules": len(outline.rules),
        "guesses": guesses,
        "left_out": [each._asdict() for each in left_out],
    }
    return Result("\n".join(lines), fields | (coverage.fields() if coverage else {}))


def _section(title: str, entries: list[str]) -> list[str]:
    shown, more = entries[:_MAX_SHOWN], len(entries) - _MAX_SHOWN
    shown += [tr("There are {more:,} more, which --json lists.", more=more)] * (more > 0)
    return [title, *(f"  {entry}" for entry in shown)] if entries else []
