"""Stop, and what it leaves. A run under AppTest cannot be clicked midway, so `press_stop` stands in."""

import threading

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from lwk_core import LWKMeans, analyze, read_table
from lwk_core.analysis import analysis, table
from lwk_core.cache import BoundedCache
from lwk_core.datasets import make_planted
from lwk_core.interruption import Interrupted, checkpoint, only_while
from lwk_core.preparation import Preparation, prepare
from lwk_ui.frame import tasks
from lwk_ui.frame.tasks import Task


def planted(seed=0):
    return pd.DataFrame(make_planted(60, 8, 4, 3, random_state=seed).X).add_prefix("x")


def endless(*_, **__):
    while not threading.Event().wait(0.01):
        checkpoint()


@pytest.fixture
def press_stop(monkeypatch):
    """Makes a function endless, and presses Stop once the page waits for it. Gives the jobs so stopped."""

    def on(module, name):
        stopped, entered, original = [], threading.Event(), vars(module)[name]

        def press(job, label):
            while not job.wait(0.01):
                if entered.is_set():
                    tasks._stop_pressed()
                    stopped.append(job)
                    entered.clear()
                    monkeypatch.setattr(module, name, original)

        monkeypatch.setattr(module, name, lambda *_, **__: entered.set() or endless())
        monkeypatch.setattr(tasks, "_show_until_ended", press)
        return stopped

    return on


def test_reading_preparing_and_fitting_end_at_a_checkpoint():
    frame = planted()
    text, dataset = frame.to_csv().encode(), read_table(frame)
    steps = (
        lambda: read_table(text),
        lambda: prepare(dataset, Preparation()),
        lambda: LWKMeans(3).fit(frame),
        lambda: analyze(frame),
    )
    for step in steps:
        with only_while(lambda: False), pytest.raises(Interrupted):
            step()


def test_stopped_reading_keeps_the_table_and_the_file_can_be_sent_again(visit, press_stop):
    session = visit("data", data="Iris")
    stopped = press_stop(table, "prepare")
    session.upload(planted())
    assert stopped[0].wait(60)
    assert "You stopped it. You are still looking at Iris" in session.text
    session.upload(planted())
    assert session.work.table.title == "table.csv"


def test_a_stopped_fit_goes_back_to_the_last_one(visit, press_stop):
    session = visit("data", data="Iris")
    before = session.result
    stopped = press_stop(analysis, "solve")
    session.set("number_input", "Clusters k", 7)
    assert len(stopped) == 1
    assert session.result is before
    assert session.control("number_input", "Clusters k").value == 3
    assert "Stopped. Everything is as it was." in session.text


def test_a_stopped_first_fit_stays_stopped_until_asked_for(visit, press_stop):
    press_stop(analysis, "solve")
    session = visit("objective", data="Iris")
    session.run()
    assert session.result is None
    assert "has not been clustered" in session.text
    session.press("Find the clusters")
    assert session.result.k == 3


@pytest.mark.parametrize("stop", [True, False])
def test_an_action_that_outlasts_its_callback_is_awaited_or_stopped(monkeypatch, stop):
    def page():
        import streamlit as st

        from lwk_ui.frame import actions

        st.session_state["data"] = "Iris"
        actions.finish_action()
        analysis, gate = actions.compute_analysis(), st.session_state["gate"]
        st.button("Split", on_click=actions.act, args=(lambda: gate.wait(60) and analysis.split(2, 2),))
        st.text(analysis.k)

    def meanwhile(job, _):
        if stop:
            tasks._stop_pressed()
        gate.set()
        job.wait(60)

    gate, app = threading.Event(), AppTest.from_function(page, default_timeout=60)
    monkeypatch.setattr(tasks, "_show_until_ended", meanwhile)
    app.session_state["gate"] = gate
    app.run().button[0].click().run()
    assert app.text[0].value == ("3" if stop else "4")


def test_background_work_stays_stopped_through_new_settings_until_resumed():
    def page():
        import streamlit as st

        from lwk_ui.frame.tasks import in_background

        st.text(in_background("sums", st.session_state["key"], st.session_state["work"], "Adding", 0.3))

    app = AppTest.from_function(page, default_timeout=60)
    app.session_state["key"], app.session_state["work"] = 1, endless
    app.run().button[0].click().run()
    job = app.session_state["jobs"]["sums"]
    assert job.wait(60)
    app.session_state["key"], app.session_state["work"] = 2, lambda _: "answer"
    app.run()
    assert app.session_state["jobs"]["sums"] is job
    assert (app.caption[0].value, len(app.get("progress"))) == ("Stopped: adding.", 0)
    app.button[0].click().run()
    assert app.session_state["jobs"]["sums"].wait(60)
    assert app.run().text[0].value == "answer"


@pytest.mark.parametrize("leaver", ["computing", "waiting"])
def test_a_visitor_who_leaves_neither_cancels_nor_blocks_one_who_wants_the_same(leaver):
    cache, begun, gate = BoundedCache(10_000, 10), threading.Event(), threading.Event()

    def compute():
        begun.set()
        while not gate.wait(0.01):
            checkpoint()
        return np.arange(3)

    jobs = {"computing": Task(1, lambda _: cache.remember("verdict", compute))}
    assert begun.wait(60)
    jobs["waiting"] = Task(1, lambda _: cache.remember("verdict", compute))
    left = jobs.pop(leaver)
    left.abandon()
    assert left.wait(60)
    gate.set()
    (stayed,) = jobs.values()
    assert stayed.wait(60)
    assert (left.value, stayed.value.tolist()) == (None, [0, 1, 2])
