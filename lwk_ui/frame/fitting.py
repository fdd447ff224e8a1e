"""The fit that a page waits for, and what stopping it leaves."""

from functools import partial

import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.marks import Marks, unmarked
from lwk_core.analysis.settings import Settings
from lwk_core.analysis.table import Table
from lwk_core.errors import InputError
from lwk_ui.frame import state
from lwk_ui.frame.background import forget_jobs, stop_jobs
from lwk_ui.frame.visit import current_work
from lwk_ui.frame.waiting import StoppedError, wait_for

_STOPPED = "stopped_fit"


def await_fit() -> bool:
    """Makes the fit that `compute_analysis` then finds remembered. False while it is stopped.

    Stopping goes back to the analysis that was on screen, if this table has had one.
    """
    work, settings = current_work(), state.current_settings()
    if work.analysis and unmarked(work.analysis.settings) == settings:
        return True
    key = (work.table.key, settings)
    if st.session_state.get(_STOPPED) != key:
        st.session_state.pop(_STOPPED, None)
        try:
            wait_for(key, partial(_fit, work.table, settings, work.marks), "Finding the clusters")
        except (InputError, MemoryError):
            pass  # The page meets it again, and explains it.
        except StoppedError:
            if work.analysis:
                state.show(work.analysis)
                state.tell_stopped()
            else:
                st.session_state[_STOPPED] = key
                stop_jobs()
            st.rerun()
        return True
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(
            "**Stopped.** Your table is loaded, and has not been clustered.", icon=":material/stop_circle:"
        )
        st.button("Find the clusters", type="primary", on_click=_resume, help="Start the fit again.")
    return False


def _fit(table: Table, settings: Settings, marks: Marks) -> None:
    marks.applied_to(Analysis.of(table, settings))


def _resume() -> None:
    st.session_state.pop(_STOPPED, None)
    forget_jobs(lambda job: job.stopped)
