"""Long work on a thread, with progress and cancellation."""

import logging
import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from lwk_core.arrays import Progress
from lwk_core.errors import InputError
from lwk_core.interruption import Interrupted, only_while
from lwk_core.jobs.parallel import one_blas_thread
from lwk_ui.frame.housekeeping import ask_for_sweep

T = TypeVar("T")


class Job(Generic[T]):
    """Runs `work(progress)` at once. When `finished`, one of `value` and `error` is set, unless abandoned.

    A job that its visitor has `stopped` never counts as finished, so that pages go on showing its place.
    """

    def __init__(
        self, key: Hashable, work: Callable[[Progress], T], wanted: Callable[[], bool] = lambda: True
    ) -> None:
        self.key = key
        self.value: T | None = None
        self.error: str | None = None
        self.fraction = 0.0
        self.abandoned = self.stopped = False
        self._wanted = wanted
        self._ended = threading.Event()
        threading.Thread(target=self._run, args=(work,), daemon=True, name="lwk-job").start()

    @property
    def finished(self) -> bool:
        return self._ended.is_set() and not self.stopped

    def wait(self, seconds: float | None = None) -> bool:
        """Whether its thread has ended, for whatever reason."""
        return self._ended.wait(seconds)

    def abandon(self) -> None:
        """Ends unfinished work at its next checkpoint."""
        self.abandoned = self.abandoned or not self._ended.is_set()

    def stop(self) -> None:
        self.abandon()
        self.stopped = self.abandoned

    def _still_wanted(self) -> bool:
        self.abandoned = self.abandoned or not self._wanted()
        return not self.abandoned

    def _report(self, done: int, total: int) -> None:
        if not self._still_wanted():
            raise Interrupted
        self.fraction = min(1.0, done / max(total, 1))

    def _run(self, work: Callable[[Progress], T]) -> None:
        try:
            # Idle BLAS threads spin, and would take the cores from the page and from other visitors.
            with one_blas_thread(), only_while(self._still_wanted):
                self.value = work(self._report)
        except Interrupted:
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
            ask_for_sweep()
