"""A switch for every step of preparation."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from lwk_core.analysis.spec import Recipe
from lwk_core.preparation import AUTOMATIC_STEPS, Preparation
from lwk_ui.frame.session import ask_for
from lwk_ui.widgets.controls import choose, controlled

_MOST_MISSING = {
    0.1: "Over 10% missing",
    0.25: "Over 25% missing",
    0.5: "Over half missing",
    0.8: "Over 80% missing",
    1.0: "Wholly empty",
}
_OTHER_GAPS = {
    "median": "Fill with the feature's median",
    "mean": "Fill with the feature's mean",
    "low": "Fill with a low value",
    "zero": "Fill with zero",
    "drop-samples": "Drop their samples",
    "drop-features": "Drop their features",
}
_STEPS = [step for step in AUTOMATIC_STEPS if step.field != "missing"]
_FIELDS = (*(step.field for step in _STEPS), "log", "standardize", "max_missing", "missing")


def preparation_controls(recipe: Recipe, now: Preparation, place: str) -> None:
    """`now` is what was done: the user's choices in `recipe`, and the automatic ones."""

    def setter(name: str) -> Callable[[Any], None]:
        return lambda value: ask_for(recipe.prepared_with(**{name: value}))

    def switch(name: str, off: object, on: bool) -> None:
        # A step that lists columns can only be turned on by leaving it to the automatic choice.
        left_open = on and off is not False
        if left_open:
            ask_for(recipe.leaving_open(name))
        else:
            setter(name)(on or off)

    left, right = st.columns(2)
    with left:
        for name, label, hint, off in _STEPS:
            if (on := getattr(now, name) != off) or off is False or name in recipe.given:
                controlled(st.toggle, label, f"{place}_{name}", on, partial(switch, name, off), help=hint)
    with right:
        controlled(
            st.toggle,
            "Choose the steps automatically",
            f"{place}_automatic",
            recipe.automatic,
            lambda on: ask_for(replace(recipe, automatic=on)),
            help="Recognise the kind of table from its values, and do what its field would. "
            "A step that you have set stays as you set it.",
        )
        controlled(
            st.toggle,
            "Standardise",
            f"{place}_standardize",
            now.standardize,
            setter("standardize"),
            help="Give every feature the same spread. Turn this off only if all features share one unit.",
        )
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
            help="Clustering needs a number in every cell. A low value suits gaps that mean “too little”.",
        )
        if recipe.given.keys() & set(_FIELDS):
            st.button(
                "Back to the defaults",
                key=f"{place}_defaults",
                icon=":material/undo:",
                help="Undo your changes to these steps.",
                on_click=ask_for,
                args=(recipe.leaving_open(*_FIELDS),),
            )
