"""Long tasks that run in the background, one at a time, while the page polls their progress."""

import traceback
from collections.abc import Callable
from contextvars import copy_context
from threading import Lock, Thread, current_thread

from huiyin.errors import HuiyinError
from huiyin.messages import tr
from huiyin.progress import watcher

CHECK = "review"
"""The name of the job that checks the takes."""


class _CancelledError(BaseException):
    """Raised inside a job to stop it. `except Exception` in the job's code won't catch it."""


class Job:
    """The studio's current or last background task."""

    def __init__(self) -> None:
        self.state: dict[str, object] = {"running": False}
        """What the page polls. Once a job has started, this also has its `name`.

        A running job adds its progress (`doing`, `done` and `total`), and a finished one its
        `result` or `error`.
        """
        self._starting, self._is_cancelled = Lock(), False
        self._thread: Thread | None = None

    def start(self, name: str, work: Callable[[], object]) -> None:
        """Start a job. Pages start checks by themselves, so a check neither fails nor hinders."""
        with self._starting:
            if self.state["running"] and name == CHECK:
                return
            if self.state["running"] and self.state["name"] != CHECK:
                raise HuiyinError.tr("the studio is busy. Try again when it has finished.")
            self.state = {"running": True, "name": name}
            # The job's messages are in the language of the request that started it.
            arguments = [self._run, name, work, self._thread]
            self._thread = Thread(target=copy_context().run, args=arguments, daemon=True)
            self._thread.start()

    def cancel(self) -> None:
        """Make the job stop at its next progress report, so that the process can exit."""
        self._is_cancelled = True

    def _run(self, name: str, work: Callable[[], object], before: Thread | None) -> None:
        if before:
            before.join()
        watcher.set(self._report_progress)
        try:
            outcome = {"result": work()}
        except _CancelledError:
            return
        except HuiyinError as error:
            outcome = {"error": str(error)}
        except Exception as error:  # Report any failure, or the page would wait for ever.
            traceback.print_exc()
            outcome = {
                "error": tr(
                    "Huiyin failed with {error!r}. The terminal has the details.", error=error
                )
            }
        with self._starting:
            if self._thread is current_thread():
                self.state = {"running": False, "name": name, **outcome}

    def _report_progress(self, doing: str, done: int, total: int) -> None:
        if self._is_cancelled:
            raise _CancelledError
        fuller = {"Training": tr("Learning the voice"), "Reading": tr("Reading the recordings")}
        with self._starting:
            progress = {"doing": fuller.get(doing, tr(doing)), "done": done, "total": total}
            self.state = self.state | progress
