"""Jobs on a Dask cluster. Dask is an optional extra, imported only when a cluster is used."""

import pickle
import re
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager
from contextvars import ContextVar
from importlib.util import find_spec
from typing import Any, TypeVar
from uuid import uuid4

from joblib import Parallel, ParallelBackendBase, delayed
from joblib.parallel import get_active_backend

from lwk_core.errors import InputError

T = TypeVar("T")

TIMEOUT_SECONDS = 10.0
# The data is sent this many times at most, if the workers that held it are lost.
_ATTEMPTS = 3
_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[\da-fA-F:]+\]):(?P<port>\d{1,5})", re.ASCII)


class DaskError(InputError):
    """The Dask cluster cannot be used. The message names the cause and the way out."""


@contextmanager
def use_dask(address: str, timeout: float = TIMEOUT_SECONDS) -> Iterator[None]:
    """Run the shuffles, resamples and sweeps of this block on a Dask cluster, which is sent the data.

    It holds for the calling thread alone. The answers are those of a local run with the same seed.

    Parameters
    ----------
    address : str
        The scheduler's address, such as "tcp://127.0.0.1:8786".
    timeout : float, default=10
        Seconds to wait for the scheduler, and then for a first worker.

    Returns
    -------
    context manager
        It connects on entry and disconnects on exit.

    Raises
    ------
    DaskError
        If Dask is not installed, or the cluster cannot be reached or is lost.

    Examples
    --------
    >>> from distributed import LocalCluster
    >>> from lwk_core import stability, use_dask
    >>> from lwk_core.datasets import make_toy
    >>> local = dict(processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0")
    >>> with LocalCluster(n_workers=1, **local) as cluster, use_dask(cluster.scheduler_address):
    ...     found = stability(make_toy().X, 3, n_resamples=5)
    >>> found.cluster_stability.tolist()
    [1.0, 1.0, 1.0]
    """
    with Scheduler(address, timeout).in_use() as scheduler:
        scheduler.connect()
        yield


def active_scheduler() -> "Scheduler | None":
    """The cluster of `use_dask`, or else that of joblib's `parallel_config(backend="dask")`."""
    if scheduler := _in_use.get():
        return scheduler
    client = getattr(get_active_backend()[0], "client", None)
    return None if client is None else Scheduler(client.scheduler.address, client=client)


def checked_address(text: str) -> str:
    """The address, if it has a host and a port. Dask would start a new cluster, or guess the port."""
    found = _ADDRESS.fullmatch(str(text).strip())
    if not found or not 0 < int(found["port"]) < 2**16:
        raise DaskError(
            f"“{str(text)[:80]}” is not a scheduler's address. Give a host and a port, as `dask scheduler` "
            "prints them when it starts: tcp://127.0.0.1:8786, say."
        )
    return found[0]


@contextmanager
def stopping(stream: Generator[T, None, None]) -> Iterator[Iterator[T]]:
    """Passes an error on into `stream`. Merely closing joblib's generator would warn of unused results."""
    try:
        yield stream
    except BaseException as reason:
        stream.throw(reason)
        raise


