"""Work that the page cannot be drawn without. It runs on a thread, so that the visitor can stop it."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import streamlit as st

from lwk_ui.frame.job import Job
from lwk_ui.internals import in_this_session, visitor_presence

T = TypeVar("T")

# Quicker work shows nothing.
QUIET_SECONDS = 0.5
_POLL_SECONDS = 0.2
_AWAITED = "awaited"


class StoppedError(Exception):
    """The visitor pressed Stop."""


def begin(key: Hashable, work: Callable[[], T]) -> Job[T | Exception]:
    """The job for `key`, which outlives reruns. A page waits for one thing, so any other is abandoned."""

    def outcome(_: object) -> T | Exception:
        try:
            return work()
        except Exception as error:
            return error

    job: Job[Any] | None = st.session_state.get(_AWAITED)
    if job is None or job.key != key or (job.abandoned and not job.stopped):
        stop_waiting()
        job = st.session_state[_AWAITED] = Job(key, in_this_session(outcome), visitor_presence())
    return job


def wait_for(key: Hashable, work: Callable[[], T], label: str) -> T:
    """What `work` returns or raises, with `label` and a Stop button drawn here meanwhile.

    Raises `StoppedError` in the run that the button causes.
    """
    job = begin(key, work)
    if not job.stopped and not job.wait(QUIET_SECONDS):
        _show_until_ended(job, label)
    stop_waiting()
    if job.stopped:
        raise StoppedError
    if job.abandoned:
        st.rerun()  # The visitor's connection dropped for a moment.
    if isinstance(job.value, Exception):
        raise job.value
    return cast(T, job.value)


def stop_waiting() -> None:
    if job := st.session_state.pop(_AWAITED, None):
        job.abandon()


def _stop_pressed() -> None:
    if job := st.session_state.get(_AWAITED):
        job.stop()


def _show_until_ended(job: Job[Any], label: str) -> None:
    place = st.empty()
    with place.container(horizontal=True, vertical_alignment="center"):
        key, hint = f"stop-{label}", "Give this up, and keep what you had."
        st.button("Stop", key=key, icon=":material/stop_circle:", on_click=_stop_pressed, help=hint)
        with st.spinner(f"{label}…", show_time=True):
            # Reading the session's state lets Streamlit end this run when the visitor does something else.
            while not job.wait(_POLL_SECONDS):
                st.session_state.get(_AWAITED)
    place.empty()
