"""What the browser needs in order to draw Explore at any stop of λ. No Streamlit here."""

import base64
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.projections import aligned_projection, drawn_rows, spread_if_flat
from lwk_core.analysis.describe.summary import keep_rule, kept_of
from lwk_core.analysis.edits import without_edits
from lwk_core.arrays import Floats, Progress
from lwk_core.fitting import Fit, fits_along
from lwk_core.wording import shorten
from lwk_ui.charts.path import representative_features
from lwk_ui.live.stops import is_big, lam_stops

Json = dict[str, Any]

_BARS, _LINES = 12, 30


@dataclass(frozen=True)
class PathFrames:
    """One frame for each of `lam_stops`, and some features' weights along them, at the automatic α."""

    frames: list[Json]
    lines: list[Json]


def frame_of(analysis: Analysis, fit: Fit) -> Json:
    """`fit` is the analysis's own, or one that a drag passes through. Samples that stay put stay split."""
    problem, n_kept, top = analysis.problem, int(fit.kept.sum()), fit.ranking[:_BARS]
    labels = np.where(fit.labels == analysis.fit.labels, analysis.labels, fit.labels)
    shares = analysis.shares if fit is analysis.fit else fit.distance_weights
    return {
        "nKept": n_kept,
        "kept": f"{kept_of(n_kept, problem.n_features)}: {keep_rule(problem, fit)}",
        "labels": _packed(labels[drawn_rows(problem.n_samples)], "i1"),
        "sizes": np.bincount(labels[labels >= 0], minlength=analysis.k).tolist(),
        "plane": _plane(analysis, shares),
        "top": top.tolist(),
        "weights": fit.weights[top].tolist(),
        # A category is highest nowhere.
        "highestIn": np.where(problem.categorical[top], -1, fit.centres[:, top].argmax(axis=0)).tolist(),
    }


def frames_key(analysis: Analysis) -> tuple[object, ...]:
    return (analysis.start_key, analysis.fit.beta, analysis.key if analysis.divisions else None)


def path_frames(analysis: Analysis, progress: Progress) -> PathFrames:
    """It serves every α, and every visitor with the same data."""
    key = ("frames", *frames_key(analysis))
    automatic = replace(without_edits(analysis.settings), lam=None, alpha=None)
    return analysis.remember(
        key, lambda: _fit_frames(analysis, Analysis.of(analysis.table, automatic), progress)
    )


def weight_scale(analysis: Analysis) -> float:
    """What turns the frames' weights into those at the result's α."""
    alpha, beta = analysis.fit.alpha, analysis.fit.beta
    exponent = (np.log(alpha) - np.log(analysis.automatic_alpha(beta))) / (beta - 1)
    # JSON cannot hold the infinity that an absurd α would give.
    return float(np.exp(min(exponent, 700)))


def _fit_frames(analysis: Analysis, automatic: Analysis, progress: Progress) -> PathFrames:
    lams, per_batch = lam_stops(automatic), 2 if is_big(analysis.table) else 15
    problem, start, alpha, beta = analysis.problem, analysis.start, automatic.fit.alpha, automatic.fit.beta
    frames, weights = [], []
    for first in range(0, len(lams), per_batch):
        progress(first, len(lams))
        batch = lams[first : first + per_batch]
        for fit in fits_along(problem, start, batch, alpha, beta, n_clusters=analysis.fitted_k):
            frames.append(frame_of(analysis, fit))
            weights.append(fit.weights)
    path = np.array(weights)
    lines = [
        {"feature": feature, "weights": [float(f"{weight:.3g}") for weight in path[:, feature]]}
        for feature in representative_features(path, _LINES).tolist()
    ]
    return PathFrames(frames, lines)


def _plane(analysis: Analysis, shares: Floats) -> Json:
    """Two kept numbers as themselves, and otherwise the flat view that shows most of the kept features."""
    problem, prepared, kept = analysis.problem, analysis.table.prepared, np.flatnonzero(shares)
    if len(kept) == 2 and not problem.categorical[kept].any():
        points = prepared.matrix[np.ix_(drawn_rows(problem.n_samples), kept)]
        own = prepared.in_file_units(analysis.feature_names(kept)).to_numpy()[drawn_rows(problem.n_samples)]
        unchanged = ((points == own) | np.isnan(own)).all(axis=0)
        return {
            "points": _packed_points(points),
            "titles": [
                shorten(name, 40) + ("" if same else ", as prepared")
                for name, same in zip(analysis.feature_labels(kept), unchanged, strict=True)
            ],
            "ranges": [[column.min(), column.max()] for column in points.T],
        }
    plane = aligned_projection(analysis, shares)
    points, titles = spread_if_flat(plane)
    if plane[:, 1].any():
        across, up = np.minimum(plane.var(axis=0) / (shares @ problem.variance), 1)
        titles = (f"{across:.0%} of the kept features' variance", f"{up:.0%}")
    return {"points": _packed_points(points), "titles": titles if kept.size else ("", "")}


def _packed_points(points: Floats) -> str:
    """Each axis stretched over 0 to 65,535, so that every frame fills the same box."""
    span = np.ptp(points, axis=0)
    return _packed(((points - points.min(axis=0)) / np.where(span > 0, span, 1) * 65535).round(), "<u2")


def _packed(array: np.ndarray, dtype: str) -> str:
    return base64.b64encode(array.astype(dtype).tobytes()).decode()
