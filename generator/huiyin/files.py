"""Reading users' files, and writing files atomically."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from huiyin.decoding import decode_text
from huiyin.errors import HuiyinError, quoted

StrPath = str | os.PathLike[str]

_BLOCK_BYTES = 1 << 16
_SAFE_FILE_NAME = re.compile(r'(?!\.)[^\x00-\x1f/\\:*?"<>|\ud800-\udfff]{1,60}')


def checked_file_name(id: str) -> str:
    """Return `id` unchanged, or raise an error if it is not safe as a file name.

    A safe name can refer only to a file inside its folder, on any operating system.
    """
    if not _SAFE_FILE_NAME.fullmatch(id):
        raise HuiyinError(f"the id {quoted(id)} can't be the name of a file.")
    return id


def read_bytes(path: Path, *, most_megabytes: int = 2_000) -> bytes:
    """Return a file's bytes, or raise an error if it is unreadable or over `most_megabytes`.

    The file is read in blocks, since a pipe or a device doesn't report its size.
    """
    blocks: list[bytes] = []
    bytes_left = most_megabytes << 20
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            while size <= bytes_left and (block := file.read(size + _BLOCK_BYTES)):
                blocks.append(block)
                size, bytes_left = 0, bytes_left - len(block)
    except OSError as error:
        raise HuiyinError(f"{path}: can't be read: {error.strerror}.") from None
    if size > bytes_left:
        raise HuiyinError(f"{path}: this kind of file can be at most {most_megabytes:,} MB.")
    return b"".join(blocks)


def read_text(path: Path, *, most_megabytes: int = 32) -> str:
    """Return a file's text, in whichever encoding it was saved."""
    return decode_text(read_bytes(path, most_megabytes=most_megabytes), path)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a temporary file, which replaces `path` only once it is completely written."""
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe, such as /dev/null: renaming over it would destroy it.
            with path.open("wb") as file:
                yield file
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".huiyin-{os.urandom(6).hex()}.part")
        try:
            with temporary.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                temporary.chmod(target.stat().st_mode)
            temporary.replace(target)
        finally:
            with suppress(OSError):
                temporary.unlink()
    except OSError as error:
        raise HuiyinError(f"{path}: can't be written: {error.strerror}.") from None


def set_aside(path: Path) -> None:
    """If a file exists, add .old to its name, or .old2 and so on. It may be somebody's work."""
    if path.is_file():
        names = (path.with_name(f"{path.name}.old{n if n > 1 else ''}") for n in count(1))
        path.replace(next(name for name in names if not name.exists()))
