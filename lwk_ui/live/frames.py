"""What the browser needs in order to draw Explore at any stop of λ. No Streamlit here."""

import base64
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from lwk_core.arrays import Floats, Progress
from lwk_core.fitting import Fit, fits_along
from lwk_ui.cache import ANSWERS
from lwk_ui.charts.path import representative_features
from lwk_ui.charts.style import COLOURS, MUTED, RISING, drawn_rows
from lwk_ui.finding import keep_rule, kept_of
from lwk_ui.projection import spread_if_flat, steady_plane
from lwk_ui.result import Result, build_result, rank_features
from lwk_ui.stops import is_big, lam_stops
from lwk_ui.text import number, shorten

Json = dict[str, Any]

_BARS, _LINES = 12, 30


@dataclass(frozen=True)
class Film:
    """One frame for each of `lam_stops`, and some features' weights along them, at the automatic α."""

    frames: list[Json]
    lines: list[Json]


def frame_of(result: Result, fit: Fit) -> Json:
    problem, n_kept = result.problem, int(fit.kept.sum())
    top = rank_features(fit, _BARS)
    points, titles = spread_if_flat(steady_plane(result, fit))
    return {
        "nKept": n_kept,
        "kept": f"{kept_of(n_kept, problem.n_features)}: {keep_rule(problem, fit)}",
        "labels": _packed(fit.labels[drawn_rows(problem.n_samples)], "i1"),
        "sizes": np.bincount(fit.labels[fit.labels >= 0], minlength=result.settings.k).tolist(),
        "plane": {"points": _packed_points(points), "titles": titles if n_kept else ("", "")},
        "top": top.tolist(),
        "weights": fit.weights[top].tolist(),
        "highestIn": fit.centres[:, top].argmax(axis=0).tolist(),
    }


def film_of(result: Result, progress: Progress) -> Film:
    """It serves every α, and every visitor with the same data."""
    key = ("film", result.start_key, result.fit.beta)
    if (film := ANSWERS.get(key)) is None:
        film = _fit_film(build_result(result.table, replace(result.settings, lam=None, alpha=None)), progress)
        ANSWERS.put(key, film)
    return film


def weight_scale(result: Result) -> float:
    """What turns the film's weights into those at the result's α."""
    alpha, beta = result.fit.alpha, result.fit.beta
    exponent = (np.log(alpha) - np.log(result.automatic_alpha(beta))) / (beta - 1)
    # JSON cannot hold the infinity that an absurd α would give.
    return float(np.exp(min(exponent, 700)))


def _fit_film(result: Result, progress: Progress) -> Film:
    lams, per_batch = lam_stops(result), 2 if is_big(result) else 15
    frames, weights = [], []
    for first in range(0, len(lams), per_batch):
        progress(first, len(lams))
        batch = lams[first : first + per_batch]
        for fit in fits_along(
            result.problem,
            result.start,
            batch,
            result.fit.alpha,
            result.fit.beta,
            n_clusters=result.settings.k,
        ):
            frames.append(frame_of(result, fit))
            weights.append(fit.weights)
    path = np.array(weights)
    lines = [
        {"feature": feature, "weights": [float(f"{weight:.3g}") for weight in path[:, feature]]}
        for feature in representative_features(path, _LINES).tolist()
    ]
    return Film(frames, lines)


def feature_plane(result: Result, across: int, up: int) -> Json:
    """The drawn samples on two features, in the data's own units."""
    prepared = result.table.prepared
    points = prepared.matrix[drawn_rows(len(prepared.matrix))[:, None], [across, up]]
    unit = " (log₂)" if result.table.recipe.preparation.log else ""
    return {
        "points": _packed_points(points),
        "titles": [shorten(prepared.feature_names[feature], 45) + unit for feature in (across, up)],
        "ranges": [[column.min(), column.max()] for column in points.T],
    }


def colouring(column: pd.Series) -> Json:
    """Colours for the drawn samples: an annotation's commonest values, or ranges if it holds many numbers."""
    values = column.iloc[drawn_rows(len(column))]
    numbers = pd.to_numeric(values, errors="coerce").replace([np.inf, -np.inf], np.nan)
    palette: tuple[str, ...] = COLOURS
    if numbers.nunique() > len(COLOURS) and numbers.count() == values.count():
        codes = pd.qcut(numbers.rank(), len(RISING), labels=False, duplicates="drop").fillna(-1).to_numpy(int)
        spans = numbers.groupby(codes).agg(["min", "max"]).drop(index=-1, errors="ignore")
        names = [f"{number(low)} to {number(high)}" for low, high in spans.to_numpy()]
        codes, palette = spans.index.get_indexer(pd.Index(codes)), RISING
    else:
        common = values.value_counts().index[: len(COLOURS)].sort_values()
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
