"""The server's log. It never blocks a request, and its line on a refusal never has a value."""

import logging
import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from queue import Full, Queue
from threading import Thread

LOG = logging.getLogger("huiyin")
_MOST_QUEUED_LINES, _LONGEST_WARNING = 1_000, 500
_NAME = re.compile(r"(?!.*\d{5})[^\W\d][\w.,-]{0,79}")
"""Matches what can be a name. A client's slip may put a value where a voice or a rule belongs."""


def log_to_standard_error() -> None:
    """Send Huiyin's messages, and uvicorn's warnings, to standard error."""
    (handler := _BackgroundHandler()).setFormatter(logging.Formatter("huiyin: %(message)s"))
    LOG.setLevel(logging.INFO)
    logging.getLogger().addHandler(handler)


def log_refusal(status: int, blame: Mapping[str, str]) -> None:
    """Log why a caller hears nothing. `blame` has the facts that `errors.blamed` takes."""
    names = (
        f" {kind}={blame[kind] if _NAME.fullmatch(blame[kind]) else '?'}"
        for kind in ("voice", "rule", "slot")
        if kind in blame
    )
    cause = blame.get("cause", "malformed request")
    LOG.info('refused status=%d%s cause="%s"', status, "".join(names), cause)


def warn_once(warning: str) -> None:
    """Log a warning, unless it was logged lately. A client repeats its mistake in every request."""
    _warn(warning[:_LONGEST_WARNING])


@lru_cache(maxsize=1_000)
def _warn(warning: str) -> None:
    LOG.warning("warning: %s", warning)


class _BackgroundHandler(logging.Handler):
    """Writes lines from a thread. If nothing reads them, they are dropped."""

    def __init__(self) -> None:
        super().__init__()
        self._lines: Queue[str] = Queue()
        self._writing_process = 0

    def emit(self, record: logging.LogRecord) -> None:
        if self._writing_process != os.getpid():  # A forked worker inherits no threads.
            self._lines, self._writing_process = Queue(_MOST_QUEUED_LINES), os.getpid()
            Thread(target=self._write, daemon=True).start()
        with suppress(Full):
            self._lines.put_nowait(f"{self.format(record)}\n")

    def _write(self) -> None:
        while line := self._lines.get():
            with suppress(OSError):  # This avoids `sys.stderr`, whose lock would hold up an exit.
                os.write(2, line.encode(sys.stderr.encoding, "backslashreplace"))
