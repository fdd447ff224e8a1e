import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from streamlit.testing.v1 import AppTest

from lwk_core import InputError
from lwk_core.cache import BoundedCache
from lwk_ui.frame.tasks import Task


def test_a_cache_forgets_the_least_recently_used_beyond_its_bytes_or_entries():
    for cache in (BoundedCache(max_bytes=2000, max_entries=9), BoundedCache(max_bytes=9000, max_entries=2)):
        cache.put("a", np.zeros(100))
        cache.put("b", np.zeros(100))
        cache.get("a")
        cache.put("c", np.zeros(100))
        assert [key for key in "abc" if cache.get(key) is not None] == ["a", "c"]


def test_threads_that_ask_together_compute_once():
    cache, calls, together = BoundedCache(1000, 10), [], threading.Barrier(4)

    def ask(_):
        together.wait()
        return cache.remember("key", lambda: calls.append(1) or "answer")

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(4))) == ["answer"] * 4
    assert calls == [1]


def test_a_job_stops_once_its_visitor_has_left():
    job = Task("key", lambda progress: progress(0, 1) or "answer", wanted=lambda: False)
    assert job.wait(60)
    assert (job.abandoned, job.value, job.error) == (True, None, None)


def page_with_a_job():
    import streamlit as st

    from lwk_ui.frame.tasks import in_background

    held = st.session_state
    st.text(in_background("sums", held["key"], held["work"], "Adding", wait=held["wait"]))


def run(app=None, **state):
    app = app or AppTest.from_function(page_with_a_job, default_timeout=60)
    for name, value in state.items():
        app.session_state[name] = value
    return app.run()


def test_new_settings_abandon_running_work_and_finished_work_is_not_repeated():
    gate, calls = threading.Event(), []

    def work(progress):
        gate.wait(60)
        progress(1, 2)
        calls.append(1)
        return len(calls)

    app = run(key="first", work=work, wait=0)
    first = app.session_state["jobs"]["sums"]
    assert len(app.get("progress")) == 1
    run(app, key="second")
    gate.set()
    assert first.wait(60) and app.session_state["jobs"]["sums"].wait(60)
    assert first.abandoned
    answers = [run(app, key=key, wait=60).text[0].value for key in ("second", "third", "second")]
    assert answers == ["1", "2", "1"]


def test_failed_work_says_why_and_can_be_tried_again():
    def fail(_):
        raise InputError("The cluster went away")

    app = run(key="same", work=fail, wait=60)
    assert "The cluster went away" in app.warning[0].value
    app.button[0].click()
    assert run(app, work=lambda _: "answer").text[0].value == "answer"
