"""Digests of what a folder holds for each prompt, by which to tell what has changed."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from huiyin.caches import cached
from huiyin.errors import HuiyinError
from huiyin.files.access import read_bytes
from huiyin.language.prompt import Prompt
from huiyin.recording.cache import digest
from huiyin.recording.checks.marks import BANS_NAME, CONFIRMED_NAME, read_marks
from huiyin.recording.labels.textgrids import read_grid


class TakeDigests(NamedTuple):
    """What a take is. A copy of its folder has the same."""

    sound: str
    rest: str
    """The digest of its prompt, of any labels that a person gave, and of its marks."""


def take_digests(
    folder: Path,
    prompts: Iterable[Prompt],
    sounds: Mapping[str, Path],
    grids: Mapping[str, list[Path]],
) -> dict[str, TakeDigests]:
    """Return the digests of each prompt that has a sound, by its id."""
    marks: dict[str, list[object]] = {}
    for name in (BANS_NAME, CONFIRMED_NAME):
        for mark in read_marks(folder / name):
            marks.setdefault(mark.sound, []).append((name, *mark[1:]))
    digests = {}
    for prompt in (each for each in prompts if each.id in sounds):
        sound = file_digest(sounds[prompt.id])
        labels = (_of_labels(path, stamp_of(path)) for path in grids.get(prompt.id, ()))
        said = prompt.text, [*map(str, prompt.syllables)], prompt.phrases, [*(prompt.foreign or ())]
        rest = said, prompt.speaker, [*filter(None, labels)], marks.get(sound)
        digests[prompt.id] = TakeDigests(sound, digest(ascii(rest).encode()))
    return digests


def stamp_of(path: Path | os.DirEntry[str]) -> tuple[int, ...]:
    """Return what changes whenever a file does. It only tells when to read the file again."""
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return ()


def file_digest(path: Path) -> str:
    """Return the digest of a file's bytes, or "" if it can't be read."""
    return _of_bytes(path, stamp_of(path))


@cached(megabytes=16, size=lambda *_: 600)
def _of_bytes(path: Path, _: tuple[int, ...]) -> str:
    with suppress(HuiyinError):
        return digest(read_bytes(path))
    return ""


@cached(megabytes=16, size=lambda *_: 600)
def _of_labels(path: Path, _: tuple[int, ...]) -> str:
    """The aligner's own labels count for nothing, since a build makes them again."""
    with suppress(HuiyinError):
        if read_grid(path).is_untouched:
            return ""
    return file_digest(path)
