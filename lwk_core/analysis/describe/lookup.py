"""Finding features and samples by a part of their name."""

from collections import Counter

import numpy as np
import pandas as pd

from lwk_core.analysis.describe.traits import short_labels
from lwk_core.analysis.result import Result
from lwk_core.arrays import Labels

# Matches are ranked 0 for the whole text, 1 for its beginning, 2 for any part, and this for none.
_NO_MATCH = 3


def find_features(result: Result, wanted: str) -> pd.Series:
    """Readable names by identifier, of all the file's features and in all that it says about them.

    Whole matches come first, then beginnings; among equals, the features that the clusters explain best.
    """

    def catalogue() -> pd.DataFrame:
        dataset = result.table.prepared.dataset
        order = np.lexsort((-result.fit.explained, -result.shares))
        names = pd.Index(result.feature_names(order), dtype=str).append(dataset.features.columns).unique()
        readable = pd.Series(dataset.feature_labels, dataset.features.columns, dtype=str).reindex(names)
        own = names.to_series()
        return pd.concat(
            [readable.fillna(own), own, dataset.feature_info.reindex(names)], axis=1, ignore_index=True
        )

    table = result.remember(("catalogue", result.key, result.table.key), catalogue)
    return table[0].iloc[_matches([column for _, column in table.items()], wanted)]


def clustered_features_matching(result: Result, wanted: str) -> Labels:
    """The prepared features that `find_features` finds, as their places, the heaviest first."""
    names = pd.Index(result.feature_names(result.ranking))
    return result.ranking[names.isin(find_features(result, wanted).index)]


def find_samples(result: Result, wanted: str) -> Labels:
    """The rows whose name or any annotation holds `wanted`. Names come first, and whole matches too."""
    annotations = result.table.prepared.annotations
    named = _matches([annotations.index.to_series()], wanted)
    if len(named) == len(annotations) or not annotations.shape[1]:
        return named
    return pd.unique(np.append(named, _matches([column for _, column in annotations.items()], wanted)))


def _matches(columns: list[pd.Series], wanted: str) -> Labels:
    if not (wanted := wanted.strip().lower()):
        return np.arange(len(columns[0]))
    grades = np.full(len(columns[0]), _NO_MATCH)
    for column in columns:
        text = column.astype("string[pyarrow]").fillna("").str.lower()
        tests = text.eq(wanted), text.str.startswith(wanted), text.str.contains(wanted, regex=False)
        grades = np.minimum(grades, _NO_MATCH - sum(test.to_numpy(dtype=int) for test in tests))
    return np.argsort(grades, kind="stable")[: np.count_nonzero(grades < _NO_MATCH)]


def steady_ranking(result: Result) -> Labels:
    """The features, the heaviest under the start first. Unlike `Result.ranking`, no slider reorders it."""
    problem = result.problem

    def rank() -> Labels:
        dispersions = problem.dispersions(result.start)
        # By the floored values, as the weights go: a category that a cluster matches exactly is not first.
        return np.lexsort((dispersions, problem.floored(dispersions)))

    return result.remember(("ranking", result.start_key), rank)


def distinct_labels(result: Result) -> list[str]:
    """Every feature's short, readable name, followed by its identifier where several share it."""
    labels, names = short_labels(result), result.table.prepared.feature_names

    def tell_apart() -> list[str]:
        counts = Counter(labels)
        return [
            label if counts[label] == 1 or label == name else f"{label} ({name})"
            for label, name in zip(labels, names, strict=True)
        ]

    return result.remember(("distinct labels", result.table.key), tell_apart)
