"""Whether this visitor's background work runs on a Dask cluster."""

import os
from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from lwk_core.arrays import Progress
from lwk_core.jobs.dask_scheduler import DaskError, Scheduler
from lwk_core.wording import counted
from lwk_ui.frame.server import serves_only_this_computer
from lwk_ui.widgets.escapes import markdown_literal

T = TypeVar("T")

OPERATORS_SCHEDULER = "LWK_SCHEDULER"
TIMEOUT_SECONDS = 5.0
_CHOSEN = "cluster"


def on_chosen_cluster(work: Callable[[Progress], T]) -> Callable[[Progress], T]:
    """`work`, with its independent jobs sent to the visitor's cluster if there is one."""
    if _CHOSEN not in st.session_state:
        return work
    address, _ = st.session_state[_CHOSEN]

    def on_cluster(progress: Progress) -> T:
        with Scheduler(address).in_use():
            return work(progress)

    return on_cluster


def draw_scheduler() -> None:
    """The control. It is left out on a shared server whose operator has named no cluster."""
    offered = os.environ.get(OPERATORS_SCHEDULER, "").strip()
    if _CHOSEN in st.session_state:
        address, n_workers = st.session_state[_CHOSEN]
        st.caption(
            f"**Your data is sent to the Dask cluster** at {markdown_literal(address)} "
            f"({counted(n_workers, 'worker')}) for shuffles and resamples."
        )
        st.button(
            "Stop using the cluster",
            on_click=lambda: st.session_state.pop(_CHOSEN),
            help="Work that starts from now on stays on the computer that runs this app.",
        )
    # Only a local visitor may name an address: a Dask client runs whatever code its scheduler sends it.
    elif offered != "off" and (offered or serves_only_this_computer()):
        _offer(offered)


def _offer(offered: str) -> None:
    with st.form("scheduler", border=False):
        address = offered or st.text_input(
            "Dask scheduler (optional)",
            placeholder="tcp://127.0.0.1:8786",
            help="Spreads shuffles and resamples over other computers. The answers stay the same.",
        )
        where = f"the Dask cluster at {markdown_literal(offered)}" if offered else "that cluster"
        st.caption(f"This sends your table's numbers to {where}. Use it only if you trust it.")
        if st.form_submit_button("Use the cluster", help="Checks that it answers. No data is sent yet."):
            try:
                with st.spinner("Connecting…"), Scheduler(address, TIMEOUT_SECONDS).in_use() as scheduler:
                    st.session_state[_CHOSEN] = (scheduler.address, scheduler.connect())
            except DaskError as error:
                st.error(markdown_literal(error))
            else:
                st.rerun()
