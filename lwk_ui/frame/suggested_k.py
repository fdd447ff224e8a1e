"""While the user has set no k, the search for one runs in the background."""

from dataclasses import replace

import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.settings import Settings
from lwk_core.arrays import Progress
from lwk_core.trust.count import KSuggestion
from lwk_ui.frame.background import background_job, forget_jobs
from lwk_ui.frame.job import Job
from lwk_ui.frame.state import FIRST_LOOK_K, set_settings
from lwk_ui.frame.visit import current_work, visit
from lwk_ui.live.stops import is_big

# Long enough for most tables to open on their suggested k, with no glimpse of another.
_WAIT_SECONDS = 2.5


def suggestion_job(wait: float = 0.0) -> Job[KSuggestion]:
    work = current_work()
    table, seed, first_look = work.table, work.settings.seed, work.settings.k is None and is_big(work.table)

    def search(progress: Progress) -> KSuggestion:
        if first_look and not table.workspace.knows_suggestion(seed):
            # The page is making this same fit. Waiting for it leaves the cores to the first picture.
            Analysis.of(table, Settings(k=FIRST_LOOK_K, seed=seed))
        return table.workspace.suggestion(seed, progress)

    return background_job("suggested k", (table.workspace.key, seed), search, wait)


def follow_suggested_k() -> Job[KSuggestion] | None:
    """The search, if k is open. Until it has an answer, the work shows a first look."""
    work = current_work()
    is_open = work.settings.k is None
    wanted = is_open and not work.table.flip_suggested
    job = suggestion_job(0 if is_big(work.table) else _WAIT_SECONDS) if wanted else None
    is_known = work.table.workspace.knows_suggestion(work.settings.seed)
    if job and job.error:
        # Such as a table of two rows. Emptying the box for k tries again.
        set_settings(replace(work.settings, k=FIRST_LOOK_K))
        visit().notices = [f"No k could be suggested, so it is {FIRST_LOOK_K}. {job.error}"]
        forget_jobs(lambda each: each is job)
        st.rerun()
    work.awaits_k = is_open and not (is_known or (job and job.finished and job.value))
    return job
