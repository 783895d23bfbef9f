"""Find each syllable in a folder's recordings, and write TextGrids."""

from argparse import Namespace

from huiyin.cli.command import Parser, Result
from huiyin.cli.report import review_warnings
from huiyin.language import dialect_named
from huiyin.messages import tr, tr_n

EXAMPLE = "recordings --lang yue -o labels"


def configure(parser: Parser) -> None:
    parser.add_recordings()
    parser.add_output(
        "LABELS", tr("the folder for the TextGrids; any that a person edited are kept")
    )


def run(options: Namespace) -> Result:
    from huiyin.recording.review import align_folder

    review = align_folder(options.folder, dialect_named(options.lang), options.output)
    kept = [each.prompt.id for each in review.faults if each.has_given_labels]
    aligned = len(review.faults) - len(kept)
    others = tr(", {kept:,} labelled by others and left alone", kept=len(kept)) if kept else ""
    return Result(
        tr_n(
            "{output}: {count:,} take aligned{others}, {flagged:,} flagged.",
            "{output}: {count:,} takes aligned{others}, {flagged:,} flagged.",
            aligned,
            output=options.output,
            others=others,
            flagged=len(review.flagged()),
        ),
        {"aligned": aligned, "kept": kept, **review.fields()},
        review_warnings(review),
    )
