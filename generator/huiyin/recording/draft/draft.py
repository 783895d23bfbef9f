"""Reading a script into a folder of recordings, and taking up where the last run stopped."""

import hashlib
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from huiyin.audio.energy import energy_gain
from huiyin.audio.sound import read_sound, to_pcm, write_wav
from huiyin.errors import HuiyinError, located
from huiyin.language import Dialect
from huiyin.language.reading import read
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import utter
from huiyin.recording.folder import SCRIPT_NAME, SYNTHETIC, label_paths, sound_paths
from huiyin.recording.labels import write_labels
from huiyin.recording.progress import progress
from huiyin.script.prompts import Prompt, prompt_for, read_prompts, write_prompts

if TYPE_CHECKING:
    from huiyin.recording.draft.speaker import Speaker


@dataclass(frozen=True)
class Draft:
    """The ids of a script's prompts, by what became of each."""

    written: list[str]
    reused: list[str]
    foreign: list[str]
    """These have a recording that the draft voice didn't make. It is never overwritten."""


def draft_recordings(
    script: Path,
    folder: Path,
    dialect: Dialect,
    *,
    speaker: str | None = None,
    voices: Path | None = None,
) -> Draft:
    """Write a WAV and a TextGrid for each prompt that lacks them.

    A take's comment names its speaker and syllables, which is how a later run knows its own work.
    """
    speaker = speaker or dialect.accent.speaker
    prompts = [_pronounced(prompt, script, dialect) for prompt in read_prompts(script, dialect)]
    sounds, grids = (sound_paths(folder), label_paths(folder)) if folder.exists() else ({}, {})
    draft = Draft([], [], [])
    todo = []
    for prompt in prompts:
        comment = _comment_in(sounds[prompt.id]) if prompt.id in sounds else SYNTHETIC
        if not comment.startswith(SYNTHETIC):
            draft.foreign.append(prompt.id)
        elif comment == _comment(prompt, speaker) and prompt.id in grids:
            draft.reused.append(prompt.id)
        else:
            todo.append(prompt)

    reader = _speaker(dialect, speaker, voices) if todo else None
    _update_script(folder / SCRIPT_NAME, prompts, set(sounds), set(draft.foreign), dialect)
    if reader:
        for prompt in progress(todo, "Drafting", even_in_logs=True):
            with located(f'{script}: prompt "{prompt.id}"'):
                _record(prompt, reader, folder, _comment(prompt, speaker))
            draft.written.append(prompt.id)
    return draft


def _speaker(dialect: Dialect, name: str, voices: Path | None) -> "Speaker":
    try:
        from huiyin.recording.draft.speaker import Speaker
    except ModuleNotFoundError as error:
        raise HuiyinError(
            f"the draft voice needs {error.name}. In Huiyin's folder, run: pip install '.[draft]'"
        ) from None
    return Speaker(dialect, name, voices)


def _record(prompt: Prompt, speaker: "Speaker", folder: Path, comment: str) -> None:
    samples, labels = speaker.read(_phrases(prompt))
    # The sound goes last, because its comment says that both files are done.
    write_labels(folder / f"{prompt.id}.TextGrid", labels, length=len(samples), rate=speaker.rate)
    pcm = to_pcm(samples * energy_gain(samples))
    write_wav(folder / f"{prompt.id}.wav", pcm, speaker.rate, comment=comment)


def _pronounced(prompt: Prompt, script: Path, dialect: Dialect) -> Prompt:
    if prompt.syllables:
        return replace(prompt, phrases=prompt.phrase_lengths(len(prompt.syllables)))
    with located(f'{script}: prompt "{prompt.id}"'):
        sentence = utter(read(prompt.text, dialect), dialect)
        if not sentence.units:
            raise HuiyinError("there is nothing to say.")
    return replace(prompt_for(prompt.id, sentence), text=prompt.text)


def _phrases(prompt: Prompt) -> list[tuple[Syllable, ...]]:
    return [prompt.syllables[a:b] for a, b in pairwise(accumulate(prompt.phrases, initial=0))]


def _comment(prompt: Prompt, speaker: str) -> str:
    reading = repr([list(map(str, phrase)) for phrase in _phrases(prompt)])
    digest = hashlib.sha256(reading.encode()).hexdigest()[:16]
    return f"{SYNTHETIC} by Kokoro-82M, speaker {speaker}; syllables {digest}"


def _comment_in(path: Path) -> str:
    try:
        return read_sound(path).comment
    except HuiyinError:
        # An empty file holds nothing to lose. Any other may be somebody's damaged take.
        return SYNTHETIC if path.is_file() and not path.stat().st_size else ""


def _update_script(
    path: Path, prompts: list[Prompt], recorded: set[str], foreign: set[str], dialect: Dialect
) -> None:
    """Put the script in the folder, keeping the row of every recording that stays."""
    old = read_prompts(path, dialect) if path.exists() else []
    rows = {prompt.id: prompt for prompt in prompts}
    rows |= {p.id: p for p in old if p.id in foreign or (p.id in recorded and p.id not in rows)}
    if {(p.id, p.text) for p in old} != {(p.id, p.text) for p in rows.values()} or any(
        p.syllables not in ((), rows[p.id].syllables) for p in old
    ):
        write_prompts(rows.values(), path)
