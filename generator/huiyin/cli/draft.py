"""Read a script in a synthetic voice, and write a WAV and a TextGrid for each prompt."""

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from huiyin.cli.command import Parser, Result
from huiyin.cli.report import review_warnings
from huiyin.cli.wording import counted, listed_warnings
from huiyin.errors import HuiyinError
from huiyin.language import dialect_named

if TYPE_CHECKING:
    from huiyin.draft.draft import Draft

EXAMPLE = "prompts.tsv --lang yue -o recordings"
_EXCLUSIVE_FLAGS = (
    ("voices", "command"),
    ("voices", "url"),
    ("command", "url"),
    ("speaker", "command"),
)


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("script", type=Path, metavar="SCRIPT", help="the TSV file of prompts")
    parser.add_lang(required=True)
    parser.add_output("FOLDER", "the folder for the recordings; finished takes in it are kept")
    add(
        "--speaker",
        metavar="NAME",
        help="a voice of the server at --url, or of Kokoro, whose voices mix: hf_beta:3,zm_yunyang",
    )
    add(
        "--voices",
        type=Path,
        metavar="FOLDER",
        help="a folder of Kokoro voice files (NAME.bin), instead of those on Hugging Face",
    )
    add(
        "--command",
        help="speak with this command instead, such as 'espeak-ng -v cmn -w {output} {text}'",
    )
    add("--url", help="speak with the server at this address, which has OpenAI's speech API")
    add("--model", metavar="NAME", help="the model to request from --url (default: tts-1)")


def run(options: Namespace) -> Result:
    from huiyin.draft.draft import draft_recordings, external_recordings
    from huiyin.draft.external import Command, Server
    from huiyin.recording.review import align_folder

    _check_combination(options)
    script, folder, dialect = options.script, options.output, dialect_named(options.lang)
    if options.command is None and options.url is None:
        draft = draft_recordings(
            script, folder, dialect, speaker=options.speaker, voices=options.voices
        )
        return Result(_summary(folder, draft), asdict(draft))

    speaker = (
        Command(options.command)
        if options.url is None
        else Server(options.url, options.model or "tts-1", options.speaker or "alloy")
    )
    draft = external_recordings(script, folder, dialect, speaker)
    review = align_folder(folder, dialect, folder)
    failure = f"{counted(len(draft.failed), 'prompt')} failed. Run the command again to retry."
    return Result(
        f"{_summary(folder, draft)} {len(review.flagged())} flagged.",
        {**asdict(draft), **review.fields()},
        [*listed_warnings([*draft.failed.values()], "prompts failed"), *review_warnings(review)],
        failure if draft.failed else "",
    )


def _summary(folder: Path, draft: "Draft") -> str:
    kept = f", {len(draft.foreign)} recorded by someone else and left alone" * bool(draft.foreign)
    return (
        f"{folder}: {len(draft.written)} synthetic takes written, "
        f"{len(draft.reused)} already done{kept}."
    )


def _check_combination(options: Namespace) -> None:
    for one, other in _EXCLUSIVE_FLAGS:
        if getattr(options, one) is not None and getattr(options, other) is not None:
            raise HuiyinError(f"--{one} and --{other} don't go together.")
    if options.model and options.url is None:
        raise HuiyinError("--model is only for --url.")
