"""Marker features: those that tell each cluster from the others, and their means in the file's units."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import erf

from lwk_core.analysis.result import Result
from lwk_core.arrays import Floats, Labels
from lwk_core.blocks import blocks

# Markers listed for each cluster.
MOST_MARKERS = 25
_BLOCK_CELLS = 2_000_000
# Of a feature's variance. It keeps effects finite where a cluster has one value throughout.
_VARIANCE_FLOOR = 0.01
# A marker needs this separation, unless it is the cluster's best.
_NOTABLE = 0.2
# A dropped feature is a marker only if its effect is significant at this level, after Bonferroni.
_SIGNIFICANCE = 0.05
# A cluster is middling when at least this share of its separation is on each side.
_EACH_SIDE = 0.2

_SUM_BLOCK_CELLS = 5_000_000


@dataclass(frozen=True, eq=False)
class Marker:
    """One feature in one cluster.

    Attributes
    ----------
    feature : its place among the prepared features.
    word : "high", "low" or "middling"; of a category, the level that the cluster has more of than the rest.
    level : that level's code, or None.
    effect : the difference from all the other samples, in standard deviations (Cohen's d).
    above : (k,), how the cluster lies against each other one: from −1, wholly below, to 1, wholly above.
    separation : the mean of `apart` over the other samples. Unlike `effect`, it also sees a middle cluster.
    inside, outside : the mean in the file's units, or the level's share, in the cluster and elsewhere.
    """

    feature: int
    word: str
    level: int | None
    effect: float
    above: Floats
    separation: float
    inside: float = np.nan
    outside: float = np.nan

    @property
    def apart(self) -> Floats:
        """(k,), how well it tells the cluster from each other one: 0 not at all, 1 without overlap."""
        return np.abs(self.above)


def markers_of(result: Result) -> tuple[tuple[Marker, ...], ...]:
    """For each label, best first. A cluster with no other beside it has none."""
    return result.remember(("markers", result.key, result.table.key), lambda: _find(result))


def markers_table(result: Result) -> pd.DataFrame:
    found = [(label, marker) for label, markers in enumerate(markers_of(result)) for marker in markers]
    features = np.array([marker.feature for _, marker in found], dtype=np.intp)
    return pd.DataFrame(
        {
            "cluster": np.array([label + 1 for label, _ in found], dtype=int),
            "feature": result.table.feature_index[features],
            "name": result.feature_labels(features),
            "trait": [marker.word for _, marker in found],
            "separation": np.array([marker.separation for _, marker in found]),
            "effect": np.array([marker.effect for _, marker in found]),
            "inside": np.array([marker.inside for _, marker in found]),
            "outside": np.array([marker.outside for _, marker in found]),
            "kept": result.shares[features] > 0,
        }
    )


def _find(result: Result) -> tuple[tuple[Marker, ...], ...]:
    if np.count_nonzero(result.sizes) < 2:
        return ((),) * result.k
    problem, sizes = result.problem, result.sizes
    means, variances = _moments(problem.features[: problem.n_features], result.labels, sizes)
    floor = _VARIANCE_FLOOR * np.where(problem.variance > 0, problem.variance, 1)
    numeric = ~problem.categorical & (problem.variance > 0)
    tallies = {at: level_counts(result, at) for at in np.flatnonzero(problem.categorical).tolist()}

    def candidates(label: int) -> list[Marker]:
        others = np.where(np.arange(result.k) == label, 0, sizes) / (sizes.sum() - sizes[label])
        rest = others @ means
        rest_variance = others @ (variances + (means - rest) ** 2)
        effects = _effect(means[label] - rest, variances[label], rest_variance, floor)
        # For two Gaussians, erf(d / 2) is how much more often than not one sample lies above the other.
        signed = (
            erf(_effect(means[label] - means, variances[label], variances, floor) / 2) * (sizes > 0)[:, None]
        )
        separations = others @ np.abs(signed)
        # Among thousands of features that λ dropped, some differ by luck.
        luck = np.sqrt(
            2
            * np.log(problem.n_features / _SIGNIFICANCE)
            * (1 / sizes[label] + 1 / (sizes.sum() - sizes[label]))
        )
        eligible = np.flatnonzero(numeric & ((result.shares > 0) | (np.abs(effects) > luck)))
        order = np.lexsort((-np.abs(effects[eligible]).round(9), -separations[eligible].round(9)))
        found = [
            Marker(
                int(at),
                _word(signed[:, at], effects[at]),
                None,
                effects[at],
                signed[:, at],
                separations[at],
            )
            for at in eligible[order[: 2 * MOST_MARKERS]]
        ]
        levels = (_level_marker(result, at, counts, label, others) for at, counts in tallies.items())
        found += [each for each in levels if each and (result.shares[each.feature] or each.effect > luck)]
        return sorted(found, key=lambda each: (-round(each.separation, 9), -round(abs(each.effect), 9)))

    found = [candidates(label) if size else [] for label, size in enumerate(sizes)]
    features = np.unique([each.feature for some in found for each in some if each.level is None]).astype(int)
    sums = dict(zip(features.tolist(), np.transpose(file_sums(result, features), (2, 0, 1)), strict=True))
    return tuple(
        _notable(
            [
                each if each.level is not None else _with_means(each, label, *sums[each.feature])
                for each in some
            ]
        )
        for label, some in enumerate(found)
    )


def _with_means(marker: Marker, label: int, sums: Floats, counts: Floats) -> Marker:
    others = np.arange(len(sums)) != label
    with np.errstate(invalid="ignore"):
        return replace(
            marker, inside=sums[label] / counts[label], outside=sums[others].sum() / counts[others].sum()
        )


def _notable(markers: list[Marker]) -> tuple[Marker, ...]:
    """Scaling, logarithms or imputation can make a feature high where the file's own mean is low.

    Such a marker would contradict the numbers beside it. It stays only for want of any other, and then takes
    its word from them.
    """

    def word_by_means(marker: Marker) -> str:
        gap = marker.inside - marker.outside
        if marker.level is not None or marker.word == "middling" or np.isnan(gap):
            return marker.word
        return "high" if gap > 0 else "low" if gap < 0 else "middling"

    agreeing = [each for each in markers if word_by_means(each) == each.word]
    notable = [each for each in agreeing if each.separation >= _NOTABLE][:MOST_MARKERS] or agreeing[:1]
    return tuple(notable or [replace(each, word=word_by_means(each)) for each in markers[:1]])


def _moments(features: Floats, labels: Labels, sizes: Labels) -> tuple[Floats, Floats]:
    """Means and variances (k, p) of centred features (p, n)."""
    sums, squares = np.zeros((2, len(sizes), len(features)))
    for rows in blocks(len(labels), len(features), _BLOCK_CELLS):
        block = features[:, rows].T
        members = (labels[rows] == np.arange(len(sizes))[:, None]).astype(np.float64)
        sums += members @ block
        squares += members @ block**2
    means = sums / np.maximum(sizes, 1)[:, None]
    return means, np.maximum(squares - sums * means, 0) / np.maximum(sizes - 1, 1)[:, None]


def _effect(gap: Floats, one: Floats, other: Floats, floor: Floats | float) -> Floats:
    """Both variances count equally, so that a small cluster is not judged by the rest's spread alone."""
    return gap / np.sqrt(np.maximum((one + other) / 2, floor))


def _word(signed: Floats, effect: float) -> str:
    above, below = signed[signed > 0].sum(), -signed[signed < 0].sum()
    if min(above, below) > _EACH_SIDE * (above + below) or (above - below) * effect < 0:
        return "middling"
    return "high" if effect > 0 else "low"


def level_counts(result: Result, feature: int) -> Labels:
    """(k, levels)."""
    prepared = result.table.prepared
    codes, n_levels = result.problem.codes_of(feature), len(prepared.levels[prepared.feature_names[feature]])
    cells = (result.labels * n_levels + codes)[codes >= 0]
    return np.bincount(cells, minlength=result.k * n_levels).reshape(result.k, n_levels)


def level_names(result: Result, feature: int) -> list[str]:
    """By code. The steps of an ordered scale have the file's words back."""
    prepared = result.table.prepared
    name = prepared.feature_names[feature]
    words = {
        f"{step:.15g}": word for word, step in reversed(prepared.dataset.origin.answers.get(name, {}).items())
    }
    return [words.get(level, level) for level in prepared.levels[name]]


def _level_marker(result: Result, feature: int, counts: Labels, label: int, others: Floats) -> Marker | None:
    elsewhere = counts.sum(axis=0) - counts[label]
    if not (counts[label].any() and elsewhere.any()):
        return None
    known = counts.sum(axis=1, keepdims=True)
    shares, rest = counts / np.maximum(known, 1), elsewhere / elsewhere.sum()
    level = int((shares[label] - rest).argmax())
    here, there = shares[label, level], rest[level]
    effect = _effect(here - there, here * (1 - here), there * (1 - there), _VARIANCE_FLOOR / 4)
    above = (here - shares[:, level]) * (known[:, 0] > 0)
    word = level_names(result, feature)[level]
    return Marker(feature, word, level, float(effect), above, float(others @ np.abs(above)), here, there)


def file_means(result: Result, features: Labels) -> Floats:
    """Shape (k, len(features)), over the values that the file has. NaN for a category or an empty cluster."""
    sums, counts = file_sums(result, features)
    return np.divide(sums, counts, out=np.full_like(sums, np.nan), where=counts > 0)


def file_sums(result: Result, features: Labels) -> tuple[Floats, Floats]:
    """The sums behind `file_means`, and how many values each has."""
    prepared = result.table.prepared
    sums, counts = np.zeros((2, result.k, len(features)))
    members = (result.labels == np.arange(result.k)[:, None]).astype(np.float64)
    numeric = np.flatnonzero(~prepared.categorical[features])
    for part in blocks(len(numeric), len(result.labels), _SUM_BLOCK_CELLS):
        block = numeric[part]
        values = prepared.in_file_units(result.feature_names(features[block])).to_numpy(dtype=np.float64)
        present = ~np.isnan(values)
        sums[:, block], counts[:, block] = members @ np.where(present, values, 0), members @ present
    return sums, counts


def commonest_levels(result: Result, feature: int) -> pd.Series:
    """A categorical feature's commonest value in each cluster that has any, by label."""
    name = result.table.prepared.feature_names[feature]
    counts = pd.crosstab(result.labels, result.table.prepared.in_file_units([name])[name].to_numpy())
    return counts.idxmax(axis=1)
