"""Long work in the background, one piece at a time, for a page to watch."""

import traceback
from collections.abc import Callable
from threading import Lock, Thread

from huiyin.errors import HuiyinError
from huiyin.progress import watcher


class _CancelledError(BaseException):
    pass


class Job:
    def __init__(self) -> None:
        self.state: dict[str, object] = {"running": False}
        """Then also its `name`, and either how far it is or its `result` or `error`."""
        self._starting, self._is_cancelled = Lock(), False

    def start(self, name: str, work: Callable[[], object]) -> None:
        with self._starting:
            if self.state["running"]:
                raise HuiyinError("the studio is busy. Try again when it has finished.")
            self.state = {"running": True, "name": name}
        Thread(target=self._run, args=[name, work], daemon=True).start()

    def cancel(self) -> None:
        """Stop at the next step, so that the process can end."""
        self._is_cancelled = True

    def _run(self, name: str, work: Callable[[], object]) -> None:
        watcher.set(self._tell)
        try:
            outcome = {"result": work()}
        except _CancelledError:
            return
        except HuiyinError as error:
            outcome = {"error": str(error)}
        except Exception as error:  # The page must not wait for ever.
            traceback.print_exc()
            outcome = {"error": f"Huiyin failed with {error!r}. The terminal has the details."}
        self.state = {"running": False, "name": name, **outcome}

    def _tell(self, doing: str, done: int, total: int) -> None:
        if self._is_cancelled:
            raise _CancelledError
        self.state = self.state | {"doing": doing, "done": done, "total": total}
