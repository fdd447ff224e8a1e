"""The sidebar's settings. The widgets only mirror what `state` holds."""

from collections.abc import Callable
from typing import Any
from weakref import ref

import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.finding import keep_rule, kept_of
from lwk_core.trust.count import KSuggestion
from lwk_core.wording import number
from lwk_ui.frame import state
from lwk_ui.frame.background import show_progress
from lwk_ui.frame.job import Job
from lwk_ui.frame.visit import current_work, visit
from lwk_ui.links import MAX_CLUSTERS, MAX_SEED, exact, parse_setting
from lwk_ui.live import stops
from lwk_ui.widgets.escapes import markdown_literal

LABELS = {"lam": "Sparsity λ", "alpha": "Weight reward α", "beta": "Evenness β"}
HELP = {
    "lam": "Further right, a feature must separate the clusters better to be kept, so fewer are.",
    "alpha": "The reward for giving features weight. It pulls against λ: further right, more features are "
    "kept. Moving it holds λ still.",
    "beta": "Further left, the best features take most of the weight. Further right, the kept features count "
    "about equally. λ and α move along with it, so that about as many are kept.",
}
_SYMBOLS = {"lam": "λ", "alpha": "α"}


def draw_k(search: Job[KSuggestion] | None) -> None:
    """Until the `search` for a suggestion ends the box is empty, so that any k typed in it is a change."""
    work = current_work()
    suggestion = search.value if search and not work.awaits_k else None
    st.number_input(
        "Clusters k",
        min_value=2,
        max_value=MAX_CLUSTERS,
        placeholder=f"{state.FIRST_LOOK_K} for now",
        help="How many groups to split the samples into. Empty the box to let the data choose.",
        **_mirror(
            "k", suggestion.best if suggestion else work.settings.k, lambda k: state.change_settings(k=k)
        ),
    )
    if suggestion:
        st.caption("Suggested by the data.")
    elif search and search.error:
        st.caption(markdown_literal(f"No k could be suggested. {search.error}"))
    elif search:
        show_progress(search, "Choosing k")
    if work.before_adoption or work.settings.start:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(f"Using {markdown_literal(work.adopted)}.")
            st.button("Undo", on_click=state.undo_adoption, help="Go back to the settings you had before.")


def draw_sliders(analysis: Analysis) -> None:
    fit = analysis.fit
    # web/slider.js finds the sliders by these keys, to follow them during a drag.
    with st.container(gap=None, key="slider-lam"):
        _slider("lam", stops.lam_stops(analysis), fit.lam)
        _exact_row("lam", analysis.settings.lam, fit.lam)
    st.caption(f"**Keeps {kept_of(analysis.n_kept, len(fit.weights))}**: {keep_rule(analysis.problem, fit)}.")
    with st.container(gap=None, key="slider-alpha"):
        _slider("alpha", stops.alpha_stops(analysis), fit.alpha)
        _exact_row("alpha", analysis.settings.alpha, fit.alpha)
    with st.container(key="slider-beta"):
        _slider("beta", list(stops.BETA_STOPS), fit.beta)


def draw_seed() -> None:
    st.number_input(
        "Seed",
        min_value=0,
        max_value=MAX_SEED,
        help="Fixes the random choices, so that the same seed always gives the same answer.",
        **_mirror("seed", state.current_settings().seed, lambda seed: state.change_settings(seed=seed)),
    )


def _mirror(name: str, shown: object, apply: Callable[[Any], None]) -> dict[str, Any]:
    """The arguments of a widget that shows `shown`, and calls `apply` when the user changes it.

    A browser that is behind keeps sending the values of old widgets, and Streamlit takes them for new moves.
    So a setting changed elsewhere gets a new widget, and an old one is heeded only if it has news.
    """
    versions = st.session_state.setdefault("widget_versions", {})
    if st.session_state.get(f"{name}-{versions.setdefault(name, 0)}", shown) != shown:
        versions[name] += 1
    key, work, known = f"{name}-{versions[name]}", ref(current_work()), shown

    def changed() -> None:
        nonlocal known
        value = st.session_state.get(key, known)
        if value != known and work() is current_work():
            known = value
            apply(value)

    return {"key": key, "value": shown, "on_change": changed}


def _slider(name: str, positions: list[float], value: float) -> None:
    values = stops.including(positions, value)
    # The options are text, because Streamlit takes floats less than 1e-9 apart to be equal.
    digits = next(d for d in range(4, 19) if len({f"{each:.{d}g}" for each in values}) == len(values))
    options = {f"{each:.{digits}g}": each for each in values}
    st.select_slider(
        LABELS[name],
        list(options),
        help=HELP[name],
        **_mirror(name, f"{value:.{digits}g}", lambda text: state.move(name, options.get(text, value))),
    )


def _exact_row(name: str, chosen: float | None, value: float) -> None:
    symbol = _SYMBOLS[name]

    def typed(text: str) -> None:
        try:
            state.move(name, parse_setting(name, text))
        except ValueError as wanted:
            visit().notices = [f"“{text[:40]}” was ignored: {wanted}."]

    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.text_input(
            f"Exact {symbol}",
            placeholder=f"automatic: {number(value, 4)}",
            label_visibility="collapsed",
            **_mirror(f"exact-{name}", "" if chosen is None else exact(chosen), typed),
        )
        st.button(
            "Auto",
            key=f"auto-{name}",
            disabled=chosen is None,
            on_click=state.move,
            args=(name, None),
            help=f"Let the data choose {symbol} again. For an exact {symbol}, type it in the box.",
        )
