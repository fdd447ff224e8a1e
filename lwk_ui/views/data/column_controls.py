"""Moving columns between features and annotations, and choosing the label."""

from collections.abc import Callable
from typing import Literal

import pandas as pd
import streamlit as st

from lwk_core.analysis.table import Table
from lwk_core.preparation.roles import SET_ASIDE
from lwk_core.wording import counted
from lwk_ui.frame.data_picker import sheet_upload_box
from lwk_ui.frame.session import ask_for
from lwk_ui.widgets.controls import MOST_LISTED, choose, first_names, short_table
from lwk_ui.widgets.escapes import markdown_literal


def column_controls(table: Table) -> None:
    prepared, recipe = table.prepared, table.recipe
    unused = table.unused_columns
    # Columns dropped for gaps or for being constant come back through the step that dropped them.
    movable = [name for name in unused if name not in prepared.left_out or unused[name] in SET_ASIDE]
    search = st.text_input(
        "Find columns",
        key="column_search",
        placeholder="Part of a name",
        icon=":material/search:",
        help="Narrows the lists below, and lets you move everything that matches at once.",
    )

    def matching(names: list[str] | tuple[str, ...]) -> list[str]:
        wanted = search.strip().casefold()
        return [name for name in names if wanted in name.casefold()]

    left, right = st.columns(2)
    with left:
        _mover(
            f"Features: {len(prepared.feature_names):,} clustered on",
            "Set aside",
            "Make them annotations: they describe the samples, and do not shape the clusters.",
            matching(prepared.feature_names),
            bool(search),
            lambda names: ask_for(recipe.setting_aside(*names)),
        )
    with right:
        _mover(
            f"Others: {len(unused):,} not clustered on",
            "Use as features",
            "Cluster on them. Text counts as categories, and dates become days.",
            matching(movable),
            bool(search),
            lambda names: ask_for(recipe.clustering_on(*names)),
        )
    if shown := matching(list(unused)):
        listed = shown[:MOST_LISTED]
        reasons = pd.DataFrame({"Not clustered on": listed, "Why": [unused[name] for name in listed]})
        short_table(reasons, hide_index=True)
        _say_if_cut(len(shown))
    if recipe.given.keys() & {"as_features", "as_annotations"}:
        st.button(
            "Undo all moves",
            icon=":material/undo:",
            help="Put every column back where it started.",
            on_click=lambda: ask_for(recipe.leaving_open("as_features", "as_annotations")),
        )


def _mover(
    title: str, action: str, hint: str, names: list[str], searched: bool, move: Callable[[list[str]], None]
) -> None:
    key = f"move_{action}"

    def move_and_clear(moved: list[str]) -> None:
        move(moved)
        st.session_state[key] = []

    # What was picked under an earlier search stays picked.
    earlier = st.session_state.get(key, [])
    picked = st.multiselect(
        title,
        list(dict.fromkeys([*names[:MOST_LISTED], *earlier])),
        key=key,
        placeholder="Choose columns",
        help=f"Choose some, then press “{action}”.",
    )
    with st.container(horizontal=True):
        st.button(action, help=hint, disabled=not picked, on_click=move_and_clear, args=(picked,))
        if searched and names:
            label = f"{action}: {'the one' if len(names) == 1 else f'all {len(names):,}'} found"
            st.button(label, help=hint, on_click=move_and_clear, args=(names,))
    _say_if_cut(len(names))


def _say_if_cut(count: int) -> None:
    if count > MOST_LISTED:
        st.caption(f"Lists the first {MOST_LISTED} of {count:,}. “Find columns” reaches the rest.")


def label_controls(table: Table) -> None:
    prepared, recipe = table.prepared, table.recipe

    def use_label(label: str | Literal[False]) -> None:
        ask_for(recipe.removing("as_features", label or "").prepared_with(label=label))

    st.caption(
        "If you know the true groups, the app scores its clusters against them. They never shape a result."
    )
    left, right = st.columns(2)
    with left:
        columns = [*prepared.annotations.columns, *prepared.feature_names]
        choose(
            "Label column",
            "label_column",
            prepared.label or False,
            use_label,
            {False: "No label", **first_names(columns)},
            accept_new_options=len(columns) > MOST_LISTED,
            help="The column with each sample's known group. If yours is not listed, type its name.",
        )
        if table.classes is not None:
            sizes = table.classes.value_counts()
            short_table(pd.DataFrame({"Class": sizes.index, "Samples": sizes.to_numpy()}), hide_index=True)
            if unlabelled := int(table.classes.isna().sum()):
                st.caption(f"No label for {counted(unlabelled, 'sample')}.")
    with right:
        sheet_upload_box(table, "page")
        if recipe.sheet:
            st.button(
                f"Remove {markdown_literal(recipe.sheet.title)}",
                icon=":material/close:",
                help="Take this file's columns away again.",
                on_click=ask_for,
                args=(recipe.with_sheet(None, table.dataset),),
            )
