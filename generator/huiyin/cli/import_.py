"""Fill a folder of recordings from long recordings, loose files or a library of clips."""

from argparse import Namespace
from pathlib import Path

from huiyin.cli.command import Parser, Result
from huiyin.cli.wording import abridged, listed_warnings
from huiyin.language import dialect_named
from huiyin.messages import tr, tr_n

EXAMPLE = "takes session.wav retakes.zip --lang yue"
_MOST_CLIPS_SHOWN = 30


def configure(parser: Parser) -> None:
    add = parser.add_argument
    help_text = tr(
        "the folder to fill; if it has no prompts.tsv, the sources are a library of clips"
    )
    add("folder", type=Path, metavar="FOLDER", help=help_text)
    help_text = tr("a sound file, a folder, a ZIP, or a table of each file and its text")
    add("sources", type=Path, nargs="+", metavar="SOURCE", help=help_text)
    parser.add_lang(required=True)
    help_text = tr("take the sources as clips to add to the script, although FOLDER has one")
    add("--library", action="store_true", help=help_text)
    help_text = tr("also write the cuts, as a .TextGrid for Praat or a .txt for Audacity")
    add("--write-cuts", type=Path, metavar="FILE", help=help_text)
    add("--cuts", type=Path, metavar="FILE", help=tr("cut as this file says, and don't search"))


def run(options: Namespace) -> Result:
    from huiyin.importing.importer import Importer
    from huiyin.recording.folder import EARLIER_NAME, script_path

    folder, dialect = options.folder, dialect_named(options.lang)
    importer = Importer(folder, dialect, options.library, options.cuts, options.write_cuts)
    report = importer.run(options.sources)

    sources = {reading.source for reading in report.imported}
    lines = [
        tr(
            "{folder}: {takes} from {files}.",
            folder=folder,
            takes=tr_n("{count:,} take", "{count:,} takes", len(report.imported)),
            files=tr_n("{count:,} file", "{count:,} files", len(sources)),
        )
    ]
    if report.is_library:
        lines += (
            f"  {each.source.inner}  {each.prompt.text}"
            for each in report.imported[:_MOST_CLIPS_SHOWN]
        )
        lines.append(tr("Check their words in {script}.", script=script_path(folder)))
    if report.replaced:
        lines.append(
            tr(
                "The old takes of these are in {folder}: {names}",
                folder=folder / EARLIER_NAME,
                names=abridged(report.replaced),
            )
        )
    if report.missing:
        lines.append(
            tr_n(
                "Missing, {count:,} prompt: {names}",
                "Missing, {count:,} prompts: {names}",
                len(report.missing),
                names=abridged(report.missing),
            )
        )
    elif not report.is_library:
        lines.append(tr("No prompt is missing."))

    unmatched = [
        tr("nothing is taken from {name}: {why}", name=name, why=why)
        for name, why in report.unmatched.items()
    ]
    doubts = [
        tr(
            "{source} at {start:.1f} s may be {id}, but {doubt}",
            source=each.source.name,
            start=each.start,
            id=each.prompt.id,
            doubt=each.doubt,
        )
        for each in report.doubts
        if each.source.name not in report.unmatched
    ]
    warnings = [
        *listed_warnings(unmatched, tr("files gave nothing")),
        *listed_warnings(report.notes, tr("notes are not shown")),
        *listed_warnings(doubts, tr("readings are in doubt")),
    ]
    return Result("\n".join(lines), report.fields(), warnings)
