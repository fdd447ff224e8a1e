"""The Objective page's contours, which web/objective.js draws and redraws during a drag."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.engine import penalty
from lwk_core.wording import number, shorten
from lwk_ui.charts.style import ACCENT, ANNOTATION_COLOURS
from lwk_ui.frame import actions, sidebar
from lwk_ui.frame.display import chart_file_stem
from lwk_ui.live import stops
from lwk_ui.live.component import mount
from lwk_ui.widgets.features import distinct_labels, pick_feature


@dataclass(frozen=True)
class TwoWeights:
    """The objective over two of `p` weights, whose features have dispersions `v1` and `v2`."""

    v1: float
    v2: float
    lam: float
    alpha: float
    beta: float
    p: int = 2
    names: tuple[str, str] = ("feature 1", "feature 2")

    @property
    def minimum(self) -> list[float]:
        return penalty.optimal_weights([self.v1, self.v2], self.lam, self.alpha, self.beta, self.p).tolist()

    @property
    def headline(self) -> str:
        dropped = [name for name, weight in zip(("first", "second"), self.minimum, strict=True) if not weight]
        if len(dropped) == 1:
            return f"The lowest point is on an axis, so the {dropped[0]} weight is exactly zero"
        if dropped:
            return "The lowest point is the corner, so both weights are exactly zero"
        return "The lowest point is off both axes, so both features keep a weight"

    @property
    def reason(self) -> str:
        if not self.lam:
            return "With λ = 0 nothing pulls a weight to zero."
        return (
            "A feature is kept when its dispersion (its variance within the clusters) is below "
            f"{number(penalty.cutoff_for(self.lam, self.alpha, self.p))}. Here {self.names[0]} has "
            f"{number(self.v1)} and {self.names[1]} has {number(self.v2)}."
        )


PAPER_FIGURE = TwoWeights(v1=1, v2=3, lam=1, alpha=0.66, beta=2)
FIRST_FREE = TwoWeights(v1=1, v2=1.5, lam=1, alpha=1, beta=2)

_DISPERSION_HELP = (
    "How much the feature varies within the clusters. Less means that it separates them better."
)
_FREE_CONTROLS = {
    "v1": ("Dispersion 1", _DISPERSION_HELP, np.arange(0.2, 5.01, 0.05)),
    "v2": ("Dispersion 2", _DISPERSION_HELP, np.arange(0.2, 5.01, 0.05)),
    "lam": (sidebar.LABELS["lam"], sidebar.HELP["lam"], np.arange(0, 6.01, 0.05)),
    "alpha": (sidebar.LABELS["alpha"], "The reward for giving features weight.", np.arange(0.1, 2.01, 0.02)),
    "beta": (sidebar.LABELS["beta"], "Higher values make the weights more alike.", np.arange(1.5, 8.01, 0.1)),
}


def pick_pair(analysis: Analysis) -> TwoWeights:
    """Two features of the current fit: at first the strongest, and the weakest on offer."""
    fit, n_features = analysis.fit, analysis.problem.n_features
    pair = [
        pick_feature(analysis, "First feature", "Its weight runs across.", 0),
        pick_feature(analysis, "Second feature", "Its weight runs up.", n_features - 1),
    ]
    # A constant feature's dispersion is infinite, which JSON cannot hold.
    v1, v2 = np.minimum(
        analysis.problem.floored(fit.dispersions)[pair], 1e6 * analysis.problem.variance.max()
    ).tolist()
    first, second = (shorten(distinct_labels(analysis)[feature], 44) for feature in pair)
    return TwoWeights(v1, v2, fit.lam, fit.alpha, fit.beta, n_features, (first, second))


def fit_contours(analysis: Analysis, pair: TwoWeights) -> None:
    """Its sliders are the app's own settings. As in the sidebar, α is a multiple of the automatic one."""
    unit = analysis.automatic_alpha(pair.beta)
    alphas = {alpha / unit: alpha for alpha in stops.including(stops.alpha_stops(analysis), pair.alpha)}
    positions = {
        "lam": stops.including(stops.lam_stops(analysis), pair.lam),
        "alpha": list(alphas),
        "beta": stops.including(list(stops.BETA_STOPS), pair.beta),
    }
    controls: list[dict[str, Any]] = [
        {
            "name": name,
            "twin": name,
            "label": sidebar.LABELS[name],
            "help": sidebar.HELP[name],
            "stops": values,
        }
        for name, values in positions.items()
    ]
    controls[1]["suffix"] = " × automatic"
    units = [analysis.automatic_alpha(beta) for beta in positions["beta"]]
    controls[2]["carries"] = [{"lam": pair.lam * each / unit, "alphaUnit": each} for each in units]

    def picked(pick: dict[str, Any]) -> None:
        name, value = pick["name"], float(pick["value"])
        actions.move(name, alphas.get(value, value * unit) if name == "alpha" else value)

    # The larger weight at λ = 0 and the automatic α is 100%, so that neither slider moves the axes.
    whole = max(replace(pair, lam=0, alpha=unit).minimum)
    _mount(
        "fit",
        replace(pair, alpha=pair.alpha / unit),
        controls,
        picked,
        limit=1.4 * whole,
        whole=whole,
        alphaUnit=unit,
    )


def free_pair(preset: TwoWeights) -> TwoWeights:
    return replace(preset, **st.session_state.get("free-values", {}))


def reset_free_pair() -> None:
    st.session_state.pop("free-values", None)


def free_contours(pair: TwoWeights) -> None:
    """Its sliders leave the app's settings alone."""
    controls = [
        {"name": name, "twin": "none", "label": label, "help": hint, "stops": values.round(2).tolist()}
        for name, (label, hint, values) in _FREE_CONTROLS.items()
    ]

    def remember(pick: dict[str, Any]) -> None:
        st.session_state.setdefault("free-values", {})[pick["name"]] = float(pick["value"])

    _mount("free", pair, controls, remember, limit=0.7)


def _mount(kind: str, pair: TwoWeights, controls: list[Any], on_pick: Any, **scales: float) -> None:
    data = {
        "values": asdict(pair),
        "controls": controls,
        **scales,
        "titles": [f"Weight of {name}" for name in pair.names],
        "colours": {"contour": ACCENT, "mark": ANNOTATION_COLOURS[2]},
        "file": chart_file_stem("objective"),
    }
    mount(("dom", "save", "plot", "slider", "objective"), f"contours-{kind}", data, on_pick)
