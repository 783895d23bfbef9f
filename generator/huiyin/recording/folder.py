"""A folder of recordings: a script, and a sound file and a TextGrid for each prompt."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from huiyin.audio.decoders import SOUND_EXTENSIONS
from huiyin.errors import HuiyinError, quoted, reason_of, suggest
from huiyin.files.access import read_bytes
from huiyin.files.workbooks import WORKBOOK_EXTENSION, is_workbook, read_sheets
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.script.prompts import read_notes, read_prompts

SCRIPT_NAME = "prompts.tsv"
TABLE_EXTENSIONS = (".tsv", ".csv", ".txt", WORKBOOK_EXTENSION)
CLIP_COLUMN = "clip"
"""The column of a script that marks a row as a clip from a library."""
EARLIER_NAME = "earlier"
"""The subfolder that keeps the takes that were replaced."""
SYNTHETIC = "Synthetic speech"
"""The start of the comment that marks a sound file as synthetic speech."""


def script_path(folder: Path) -> Path:
    """Return the path of a folder's script or, if it has none, where one would be written.

    The script may also end in .csv, .txt or .xlsx, because Excel saves it that way.
    """
    paths = [(folder / SCRIPT_NAME).with_suffix(extension) for extension in TABLE_EXTENSIONS]
    return next(filter(Path.exists, paths), paths[0])


def retired_path(script: Path) -> Path:
    """Return the path of the file that keeps the prompts which have left a script."""
    return script.with_name(f"{script.stem}-retired.tsv")


def library_clips(folder: Path) -> dict[str, str]:
    """Return the name of the clip from which each such row of a folder's script was made, by id."""
    notes = read_notes(script_path(folder))
    return {id: row[CLIP_COLUMN] for id, row in notes.items() if CLIP_COLUMN in row}


def sound_paths(folder: Path) -> dict[str, Path]:
    """Return the sound file of each prompt id, preferring a lossless one if there are several."""
    return _paths(folder, SOUND_EXTENSIONS)


def label_paths(folder: Path) -> dict[str, Path]:
    """Return the TextGrid of each prompt id."""
    return _paths(folder, (".textgrid",))


def nested_label_paths(folder: Path, *, has_sounds: bool) -> dict[str, list[Path]]:
    """Return the TextGrids of each id: the one in a folder, or else those in its subfolders.

    The Montreal Forced Aligner makes a subfolder for each speaker. In a folder that `has_sounds`
    of its own, a subfolder's TextGrid with a sound beside it belongs to that sound.
    """
    found: dict[str, list[Path]] = {}
    for inner in sorted(path for pattern in ("*", "*/*") for path in folder.glob(pattern)):
        names = inner.relative_to(folder).parts
        if (
            inner.is_dir()
            and names[0] != EARLIER_NAME
            and not any(n.startswith(".") for n in names)
        ):
            with suppress(HuiyinError):
                others = sound_paths(inner) if has_sounds else {}
                for name, path in label_paths(inner).items():
                    found.setdefault(name, []).extend([path] * (name not in others))
    return found | {name: [path] for name, path in label_paths(folder).items()}


def recorded_prompts(script: Path, dialect: Dialect) -> list[Prompt]:
    """Return the prompts of a script that have a recording beside it, and so must be kept."""
    if not script.is_file():
        return []
    sounds = sound_paths(script.parent)
    try:
        return [prompt for prompt in read_prompts(script, dialect) if prompt.id in sounds]
    except HuiyinError as error:
        # An unreadable file, such as a script in the other dialect, matters only if it names a
        # recording.
        if is_workbook(data := read_bytes(script)):
            rows = (row for sheet in read_sheets(data, script) for row in sheet.rows)
            data = "\n".join(map("\t".join, rows)).encode(errors="replace")
        data = data.replace(b"\0", b"")  # This also turns UTF-16 ids into ASCII.
        cells = {cell.strip() for cell in re.split(rb'[\t\n\r",;]', data)}
        if cells.isdisjoint(map(os.fsencode, sounds)):
            return []
        raise HuiyinError.tr(
            "{error} It lists recordings, so it is not overwritten.", error=error
        ) from None


def _paths(folder: Path, extensions: tuple[str, ...]) -> dict[str, Path]:
    """Return the files with these extensions by their stems. An earlier extension wins."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise HuiyinError.tr(
            "{folder}: the folder can't be read: {reason}.", folder=folder, reason=reason_of(error)
        ) from None
    ranks = {extension: rank for rank, extension in enumerate(reversed(extensions))}
    found = (p for p in paths if p.suffix.lower() in ranks and not p.name.startswith("."))
    return {path.stem: path for path in sorted(found, key=lambda path: ranks[path.suffix.lower()])}


def speakers_of(prompts: Sequence[Prompt]) -> list[str]:
    """Return the speakers' names, starting with the speaker who has the most takes."""
    return [name for name, _ in Counter(p.speaker for p in prompts if p.speaker).most_common()]


def of_speaker(prompts: Sequence[Prompt], speaker: str | None) -> list[Prompt]:
    """Return one speaker's prompts, or all the prompts if `speaker` is `None`."""
    known = speakers_of(prompts)
    if speaker is not None and speaker not in known:
        raise HuiyinError.tr(
            "no take is by the speaker {speaker}. {advice}",
            speaker=quoted(speaker),
            advice=suggest(speaker, known),
        )
    return [prompt for prompt in prompts if speaker in (None, prompt.speaker)]
