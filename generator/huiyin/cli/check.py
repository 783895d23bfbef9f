"""Report every problem in a grammar, and show a reply of each rule. Optionally, try a log on it."""

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from huiyin.cli.command import DOMAIN_HELP, Parser, Result
from huiyin.cli.wording import counted, share_said
from huiyin.errors import quoted
from huiyin.language import dialect_named

EXAMPLE = "parcels"
_MOST_SHOWN, _MOST_LISTED = 10, 1_000
"""The most unsaid lines of a log to print, and to give in `--json`."""


def configure(parser: Parser) -> None:
    parser.add_argument("domain", metavar="DOMAIN", help=DOMAIN_HELP)
    parser.add_lang(required=False)
    help_text = "a log of replies: report the share that the grammar says, and what it doesn't"
    parser.add_argument("--log", type=Path, metavar="FILE", help=help_text)


def run(options: Namespace) -> Result:
    from huiyin.grammar.check import check_grammar

    dialect = dialect_named(options.lang) if options.lang else None
    report = check_grammar(options.domain, dialect)
    tally = f"{counted(len(report.errors), 'error')}, {counted(len(report.warnings), 'warning')}"
    lines = [
        *(
            f"{lang} {rule}: {text}"
            for lang, replies in report.samples.items()
            for rule, text in replies.items()
        ),
        *(f"warning: {warning}" for warning in report.warnings),
        *(f"error: {error}" for error in report.errors),
    ]
    if report.errors:
        return Result("\n".join(lines), asdict(report), failure=f"{options.domain}: {tally}.")
    lines.append(f"{options.domain}: {tally}.")
    if not options.log:
        return Result("\n".join(lines), asdict(report))

    from huiyin.authoring.log_check import check_log

    if len(report.samples) == 1:
        dialect = dialect_named(*report.samples)
    log = check_log(options.domain, options.log, dialect)
    lines.append(share_said(log.share, log.tried, log.lines))
    lines += ["The commonest lines that it doesn't say:"] * bool(log.unsaid)
    lines += [f"{count:7,}  {quoted(text)}" for text, count in log.unsaid.most_common(_MOST_SHOWN)]
    unsaid = [{"text": text, "count": n} for text, n in log.unsaid.most_common(_MOST_LISTED)]
    fields = {"lines": log.lines, "tried": log.tried, "said": log.share, "unsaid": unsaid}
    return Result("\n".join(lines), asdict(report) | {"log": fields})
