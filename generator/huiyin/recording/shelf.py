"""The takes in a folder of recordings: each prompt's current take, and its earlier ones."""

import time
from itertools import count
from pathlib import Path
from typing import Literal

from huiyin.audio.decoders import SOUND_EXTENSIONS
from huiyin.errors import HuiyinError, reason_of
from huiyin.files.access import read_bytes, replacing
from huiyin.recording.folder import EARLIER_NAME, label_paths, sound_paths


class Shelf:
    """The store of takes. A replaced take moves to `earlier/ID/`, and is named by its time.

    Files are renamed and never overwritten, so a crash at any point loses no take.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def inside(self, *names: str) -> Path:
        """Return a path in the folder, or raise an error if a symbolic link leads it outside."""
        path = self.folder.joinpath(*names)
        if not path.resolve().is_relative_to(self.folder.resolve()):
            raise HuiyinError.tr(
                "{path} links to a place outside the folder, so it is not used.", path=path
            )
        return path

    def earlier(self, id: str) -> dict[str, Path]:
        """Return a prompt's earlier takes by name, oldest first."""
        folder = self.inside(EARLIER_NAME, id)
        return dict(sorted(sound_paths(folder).items())) if folder.is_dir() else {}

    def add(self, id: str, wav: bytes) -> None:
        """Save a prompt's new take, and keep the old one.

        The new one waits under a hidden name, so that a crash can't leave it as an earlier take.
        """
        self.inside(EARLIER_NAME, id)  # Refuse a link before anything is written.
        with replacing(waiting := self.inside(f".{id}.new")) as file:
            file.write(wav)
        self._retire(id, _files_of(self.folder, id))
        _move(waiting, self.folder / f"{id}.wav")

    def put(
        self, id: str, wav: bytes, *, overrides: bool = False
    ) -> Literal["new", "replaced", "same", "outdated"]:
        """Add a take unless the shelf has it already, and say which it was.

        An "outdated" take was current once. Only with `overrides` is it brought back over the take
        that replaced it.
        """
        current = [
            path for path in _files_of(self.folder, id) if path.suffix.lower() in SOUND_EXTENSIONS
        ][:1]
        if current and _holds(current[0], wav):
            return "same"
        earlier = self.earlier(id)
        if name := next((name for name, path in earlier.items() if _holds(path, wav)), None):
            if current and not overrides:
                return "outdated"
            self.bring_back(id, name)
        else:
            self.add(id, wav)
        return "replaced" if current else "new"

    def bring_back(self, id: str, name: str) -> None:
        """Swap the current take and its labels for the earlier take with this name."""
        if name not in self.earlier(id):
            raise HuiyinError.tr("that take is no longer there.")
        self._retire(id, _files_of(self.folder, id))
        for path in _files_of(self.inside(EARLIER_NAME, id), name):
            _move(path, self.folder / f"{id}{path.suffix}")

    def retire_labels(self, id: str) -> None:
        if path := label_paths(self.folder).get(id):
            self._retire(id, [path])

    def _retire(self, id: str, paths: list[Path]) -> None:
        """Move a take's files to its folder of earlier takes.

        The sound moves last, so that a crash can't leave old labels to be applied to the next take.
        """
        if paths:
            name = self._free_name(id, paths[0].lstat().st_mtime)
            for path in reversed(paths):
                _move(path, self.inside(EARLIER_NAME, id, f"{name}{path.suffix}"))

    def _free_name(self, id: str, moment: float) -> str:
        """Return a Unix time as a file name, adding seconds until the name is unused."""
        taken = {path.stem for path in self.inside(EARLIER_NAME, id).glob("*")}
        names = (
            f"{time.strftime('%Y-%m-%d %H.%M.%S', time.localtime(moment + n))}" for n in count()
        )
        return next(name for name in names if name not in taken)


def _files_of(folder: Path, stem: str) -> list[Path]:
    """Return a take's sound files, and then its label files."""
    named = [path for path in folder.iterdir() if path.stem == stem]
    extensions = (*SOUND_EXTENSIONS, ".textgrid")
    return [path for extension in extensions for path in named if path.suffix.lower() == extension]


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(data) and read_bytes(path) == data


def _move(path: Path, target: Path) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        if path.is_symlink():  # A relative link would break if it were simply moved.
            target.symlink_to(path.resolve())
            path.unlink()
        else:
            path.rename(target)
    except OSError as error:
        raise HuiyinError.tr(
            "{path}: can't be moved: {reason}.", path=path, reason=reason_of(error)
        ) from None
