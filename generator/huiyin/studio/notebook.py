"""`studio.json`, in which the studio keeps what a folder's other files don't show."""

import json
from contextlib import suppress
from threading import Lock
from typing import Any, Literal

from huiyin.errors import HuiyinError
from huiyin.files.access import read_bytes, replacing, set_aside
from huiyin.recording.contents import stamp_of
from huiyin.recording.shelf import Shelf

NOTEBOOK_NAME = "studio.json"
_VERSION = 1
_MOST_MEGABYTES = 256

NotebookKey = Literal["check", "verdicts", "cuts", "search", "build", "undo", "links"]
"""The file's keys, which docs/studio.md describes."""


class Notebook:
    """An entry names what it is about by a digest, so it can't outlive that or be misapplied."""

    def __init__(self, shelf: Shelf) -> None:
        self._shelf, self._lock = shelf, Lock()
        self._stamp: tuple[int, ...] = ()
        self._sections: dict[str, Any] = {}

    def __getitem__(self, section: NotebookKey) -> dict[str, Any]:
        """Return a section, which the caller must not change."""
        with self._lock:
            found: dict[str, Any] = self._read().get(section, {})
            return found

    def write(self, **sections: dict[str, Any]) -> None:
        """Replace some sections. A file that can't be read is kept as .old."""
        with self._lock:
            path = self._shelf.inside(NOTEBOOK_NAME)
            if not (old := self._read()):
                set_aside(path)
            new = old | sections | {"version": _VERSION}
            with replacing(path) as file:
                file.write(json.dumps(new, ensure_ascii=False).encode(errors="backslashreplace"))
            self._stamp, self._sections = stamp_of(path), new

    def _read(self) -> dict[str, Any]:
        if (stamp := stamp_of(path := self._shelf.folder / NOTEBOOK_NAME)) != self._stamp:
            self._stamp, self._sections = stamp, {}
            with suppress(HuiyinError, ValueError, RecursionError):
                found = json.loads(read_bytes(path, most_megabytes=_MOST_MEGABYTES))
                if isinstance(found, dict) and found.get("version") == _VERSION:
                    self._sections = found
        return self._sections
