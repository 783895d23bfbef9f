"""Read a script in a synthetic voice, and write a WAV and a TextGrid for each prompt."""

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from huiyin.cli.command import Parser, Result
from huiyin.cli.report import review_warnings
from huiyin.cli.wording import listed_warnings
from huiyin.errors import HuiyinError
from huiyin.language import dialect_named
from huiyin.messages import tr, tr_n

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
    add("script", type=Path, metavar="SCRIPT", help=tr("the TSV file of prompts"))
    parser.add_lang(required=True)
    parser.add_output("FOLDER", tr("the folder for the recordings; finished takes in it are kept"))
    add(
        "--speaker",
        metavar="NAME",
        help=tr(
            "a voice of the server at --url, or of Kokoro, whose voices mix: hf_beta:3,zm_yunyang"
        ),
    )
    add(
        "--voices",
        type=Path,
        metavar="FOLDER",
        help=tr("a folder of Kokoro voice files (NAME.bin), instead of those on Hugging Face"),
    )
    add(
        "--command",
        help=tr(
            "speak with this command instead, such as 'espeak-ng -v cmn -w {{output}} {{text}}'"
        ),
    )
    add("--url", help=tr("speak with the server at this address, which has OpenAI's speech API"))
    add("--model", metavar="NAME", help=tr("the model to request from --url (default: tts-1)"))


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
    failure = tr_n(
        "{count:,} prompt failed. Run the command again to retry.",
        "{count:,} prompts failed. Run the command again to retry.",
        len(draft.failed),
    )
    return Result(
        tr(
            "{summary} {flagged} flagged.",
            summary=_summary(folder, draft),
            flagged=len(review.flagged()),
        ),
        {**asdict(draft), **review.fields()},
        [
            *listed_warnings([*draft.failed.values()], tr("prompts failed")),
            *review_warnings(review),
        ],
        failure if draft.failed else "",
    )


def _summary(folder: Path, draft: "Draft") -> str:
    kept = tr(
        ", {foreign} recorded by someone else and left alone", foreign=len(draft.foreign)
    ) * bool(draft.foreign)
    return tr(
        "{folder}: {written} synthetic takes written, {reused} already done{kept}.",
        folder=folder,
        written=len(draft.written),
        reused=len(draft.reused),
        kept=kept,
    )


def _check_combination(options: Namespace) -> None:
    for one, other in _EXCLUSIVE_FLAGS:
        if getattr(options, one) is not None and getattr(options, other) is not None:
            raise HuiyinError.tr("--{one} and --{other} don't go together.", one=one, other=other)
    if options.model and options.url is None:
        raise HuiyinError.tr("--model is only for --url.")
