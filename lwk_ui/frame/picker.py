"""The sidebar's choice of data, and the messages about it that belong at the top of every page."""

import os

import streamlit as st

from lwk_core.analysis.table import Table
from lwk_core.wording import counted, shorten
from lwk_ui.data.demos import DEMOS
from lwk_ui.frame import visit
from lwk_ui.frame.keeping import draw_keeping
from lwk_ui.frame.opening import open_wanted
from lwk_ui.frame.sheet import offer_as_sheet
from lwk_ui.frame.uploads import table_upload_box
from lwk_ui.launch import OPEN_FILE
from lwk_ui.widgets.escapes import markdown_literal


def pick_table() -> Table:
    """Draw demo-or-upload in the sidebar, and return the table that every page shows."""
    open_wanted()
    visit.build_wanted()
    with st.sidebar, st.container():
        _draw_choice()
        table, own = visit.current_table(), visit.visit().own
        if own and table.is_demo:
            st.button(
                f"Back to {markdown_literal(shorten(own.table.title))}",
                type="tertiary",
                icon=":material/undo:",
                help="Leave the demo for your own table.",
                on_click=lambda: st.session_state.update({visit.CHOICE: visit.OWN_DATA}),
            )
        about = DEMOS[table.title].about if table.is_demo else f"{markdown_literal(table.title)}:"
        st.caption("No file yet." if visit.awaits_file() else f"{about} {table.size}.{_unused(table)}")
        table_upload_box("Upload a table", "sidebar")
        draw_keeping()
    return table


def hold_table() -> None:
    """For a page with no sidebar. Streamlit forgets a list that is not drawn, so it is drawn out of sight."""
    with st.container(key="unseen"):
        open_wanted()
        visit.build_wanted()
        _draw_choice()


def _draw_choice() -> None:
    # The first is the default, which links leave out.
    choices = [visit.OWN_DATA, *DEMOS] if OPEN_FILE in os.environ else [*DEMOS, visit.OWN_DATA]
    st.selectbox(
        "Data",
        choices,
        key=visit.CHOICE,
        bind="query-params",
        on_change=_chosen,
        help="A demo, or your own table. Your file is kept while you look at a demo.",
    )


def _chosen() -> None:
    visit.visit().failure = visit.visit().model = None


def _unused(table: Table) -> str:
    """An upload opens on Explore, where nothing else says that some of its columns have no part."""
    count = len(table.unused_columns)
    return f" Not clustered on: {counted(count, 'column')}." if count and not table.is_demo else ""


def show_data_messages(table: Table) -> None:
    """Say that an upload or a change has failed, or that the file of a link is not here."""
    # Each of these takes its place even when it has nothing to say, so that the page below keeps its state.
    with st.container():
        _data_messages(table)


def _data_messages(table: Table) -> None:
    if failure := visit.visit().failure:
        source = failure.recipe.source if failure.recipe else None
        if source == table.recipe.source:
            what, still = "That change was not made.", "Everything is as it was."
        else:
            what = f"{markdown_literal(source.title) if source else 'The file'} was not loaded."
            still = f"You are still looking at {markdown_literal(table.title)}."
        why = failure.message.removeprefix(f"{source.title}: ") if source else failure.message
        message, button = st.columns([7, 1], vertical_alignment="center")
        message.error(f"**{what}** {markdown_literal(why)} {still}", icon=":material/error:")
        button.button("Dismiss", on_click=visit.dismiss_failure, help="Hide this message.")
        if source and source != table.recipe.source:
            offer_as_sheet(table, source)
    elif visit.awaits_file():
        st.info(
            "**Upload your file to continue.** This link cannot restore its analysis: it holds the settings, "
            "but not the file, the column choices or the steps. A saved .lwk file holds them all, so upload "
            f"that if you have one. Until then you are looking at the {table.title} demo.",
            icon=":material/upload_file:",
        )


def offer_flip(table: Table) -> bool:
    """Ask which way round the table is, if its shape raises the question. True while that is unanswered."""
    place = st.container()
    if not table.flip_suggested:
        return False
    n_rows, n_columns = table.dataset.features.shape
    with place:
        st.warning(
            f"**Are your samples the {n_columns:,} columns?** The file has {n_rows:,} rows and "
            f"{n_columns:,} columns of numbers. Tables of this shape often have a gene or another "
            "measurement in each row. Samples are the things to be grouped.",
            icon=":material/swap_horiz:",
        )
        with st.container(horizontal=True):
            for label, samples, count in (("Yes", "columns", n_columns), ("No", "rows", n_rows)):
                st.button(
                    f"{label}, samples are {samples}",
                    key=f"samples_are_{samples}",
                    type="primary" if samples == "columns" else "secondary",
                    help=f"Group the {count:,} {samples}. You can change this on the Data page.",
                    on_click=visit.ask_to_read,
                    args=(table.recipe,),
                    kwargs={"samples": samples},
                )
    return True