class Scheduler:
    """A connection to a Dask scheduler, made when it is first needed."""

    def __init__(self, address: str, timeout: float = TIMEOUT_SECONDS, client: Any = None) -> None:
        self.address = address if client else checked_address(address)
        self._timeout = timeout
        self._client = client
        self._sent: dict[int, tuple[object, Any]] = {}

    @contextmanager
    def in_use(self) -> Iterator["Scheduler"]:
        """Send this thread's jobs to the cluster. Leaving disconnects, and the cluster drops the data."""
        token = _in_use.set(self)
        try:
            yield self
        finally:
            _in_use.reset(token)
            if self._client:
                self._client.close()

    def connect(self) -> int:
        """Connect, wait for a first worker, and return the number of workers."""
        client = self._client = self._client or self._new_client()
        if client.status != "running":
            raise self._lost()
        try:
            client.wait_for_workers(1, timeout=self._timeout)
            found = client.run(find_spec, __package__, on_error="ignore")
            found["the scheduler"] = client.run_on_scheduler(find_spec, __package__)
        except Exception as error:
            if client.status != "running" or not isinstance(error, TimeoutError):
                raise self._lost() from error
            raise DaskError(
                f"The Dask cluster at {self.address} has no worker. Start one with "
                f"“dask worker {self.address}”, or work without the cluster."
            ) from error
        if lacking := [name for name, spec in found.items() if spec is None]:
            raise DaskError(
                f"LWK Explorer is not installed on {', '.join(lacking[:3])}. Install the same version on the "
                "scheduler and on every worker."
            )
        return len(found) - 1

    def run(self, jobs: Sequence[Callable[[Any], T]], shared: object) -> Generator[T, None, None]:
        """`job(shared)` for each job, in order. Dask itself repeats the jobs of a worker that is lost."""
        done = 0
        for _ in range(_ATTEMPTS):
            try:
                copy = self._copy_of(shared)
                with closing(_Backend(self._client)) as backend:
                    parallel = Parallel(-1, backend, return_as="generator", batch_size=1, pre_dispatch="all")
                    calls = (delayed(_run_on_worker)(_Pickled(job), copy) for job in jobs[done:])
                    with stopping(parallel(calls)) as futures:
                        for future in futures:
                            yield self._outcome(future)
                            done += 1
                return
            except CancelledError:
                # The last worker that held the data has gone, or the scheduler has.
                self._sent = {}
        raise self._lost()

    def _new_client(self) -> Any:
        try:
            from distributed import Client
        except ImportError as error:
            raise DaskError(
                "Using a cluster needs Dask, which is not installed. Add it with “pip install distributed”, "
                "or install LWK Explorer with its “dask” extra."
            ) from error
        try:
            # A default client would be picked up by every other thread that uses Dask.
            return Client(self.address, timeout=self._timeout, set_as_default=False)
        except Exception as error:
            raise DaskError(
                f"No Dask scheduler answered at {self.address} within {self._timeout:g} seconds. Check the "
                "address and that the scheduler is running, or work without the cluster."
            ) from error

    def _copy_of(self, shared: object) -> Any:
        """A handle on the workers' copy of `shared`. A tuple goes part by part, as runs share the matrix."""
        self.connect()
        parts = shared if type(shared) is tuple else (shared,)
        # Holding on to the parts keeps their ids from being reused.
        self._sent = {id(part): (part, self._sent_once(part)) for part in parts}
        copies = tuple(self._sent[id(part)][1] for part in parts)
        return copies if parts is shared else copies[0]

    def _sent_once(self, part: object) -> Any:
        _, copy = self._sent.get(id(part), (None, None))
        if copy is not None and copy.status == "finished":
            return copy
        try:
            copies = self._client.scatter([_Pickled(part)], broadcast=True, hash=False, timeout=self._timeout)
            return copies[0]
        except (OSError, KeyError) as error:
            raise CancelledError from error

    def _outcome(self, future: Any) -> Any:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        try:
            return future.result().contents
        except CommClosedError as error:
            raise self._lost() from error
        except KilledWorker as error:
            raise DaskError(
                f"Several workers of the Dask cluster at {self.address} died on the same job, most likely "
                "for lack of memory. Give them more memory or fewer threads, or work without the cluster."
            ) from error

    def _lost(self) -> DaskError:
        return DaskError(
            f"Contact with the Dask cluster at {self.address} was lost. Check that its scheduler and workers "
            "are running and try again, or work without the cluster."
        )


_in_use: ContextVar[Scheduler | None] = ContextVar("scheduler", default=None)


class _Pickled:
    """A value sent as one pickle. Dask would leave arrays misaligned, on which NumPy rounds differently."""

    def __init__(self, contents: Any) -> None:
        self.contents = contents

    def __getstate__(self) -> bytes:
        import cloudpickle

        return cloudpickle.dumps(self.contents)

    def __setstate__(self, state: bytes) -> None:
        self.contents = pickle.loads(state)


def _run_on_worker(job: _Pickled, copy: _Pickled | tuple[_Pickled, ...]) -> _Pickled:
    shared = tuple(part.contents for part in copy) if isinstance(copy, tuple) else copy.contents
    return _Pickled(job.contents(shared))


class _Backend(ParallelBackendBase):
    """Gives joblib each job's finished Dask future.

    joblib's own Dask backend waits for ever on a job that the cluster gives up, and cancels nothing.
    """

    supports_retrieve_callback = True

    def __init__(self, client: Any) -> None:
        super().__init__(nesting_level=0)
        self._client = client
        self._futures: list[Any] = []

    def effective_n_jobs(self, n_jobs: int) -> int:
        # All jobs are handed over at once. Told 1, joblib would run them here instead.
        return 2

    def submit(self, func: Any, callback: Any = None) -> Any:
        if self._client.status != "running":
            raise CancelledError
        ((job, arguments, _),) = func.items
        future = self._client.submit(job, *arguments, key=f"lwk-{uuid4().hex}")
        future.add_done_callback(callback)
        self._futures.append(future)
        return future

    def retrieve_result_callback(self, out: Any) -> list[Any]:
        return [out]

    def close(self) -> None:
        if self._client.status == "running":
            self._client.cancel([future for future in self._futures if not future.done()])


# Their first names, from which a reader could not tell that "cluster" means Dask's.
use_cluster, ClusterError = use_dask, DaskError
