"""Build a wavebank from recordings, and say which prompts to record again."""

import shlex
from argparse import Namespace

from huiyin.audio.codecs import FEWEST_KILOBITS, MOST_KILOBITS, USUAL_KILOBITS
from huiyin.cli.command import Parser, Result, positive
from huiyin.cli.report import model_line, review_fields, review_warnings
from huiyin.cli.wording import abridged
from huiyin.errors import HuiyinError
from huiyin.language import dialect_named
from huiyin.wavebank.storage import save_wavebank

EXAMPLE = "recordings --grammar forex --lang yue -o forex.wavebank"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    parser.add_build_options()
    parser.add_output("BANK", "the wavebank to write")
    add("--lossless", action="store_true", help="store FLAC instead of Opus")
    add(
        "--bitrate",
        type=positive,
        metavar="KBITS",
        help=f"the Opus bit rate in kbit/s (default: {USUAL_KILOBITS})",
    )
    add(
        "--compact",
        action="store_true",
        help="with no grammar, keep only the syllables in new contexts, not their whole phrases",
    )


def run(options: Namespace) -> Result:
    from huiyin.building.build import Packing, build_wavebank
    from huiyin.cli.sources import grammar_of, labels_of, marked_lines

    dialect = dialect_named(options.lang)
    kilobits = options.bitrate or USUAL_KILOBITS
    if not FEWEST_KILOBITS <= kilobits <= MOST_KILOBITS:
        raise HuiyinError(f"--bitrate must be from {FEWEST_KILOBITS} to {MOST_KILOBITS} kbit/s.")
    if options.bitrate and options.lossless:
        raise HuiyinError("give either --bitrate or --lossless.")
    build = build_wavebank(
        options.folder,
        grammar_of(options, marked_lines(options)),
        labels=labels_of(options),
        packing=Packing("flac" if options.lossless else "opus", kilobits, options.compact),
        speaker=options.speaker,
        keep_flagged=options.keep_flagged,
    )
    save_wavebank(build.bank, options.output)

    warnings = review_warnings(build.review)
    if build.missing:
        warnings.append(f"these units have no take in their own context: {abridged(build.missing)}")
    if build.unsaid:
        warnings.append(f"these syllables have no take at all: {abridged(build.unsaid)}")
    missing = f", {len(build.missing)} of them missing" * bool(options.grammar)
    lines = [f"{options.output}: {len(build.bank.clips)} takes for {build.units} units{missing}."]
    lines.append(model_line(build.bank))
    if retakes := [prompt.id for prompt in build.bank.retakes]:
        script = ["huiyin", "script", "--have", str(options.output), "--lang", dialect.code]
        lines += [
            f"Record again: {abridged(retakes)}",
            f"To list them: {shlex.join(script)} -o FILE",
        ]
    fields = {
        "units": build.units,
        "takes": len(build.bank.clips),
        "missing": list(map(str, build.missing)),
        "unsaid": list(map(str, build.unsaid)),
        "retakes": retakes,
        "model": build.bank.model_name,
        **review_fields(build.review),
        "skipped": build.skipped,
    }
    return Result("\n".join(lines), fields, warnings)
