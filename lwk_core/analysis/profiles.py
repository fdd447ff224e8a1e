"""What sets each cluster apart, in the data's own units. No Streamlit here."""

from dataclasses import dataclass

import numpy as np

from lwk_core.analysis.result import Result

# In standard deviations. A smaller difference does not set a cluster apart.
_NOTABLE_GAP = 0.3


@dataclass(frozen=True)
class Trait:
    """A feature's mean in one cluster, and in all the other samples."""

    feature: str
    inside: float
    outside: float

    @property
    def texts(self) -> tuple[str, str]:
        """Both means, with enough digits to differ."""
        gap = abs(self.inside - self.outside)
        decimals = max(0, 1 - int(np.floor(np.log10(gap)))) if gap else 2
        form = f"z,.{decimals}f" if decimals <= 6 and gap < 1e12 else ".4g"
        return format(self.inside, form), format(self.outside, form)


def traits_of(result: Result, label: int, most: int) -> list[Trait]:
    """The kept features on which the cluster lies the most standard deviations from the other samples."""
    prepared = result.table.prepared
    kept, inside = np.flatnonzero((result.shares > 0) & ~prepared.categorical), result.labels == label
    if inside.all() or not inside.any() or not kept.size:
        return []
    scores = result.problem.features[kept] / np.sqrt(result.problem.variance[kept])[:, None]
    gaps = np.abs(scores[:, inside].mean(axis=1) - scores[:, ~inside].mean(axis=1))
    best = np.argsort(-gaps.round(12), kind="stable")[:most]
    best = kept[best[gaps[best] >= min(_NOTABLE_GAP, gaps.max())]]
    values = prepared.in_file_units(result.feature_names(best))
    return list(map(Trait, result.feature_labels(best), values[inside].mean(), values[~inside].mean()))
