"""Choosing the label, and adding a sample sheet."""

from typing import Literal

import pandas as pd
import streamlit as st

from lwk_core.analysis.table import Table
from lwk_core.wording import counted
from lwk_ui.frame.data_picker import sheet_upload_box
from lwk_ui.frame.session import ask_for
from lwk_ui.widgets.controls import MOST_LISTED, choose, first_names, short_table
from lwk_ui.widgets.escapes import markdown_literal


def label_controls(table: Table) -> None:
    prepared, recipe = table.prepared, table.recipe

    def use_label(label: str | Literal[False]) -> None:
        ask_for(
            recipe.removing("as_features", label or "")
            .removing("ignored", label or "")
            .prepared_with(label=label)
        )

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
