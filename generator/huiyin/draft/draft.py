"""Synthesising a script into a folder of recordings, resuming where the last run stopped."""

import hashlib
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from huiyin.audio.energy import energy_gain
from huiyin.audio.sound import mono, read_channels, read_sound, to_pcm, write_wav
from huiyin.draft.accents import accent_of
from huiyin.draft.external import Command, Server
from huiyin.draft.phrasing import breaths_of
from huiyin.errors import HuiyinError, located
from huiyin.files.access import set_aside
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.messages import tr_later
from huiyin.progress import progress
from huiyin.recording.folder import SYNTHETIC, label_paths, script_path, sound_paths
from huiyin.recording.labels.syllables import write_labels
from huiyin.recording.transcript import pronounced
from huiyin.script.prompts import in_own_dialect, read_prompts, write_prompts

if TYPE_CHECKING:
    from huiyin.draft.speaker import Speaker

_MOST_FAILURES = 3
"""This many failures in a row end the run, since the speaker is at fault and not a prompt."""
_MARGIN_SECONDS = 0.15
"""The silence added around an external speaker's take.

Synthesisers trim their speech tightly, which the checks would report as a cut-off end.
"""


@dataclass(frozen=True)
class Draft:
    """The ids of a script's prompts, grouped by what happened to each."""

    written: list[str]
    reused: list[str]
    """The prompts whose recording from an earlier run is still up to date."""
    foreign: list[str]
    """The prompts whose recording the draft voice didn't make. It is never overwritten."""
    failed: dict[str, str]
    """The error message of each prompt that failed."""


def draft_recordings(
    script: Path,
    folder: Path,
    dialect: Dialect,
    *,
    speaker: str | None = None,
    voices: Path | None = None,
) -> Draft:
    """Write a WAV and a TextGrid with Kokoro for each prompt that lacks up-to-date ones.

    A WAV's comment identifies its speaker and syllables, so that a later run can recognise it.
    """
    speaker = speaker or accent_of(dialect).speaker
    comments, phrases = {}, {}
    for prompt in read_prompts(script, dialect):
        with located(tr_later('{script}: prompt "{id}"', script=script, id=prompt.id)):
            prompt = pronounced(prompt, dialect)
            own, spoken = in_own_dialect(prompt) or (prompt, dialect)
            breaths = [] if own.foreign else breaths_of(pronounced(own, spoken), spoken)
        phrases[prompt] = spoken, breaths
        reading = [(list(map(str, said)), ends, int(ending)) for said, ends, ending in breaths]
        comments[prompt] = _comment(
            f"Kokoro-82M, speaker {speaker}", (accent_of(spoken).revision, reading or prompt.text)
        )
    draft, todo = _plan(comments, folder, needs_labels=True)
    reader_in = cache(partial(_speaker, name=speaker, voices=voices))
    if todo:
        reader_in(dialect)  # A wrong speaker is reported before anything is written.
    _update_script(folder, list(comments), draft, dialect)
    for prompt in progress(todo, tr_later("Drafting")):
        spoken, breaths = phrases[prompt]
        reader = reader_in(spoken)
        with located(tr_later('{script}: prompt "{id}"', script=script, id=prompt.id)):
            samples, labels = (
                reader.read(breaths) if breaths else (reader.read_english(prompt.text), [])
            )
        # The WAV is written last, because its comment marks both files as done.
        set_aside(grid := folder / f"{prompt.id}.TextGrid")
        if not prompt.foreign:
            write_labels(grid, labels, length=len(samples), rate=reader.rate)
        pcm = to_pcm(samples * energy_gain(samples))
        write_wav(folder / f"{prompt.id}.wav", pcm, reader.rate, comment=comments[prompt])
        draft.written.append(prompt.id)
    return draft


