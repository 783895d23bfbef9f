"""A cache of slow results between builds, in the user's own cache folder.

An entry is named by a digest of all its inputs, including this package's source. Nothing depends on
an entry being there, so any failure to read or write is ignored.

The cache is not in the folder of recordings: people share those, and a pickle can run any code.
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
from huiyin.files.access import replacing

T = TypeVar("T")
_EXPIRY_SECONDS = 30 * 24 * 3600


def digest(data: bytes) -> str:
    """Return the first 32 hexadecimal digits of the data's SHA-256."""
    return hashlib.sha256(data).hexdigest()[:32]


def recall(key: object) -> Any:
    """Return the value cached under `key`, or `None`. Keys are compared by their `repr`."""
    with suppress(Exception):  # A damaged pickle can raise any exception.
        path = _path(key)
        value = pickle.loads(zlib.decompress(path.read_bytes()))
        with suppress(OSError):
            path.touch()
        return value
    return None


def remember(key: object, value: object) -> None:
    with suppress(HuiyinError, RuntimeError), replacing(_path(key)) as file:
        file.write(zlib.compress(pickle.dumps(value), 1))


def cached(key: object, compute: Callable[[], T]) -> T:
    """Return the value cached under `key`, computing and storing it if there is none."""
    value: T | None = recall(key)
    if value is None:
        remember(key, value := compute())
    return value


def forget_unused() -> None:
    """Delete the entries that no build has used for 30 days."""
    with suppress(OSError, RuntimeError):
        for path in _folder().glob("*/*"):
            if path.stat().st_mtime < time.time() - _EXPIRY_SECONDS:
                path.unlink()


def _folder() -> Path:
    """Return the cache's folder. Raises `RuntimeError` if the user has no home folder."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "huiyin", "builds")


def _path(key: object) -> Path:
    name = digest(f"{_source_digest()} {key!a}".encode())
    return _folder() / name[:2] / name[2:]


@cache
def _source_digest() -> str:
    return digest(b"".join(map(Path.read_bytes, sorted(Path(__file__).parents[1].rglob("*.py")))))
