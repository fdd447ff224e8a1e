"""The sidebar's settings. The widgets only mirror what the session holds."""

from collections.abc import Callable
from typing import Any
from weakref import ref

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.summary import keep_rule, kept_of
from lwk_core.search.select_k import KSuggestion
from lwk_core.wording import number
from lwk_ui.frame import actions
from lwk_ui.frame.session import current_document, session_state
from lwk_ui.frame.tasks import Task, show_progress
from lwk_ui.links import MAX_CLUSTERS, MAX_SEED, exact, parse_setting
from lwk_ui.live import stops
from lwk_ui.widgets.escapes import markdown_literal

LABELS = {"lam": "Sparsity λ", "alpha": "Weight reward α", "beta": "Evenness β"}
HELP = {
    "lam": "Further right, a feature must separate the clusters better to be kept, so fewer are.",
    "alpha": "The reward for giving features weight. It pulls against λ: further right, more features are "
    "kept. Moving it holds λ still. Its exact value is under More settings.",
    "beta": "Further left, the best features take most of the weight. Further right, the kept features count "
    "about equally. λ and α move along with it, so that about as many are kept.",
}
ALPHA_AS_MULTIPLE = f"{LABELS['alpha']} (1 is automatic)"
_SYMBOLS = {"lam": "λ", "alpha": "α"}


def draw_k(search: Task[KSuggestion] | None) -> None:
    """Until the `search` for a suggestion ends the box is empty, so that any k typed in it is a change."""
    document = current_document()
    suggestion = search.value if search and not document.awaits_k else None
    st.number_input(
        "Clusters k",
        min_value=2,
        max_value=MAX_CLUSTERS,
        placeholder=f"{actions.FIRST_LOOK_K} for now",
        help="How many groups to split the samples into. Empty the box to let the data choose.",
        **_mirror(
            "k",
            suggestion.best if suggestion else document.settings.k,
            lambda k: actions.change_settings(k=k),
        ),
    )
    if suggestion:
        st.caption("Suggested by the data.")
    elif search:
        show_progress(search, "Choosing k")
    if document.before_adoption or document.settings.start:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(f"Using {markdown_literal(document.adopted)}.")
            st.button("Undo", on_click=actions.undo_adoption, help="Go back to the settings you had before.")


def draw_sliders(analysis: Analysis) -> None:
    fit, settings = analysis.fit, analysis.settings
    _slider("lam", LABELS["lam"], stops.lam_stops(analysis), fit.lam)
    st.caption(f"**Keeps {kept_of(analysis.n_kept, len(fit.weights))}**: {keep_rule(analysis.problem, fit)}.")
    unit = analysis.automatic_alpha(fit.beta)
    _slider("alpha", ALPHA_AS_MULTIPLE, stops.alpha_stops(analysis), fit.alpha, unit)
    _slider("beta", LABELS["beta"], list(stops.BETA_STOPS), fit.beta)
    if (settings.lam, settings.alpha) != (None, None):
        st.button(
            "Back to automatic",
            type="tertiary",
            icon=":material/undo:",
            on_click=lambda: actions.change_settings(lam=None, alpha=None),
            help="Let the data choose λ and α again.",
        )


def draw_exact(analysis: Analysis) -> None:
    _exact_box("lam", analysis.settings.lam, analysis.fit.lam)
    _exact_box("alpha", analysis.settings.alpha, analysis.fit.alpha)


def draw_seed() -> None:
    st.number_input(
        "Seed",
        min_value=0,
        max_value=MAX_SEED,
        help="Fixes the random choices, so that the same seed always gives the same answer.",
        **_mirror("seed", actions.current_settings().seed, lambda seed: actions.change_settings(seed=seed)),
    )


def _mirror(name: str, shown: object, apply: Callable[[Any], None]) -> dict[str, Any]:
    """The arguments of a widget that shows `shown`, and calls `apply` when the user changes it.

    A browser that is behind keeps sending the values of old widgets, and Streamlit takes them for new moves.
    So a setting changed elsewhere gets a new widget, and an old one is heeded only if it has news.
    """
    versions = st.session_state.setdefault("widget_versions", {})
    if st.session_state.get(f"{name}-{versions.setdefault(name, 0)}", shown) != shown:
        versions[name] += 1
    key, document, known = f"{name}-{versions[name]}", ref(current_document()), shown

    def changed() -> None:
        nonlocal known
        value = st.session_state.get(key, known)
        if value != known and document() is current_document():
            known = value
            apply(value)

    return {"key": key, "value": shown, "on_change": changed}


def _slider(name: str, label: str, positions: list[float], value: float, unit: float = 1.0) -> None:
    """It shows its values in multiples of `unit`."""
    values = stops.including(positions, value)
    # The options are text, because Streamlit takes floats less than 1e-9 apart to be equal.
    digits = next(
        (d for d in range(4, 18) if len({f"{each / unit:.{d}g}" for each in values}) == len(values)), 17
    )
    options = {f"{each / unit:.{digits}g}": each for each in values}
    shown = f"{value / unit:.{digits}g}"
    # web/slider.js finds a slider by this key, and reads its text as a number, to follow it during a drag.
    with st.container(key=f"slider-{name}"):
        st.select_slider(
            label,
            list(options),
            help=HELP[name],
            **_mirror(name, shown, lambda text: actions.move(name, options.get(text, value))),
        )


def _exact_box(name: str, chosen: float | None, value: float) -> None:
    def typed(text: str) -> None:
        try:
            actions.move(name, parse_setting(name, text))
        except ValueError as wanted:
            session_state().notices = [f"“{text[:40]}” was ignored: {wanted}."]

    st.text_input(
        f"Exact {_SYMBOLS[name]}",
        placeholder=f"automatic: {number(value, 6)}",
        help="In the units of the paper's equations. Empty the box to let the data choose.",
        **_mirror(f"exact-{name}", "" if chosen is None else exact(chosen), typed),
    )
