"""Background jobs for pages: the page draws at once, and again when the answer is in."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from lwk_core.arrays import Progress
from lwk_core.cache import BoundedCache
from lwk_ui.frame.job import Job
from lwk_ui.frame.scheduler import on_chosen_cluster
from lwk_ui.internals import is_fragment_run, visitor_presence
from lwk_ui.widgets.escapes import markdown_literal

T = TypeVar("T")

_POLL_SECONDS = 1.0


def background_job(name: str, key: Hashable, work: Callable[[Progress], T], wait: float = 0.0) -> Job[T]:
    """This visitor's job for (`name`, `key`), started unless it is running or remembered. Draws nothing.

    `key` holds everything that the answer depends on. A new key abandons the name's running job. `work`
    runs on a thread and must not call Streamlit. A job that starts now gets `wait` seconds to finish.
    A name that the visitor has stopped stays stopped, whatever its key, until they resume it.
    """
    jobs, finished = _current_jobs(), _finished_jobs()
    st.session_state.setdefault("jobs_asked", set()).add(name)
    job = jobs.get(name)
    if job is not None and job.stopped:
        return finished.get((name, key)) or job
    if job is not None and job.key != key:
        job.abandon()
        if not job.abandoned and not job.error:
            finished.put((name, job.key), job)
        job = None
    if job is None or job.abandoned:
        job = finished.get((name, key))
    if job is None:
        job = jobs[name] = Job(key, on_chosen_cluster(work), visitor_presence())
        job.wait(wait)
    jobs[name] = job
    return job


def in_background(
    name: str, key: Hashable, work: Callable[[Progress], T], label: str, wait: float = 0.0
) -> T | None:
    """The answer of `background_job`, or None with its progress bar or its error drawn here."""
    return answer_of(name, background_job(name, key, work, wait), label)


def answer_of(name: str, job: Job[T], label: str) -> T | None:
    if not job.finished:
        show_progress(job, label)
        return None
    if job.error:
        show_failure(name, job, label)
    return job.value


def show_failure(name: str, job: Job[Any], label: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(markdown_literal(f"{label} did not finish. {job.error}"))
        st.button(
            "Try again",
            key=f"retry-{name}",
            on_click=_forget_job,
            args=(job,),
            help="Start this work afresh.",
        )


def show_progress(job: Job[Any], label: str) -> None:
    """A progress bar with a Stop button, which reruns the page when `job` ends; or a way to resume it."""
    if not job.stopped:
        with _row():
            _follow(job, label)
            # Outside the fragment: Streamlit drops a fragment's click if a full run overtakes it.
            key, hint = f"stop-{id(job)}-{label}", "Leave this undone until you ask for it again."
            st.button(":primary[Stop]", key=key, type="tertiary", on_click=job.stop, help=hint)
        return
    with _row():
        st.caption(f"Stopped: {label[:1].lower()}{label[1:]}.", width="content")
        key, hint = f"resume-{id(job)}-{label}", "Start this work again."
        st.button(":primary[Resume]", key=key, type="tertiary", on_click=_forget_job, args=(job,), help=hint)


@st.fragment(run_every=_POLL_SECONDS)
def _follow(job: Job[Any], label: str) -> None:
    # In a full run the rest of the page should draw first; the next poll picks the answer up.
    if (job.finished or job.stopped) and is_fragment_run():
        st.rerun()
    st.progress(job.fraction, text=f"{label}…")


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="center", wrap=False)


def _forget_job(job: Job[Any]) -> None:
    """So that asking again starts afresh."""
    forget_jobs(lambda each: each is job)


def forget_jobs(chosen: Callable[[Job[Any]], bool]) -> None:
    jobs = _current_jobs()
    for name in [name for name, job in jobs.items() if chosen(job)]:
        jobs.pop(name).abandon()


def stop_jobs() -> None:
    for job in _current_jobs().values():
        job.stop()


def abandon_unasked_jobs(settings_changed: bool, table_replaced: bool = False) -> None:
    """Ends a run. After a change of settings, work that this run did not ask for is out of date."""
    asked, jobs = st.session_state.pop("jobs_asked", set()), _current_jobs()
    unasked = [job for name, job in jobs.items() if name not in asked]
    if table_replaced:
        forget_jobs(unasked.__contains__)
        st.session_state.pop("jobs_finished", None)
    elif settings_changed:
        for job in unasked:
            job.abandon()


def _current_jobs() -> dict[str, Job[Any]]:
    return st.session_state.setdefault("jobs", {})


def _finished_jobs() -> BoundedCache:
    return st.session_state.setdefault("jobs_finished", BoundedCache(max_bytes=100_000_000, max_entries=60))
