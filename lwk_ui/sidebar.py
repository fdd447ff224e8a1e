"""The sidebar's settings. The widgets only mirror what `state` holds."""

import streamlit as st

from lwk_ui import state, stops
from lwk_ui.finding import keep_rule, kept_of
from lwk_ui.result import Result
from lwk_ui.settings import MAX_CLUSTERS, MAX_SEED, exact, parse_setting
from lwk_ui.text import markdown_literal, number

LABELS = {"lam": "Sparsity λ", "alpha": "Weight reward α", "beta": "Evenness β"}
HELP = {
    "lam": "Further right, a feature must separate the clusters better to be kept, so fewer are.",
    "alpha": "The reward for giving features weight. It pulls against λ: further right, more features are "
    "kept. Moving it holds λ still.",
    "beta": "Further left, the best features take most of the weight. Further right, the kept features count "
    "about equally. λ and α move along with it, so that about as many are kept.",
}
_SYMBOLS = {"lam": "λ", "alpha": "α"}


def draw_k(searching: bool) -> None:
    """While `searching` for a suggestion the box is empty, so that any k typed in it is a change."""
    choices = state.session().current
    shown = None if searching else choices.settings.k
    key = _mirror_key("k", shown)
    st.number_input(
        "Clusters k",
        min_value=2,
        max_value=MAX_CLUSTERS,
        value=shown,
        key=key,
        placeholder=f"{choices.settings.k} for now",
        on_change=lambda: state.change_settings(k=st.session_state[key] or choices.settings.k),
        help="How many groups to split the samples into. The Trust page shows which numbers suit the data.",
    )
    if choices.before_adoption or choices.settings.start:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(f"Using {markdown_literal(choices.adopted)}.")
            st.button("Undo", on_click=state.undo_adoption, help="Go back to the settings you had before.")


def draw_sliders(result: Result) -> None:
    fit = result.fit
    # web/slider.js finds the sliders by these keys, to follow them during a drag.
    with st.container(gap=None, key="slider-lam"):
        _slider("lam", stops.lam_stops(result), fit.lam)
        _exact_row("lam", result.settings.lam, fit.lam)
    st.caption(f"**Keeps {kept_of(result.n_kept, len(fit.weights))}**: {keep_rule(result.problem, fit)}.")
    with st.container(gap=None, key="slider-alpha"):
        _slider("alpha", stops.alpha_stops(result), fit.alpha)
        _exact_row("alpha", result.settings.alpha, fit.alpha)
    with st.container(key="slider-beta"):
        _slider("beta", list(stops.BETA_STOPS), fit.beta)


def draw_seed() -> None:
    seed = state.current_settings().seed
    key = _mirror_key("seed", seed)
    st.number_input(
        "Seed",
        min_value=0,
        max_value=MAX_SEED,
        value=seed,
        key=key,
        on_change=lambda: state.change_settings(seed=st.session_state[key]),
        help="Fixes the random choices, so that the same seed always gives the same answer.",
    )


def _mirror_key(name: str, value: object) -> str:
    """A key under which the widget shows `value`: its old one, unless the setting was changed elsewhere.

    Writing to the old widget would not do. A browser that is one rerun behind would send the old value back,
    and that would count as the user's next move.
    """
    versions = st.session_state.setdefault("widget_versions", {})
    if st.session_state.get(f"{name}-{versions.setdefault(name, 0)}", value) != value:
        versions[name] += 1
    return f"{name}-{versions[name]}"


def _slider(name: str, positions: list[float], value: float) -> None:
    values = stops.including(positions, value)
    # The options are text, because Streamlit takes floats less than 1e-9 apart to be equal.
    digits = next(d for d in range(4, 19) if len({f"{each:.{d}g}" for each in values}) == len(values))
    options = {f"{each:.{digits}g}": each for each in values}
    shown = f"{value:.{digits}g}"
    key = _mirror_key(name, shown)
    st.select_slider(
        LABELS[name],
        list(options),
        shown,
        key=key,
        on_change=lambda: state.move(name, options.get(st.session_state[key], value)),
        help=HELP[name],
    )


def _exact_row(name: str, chosen: float | None, value: float) -> None:
    shown = "" if chosen is None else exact(chosen)
    key, symbol = _mirror_key(f"exact-{name}", shown), _SYMBOLS[name]

    def typed() -> None:
        try:
            state.move(name, parse_setting(name, st.session_state[key]))
        except ValueError as wanted:
            state.session().notices = [f"“{st.session_state[key][:40]}” was ignored: {wanted}."]

    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.text_input(
            f"Exact {symbol}",
            shown,
            key=key,
            placeholder=f"automatic: {number(value, 4)}",
            label_visibility="collapsed",
            on_change=typed,
        )
        st.button(
            "Auto",
            key=f"auto-{name}",
            disabled=chosen is None,
            on_click=state.move,
            args=(name, None),
            help=f"Let the data choose {symbol} again. For an exact {symbol}, type it in the box.",
        )
