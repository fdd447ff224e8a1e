"""A switch for every step of preparation."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from lwk_core.preparation import Preparation
from lwk_ui.data.session import ask_to_prepare
from lwk_ui.data.table import Recipe
from lwk_ui.data.widgets import choose, controlled

_MOST_MISSING = {
    0.1: "Over 10% missing",
    0.25: "Over 25% missing",
    0.5: "Over half missing",
    0.75: "Over 75% missing",
    1.0: "Wholly empty",
}
_OTHER_GAPS = {
    "median": "Fill with the feature's median",
    "mean": "Fill with the feature's mean",
    "drop-samples": "Drop their samples",
    "drop-features": "Drop their features",
}
_SWITCHES = {
    "standardize": (
        "Standardise",
        "Give every feature the same spread, so that its units do not matter. "
        "Turn this off only if all features share one unit.",
    ),
    "equal_totals": (
        "Give samples equal totals",
        "For read counts: scale each sample to the same total, so that sequencing depth does not decide.",
    ),
    "log": (
        "Take logarithms",
        "Use log2(1 + x). It stops a few huge values from deciding the clusters, as with counts.",
    ),
    "drop_constant": (
        "Drop constant features",
        "A feature with one value throughout cannot tell samples apart. If it stays, its weight is 0.",
    ),
}


def preparation_controls(recipe: Recipe, place: str, log_suggested: bool = False) -> None:
    now = recipe.preparation

    def setter(name: str) -> Callable[[Any], None]:
        return lambda value: ask_to_prepare(recipe, **{name: value})

    left, right = st.columns(2)
    with left:
        for name, (label, hint) in _SWITCHES.items():
            suggested = " (suggested)" if name == "log" and log_suggested else ""
            controlled(
                st.toggle, label + suggested, f"{place}_{name}", getattr(now, name), setter(name), help=hint
            )
    with right:
        choose(
            "Drop features and samples that are",
            f"{place}_max_missing",
            now.max_missing,
            setter("max_missing"),
            _MOST_MISSING,
            help="With too many gaps, a column or a row would be mostly guesswork.",
        )
        choose(
            "Other missing values",
            f"{place}_missing",
            now.missing,
            setter("missing"),
            _OTHER_GAPS,
            help="Clustering needs a number in every cell.",
        )
    defaults = {name: getattr(Preparation, name) for name in (*_SWITCHES, "max_missing", "missing")}
    if any(getattr(now, name) != value for name, value in defaults.items()):
        st.button(
            "Back to the defaults",
            key=f"{place}_defaults",
            icon=":material/undo:",
            help="Undo your changes to these steps.",
            on_click=partial(ask_to_prepare, recipe, **defaults),
        )
