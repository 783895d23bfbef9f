"""The server's log. It never blocks a request, and never quotes anything that a client sent."""

import logging
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from queue import Full, Queue
from threading import Thread
from traceback import format_tb

from huiyin.caches import cached
from huiyin.errors import Caveat, blame_of
from huiyin.synthesis.catalogue import Catalogue

LOG = logging.getLogger("huiyin")
_MOST_QUEUED_LINES = 1_000


def log_to_standard_error(voices: Catalogue) -> None:
    """Send Huiyin's messages, and the libraries' warnings, to standard error."""
    (handler := _BackgroundHandler()).setFormatter(_DiscreetFormatter(voices))
    LOG.setLevel(logging.INFO)
    logging.getLogger().addHandler(handler)


def log_refusal(status: int, blame: Mapping[str, str]) -> None:
    """Log why a caller hears nothing. `blame` has the facts that `errors.blamed` takes."""
    LOG.info("refused status=%d", status, extra={"blame": {"cause": "malformed request", **blame}})


def log_caveat(caveat: Caveat, **names: str | None) -> None:
    """Log the facts of a warning about a reply, but not its message, which may quote a caller."""
    warn_once("answered", **blame_of(caveat), **names)


def warn_once(warning: str, **blame: str | None) -> None:
    """Log a warning, unless it was logged lately. A client repeats its mistake in every request."""
    _warn(warning, tuple(blame.items()))


@cached(megabytes=0.4)
def _warn(warning: str, blame: tuple[tuple[str, str | None], ...]) -> None:
    LOG.warning("warning: %s", warning, extra={"blame": dict(blame)})


class _DiscreetFormatter(logging.Formatter):
    """Writes a record's facts and its traceback, without what could be a caller's data."""

    def __init__(self, voices: Catalogue) -> None:
        super().__init__()
        self._voices = voices

    def format(self, record: logging.LogRecord) -> str:
        if record.exc_info and (error := record.exc_info[1]):
            # An exception's message may quote a value, and so may what asyncio says of its task.
            what = record.getMessage() if record.name == LOG.name else f"{record.name} failed"
            return f"huiyin: {what}\n{_traceback_of(error)}"
        blame = {kind: fact for kind, fact in getattr(record, "blame", {}).items() if fact}
        names = (
            f" {kind}={blame[kind] if self._is_own(kind, blame[kind]) else '?'}"
            for kind in ("voice", "rule", "slot")
            if kind in blame
        )
        cause = f' cause="{blame["cause"]}"' if "cause" in blame else ""
        return f"huiyin: {record.getMessage()}{''.join(names)}{cause}"

    def _is_own(self, kind: str, name: str) -> bool:
        """Return whether the server has this name. A client's slip may put a value in its place."""
        if kind == "voice":
            return any(name in (each, each.rpartition("-")[0]) for each, _ in self._voices)
        if kind == "rule":
            return any(name in voice.bank.grammar.rules for _, voice in self._voices)
        return True  # A slot is always named as the grammar or the Rasa domain has it.


def _traceback_of(error: BaseException) -> str:
    """Return where an exception was raised and its type, after those of any that it groups."""
    inner = error.exceptions if isinstance(error, BaseExceptionGroup) else ()
    lines = ("Traceback (most recent call last):\n", *format_tb(error.__traceback__))
    return "\n".join([*map(_traceback_of, inner), "".join(lines) + type(error).__qualname__])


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
