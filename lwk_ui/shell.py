"""The script behind every route: navigation, sidebar, then the page."""

import streamlit as st

from lwk_core.analysis.edits import steps_of, steps_on_table
from lwk_core.errors import InputError
from lwk_ui.data.demos import usually_automatic
from lwk_ui.frame import actions, address_bar, routes, sidebar
from lwk_ui.frame.actions import await_fit, begin_run, end_run, follow_suggested_k
from lwk_ui.frame.autosave import keep, notice_restarts
from lwk_ui.frame.dask_control import draw_scheduler
from lwk_ui.frame.data_picker import hold_table, offer_flip, pick_table, show_data_messages
from lwk_ui.frame.display import draw_trail
from lwk_ui.frame.session import session_state
from lwk_ui.paths import ASSETS
from lwk_ui.views.clusters.new_rows import draw_shared_model
from lwk_ui.widgets.escapes import markdown_literal

# Above this size, nothing is fitted while it is in doubt which way round the table is.
_ASK_FIRST_CELLS = 1_000_000
_PAGES_WITHOUT_FIT = ("Data",)


def draw_sliders_and_trail() -> bool:
    """False while the visitor has stopped the fit."""
    with busy:
        if not await_fit():
            return False
    try:
        analysis = actions.compute_analysis()
    except InputError:
        sliders.caption("λ, α and β need a fit.")
        steps = list(steps_on_table(table.recipe, usually_automatic(table)))
    else:
        keep(analysis)
        with sliders:
            sidebar.draw_sliders(analysis)
        with exact_values:
            sidebar.draw_exact(analysis)
        steps = steps_of(analysis, usually_automatic(table))
    with trail:
        draw_trail(steps)
    return True


page = st.navigation(routes.all_pages(), position="top")
st.set_page_config(f"{page.title} · LWK Explorer", ASSETS / "icon.svg", layout="wide")
st.logo(ASSETS / "logo.svg", icon_image=ASSETS / "icon.svg", size="large")
st.html(ASSETS / "page.css")
with st.container(key="watch"):
    notice_restarts()

if page.title == "Learn":
    # Lessons bring their own data, and get the whole screen.
    hold_table()
    address_bar.read_link()
    address_bar.write_link()
    page.run()
    st.stop()

# One container for all that comes and goes, so that the page below keeps its place and its charts.
busy = st.container()
with busy:
    with st.container():
        actions.finish_action()
    table = pick_table()
    begin_run(table)
    address_bar.read_link()
    show_data_messages(table)
    for notice in session_state().notices:
        st.warning(markdown_literal(notice), icon=":material/info:")
    if shared := session_state().model:
        draw_shared_model(shared)
        address_bar.write_link()
        st.stop()
    needs_fit = page.title not in _PAGES_WITHOUT_FIT
    if needs_fit:
        offer_flip(table)
    trail = st.container()
    with st.spinner("Finding the clusters…", show_time=True):
        search = follow_suggested_k()
on_hold = table.flip_suggested and table.prepared.matrix.size > _ASK_FIRST_CELLS

with st.sidebar:
    with st.container(gap="xxsmall"):
        sidebar.draw_k(search)
    sliders = st.container()
    with st.expander("More settings"):
        exact_values = st.container()
        sidebar.draw_seed()
        draw_scheduler()
address_bar.write_link()

fitted = needs_fit and not on_hold and draw_sliders_and_trail()
if fitted or not needs_fit:
    page.run()
if not needs_fit and not on_hold:
    draw_sliders_and_trail()
end_run()
