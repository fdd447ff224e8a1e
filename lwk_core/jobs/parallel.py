"""Independent jobs on one shared input, through joblib: on the local cores, or on a Dask cluster."""

import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np
from joblib import Parallel, cpu_count, delayed
from joblib.parallel import get_active_backend
from threadpoolctl import ThreadpoolController

from lwk_core.arrays import Progress
from lwk_core.interruption import checkpoint
from lwk_core.jobs.dask_scheduler import active_scheduler, stopping

Shared = TypeVar("Shared")
Argument = TypeVar("Argument")
T = TypeVar("T")

# A job holds a few copies of its input. This bounds the inputs of all the jobs that run at one time.
INPUT_BYTES_AT_ONCE = 500_000_000
# An input up to this size never waits for memory.
_NEVER_WAITS_BYTES = 20_000_000
_POLL_SECONDS = 0.2

_inside_job = ContextVar("inside_job", default=False)


def run_jobs(
    function: Callable[[Shared, Argument], T],
    shared: Shared,
    arguments: Sequence[Argument],
    progress: Progress | None = None,
) -> list[T]:
    """`function(shared, argument)` for each argument, in order. Each job must carry its own seed.

    Raising from `progress` drops the jobs that have not begun. Jobs started by a job run in series.
    """
    outcomes: list[T] = []

    def report() -> None:
        checkpoint()
        if progress:
            progress(len(outcomes), len(arguments))

    report()
    jobs = [partial(_run_job, function, argument) for argument in arguments]
    if _inside_job.get() or not jobs:
        stream = (job(shared) for job in jobs)
    elif scheduler := active_scheduler():
        stream = scheduler.run(jobs, shared)
    else:
        stream = _run_here(jobs, shared, report)
    with stopping(stream):
        for outcome in stream:
            outcomes.append(outcome)
            report()
    return outcomes


def _run_job(function: Callable[[Shared, Argument], T], argument: Argument, shared: Shared) -> T:
    token = _inside_job.set(True)
    try:
        with one_blas_thread():
            return function(shared, argument)
    finally:
        _inside_job.reset(token)


def _run_here(
    jobs: Sequence[Callable[[Shared], T]], shared: Shared, while_waiting: Callable[[], None]
) -> Generator[T, None, None]:
    backend, chosen = get_active_backend()
    with _RESOURCES.threads(len(jobs), _array_bytes(shared), while_waiting) as n_threads:
        # joblib's multiprocessing backend gives nothing until every job is done.
        return_as = "generator" if backend.supports_return_generator else "list"
        parallel = Parallel(
            chosen or n_threads, prefer="threads", return_as=return_as, batch_size=1, pre_dispatch="n_jobs"
        )
        yield from parallel(delayed(job)(shared) for job in jobs)


def _array_bytes(value: object, depth: int = 3) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    parts = value if isinstance(value, tuple | list) else getattr(value, "__dict__", {}).values()
    return sum(_array_bytes(part, depth - 1) for part in parts) if depth else 0


class _LocalResources:
    """The cores and the memory, shared among all the threads of this process that run jobs."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._threads = self._bytes = self._running = 0
        self._blas_limit: Any = None

    @contextmanager
    def threads(self, wanted: int, bytes_each: int, while_waiting: Callable[[], None]) -> Iterator[int]:
        """One thread, and more where cores and memory are free. Only a large input ever has to wait."""
        while not (granted := self._take(wanted, bytes_each)):
            while_waiting()
        try:
            yield granted
        finally:
            with self._changed:
                self._threads -= granted
                self._bytes -= granted * bytes_each
                self._changed.notify_all()

    def _take(self, wanted: int, bytes_each: int) -> int:
        with self._changed:
            room = (INPUT_BYTES_AT_ONCE - self._bytes) // max(bytes_each, 1)
            if room < 1 and bytes_each > _NEVER_WAITS_BYTES and self._bytes > _NEVER_WAITS_BYTES:
                self._changed.wait(_POLL_SECONDS)
                return 0
            granted = max(1, min(wanted, room, _n_cores() - self._threads))
            self._threads += granted
            self._bytes += granted * bytes_each
            return granted

    @contextmanager
    def one_blas_thread(self) -> Iterator[None]:
        """Limit BLAS to one thread.

        Jobs fill the cores already, and a sum split among threads rounds differently on each machine.
        The limit holds for the whole process, so the first job in sets it and the last one out lifts it.
        """
        with self._changed:
            if not self._running:
                self._blas_limit = _in_temporary_thread(
                    partial(_thread_pools().limit, limits=1, user_api="blas")
                )
            self._running += 1
        try:
            yield
        finally:
            with self._changed:
                self._running -= 1
                if not self._running:
                    _in_temporary_thread(self._blas_limit.restore_original_limits)


def _in_temporary_thread(action: Callable[[], T]) -> T:
    """Run `action` in a thread that then ends.

    threadpoolctl ignores all threads but the one that set the limit, for as long as that one lives.
    """
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(action).result()


_RESOURCES = _LocalResources()
one_blas_thread = _RESOURCES.one_blas_thread
# Both take longer to find out than a small job takes to run.
_n_cores = cache(cpu_count)
_thread_pools = cache(ThreadpoolController)
