"""What a run lets go of: work that is out of date, and all that still holds a table that was replaced."""

import streamlit as st

from lwk_core.analysis.table import Table
from lwk_ui.frame.background import abandon_unasked_jobs, forget_jobs
from lwk_ui.frame.housekeeping import ask_for_sweep
from lwk_ui.frame.state import current_settings
from lwk_ui.frame.visit import current_table, visit
from lwk_ui.frame.waiting import stop_waiting
from lwk_ui.internals import forget_departed_widgets


def begin_run(table: Table) -> None:
    """What was stopped for one table starts as usual for the next."""
    if st.session_state.get("last_workspace") != table.workspace.key:
        forget_jobs(lambda job: job.stopped)
        st.session_state["last_workspace"] = table.workspace.key


def end_run() -> None:
    shown = (current_table().key, current_settings())
    tables = {(work.table.key, work.table.workspace.key) for work in visit().works.values()}
    last_shown, last_tables = st.session_state.get("last_run", (shown, tables))
    replaced = bool(last_tables - tables)
    stop_waiting()
    abandon_unasked_jobs(settings_changed=last_shown != shown, table_replaced=replaced)
    if replaced:
        forget_departed_widgets()
        ask_for_sweep()
    st.session_state["last_run"] = shown, tables