def external_recordings(
    script: Path, folder: Path, dialect: Dialect, speaker: Command | Server
) -> Draft:
    """Write a WAV for each prompt that lacks an up-to-date one. The aligner labels them later."""
    comments = {
        prompt: _comment(speaker.name, (speaker, prompt.text, list(map(str, prompt.syllables))))
        for prompt in read_prompts(script, dialect)
    }
    draft, todo = _plan(comments, folder, needs_labels=False)
    _update_script(folder, list(comments), draft, dialect)
    failures_in_a_row = 0
    for prompt in progress(todo, tr_later("Drafting")):
        try:
            with located(tr_later('{script}: prompt "{id}"', script=script, id=prompt.id)):
                own, _ = in_own_dialect(prompt) or (prompt, dialect)
                channels, rate, _ = read_channels(speaker.speak(own))
        except HuiyinError as error:
            draft.failed[prompt.id] = str(error)
            if (failures_in_a_row := failures_in_a_row + 1) == min(_MOST_FAILURES, len(comments)):
                raise
            continue
        failures_in_a_row = 0
        samples = np.pad(mono(channels), round(_MARGIN_SECONDS * rate))
        set_aside(folder / f"{prompt.id}.TextGrid")
        pcm = to_pcm(samples / max(1, np.abs(samples).max()))
        write_wav(folder / f"{prompt.id}.wav", pcm, rate, comment=comments[prompt])
        draft.written.append(prompt.id)
    return draft


def _plan(
    comments: dict[Prompt, str], folder: Path, *, needs_labels: bool
) -> tuple[Draft, list[Prompt]]:
    """Return a report of the prompts that need no new take, and a list of those that do.

    `comments` has the comment that each prompt's WAV holds if it is up to date.
    """
    sounds, grids = (sound_paths(folder), label_paths(folder)) if folder.exists() else ({}, {})
    draft, todo = Draft([], [], [], {}), []
    for prompt, wanted in comments.items():
        comment = _comment_in(sounds[prompt.id]) if prompt.id in sounds else SYNTHETIC
        if not comment.startswith(SYNTHETIC):
            draft.foreign.append(prompt.id)
        elif comment == wanted and (prompt.id in grids or prompt.foreign or not needs_labels):
            draft.reused.append(prompt.id)
        else:
            todo.append(prompt)
    return draft, todo


def _speaker(dialect: Dialect, name: str, voices: Path | None) -> "Speaker":
    from huiyin.draft.speaker import Speaker

    return Speaker(dialect, name, voices)


def _comment(speaker: str, reading: object) -> str:
    """Return a synthetic WAV's comment: its speaker, and a digest of what it was made from."""
    # This `repr` goes into a digest that is stored in users' WAVs. It includes the class and field
    # names of `Command` and `Server`, so renaming one would have all their takes made again.
    digest = hashlib.sha256(repr(reading).encode()).hexdigest()[:16]
    return f"{SYNTHETIC} by {speaker}; syllables {digest}"


def _comment_in(path: Path) -> str:
    """Return a sound file's comment. An unreadable file counts as synthetic only if it is empty."""
    try:
        return read_sound(path).comment
    except HuiyinError:
        # An empty file is safe to overwrite. Any other may be somebody's damaged take.
        return SYNTHETIC if path.is_file() and not path.stat().st_size else ""


def _update_script(folder: Path, prompts: list[Prompt], draft: Draft, dialect: Dialect) -> None:
    """Write the script into the folder, keeping the old row of every recording that stays."""
    path, foreign = script_path(folder), set(draft.foreign)
    recorded = sound_paths(folder) if folder.exists() else {}
    old = read_prompts(path, dialect) if path.exists() else []
    rows = {prompt.id: prompt for prompt in prompts}
    rows |= {p.id: p for p in old if p.id in foreign or (p.id in recorded and p.id not in rows)}
    if {(p.id, p.text) for p in old} != {(p.id, p.text) for p in rows.values()} or any(
        p.syllables not in ((), rows[p.id].syllables) for p in old
    ):
        write_prompts(rows.values(), path)
