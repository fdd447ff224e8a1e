"""What the browser needs in order to draw Explore at any stop of λ. No Streamlit here."""

import base64
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.finding import keep_rule, kept_of
from lwk_core.analysis.maps import drawn_rows, spread_if_flat, steady_plane
from lwk_core.analysis.marks import unmarked
from lwk_core.arrays import Floats, Progress
from lwk_core.fitting import Fit, fits_along
from lwk_core.wording import number, shorten
from lwk_ui.charts.path import representative_features
from lwk_ui.charts.style import ANNOTATION_COLOURS, MUTED, RISING
from lwk_ui.live.stops import is_big, lam_stops

Json = dict[str, Any]

_BARS, _LINES = 12, 30


@dataclass(frozen=True)
class Film:
    """One frame for each of `lam_stops`, and some features' weights along them, at the automatic α."""

    frames: list[Json]
    lines: list[Json]


def frame_of(analysis: Analysis, fit: Fit) -> Json:
    problem, n_kept = analysis.problem, int(fit.kept.sum())
    top = fit.ranking[:_BARS]
    points, titles = spread_if_flat(steady_plane(analysis, fit.distance_weights))
    return {
        "nKept": n_kept,
        "kept": f"{kept_of(n_kept, problem.n_features)}: {keep_rule(problem, fit)}",
        "labels": _packed(fit.labels[drawn_rows(problem.n_samples)], "i1"),
        "sizes": np.bincount(fit.labels[fit.labels >= 0], minlength=analysis.fitted_k).tolist(),
        "plane": {"points": _packed_points(points), "titles": titles if n_kept else ("", "")},
        "top": top.tolist(),
        "weights": fit.weights[top].tolist(),
        "highestIn": fit.centres[:, top].argmax(axis=0).tolist(),
    }


def film_of(analysis: Analysis, progress: Progress) -> Film:
    """It serves every α, and every visitor with the same data."""
    key = ("film", analysis.start_key, analysis.fit.beta)
    automatic = replace(unmarked(analysis.settings), lam=None, alpha=None)
    return analysis.remember(key, lambda: _fit_film(Analysis.of(analysis.table, automatic), progress))


def weight_scale(analysis: Analysis) -> float:
    """What turns the film's weights into those at the result's α."""
    alpha, beta = analysis.fit.alpha, analysis.fit.beta
    exponent = (np.log(alpha) - np.log(analysis.automatic_alpha(beta))) / (beta - 1)
    # JSON cannot hold the infinity that an absurd α would give.
    return float(np.exp(min(exponent, 700)))


def _fit_film(analysis: Analysis, progress: Progress) -> Film:
    lams, per_batch = lam_stops(analysis), 2 if is_big(analysis.table) else 15
    frames, weights = [], []
    for first in range(0, len(lams), per_batch):
        progress(first, len(lams))
        batch = lams[first : first + per_batch]
        for fit in fits_along(
            analysis.problem,
            analysis.start,
            batch,
            analysis.fit.alpha,
            analysis.fit.beta,
            n_clusters=analysis.fitted_k,
        ):
            frames.append(frame_of(analysis, fit))
            weights.append(fit.weights)
    path = np.array(weights)
    lines = [
        {"feature": feature, "weights": [float(f"{weight:.3g}") for weight in path[:, feature]]}
        for feature in representative_features(path, _LINES).tolist()
    ]
    return Film(frames, lines)


def feature_plane(analysis: Analysis, across: int, up: int) -> Json:
    """The drawn samples on two features, in the data's own units."""
    prepared = analysis.table.prepared
    points = prepared.matrix[drawn_rows(len(prepared.matrix))[:, None], [across, up]]
    points = np.nan_to_num(points)
    return {
        "points": _packed_points(points),
        "titles": [shorten(analysis.table.feature_labels[feature], 45) for feature in (across, up)],
        "ranges": [[column.min(), column.max()] for column in points.T],
    }


def colouring(column: pd.Series) -> Json:
    """Colours for the drawn samples: an annotation's commonest values, or ranges if it holds many numbers."""
    values = column.iloc[drawn_rows(len(column))]
    numbers = pd.to_numeric(values, errors="coerce").replace([np.inf, -np.inf], np.nan)
    palette: tuple[str, ...] = ANNOTATION_COLOURS
    if numbers.nunique() > len(palette) and numbers.count() == values.count():
        codes = pd.qcut(numbers.rank(), len(RISING), labels=False, duplicates="drop").fillna(-1).to_numpy(int)
        spans = numbers.groupby(codes).agg(["min", "max"]).drop(index=-1, errors="ignore")
        names = [f"{number(low)} to {number(high)}" for low, high in spans.to_numpy()]
        codes, palette = spans.index.get_indexer(pd.Index(codes)), RISING
    else:
        common = values.value_counts().index[: len(palette)].sort_values()
        codes, names = common.get_indexer(pd.Index(values)), [shorten(name, 22) for name in common]
    groups = [
        {"name": name, "colour": colour, "shape": "circle"}
        for name, colour in zip(names, palette, strict=False)
    ]
    if (codes < 0).any():
        codes = np.where(codes < 0, len(groups), codes)
        groups.append({"name": "other or missing", "colour": MUTED, "shape": "circle"})
    return {"codes": codes.tolist(), "groups": groups}


def _packed_points(points: Floats) -> str:
    """Each axis stretched over 0 to 65,535, so that every frame fills the same box."""
    span = np.ptp(points, axis=0)
    return _packed(((points - points.min(axis=0)) / np.where(span > 0, span, 1) * 65535).round(), "<u2")


def _packed(array: np.ndarray, dtype: str) -> str:
    return base64.b64encode(array.astype(dtype).tobytes()).decode()
