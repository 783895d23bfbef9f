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
from huiyin.recording.contents import file_digest, stamp_of
from huiyin.recording.folder import EARLIER_NAME
from huiyin.recording.shelf import Shelf
from huiyin.studio.notebook import Notebook

GRAMMAR_NAME = "grammar.xml"
_MOST_UNDONE = 100
_ENCODING = re.compile(r"""\A(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])(?!utf-8)[\w.-]+""", re.I)


class GrammarFile:
    """A grammar that may not exist yet. `earlier/` keeps each version that the page replaces."""

    def __init__(self, shelf: Shelf, notebook: Notebook, domain: str | None) -> None:
        self._shelf, self._notebook = shelf, notebook
        self.path = grammar_file(domain, Path()) if domain else shelf.folder / GRAMMAR_NAME
        self._imports: dict[Path, tuple[int, ...]] = {}
        """The stamps that the grammar's files had when they were last looked for."""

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
        return bool(self._history) and self._history[-1][1] == file_digest(self.path)

    def text(self) -> str | None:
        return None if (data := self._data()) is None else decode_text(data, self.path)

    def version(self) -> str:
        """Return a digest of the file, and of all that it imports."""
        return digest(f"{file_digest(self.path)} {self.digest_of_imports()}".encode())

    def digest_of_imports(self) -> str:
        if not self._imports or any(stamp_of(p) != was for p, was in self._imports.items()):
            own = {self.path: stamp_of(self.path)}
            self._imports = {path: stamp_of(path) for path in self._files()} | own
        others = sorted(file_digest(path) for path in self._imports if path != self.path)
        return digest(" ".join(filter(None, others)).encode())

    def save(self, text: str) -> None:
        """Write the file as UTF-8, with the line endings that it had."""
        before = self._data()
        text = text.replace("\n", "\r\n") if b"\r\n" in (before or b"") else text
        if (data := _ENCODING.sub(r"\1UTF-8", text).encode()) != before:
            change = self._replace(data), digest(data)
            self._notebook.write(undo={"changes": [*self._history, change][-_MOST_UNDONE:]})
        if before is None:
            keep_copy(self._shelf, self.path)
            if not (schema := self._shelf.inside(shipped.SCHEMA.name)).exists():
                with replacing(schema) as file:
                    file.write(read_bytes(shipped.SCHEMA))

    def undo(self) -> None:
        if not self.can_undo:
            raise HuiyinError.tr("there is nothing to undo.")
        copy, _ = self._history[-1]
        self._replace(read_bytes(self._shelf.inside(EARLIER_NAME, copy)) if copy else None)
        self._notebook.write(undo={"changes": self._history[:-1]})

    @property
    def _history(self) -> list[tuple[str, str]]:
        """For each of the page's changes, the name of the copy before it and the digest after."""
        return list(self._notebook["undo"].get("changes", ()))

    def _files(self) -> set[Path]:
        """Return the imports, tables and sounds. If the grammar is broken, any may be one."""
        with suppress(HuiyinError):
            nodes = list(read_document(self.path).walk())
            sounds = (n.location.path.parent / n["src"] for n in nodes if n.tag == "sound")
            return {*sounds, *(node.location.path for node in nodes)}
        folder = self.path.parent
        return {folder, *(path for path in folder.glob("*") if _may_be_imported(path))}

    def _data(self) -> bytes | None:
        return read_bytes(self.path) if self.path.exists() else None

    def _replace(self, data: bytes | None) -> str:
        """Write or delete the file, and return the name of its copy."""
        if not self.is_editable:
            raise HuiyinError.tr(
                "{path} is outside the studio's folder, so edit it by hand.", path=self.path
            )
        copy = keep_copy(self._shelf, self.path)
        if data is None:
            self.path.unlink()
        else:
            with replacing(self.path) as file:
                file.write(data)
        return copy


def keep_copy(shelf: Shelf, path: Path) -> str:
    """Copy any such file to `earlier/`, under its name and the time. Return the copy's name."""
    if not path.exists():
        return ""
    stem = f"{path.stem} {time.strftime('%Y-%m-%d %H.%M.%S')}"
    copies = (shelf.inside(EARLIER_NAME, f"{stem} {n}{path.suffix}") for n in count(1))
    with replacing(copy := next(each for each in copies if not each.exists())) as file:
        file.write(read_bytes(path))
    return copy.name


def _may_be_imported(path: Path) -> bool:
    return path.suffix.lower() in (".xml", ".csv", ".xlsx")
