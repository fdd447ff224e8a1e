"""Beside the map: the feature or annotation that colours it, by cluster."""

from dataclasses import replace

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.columns import Column, column_of
from lwk_core.analysis.describe.lookup import find_features
from lwk_core.analysis.result import relative_weights
from lwk_core.wording import percent, quote, shorten
from lwk_ui.charts.spreads import spread_figure
from lwk_ui.frame.display import show_figure
from lwk_ui.views.clusters.actions import set_aside_button
from lwk_ui.widgets.escapes import markdown_literal

_MOST_OFFERED = 200


def pick_colouring(analysis: Analysis) -> tuple[str, str] | None:
    """A column's identifier and readable name. A search reaches any of them, and picks its best match."""
    wanted = st.text_input(
        "Find a feature",
        key="feature-find",
        placeholder="Find any column",
        icon=":material/search:",
        label_visibility="collapsed",
        width=190,
    )
    annotations = [
        name for name in analysis.associations().index if wanted.strip().casefold() in name.casefold()
    ]
    features = find_features(analysis, wanted)[:_MOST_OFFERED].to_dict()
    described = {name: name for name in annotations[:_MOST_OFFERED]}
    found = features | described if wanted else described | features
    name = st.selectbox(
        "Colour by",
        list(found),
        0 if wanted else None,
        format_func=lambda name: name if found[name] == name else f"{found[name]} ({name})",
        key=f"map-colour-{wanted}",
        placeholder="Colour by…" if found else "No column matches",
        label_visibility="collapsed",
        width=220,
    )
    return None if name is None else (name, found[name])


def draw_by_cluster(analysis: Analysis, name: str, title: str) -> Column | None:
    """Returns the values as they are drawn, or None if there are none to draw."""
    prepared, column = analysis.table.prepared, column_of(analysis.table, name)
    at = prepared.feature_names.index(name) if name in prepared.feature_names else None
    st.markdown(markdown_literal(_margins(analysis, name, title, at)))
    if column.kind == "identifiers" or not column.known.any():
        st.caption("It has no values that a chart could compare.")
        return None
    chart = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        if at is not None:
            set_aside_button(name, "aside-feature")
            steps = prepared.transform
            hint = "After logarithms, scaling and adjusting. Off shows the file's own values."
            changed = prepared.logged[at] or steps.totals or steps.level or steps.adjustment
            if (
                changed
                and column.kind == "numbers"
                and st.toggle("As clustered", key="as-clustered", help=hint)
            ):
                column = replace(column, values=prepared.matrix[:, at], answers={})
        if column.kind != "categories":
            st.caption("A box holds the middle half of a cluster, and its whiskers nine tenths.")
    with chart:
        show_figure(spread_figure(analysis, column, title, name_width=34), f"{shorten(title)} by cluster")
    return column


def _margins(analysis: Analysis, name: str, title: str, at: int | None) -> str:
    if at is None:
        why = analysis.table.prepared.left_out.get(name)
        return f"{quote(title)} was not clustered on{f' ({why})' if why else ''}."
    share, problem = analysis.shares[at], analysis.problem
    explained = analysis.remember(
        ("explained", analysis.key), lambda: problem.explained(problem.dispersions(analysis.labels))
    )
    weight = relative_weights(analysis.fit.weights)[at]
    role = (
        f"Its weight is {percent(weight)} of the largest"
        if weight
        else "A split uses it"
        if share
        else "λ drops it"
    )
    return f"The clusters explain {max(0, explained[at]):.0%} of the variance of {quote(title)}. {role}."
