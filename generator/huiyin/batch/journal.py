"""A log of what each file in a batch's folder was made from, so that a rerun can skip it."""

from contextlib import suppress
from pathlib import Path

from huiyin.files import replacing

_NAME = ".huiyin-batch"


class Journal:
    """An append-only log with a line for each file written: its digest, size, time and name.

    A line left incomplete by a killed process matches no file, so that file is made again.
    """

    def __init__(self, folder: Path) -> None:
        self._folder, self._path = folder, folder / _NAME
        self._lines: set[bytes] = set()
        with suppress(FileNotFoundError):
            self._lines = set(self._path.read_bytes().splitlines())

    def has(self, name: str, digest: str) -> bool:
        """Return whether the file was made from the inputs with this digest, and is unchanged."""
        try:
            return self._line(name, digest) in self._lines
        except OSError:
            return False

    def write(self, name: str, digest: str, data: bytes) -> None:
        """Write a file in the folder, and log it."""
        with replacing(self._folder / name) as file:
            file.write(data)
        with self._path.open("ab") as journal:
            journal.write(b"\n" + self._line(name, digest))

    def _line(self, name: str, digest: str) -> bytes:
        status = (self._folder / name).stat()
        return f"{digest} {status.st_size} {status.st_mtime_ns} {name}".encode()
