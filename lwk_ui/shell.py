"""The script behind every route: navigation, sidebar, then the page."""

import streamlit as st

from lwk_core.errors import InputError
from lwk_ui import routes, sidebar, state
from lwk_ui.background import abandon_unasked_jobs
from lwk_ui.data.picker import offer_flip, pick_table, show_data_messages
from lwk_ui.paths import ASSETS
from lwk_ui.suggested_k import follow_suggested_k
from lwk_ui.text import markdown_literal
from lwk_ui.trust.scheduler import draw_scheduler

# Above this size, nothing is fitted while it is in doubt which way round the table is.
_ASK_FIRST_CELLS = 1_000_000
_PAGES_WITHOUT_FIT = ("Data", "Learn")


def draw_sliders() -> None:
    try:
        with busy, st.spinner("Finding the clusters…", show_time=True):
            result = state.compute_result()
    except InputError:
        sliders.caption("λ, α and β need a fit.")
        return
    with sliders:
        sidebar.draw_sliders(result)


page = st.navigation(routes.all_pages(), position="top")
st.set_page_config(f"{page.title} · LWK Explorer", ASSETS / "icon.svg", layout="wide")
st.logo(ASSETS / "logo.svg", icon_image=ASSETS / "icon.svg", size="large")
st.html(ASSETS / "page.css")

# One container for all that comes and goes, so that the page below keeps its place and its charts.
busy = st.container()
with busy:
    table = pick_table()
    state.enter_table(table)
    show_data_messages(table)
    for notice in state.session().notices:
        st.warning(markdown_literal(notice), icon=":material/info:")
    needs_fit = page.title not in _PAGES_WITHOUT_FIT
    if needs_fit:
        offer_flip(table)
on_hold = table.flip_suggested and table.prepared.matrix.size > _ASK_FIRST_CELLS

search = follow_suggested_k(table)
with st.sidebar:
    with st.container(gap="xxsmall"):
        sidebar.draw_k(search)
    sliders = st.container()
    with st.expander("More settings"):
        sidebar.draw_seed()
        draw_scheduler()
state.write_link()

if needs_fit and not on_hold:
    draw_sliders()
if not (needs_fit and on_hold):
    page.run()
if not needs_fit and not on_hold:
    draw_sliders()

now = (table.key, state.current_settings())
abandon_unasked_jobs(settings_changed=st.session_state.get("last_run", now) != now)
st.session_state["last_run"] = now
