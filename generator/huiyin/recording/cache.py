"""Work that is worth keeping between builds, in the user's own cache folder.

An entry is named by a digest of all that it was made from, this package's source included. Nothing
depends on one being there, so any failure to read or write is passed over.
"""

import hashlib
import os
import pickle
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from huiyin.errors import HuiyinError
from huiyin.files import replacing

T = TypeVar("T")
_KEPT_SECONDS = 30 * 24 * 3600
_in_memory: dict[str, object] | None = None


def keep_in_memory() -> None:
    """From now on, leave the disk alone. It is for a process that may write in only one folder.

    The cache can't go there instead: folders are passed around, and a pickle can run any code.
    """
    global _in_memory
    _in_memory = {}


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def recall(key: object) -> Any:
    """Return what was remembered under a key, by its `repr`, or else `None`."""
    if _in_memory is not None:
        return _in_memory.get(_name(key))
    with suppress(Exception):  # Unpickling raises whatever the damage leads it to.
        path = _path(key)
        work = pickle.loads(zlib.decompress(path.read_bytes()))
        with suppress(OSError):
            path.touch()
        return work
    return None


def remember(key: object, work: object) -> None:
    if _in_memory is not None:
        _in_memory[_name(key)] = work
        return
    with suppress(HuiyinError, RuntimeError), replacing(_path(key)) as file:
        file.write(zlib.compress(pickle.dumps(work), 1))


def cached(key: object, do: Callable[[], T]) -> T:
    work: T | None = recall(key)
    if work is None:
        remember(key, work := do())
    return work


def forget_unused() -> None:
    """Delete the entries that no build has used for 30 days."""
    if _in_memory is not None:
        return
    with suppress(OSError, RuntimeError):
        for path in _folder().glob("*/*"):
            if path.stat().st_mtime < time.time() - _KEPT_SECONDS:
                path.unlink()


def _folder() -> Path:
    """Raises RuntimeError for a user with no home."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "huiyin", "builds")


def _name(key: object) -> str:
    return digest(f"{_source_digest()} {key!a}".encode())


def _path(key: object) -> Path:
    name = _name(key)
    return _folder() / name[:2] / name[2:]


@cache
def _source_digest() -> str:
    return digest(b"".join(map(Path.read_bytes, sorted(Path(__file__).parents[1].rglob("*.py")))))
