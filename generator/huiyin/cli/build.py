"""Build a wavebank from recordings with TextGrids."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from huiyin.cli.command import DOMAIN_HELP, MOST_SHOWN, Parser, Result, skipped_warnings
from huiyin.grammar.compiler import compile_grammar
from huiyin.grammar.document import read_document
from huiyin.language import dialect_named
from huiyin.wavebank.storage import save_wavebank

EXAMPLE = "recordings --grammar forex --lang yue -o forex.wavebank"


def configure(parser: Parser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="FOLDER", help="prompts.tsv and its recordings"
    )
    parser.add_argument("--grammar", required=True, metavar="DOMAIN", help=DOMAIN_HELP)
    parser.add_lang(required=True)
    parser.add_output("BANK", "the wavebank to write")
    parser.add_argument("--labels", type=Path, help="the folder of TextGrids, if it is not FOLDER")
    parser.add_argument("--lossless", action="store_true", help="store FLAC instead of Opus")


def run(options: Namespace) -> Result:
    from huiyin.recording.build import build_wavebank

    grammar = compile_grammar(read_document(options.grammar), dialect_named(options.lang))
    build = build_wavebank(
        options.folder, grammar, labels=options.labels, codec="flac" if options.lossless else "opus"
    )
    save_wavebank(build.bank, options.output)

    warnings = skipped_warnings(list(build.skipped.values()), "prompts")
    if build.missing:
        warnings.append(f"these units have no take in their own context: {_some(build.missing)}")
    if build.unsaid:
        warnings.append(f"replies with these syllables can't be spoken: {_some(build.unsaid)}")
    return Result(
        f"{options.output}: {len(build.bank.clips)} takes for {build.units} units, "
        f"{len(build.missing)} of them missing.",
        {
            "units": build.units,
            "takes": len(build.bank.clips),
            "missing": list(map(str, build.missing)),
            "unsaid": list(map(str, build.unsaid)),
            "skipped": build.skipped,
        },
        warnings,
    )


def _some(items: Sequence[object]) -> str:
    more = len(items) - MOST_SHOWN
    shown = " ".join(map(str, items[:MOST_SHOWN]))
    return f"{shown} and {more} more; --json lists them." if more > 0 else shown
