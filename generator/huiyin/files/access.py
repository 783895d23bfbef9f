"""Reading users' files, and writing files atomically and never over an input."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import combinations, count
from pathlib import Path
from typing import BinaryIO

from huiyin.errors import HuiyinError, quoted, reason_of
from huiyin.files.decoding import decode_text
from huiyin.messages import tr

StrPath = str | os.PathLike[str]

_BLOCK_BYTES = 1 << 16
_SAFE_FILE_NAME = re.compile(r'(?!\.)[^\x00-\x1f/\\:*?"<>|\ud800-\udfff]{1,60}')
_outputs: ContextVar[tuple[Path, ...]] = ContextVar("outputs", default=())
"""The existing files that the work in progress will replace."""


class _InputIsOutputError(Exception):
    """This is no `HuiyinError`, because a reader may pass over a file that raises one of those."""


@contextmanager
def protecting_inputs(*outputs: Path | None) -> Iterator[None]:
    """Stop the work inside as soon as it reads one of the files that it is to write.

    Files are compared by identity, so a link or another spelling of a path makes no difference.
    It is also an error if two of the outputs are one file.
    """
    paths = [path for path in outputs if path]
    for first, second in combinations(paths, 2):
        if _is_same_file(first, second):
            raise HuiyinError.tr(
                "{path} is named twice. Give each output a file of its own.", path=second
            )
    token = _outputs.set(tuple(filter(os.path.isfile, paths)))
    try:
        yield
    except _InputIsOutputError as error:
        raise HuiyinError(str(error)) from None
    finally:
        _outputs.reset(token)


@contextmanager
def updating(output: Path) -> Iterator[None]:
    """Let the work inside read an output's old contents, as a script does to keep its notes."""
    with protecting_inputs(*(each for each in _outputs.get() if not _is_same_file(each, output))):
        yield


def check_input(path: Path) -> None:
    """Stop the work inside `protecting_inputs` if this input is one of its outputs."""
    for output in _outputs.get():
        if _is_same_file(path, output):
            what = tr("an input") if path == output else tr("the input {path}", path=path)
            raise _InputIsOutputError(
                tr(
                    "{output} is {what}, so it is not overwritten. Write to another file.",
                    output=output,
                    what=what,
                )
            )


def _is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:  # One of them doesn't exist yet.
        return os.path.realpath(one) == os.path.realpath(other)


def checked_file_name(id: str) -> str:
    """Return `id` unchanged, or raise an error if it is not safe as a file name.

    A safe name can refer only to a file inside its folder, on any operating system.
    """
    if not _SAFE_FILE_NAME.fullmatch(id):
        raise HuiyinError.tr("the id {id} can't be the name of a file.", id=quoted(id))
    return id


def read_bytes(path: Path, *, most_megabytes: int = 2_000) -> bytes:
    """Return a file's bytes, or raise an error if it is unreadable or over `most_megabytes`.

    The file is read in blocks, since a pipe or a device doesn't report its size.
    """
    check_input(path)
    blocks: list[bytes] = []
    bytes_left = most_megabytes << 20
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            while size <= bytes_left and (block := file.read(size + _BLOCK_BYTES)):
                blocks.append(block)
                size, bytes_left = 0, bytes_left - len(block)
    except OSError as error:
        raise HuiyinError.tr(
            "{path}: can't be read: {reason}.", path=path, reason=reason_of(error)
        ) from None
    if size > bytes_left:
        raise HuiyinError.tr(
            "{path}: this kind of file can be at most {most:,} MB.", path=path, most=most_megabytes
        )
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
        raise HuiyinError.tr(
            "{path}: can't be written: {reason}.", path=path, reason=reason_of(error)
        ) from None


def set_aside(path: Path) -> Path | None:
    """If a file exists, add .old to its name, or .old2 and so on, and return its new path."""
    return path.replace(name_for_old(path)) if path.is_file() else None


def name_for_old(path: Path) -> Path:
    """Return the first unused name among `path` with .old, .old2 and so on."""
    names = (path.with_name(f"{path.name}.old{n if n > 1 else ''}") for n in count(1))
    return next(name for name in names if not name.exists())
