"""The sidebar's settings. Widgets only mirror `state`: each is set before it is drawn."""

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
    st.session_state["k_box"] = None if searching else choices.settings.k
    st.number_input(
        "Clusters k",
        min_value=2,
        max_value=MAX_CLUSTERS,
        value=None,
        key="k_box",
        placeholder=f"{choices.settings.k} for now",
        on_change=lambda: state.change_settings(k=st.session_state["k_box"] or choices.settings.k),
        help="How many groups to split the samples into. The Trust page shows which numbers suit the data.",
    )
    if choices.before_adoption or choices.settings.start:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(f"Using {markdown_literal(choices.adopted)}.")
            st.button("Undo", on_click=state.undo_adoption, help="Go back to the settings you had before.")


def draw_sliders(result: Result) -> None:
    fit = result.fit
    with st.container(gap="xxsmall"):
        _slider("lam", stops.lam_stops(result), fit.lam)
        _exact_row("lam", result.settings.lam, fit.lam)
        st.caption(f"**Keeps {kept_of(result.n_kept, len(fit.weights))}**: {keep_rule(result.problem, fit)}.")
    with st.container(gap="xxsmall"):
        _slider("alpha", stops.alpha_stops(result), fit.alpha)
        _exact_row("alpha", result.settings.alpha, fit.alpha)
    _slider("beta", stops.beta_stops(result), fit.beta)


def draw_seed() -> None:
    st.session_state["seed_box"] = state.current_settings().seed
    st.number_input(
        "Seed",
        min_value=0,
        max_value=MAX_SEED,
        key="seed_box",
        on_change=lambda: state.change_settings(seed=st.session_state["seed_box"]),
        help="Fixes the random choices, so that the same seed always gives the same answer.",
    )


def slider_key(name: str) -> str:
    return f"{name}_slider"


def _slider(name: str, positions: list[float], value: float) -> None:
    key = slider_key(name)
    options = stops.including(positions, value)
    # Streamlit tells the options apart by their text.
    digits = next(d for d in range(3, 19) if len({f"{each:.{d}g}" for each in options}) == len(options))
    st.session_state[key] = value
    st.select_slider(
        LABELS[name],
        options,
        key=key,
        format_func=lambda each: f"{each:.{digits}g}",
        on_change=lambda: state.move(name, st.session_state[key]),
        help=HELP[name],
    )


def _exact_row(name: str, chosen: float | None, value: float) -> None:
    key, symbol = f"{name}_box", _SYMBOLS[name]

    def typed() -> None:
        try:
            state.move(name, parse_setting(name, st.session_state[key]))
        except ValueError as wanted:
            state.session().notices.append(f"“{st.session_state[key][:40]}” was ignored: {wanted}.")

    st.session_state[key] = "" if chosen is None else exact(chosen)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.text_input(
            f"Exact {symbol}",
            key=key,
            placeholder=f"automatic: {number(value)}",
            label_visibility="collapsed",
            on_change=typed,
        )
        st.button(
            "Auto",
            key=f"{name}_auto",
            disabled=chosen is None,
            on_click=state.move,
            args=(name, None),
            help=f"Let the data choose {symbol} again. For an exact {symbol}, type it in the box.",
        )
