"""Making a script's rows from a library of clips."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path

from huiyin.errors import HuiyinError, quoted
from huiyin.importing.clip_names import clip_texts
from huiyin.importing.readings import FoundReading
from huiyin.importing.report import ImportReport
from huiyin.importing.sources import SourceFile
from huiyin.importing.tape import Tape
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.recording.folder import CLIP_COLUMN, library_clips, script_path, sound_paths
from huiyin.recording.transcript import pronounced, transcript_of
from huiyin.script.prompts import write_prompts

_SHORTEST_SYLLABLE_SECONDS, _LONGEST_SYLLABLE_SECONDS, _FADE_SECONDS = 0.06, 0.6, 0.5
"""A clip's shortest and longest times for each syllable, and the extra time for its last fade."""


def add_clips(
    folder: Path,
    prompts: Sequence[Prompt],
    tapes: Mapping[SourceFile, Tape],
    listed: Mapping[SourceFile, tuple[str, str]],
    dialect: Dialect,
    report: ImportReport,
) -> list[FoundReading]:
    """Add a row for each clip to the folder's script, and return the clips that can be used.

    `prompts` are the script's present rows. `listed` has the text and the syllables that tables
    give. A row from an earlier import changes only if a table lists its clip, because the user may
    have corrected it.
    """
    rows, clip_of = {prompt.id.casefold(): prompt for prompt in prompts}, library_clips(folder)
    own_files = sound_paths(folder) if folder.exists() else {}
    readings: dict[str, FoundReading] = {}

    def is_free(id: str, clip: SourceFile) -> bool:
        """Return whether a clip may take this id, which no other clip or file may have."""
        if row := rows.get(id.casefold()):
            return clip_of.get(row.id) == _name_of(clip) and row.id not in readings
        return own_files.get(id, clip.path).resolve() == clip.path.resolve()

    seconds = {clip: tape.audible_seconds for clip, tape in tapes.items()}
    for clip, text in clip_texts(seconds, dialect).items():
        id = next(id for id in _ids_for(clip) if is_free(id, clip))
        row = rows.get(id.casefold())
        try:
            if not row or clip in listed:
                row = _prompt(row.id if row else id, *listed.get(clip, (text, "")), dialect)
            _check_length(row, seconds[clip])
        except HuiyinError as error:
            report.unmatched[clip.name] = str(error)
        else:
            rows[id.casefold()], readings[row.id] = (
                row,
                FoundReading(row, clip, 0, tapes[clip].seconds),
            )
    if not rows:
        name, why = next(iter(report.unmatched.items()))
        raise HuiyinError.tr(
            "{folder} has no script, so the sources are taken as clips, but none can be used. "
            "{name}: {why} If they are readings of a script, put it at {script}.",
            folder=folder,
            name=name,
            why=why,
            script=script_path(folder),
        )
    notes = {id: {CLIP_COLUMN: _name_of(each.source)} for id, each in readings.items()}
    write_prompts(rows.values(), script_path(folder), notes)
    return list(readings.values())


def _name_of(clip: SourceFile) -> str:
    return str(clip.inner.with_suffix(""))


def _ids_for(clip: SourceFile) -> Iterator[str]:
    """Yield ids that are safe as file names: the clip's own name, and then numbered ones."""
    name = re.sub(r"[^\w-]+", "-", _name_of(clip))[-50:].strip("-") or "clip"
    yield name
    yield from (f"{name}-{number}" for number in count(2))


def _prompt(id: str, text: str, spellings: str, dialect: Dialect) -> Prompt:
    if not text:
        raise HuiyinError.tr("its name doesn't tell its words. Give a table of file and text.")
    prompt = Prompt(id, text, dialect.syllables(spellings))
    if transcript_of(prompt, dialect).words:
        raise HuiyinError.tr(
            "{text} has a Latin word. Give its syllables in a table.", text=quoted(text)
        )
    return pronounced(prompt, dialect)


def _check_length(prompt: Prompt, seconds: float) -> None:
    syllables = len(prompt.syllables or prompt.text)
    most = syllables * _LONGEST_SYLLABLE_SECONDS + _FADE_SECONDS
    if not syllables * _SHORTEST_SYLLABLE_SECONDS <= seconds <= most:
        raise HuiyinError.tr(
            "{seconds:.1f} s of speech can't be {text}.", seconds=seconds, text=quoted(prompt.text)
        )
