"""Any one feature of the file: by cluster, and on the map."""

from dataclasses import replace

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.columns import column_of
from lwk_core.analysis.describe.lookup import find_features
from lwk_core.analysis.describe.projections import kept_map
from lwk_core.wording import quote, shorten
from lwk_ui.charts.sample_map import map_figure
from lwk_ui.charts.spreads import spread_figure
from lwk_ui.frame.display import show_figure
from lwk_ui.views.clusters.actions import set_aside_button
from lwk_ui.widgets.escapes import markdown_literal

_MOST_OFFERED = 200


def draw(analysis: Analysis) -> None:
    bar = st.container(horizontal=True, vertical_alignment="center")
    wanted = bar.text_input(
        "Find a feature",
        key="feature-find",
        placeholder="Find any feature",
        icon=":material/search:",
        label_visibility="collapsed",
        width=220,
    )
    found = find_features(analysis, wanted)[:_MOST_OFFERED]
    if found.empty:
        st.markdown(markdown_literal(f"No feature of the file matches {quote(wanted)}."))
        return
    name = bar.selectbox(
        "Feature",
        found.index.tolist(),
        format_func=lambda name: name if found[name] == name else f"{found[name]} ({name})",
        key=f"feature-shown-{wanted}",
        label_visibility="collapsed",
        width=260,
    )
    prepared, column, title = analysis.table.prepared, column_of(analysis.table, name), found[name]
    at = prepared.feature_names.index(name) if name in prepared.feature_names else None
    if at is not None:
        with bar:
            set_aside_button(name, "aside-feature")
            steps, hint = (
                prepared.transform,
                "After logarithms, scaling and adjusting. Off shows the file's own values.",
            )
            changed = prepared.logged[at] or steps.totals or steps.level or steps.adjustment
            if (
                changed
                and column.kind == "numbers"
                and st.toggle("As clustered", key="as-clustered", help=hint)
            ):
                column = replace(column, values=prepared.matrix[:, at])
    st.markdown(markdown_literal(_margins(analysis, name, title, at)))
    if column.kind == "identifiers" or not column.known.any():
        st.caption("It has no values that a chart could compare.")
        return
    spread, where = st.columns(2)
    with spread:
        figure = spread_figure(analysis, column, title, name_width=28)
        show_figure(figure, f"{shorten(title)} by cluster")
    with where:
        show_figure(
            map_figure(analysis, kept_map(analysis), column, title, max(340, figure.layout.height)),
            "feature on the map",
        )
    if column.kind != "categories":
        st.caption("A box holds the middle half of a cluster, and its whiskers nine tenths.")


def _margins(analysis: Analysis, name: str, title: str, at: int | None) -> str:
    if at is None:
        why = analysis.table.prepared.left_out.get(name)
        return f"{quote(title)} was not clustered on{f' ({why})' if why else ''}."
    share, problem = analysis.shares[at], analysis.problem
    explained = analysis.remember(
        ("explained", analysis.key), lambda: problem.explained(problem.dispersions(analysis.labels))
    )
    role = (
        f"It is kept, with {100 * share:.2g}% of the distance"
        if 0 < share < 0.995
        else "It alone is kept"
        if share
        else "λ drops it"
    )
    return f"The clusters explain {max(0, explained[at]):.0%} of the variance of {quote(title)}. {role}."
