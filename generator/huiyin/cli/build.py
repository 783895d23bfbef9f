"""Build a wavebank from recordings, and say which prompts to record again."""

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from huiyin.audio.codecs import USUAL_KILOBITS
from huiyin.cli.command import Parser, Result, build_sources, positive
from huiyin.cli.report import made_lines, matched_line, model_line, review_warnings
from huiyin.cli.wording import abridged, listed_warnings
from huiyin.errors import quoted
from huiyin.messages import tr

if TYPE_CHECKING:
    from huiyin.recording.takes import Fault

EXAMPLE = "recordings --grammar forex --lang yue -o forex.wavebank"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    parser.add_build_options()
    parser.add_output("BANK", tr("the wavebank to write"))
    add(
        "--force",
        action="store_true",
        help=tr("replace BANK even if that loses some of its replies"),
    )
    add("--lossless", action="store_true", help=tr("store FLAC instead of Opus"))
    add(
        "--bitrate",
        type=positive,
        metavar="KBITS",
        help=tr("the Opus bit rate in kbit/s (default: {usual})", usual=USUAL_KILOBITS),
    )
    add(
        "--compact",
        action="store_true",
        help=tr(
            "with no grammar, keep only the syllables in new contexts, not their whole phrases"
        ),
    )
    add(
        "--recorded-only",
        action="store_true",
        help=tr("make none of the syllables that were never recorded"),
    )


def run(options: Namespace) -> Result:
    from huiyin.wavebank.numerals import unconfirmed_in
    from huiyin.workflow.shell import shell_line
    from huiyin.workflow.voices import packing_for, write_voice

    packing = packing_for(
        lossless=options.lossless,
        bitrate=options.bitrate,
        compact=options.compact,
        recorded_only=options.recorded_only,
    )
    sources = build_sources(options)
    build = write_voice(
        sources, options.output, packing, keep_flagged=options.keep_flagged, force=options.force
    )

    losses = [
        tr(
            "without {path}, the voice can't say {syllables} ({text}). The doubt: {doubt}",
            path=take.path,
            syllables=abridged(syllables),
            text=quoted(take.prompt.text),
            doubt=_doubt(build.review.faults[take]),
        )
        for take, syllables in build.lost.items()
    ]
    warnings = listed_warnings(losses, tr("takes have syllables that the voice now lacks"))
    if not options.grammar and (grammar := options.folder / "grammar.xml").is_file():
        warnings.append(
            tr(
                "{grammar} is not used, so this voice speaks only free text. "
                "For its rules, add {flag}.",
                grammar=grammar,
                flag=shell_line("--grammar", grammar),
            )
        )
    warnings += review_warnings(build.review)
    kept = [
        tr(
            "{text} keeps the reading that it was recorded in: {difference}. "
            "To change that, put the word in the lexicon, and record it again.",
            text=text,
            difference=difference,
        )
        for text, difference in sources.as_recorded[1].items()
    ]
    warnings += listed_warnings(kept, tr("phrases keep the readings that they were recorded in"))
    if faults := build.unplanned:
        warnings.append(
            tr("these units have no take in their own context: {faults}", faults=abridged(faults))
        )
    warnings += build.gap_warnings()
    missing = tr(", {n} of them missing", n=len(faults)) * bool(options.grammar)
    if build.planned:
        missing = missing * bool(faults) + tr(
            ". The script leaves {planned} to back-off", planned=len(build.planned)
        )
    lines = [
        tr(
            "{output}: {takes} takes for {units} units{missing}.",
            output=options.output,
            takes=len(build.bank.recorded),
            units=build.units,
            missing=missing,
        )
    ]
    if build.matched is not None and build.matched < 1:
        lines.append(matched_line(build.matched))
    lines += made_lines(build.bank.made_syllables)
    if build.replaced:
        lines.append(
            tr(
                "Similar syllables stand in for: {syllables}",
                syllables=abridged(sorted(build.replaced)),
            )
        )
    if build.dropped:
        lines.append(
            tr("Numerals in doubt, and left out: {names}", names=abridged(list(build.dropped)))
        )
    if unconfirmed := list(unconfirmed_in(build.bank).values()):
        lines.append(tr("Unconfirmed numerals, to listen to: {names}", names=abridged(unconfirmed)))
    lines.append(model_line(build.bank))
    if build.old_copy:
        lines.append(tr("The old bank is kept as {path}.", path=build.old_copy))
    if retakes := [prompt.id for prompt in build.bank.retakes]:
        code = build.bank.grammar.dialect.code
        script = shell_line("huiyin", "script", "--have", options.output, "--lang", code)
        lines += [
            tr("Record again: {names}", names=abridged(retakes)),
            tr("To list them: {script} -o FILE", script=script),
        ]
    return Result("\n".join(lines), build.fields(), warnings)


def _doubt(faults: Sequence["Fault"]) -> str:
    """Return why a take lost a syllable, and how a person overrules that."""
    if numeral := next((each for each in faults if each.kind == "numeral"), None):
        return tr(
            "{why} If it sounds right to you, confirm it on the studio's Review page.",
            why=numeral.why,
        )
    return tr(
        "{why} If it sounds right to you, build again with --keep-flagged.", why=faults[0].why
    )
