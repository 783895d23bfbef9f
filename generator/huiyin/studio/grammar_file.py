"""The file of a studio's grammar, which the page and a person's editor may both change."""

import re
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

from huiyin import shipped
from huiyin.errors import HuiyinError
from huiyin.files.access import read_bytes, replacing
from huiyin.files.decoding import decode_text
from huiyin.grammar.xml.document import grammar_file, read_document
from huiyin.recording.cache import digest
from huiyin.recording.folder import EARLIER_NAME
from huiyin.recording.shelf import Shelf

GRAMMAR_NAME = "grammar.xml"
_ENCODING = re.compile(r"""\A(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])(?!utf-8)[\w.-]+""", re.I)


class GrammarFile:
    """A grammar that may not exist yet. `earlier/` keeps each version that the page replaces."""

    def __init__(self, shelf: Shelf, domain: str | None) -> None:
        self._shelf = shelf
        self.path = grammar_file(domain, Path()) if domain else shelf.folder / GRAMMAR_NAME
        self._history: list[tuple[bytes | None, bytes]] = []
        """The file before and after each of the page's changes. `None` is no file."""

    @property
    def is_editable(self) -> bool:
        """Whether it is in the studio's folder, since the studio writes nowhere else."""
        return self.path.resolve().is_relative_to(self._shelf.folder.resolve())

    @property
    def has_copies(self) -> bool:
        """Whether the page has ever written it."""
        return any((self._shelf.folder / EARLIER_NAME).glob(f"{self.path.stem} *.xml"))

    @property
    def can_undo(self) -> bool:
        """Whether the last change was the page's. One that was made by hand is never undone."""
        return bool(self._history) and self._history[-1][1] == self._data()

    def text(self) -> str | None:
        return None if (data := self._data()) is None else decode_text(data, self.path)

    def files(self) -> set[Path]:
        """Return the file, and its imports and tables as far as they can be found."""
        with suppress(HuiyinError):
            return {node.location.path for node in read_document(self.path).walk()}
        return {path for path in self.path.parent.glob("*") if _may_be_imported(path)}

    def version(self) -> str:
        """Return a string that changes whenever one of the grammar's files does."""
        return digest(repr((self._data(), self.stamps_of_imports())).encode())

    def stamps_of_imports(self) -> list[tuple[Path, int]]:
        others = sorted(self.files() - {self.path})
        return [(path, path.stat().st_mtime_ns) for path in others if path.exists()]

    def save(self, text: str) -> None:
        """Write the file as UTF-8, with the line endings that it had."""
        before = self._data()
        text = text.replace("\n", "\r\n") if b"\r\n" in (before or b"") else text
        if (data := _ENCODING.sub(r"\1UTF-8", text).encode()) != before:
            self._replace(data)
            self._history.append((before, data))
        if before is None:
            keep_copy(self._shelf, self.path)
            if not (schema := self._shelf.inside(shipped.SCHEMA.name)).exists():
                with replacing(schema) as file:
                    file.write(read_bytes(shipped.SCHEMA))

    def undo(self) -> None:
        if not self.can_undo:
            raise HuiyinError.tr("there is nothing to undo.")
        self._replace(self._history[-1][0])
        self._history.pop()

    def _data(self) -> bytes | None:
        return read_bytes(self.path) if self.path.exists() else None

    def _replace(self, data: bytes | None) -> None:
        if not self.is_editable:
            raise HuiyinError.tr(
                "{path} is outside the studio's folder, so edit it by hand.", path=self.path
            )
        keep_copy(self._shelf, self.path)
        if data is None:
            self.path.unlink()
            return
        with replacing(self.path) as file:
            file.write(data)


def keep_copy(shelf: Shelf, path: Path) -> None:
    """Copy a file to `earlier/`, under its name and the time."""
    if path.exists():
        stem = f"{path.stem} {time.strftime('%Y-%m-%d %H.%M.%S')}"
        copies = (shelf.inside(EARLIER_NAME, f"{stem} {n}{path.suffix}") for n in count(1))
        with replacing(next(copy for copy in copies if not copy.exists())) as file:
            file.write(read_bytes(path))


def _may_be_imported(path: Path) -> bool:
    return path.suffix.lower() in (".xml", ".csv", ".xlsx")
