"""Read a script in a synthetic voice, to a WAV and a TextGrid for each prompt."""

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from huiyin.cli.command import Parser, Result
from huiyin.language import dialect_named

EXAMPLE = "prompts.tsv --lang yue -o recordings"


def configure(parser: Parser) -> None:
    parser.add_argument("script", type=Path, metavar="SCRIPT", help="the prompts, as TSV")
    parser.add_lang(required=True)
    parser.add_output("FOLDER", "the folder of recordings; finished takes in it are kept")
    parser.add_argument("--speaker", metavar="NAME", help="a Kokoro voice, instead of the default")
    parser.add_argument(
        "--voices",
        type=Path,
        metavar="FOLDER",
        help="a folder of Kokoro voice files (NAME.bin), instead of the model's on Hugging Face",
    )


def run(options: Namespace) -> Result:
    from huiyin.recording.draft.draft import draft_recordings

    draft = draft_recordings(
        options.script,
        options.output,
        dialect_named(options.lang),
        speaker=options.speaker,
        voices=options.voices,
    )
    kept = f", {len(draft.foreign)} recorded by someone else and left alone" * bool(draft.foreign)
    return Result(
        f"{options.output}: {len(draft.written)} synthetic takes written, "
        f"{len(draft.reused)} already done{kept}.",
        asdict(draft),
    )
