"""The librosa functions that Huiyin uses, imported without compiling anything.

A plain import of `librosa.stft` makes numba compile a dozen array functions that Huiyin never
calls. That takes tens of seconds and writes a cache, and it fails if no cache folder is writable.
Here they are compiled on their first call instead, so the rest of librosa still works.

Import this module inside a function, so that only work that needs librosa pays for loading it.
Python's import lock makes that safe in threads.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any
from unittest.mock import patch

import numba

__all__ = ["delta", "mel", "mfcc", "power_to_db", "stft"]

_Function = Callable[..., Any]


def _uncached(decorator: _Function) -> _Function:
    """Return a version of a numba decorator that keeps no cache on disk."""
    return lambda *args, **options: decorator(*args, **options | {"cache": False})


def _deferred(decorator: _Function) -> _Function:
    """Return a version of a numba decorator that compiles a function on its first call."""

    def defer(function: _Function, *args: Any, **options: Any) -> _Function:
        compiled = cache(lambda: decorator(*args, **options)(function))
        return wraps(function)(lambda *inputs, **named: compiled()(*inputs, **named))

    return lambda *args, **options: lambda function: defer(function, *args, **options)


with patch.multiple(
    numba,
    jit=_uncached(numba.jit),
    njit=_uncached(numba.njit),
    vectorize=_deferred(numba.vectorize),
    guvectorize=_deferred(numba.guvectorize),
):
    import librosa.util.utils  # noqa: F401  `stft` would load it on its first call.
    from librosa import power_to_db, stft
    from librosa.feature import delta, mfcc
    from librosa.filters import mel
