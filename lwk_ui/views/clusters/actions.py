"""The buttons that change the analysis. Each step joins the trail, where it can be undone.

A callback outlives its button, so these hold names and never an analysis.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.associations import adjustment_warning
from lwk_core.analysis.spec import Recipe
from lwk_core.arrays import Mask
from lwk_core.errors import InputError
from lwk_ui.frame.actions import act, compute_analysis
from lwk_ui.widgets.escapes import markdown_literal

_UNDO = "You can undo it at the top of the page."


def perform(action: Callable[[Analysis], Analysis | Recipe]) -> None:
    # If there is no fit any more, the page says why.
    with suppress(InputError):
        act(partial(action, compute_analysis()))


def action_button(
    label: str, key: str, hint: str, action: Callable[[Analysis], Analysis | Recipe], **look: Any
) -> None:
    st.button(label, key=key, help=f"{hint} {_UNDO}", on_click=perform, args=(action,), **look)


def set_aside_button(feature: str, key: str, **look: Any) -> None:
    hint = "Cluster again without this feature, and keep it as an annotation."
    action_button("Set aside", key, hint, lambda now: now.recipe.setting_aside(feature), **look)


def adjust_button(analysis: Analysis, name: str, key: str) -> None:
    """With the warning beside it, if the label would go too."""
    if name in analysis.table.preparation.adjust_for:
        st.caption("Its effect has been removed already.", width="content")
    elif not analysis.table.prepared.categorical.all():
        hint = "Remove its effect from the numeric features, as for a batch or donor, and cluster again."
        action_button(
            "Adjust for it",
            key,
            hint,
            lambda now: now.recipe.adjusting_for(name),
            icon=":material/tune:",
        )
        if warning := adjustment_warning(analysis.table, name):
            st.caption(f":orange[:material/warning:] {markdown_literal(warning)}")


def sample_buttons(analysis: Analysis, chosen: Mask, what: str, key: str) -> None:
    """Leave out the chosen samples, or all but them. `what` reads after "Left out"."""
    table_key, packed = analysis.table.key, np.packbits(chosen)

    def leaving_out(keep: bool) -> Callable[[Analysis], Recipe]:
        def recipe(now: Analysis) -> Recipe:
            if now.table.key != table_key:
                raise InputError("The samples have changed meanwhile. Choose them again.")
            samples = now.table.prepared.annotations.index
            gone = np.unpackbits(packed, count=len(samples)) != keep
            return now.recipe.leaving_out(samples[gone].tolist(), f"all but {what}" if keep else what)

        return recipe

    count = int(chosen.sum())
    idle, these = count in (0, len(chosen)), "this sample" if count == 1 else f"these {count:,} samples"
    action_button(
        "Leave out",
        f"leave-{key}",
        f"Cluster again without {these}.",
        leaving_out(False),
        icon=":material/block:",
        disabled=idle,
    )
    if count != 1:
        action_button(
            "Keep only",
            f"keep-{key}",
            f"Cluster again on {these} alone.",
            leaving_out(True),
            icon=":material/filter_alt:",
            disabled=idle,
        )
