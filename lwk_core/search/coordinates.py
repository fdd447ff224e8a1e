"""The distances under which the search looks at the samples. No single one suits every table."""

from collections.abc import Iterator

import numpy as np

from lwk_core.arrays import Floats, Mask
from lwk_core.engine.problem import Problem
from lwk_core.search.support import SupportGauge

_MANY_FEATURES = 50
_UNIT_RANGE = 10  # the ninth decile of the spreads, over their median
_FEWEST_VARIABLE, _MOST_VARIABLE = 30, 500
_NEIGHBOURLY = 0.7  # the median correlation of adjacent columns
_FEWEST_FOR_ANGLES = 5
_RIDGE = 0.05
_LIKE_SPREADS = 4  # the largest spread, over the smallest


def coordinates(sample: Problem, gauge: SupportGauge, relevance: Floats, is_sparse: bool) -> Iterator[Floats]:
    """The centred features (·, n) of each view."""
    spread = sample.scale * sample.features.std(axis=1)
    if not is_sparse and _share_a_unit(sample, spread):
        tamed = gauge.problem.features
        if not _is_a_signal(tamed):
            count = np.clip(gauge.n_tested // 10, _FEWEST_VARIABLE, _MOST_VARIABLE)
            tamed = tamed[np.argsort(-spread * (gauge.problem.variance > 0), kind="stable")[:count]]
        yield from (sample.supplied().T, tamed, _directions(tamed - tamed.mean(axis=0)))
        return
    tamed, by_row = _without_lone_values(gauge), sample.indicators.spread(relevance)
    relevant = by_row > 0
    if is_sparse:
        yield from (tamed[relevant] * np.sqrt(by_row[relevant, None]), tamed[relevant])
        return
    measured = ~sample.indicators.spread(gauge.few_valued) & (spread > 0)
    untamed = tamed.copy()
    untamed[measured] = sample.features[measured] * (sample.scale[measured] / spread[measured])[:, None]
    sizes = _relative_sizes(spread, measured)[:, None]
    yield untamed * sizes
    tamed = tamed * sizes
    yield _directions(tamed) if sample.n_features >= _FEWEST_FOR_ANGLES else tamed
    yield tamed[relevant] * np.sqrt(by_row[relevant, None])


def _relative_sizes(spread: Floats, measured: Mask) -> Floats:
    """Measurements of much the same spread may well share a unit, and then keep their proportions."""
    sizes = np.ones(len(spread))
    if measured.any() and spread[measured].max() <= _LIKE_SPREADS * spread[measured].min():
        sizes[measured] = spread[measured] / spread[measured].mean()
    return sizes


def _share_a_unit(sample: Problem, spread: Floats) -> bool:
    """Whether these look like many measurements of one kind, so that a larger spread means more."""
    if sample.categorical.any() or np.count_nonzero(spread) < _MANY_FEATURES:
        return False
    middle, high = np.quantile(spread[spread > 0], [0.5, 0.9])
    return bool(high < _UNIT_RANGE * middle)


def _is_a_signal(tamed: Floats) -> bool:
    """Whether columns follow their neighbours, as in a spectrum or an image.

    The most variable ones are then one stretch of it, and say the same thing many times.
    """
    return bool(np.median(np.vecdot(tamed[1:], tamed[:-1])) > _NEIGHBOURLY * tamed.shape[1])


def _directions(features: Floats) -> Floats:
    """Every sample at the same distance from the centre, so that only its pattern counts."""
    directions = features / np.maximum(np.linalg.norm(features, axis=0), 1e-300)
    return directions - directions.mean(axis=1, keepdims=True)


def _without_lone_values(gauge: SupportGauge) -> Floats:
    """The tamed features, with each few-valued column replaced by what the other columns predict of it.

    The gaps between its own values would otherwise pass for gaps between clusters.
    """
    tamed = gauge.problem
    features, columns = tamed.features, np.flatnonzero(gauge.few_valued & (tamed.variance > 0))
    # Among very many columns none stands out, and the others would predict anything.
    if not len(columns) or not np.count_nonzero(tamed.variance) > 1 or len(features) > tamed.n_samples / 2:
        return features
    precision = np.linalg.inv(features @ features.T / tamed.n_samples + _RIDGE * np.eye(len(features)))
    residuals, predicted = precision @ features, features.copy()
    for rows in map(tamed.rows_of, columns[:, None]):
        predicted[rows] -= np.linalg.solve(precision[np.ix_(rows, rows)], residuals[rows])
        # From a variance of R² to one of R, so that a table's measurements do not drown its categories.
        predicted[rows] /= max(predicted[rows].var(axis=1).sum(), 1e-3) ** 0.25
    return predicted
