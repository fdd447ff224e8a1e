import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from joblib import parallel_config
from threadpoolctl import threadpool_info, threadpool_limits

from lwk_core.jobs import parallel
from lwk_core.jobs.parallel import run_jobs

pytestmark = pytest.mark.filterwarnings("error")


class StopError(Exception):
    pass


@pytest.fixture(autouse=True)
def four_cores(monkeypatch):
    monkeypatch.setattr(parallel, "_n_cores", lambda: 4)


def thread_of(*_):
    return threading.get_ident()


def blas_threads(*_):
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def stop_at(count):
    def progress(done, _):
        if done == count:
            raise StopError

    return progress


def test_outcomes_keep_their_order_and_each_is_reported():
    reports = []
    assert run_jobs(pow, 2, range(6), lambda *report: reports.append(report)) == [1, 2, 4, 8, 16, 32]
    assert reports == [(done, 6) for done in range(7)]
    assert run_jobs(pow, 2, []) == []


def test_every_core_is_used():
    all_four = threading.Barrier(4, timeout=60)
    assert sorted(run_jobs(lambda barrier, _: barrier.wait(), all_four, range(4))) == [0, 1, 2, 3]


def test_a_jobs_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_jobs(divmod, 1, [1, 0, 2])


def test_raising_from_progress_drops_the_jobs_not_begun():
    begun, release = [], threading.Event()

    def job(_, number):
        begun.append(number)
        if number:
            release.wait(60)

    with pytest.raises(StopError):
        run_jobs(job, None, range(100), stop_at(1))
    release.set()
    assert len(begun) <= 5


def test_jobs_of_a_job_run_on_its_thread():
    def outer(*_):
        return set(run_jobs(thread_of, None, range(5))) == {threading.get_ident()}

    assert all(run_jobs(outer, None, range(4)))


def test_joblibs_own_setting_is_followed():
    with parallel_config(n_jobs=1):
        assert set(run_jobs(thread_of, None, range(8))) == {threading.get_ident()}


def test_blas_has_one_thread_in_a_job_and_its_own_again_after_ten_callers():
    limit = parallel._in_temporary_thread(lambda: threadpool_limits(2, user_api="blas"))
    before = blas_threads()
    with ThreadPoolExecutor(10) as visitors:
        seen = list(visitors.map(lambda _: run_jobs(blas_threads, None, range(2)), range(10)))
    after = blas_threads()
    parallel._in_temporary_thread(limit.restore_original_limits)
    assert seen == [[{1}, {1}]] * 10
    assert after == before == {2}


def test_a_large_input_runs_alone_and_holds_up_only_other_large_ones():
    large = (np.broadcast_to(0.0, parallel.INPUT_BYTES_AT_ONCE // 8), "and more")
    begun, release, waits = threading.Event(), threading.Event(), []

    def hold(*_):
        begun.set()
        release.wait(60)
        return threading.get_ident()

    def give_up_waiting(done, _):
        waits.append(done)
        if len(waits) == 3:
            raise StopError

    with ThreadPoolExecutor(1) as visitor:
        first = visitor.submit(run_jobs, hold, large, range(4))
        begun.wait(60)
        assert run_jobs(pow, 2, [3]) == [8]
        with pytest.raises(StopError):
            run_jobs(thread_of, large, range(4), give_up_waiting)
        release.set()
        assert len(set(first.result())) == 1
    assert waits == [0, 0, 0]
    assert len(run_jobs(thread_of, large, range(2))) == 2
