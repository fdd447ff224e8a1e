"""Long work on a thread, with progress and cancellation."""

import logging
import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from lwk_core.arrays import Progress
from lwk_core.errors import InputError
from lwk_core.jobs.parallel import one_blas_thread

T = TypeVar("T")


class AbandonedError(Exception):
    """Raised inside the work, by its progress callback, once nobody wants the answer."""


class Job(Generic[T]):
    """Runs `work(progress)` at once. When `finished`, one of `value` and `error` is set, unless abandoned."""

    def __init__(
        self, key: Hashable, work: Callable[[Progress], T], wanted: Callable[[], bool] = lambda: True
    ) -> None:
        self.key = key
        self.value: T | None = None
        self.error: str | None = None
        self.fraction = 0.0
        self.abandoned = False
        self._wanted = wanted
        self._ended = threading.Event()
        threading.Thread(target=self._run, args=(work,), daemon=True, name="lwk-job").start()

    @property
    def finished(self) -> bool:
        return self._ended.is_set()

    def wait(self, seconds: float | None = None) -> bool:
        return self._ended.wait(seconds)

    def abandon(self) -> None:
        """Stops unfinished work at its next report of progress."""
        self.abandoned = self.abandoned or not self.finished

    def _report(self, done: int, total: int) -> None:
        if self.abandoned or not self._wanted():
            self.abandoned = True
            raise AbandonedError
        self.fraction = min(1.0, done / max(total, 1))

    def _run(self, work: Callable[[Progress], T]) -> None:
        try:
            # Idle BLAS threads spin, and would take the cores from the page and from other visitors.
            with one_blas_thread():
                self.value = work(self._report)
        except AbandonedError:
            pass
        except InputError as error:
            self.error = str(error)
        except MemoryError:
            self.error = "There was not enough memory. Try fewer rows or columns."
        except Exception as error:
            logging.getLogger(__name__).exception("Background work failed")
            self.error = (
                f"It stopped on an unexpected {type(error).__name__}; the server's log has the details."
            )
        finally:
            self._ended.set()
