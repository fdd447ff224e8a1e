"""What sets each cluster apart, in the data's own units. No Streamlit here."""

from dataclasses import dataclass

import numpy as np

from lwk_ui.result import Result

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
    problem, kept = result.problem, np.flatnonzero(result.fit.kept)
    others = np.where(np.arange(len(result.sizes)) == label, 0, result.sizes)
    if not others.any() or not result.sizes[label]:
        return []
    centres = result.fit.centres[:, kept]
    means = np.array([centres[label], others @ centres / others.sum()])
    gaps = np.abs(means[0] - means[1]) / (problem.scale[kept] * np.sqrt(problem.variance[kept]))
    best = np.argsort(-gaps.round(12), kind="stable")[:most]
    best = best[gaps[best] >= min(_NOTABLE_GAP, gaps.max())]
    if result.table.recipe.preparation.log:
        means = np.sign(means) * (np.exp2(np.abs(means)) - 1)
    return [Trait(name, *means[:, at]) for name, at in zip(result.names(kept[best]), best, strict=True)]
