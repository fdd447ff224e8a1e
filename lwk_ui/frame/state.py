"""One visitor's settings and analysis. Pages read them here, and change them from widget callbacks."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.marks import Marks, unmarked
from lwk_core.analysis.recipe import Recipe
from lwk_core.analysis.settings import Settings, Start
from lwk_core.errors import InputError
from lwk_ui.frame.visit import ask_for, current_work, visit
from lwk_ui.frame.waiting import QUIET_SECONDS, StoppedError, begin, wait_for
from lwk_ui.live.stops import moved
from lwk_ui.widgets.escapes import markdown_literal

FIRST_LOOK_K = 2
_ACTION = "action"


def current_settings() -> Settings:
    """Those of the analysis on screen: while k is still being chosen, that is a first look."""
    work = current_work()
    return replace(work.settings, k=FIRST_LOOK_K) if work.awaits_k else work.settings


def current_analysis() -> Analysis:
    """The analysis for the sidebar's table and settings. If there is none, says why and ends the page."""
    try:
        return compute_analysis()
    except InputError as error:
        st.error(f"**Nothing could be fitted.** {markdown_literal(error)}", icon=":material/error:")
        st.stop()


def compute_analysis() -> Analysis:
    work, settings = current_work(), current_settings()
    if work.analysis is None or unmarked(work.analysis.settings) != settings:
        try:
            work.analysis = work.marks.applied_to(Analysis.of(work.table, settings))
        except MemoryError as error:
            raise InputError("There is not enough free memory. Try fewer rows or columns.") from error
    return work.analysis


def show(analysis: Analysis) -> None:
    """Makes `analysis`, which is of the current table, the one on screen."""
    set_settings(unmarked(analysis.settings))
    work = current_work()
    work.marks, work.analysis = Marks.of(analysis), analysis


def act(action: Callable[[], Analysis | Recipe]) -> None:
    """For callbacks: goes on to what `action` gives. If that fails, says why and leaves all as it was."""
    work = current_work()
    table = work.table

    def outcome() -> Analysis | Recipe:
        made = action()
        same_table = isinstance(made, Recipe) and made.for_table == table.recipe
        return Analysis.of(table, made.settings) if same_table else made

    st.session_state[_ACTION] = outcome, (table.key, work.settings)
    if begin(outcome, outcome).wait(QUIET_SECONDS):
        finish_action()


def finish_action() -> None:
    """Waits, with a Stop button, for an action that outlasted its callback. Any later change drops it."""
    if _ACTION not in st.session_state:
        return
    (outcome, begun_on), work = st.session_state[_ACTION], current_work()
    try:
        if begun_on == (work.table.key, work.settings) and not visit().wanted:
            made = wait_for(outcome, outcome, "Working on it")
            if isinstance(made, Analysis):
                show(made)
            else:
                ask_for(made)
    except InputError as error:
        st.toast(f"Not changed. {markdown_literal(error)}", icon=":material/error:", duration="long")
    except StoppedError:
        tell_stopped()
    except Exception:
        del st.session_state[_ACTION]
        raise
    del st.session_state[_ACTION]


def tell_stopped() -> None:
    visit().notices = ["Stopped. Everything is as it was."]


def change_settings(**changes: Any) -> None:
    """Sets fields of `Settings`. A new k lets go of an adopted grouping."""
    work = current_work()
    if changes.get("k", work.settings.k) != work.settings.k:
        changes.setdefault("start", None)
        work.before_adoption = None
    set_settings(replace(work.settings, **changes))


def move(name: str, value: float | None) -> None:
    """Sets "lam", "alpha" or "beta" as its slider does. None is automatic."""
    try:
        set_settings(unmarked(moved(compute_analysis(), name, value)))
    except InputError as error:
        visit().notices = [str(error)]


def adopt_k(k: int) -> None:
    """Uses `k` on every page, with automatic λ and α. The sidebar offers to undo it."""
    _adopt(f"k = {k}", k=int(k), start=None)


def adopt_start(labels: np.ndarray, name: str) -> None:
    """Starts every fit from `labels`, with automatic λ and α. `name` reads after "Using"."""
    start = Start.from_labels(labels, name)
    _adopt(name, k=int(start.labels.max()) + 1, start=start)


def undo_adoption() -> None:
    work = current_work()
    set_settings(work.before_adoption or replace(work.settings, start=None))
    work.before_adoption = None


def _adopt(name: str, **changes: Any) -> None:
    work = current_work()
    work.before_adoption, work.adopted = work.before_adoption or work.settings, name
    set_settings(replace(work.settings, lam=None, alpha=None, **changes))


def set_settings(settings: Settings) -> None:
    state, work = visit(), current_work()
    work.settings, work.awaits_k = settings, work.awaits_k and settings.k is None
    state.linked, state.notices = {}, []
