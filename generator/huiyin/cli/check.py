"""Report every problem in a grammar, and show a reply of each rule."""

from argparse import Namespace
from dataclasses import asdict

from huiyin.cli.command import DOMAIN_HELP, Parser, Result
from huiyin.cli.wording import counted
from huiyin.language import dialect_named

EXAMPLE = "parcels"


def configure(parser: Parser) -> None:
    parser.add_argument("domain", metavar="DOMAIN", help=DOMAIN_HELP)
    parser.add_lang(required=False)


def run(options: Namespace) -> Result:
    from huiyin.grammar.check import check_grammar

    report = check_grammar(options.domain, dialect_named(options.lang) if options.lang else None)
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
    return Result("\n".join([*lines, f"{options.domain}: {tally}."]), asdict(report))
