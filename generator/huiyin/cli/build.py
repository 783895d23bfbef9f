"""Build a wavebank from recordings, and say which prompts to record again."""

import shlex
from argparse import Namespace

from huiyin.audio.codecs import USUAL_KILOBITS
from huiyin.cli.command import Parser, Result, build_sources, positive
from huiyin.cli.report import matched_line, model_line, review_warnings
from huiyin.cli.wording import abridged, listed_warnings
from huiyin.errors import quoted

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
    from huiyin.workflow.voices import packing_for, write_voice

    packing = packing_for(
        lossless=options.lossless, bitrate=options.bitrate, compact=options.compact
    )
    sources = build_sources(options)
    build = write_voice(sources, options.output, packing, keep_flagged=options.keep_flagged)

    losses = [
        f"without {take.path}, the voice can't say {abridged(syllables)} "
        f"({quoted(take.prompt.text)}). The doubt: {build.review.faults[take][0].why} "
        "If it sounds right to you, build again with --keep-flagged."
        for take, syllables in build.lost.items()
    ]
    warnings = listed_warnings(losses, "takes have syllables that the voice now lacks")
    if not options.grammar and (grammar := options.folder / "grammar.xml").is_file():
        warnings.append(
            f"{grammar} is not used, so this voice speaks only free text. "
            f"For its rules, add {shlex.join(['--grammar', str(grammar)])}."
        )
    warnings += review_warnings(build.review)
    kept = [
        f"{text} keeps the reading that it was recorded in: {difference}. To change that, put the "
        "word in the lexicon, and record it again."
        for text, difference in sources.as_recorded[1].items()
    ]
    warnings += listed_warnings(kept, "phrases keep the readings that they were recorded in")
    if faults := build.unplanned:
        warnings.append(f"these units have no take in their own context: {abridged(faults)}")
    if build.unspeakable:
        warnings.append(f"these syllables have no take at all: {abridged(build.unspeakable)}")
    missing = f", {len(faults)} of them missing" * bool(options.grammar)
    if build.planned:
        missing = missing * bool(faults) + f". The script leaves {len(build.planned)} to back-off"
    lines = [f"{options.output}: {len(build.bank.clips)} takes for {build.units} units{missing}."]
    if build.matched is not None and build.matched < 1:
        lines.append(matched_line(build.matched))
    if build.replaced:
        lines.append(f"Similar syllables stand in for: {abridged(sorted(build.replaced))}")
    lines.append(model_line(build.bank))
    if retakes := [prompt.id for prompt in build.bank.retakes]:
        code = build.bank.grammar.dialect.code
        script = ["huiyin", "script", "--have", str(options.output), "--lang", code]
        lines += [
            f"Record again: {abridged(retakes)}",
            f"To list them: {shlex.join(script)} -o FILE",
        ]
    return Result("\n".join(lines), build.fields(), warnings)
