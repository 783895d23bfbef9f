"""Check that a voice can say every reply, before it goes live."""

from argparse import Namespace
from pathlib import Path

from huiyin.cli.command import BANK_HELP, Parser, Result
from huiyin.files.access import replacing
from huiyin.messages import ENGLISH, in_language, tr

EXAMPLE = "new.wavebank --against live.wavebank --html sign-off.html"
_FAILED = 1
"""The exit status for a voice that does not pass."""


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("voice", metavar="VOICE", help=str(BANK_HELP))
    parser.add_lang(required=False)
    add(
        "--against",
        metavar="OLD",
        help=tr("the voice that it replaces: report what is lost or changed"),
    )
    add("--fallback", metavar="BANK", help=tr("the second voice that it will be served with"))
    add(
        "--html",
        type=Path,
        metavar="PAGE",
        help=tr("write a page on which to listen and sign it off"),
    )


def run(options: Namespace) -> Result:
    from huiyin.evaluation.verdict import verdict_lines
    from huiyin.evaluation.verification import verification_of

    verification = verification_of(options.voice, options.lang, options.against, options.fallback)
    lines = list(verdict_lines(verification))
    if options.html:
        from huiyin.evaluation.sign_off import sign_off_page

        with in_language(ENGLISH):
            page = sign_off_page(verification, Path(options.voice).name)
        with replacing(options.html) as file:
            file.write(page)
        lines.insert(-1, tr("Open {path} to listen.", path=options.html))
    status = 0 if verification.passed else _FAILED
    return Result("\n".join(lines), verification.fields(), status=status)
