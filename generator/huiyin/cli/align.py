"""Find each syllable in a folder's recordings, and write TextGrids."""

from argparse import Namespace

from huiyin.cli.command import Parser, Result
from huiyin.cli.report import review_warnings
from huiyin.cli.wording import counted
from huiyin.language import dialect_named

EXAMPLE = "recordings --lang yue -o labels"


def configure(parser: Parser) -> None:
    parser.add_recordings()
    parser.add_output("LABELS", "the folder for the TextGrids; any that a person edited are kept")


def run(options: Namespace) -> Result:
    from huiyin.recording.review import align_folder

    review = align_folder(options.folder, dialect_named(options.lang), options.output)
    kept = [each.prompt.id for each in review.faults if each.has_given_labels]
    aligned = len(review.faults) - len(kept)
    others = f", {len(kept):,} labelled by others and left alone" * bool(kept)
    return Result(
        f"{options.output}: {counted(aligned, 'take')} aligned{others}, "
        f"{len(review.flagged()):,} flagged.",
        {"aligned": aligned, "kept": kept, **review.fields()},
        review_warnings(review),
    )
