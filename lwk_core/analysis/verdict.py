"""Whether to believe a result, in a sentence or two that claim no more than was shown."""

from collections.abc import Sequence
from dataclasses import dataclass

from lwk_core.analysis.result import Result
from lwk_core.arrays import Progress
from lwk_core.trust.evidence import ENOUGH_SAMPLES, Evidence, Kind, weigh
from lwk_core.wording import listed, quote

_MOST_MERGES_NAMED = 3


@dataclass(frozen=True, eq=False)
class Verdict:
    """`sentence` opens with a few words and a colon. It may quote the user's names."""

    kind: Kind
    sentence: str
    too_few_samples: bool = False
    stepped: bool = False

    @property
    def dismissed(self) -> bool:
        """The test could have told these clusters from chance, and did not."""
        return self.kind == "none" and not self.too_few_samples


def evidence_of(result: Result, progress: Progress | None = None) -> Evidence:
    """Needs a kept feature."""
    key = ("evidence", result.key, result.settings.seed)
    return result.remember(key, lambda: weigh(result.search, result.labels, result.shares, progress))


def verdict_of(result: Result, progress: Progress | None = None) -> Verdict:
    if not result.n_kept:
        return Verdict("none", "Nothing to judge: with no feature left, there are no clusters.")
    evidence = evidence_of(result, progress)
    return Verdict(evidence.verdict, _sentence(result, evidence), evidence.too_few_samples, evidence.stepped)


def cluster_names(result: Result, labels: Sequence[int]) -> str:
    """Such as "clusters 1 and 3", or the user's names for them."""
    named = dict(result.settings.names)
    if any(label in named for label in labels):
        return listed(quote(named[label]) if label in named else f"cluster {label + 1}" for label in labels)
    return f"cluster{'s' * (len(labels) > 1)} {listed(str(label + 1) for label in labels)}"


def _sentence(result: Result, evidence: Evidence) -> str:
    if evidence.verdict == "clusters":
        return _separate(result, evidence)
    if evidence.n_samples < ENOUGH_SAMPLES:
        return "Cannot be tested: these may be separate groups, but showing it would take more samples."
    if evidence.verdict == "none":
        return "May be chance: columns that have nothing to do with each other can be split as well."
    if evidence.too_few_samples:
        return (
            f"No sure valley: the features move together, but {evidence.n_samples} samples cannot tell "
            "separate groups from segments of a continuum."
        )
    opening = "Only steps of a category or scale" if evidence.stepped else "A continuum"
    return f"{opening}: no valley parts these segments. They can be useful, but their borders are a choice."


def _separate(result: Result, evidence: Evidence) -> str:
    merged = [group for group in evidence.groups if group[1:]]
    if not merged:
        return "Separate groups: the data is thinner between the clusters than within them."
    opening = f"{len(evidence.groups)} separate groups"
    if len(merged) > _MOST_MERGES_NAMED:
        return (
            f"{opening}: the data is thinner between them, but {len(merged)} of them hold several clusters."
        )
    first, *others = (cluster_names(result, group) for group in merged)
    merges = f"{first} may merge" + "".join(f", as may {names}" for names in others)
    if alone := [group[0] for group in evidence.groups if not group[1:]]:
        return (
            f"{opening}: {cluster_names(result, alone)} stand{'s' * (len(alone) == 1)} apart, but {merges}."
        )
    return f"{opening}: the data is thinner between them, but {merges}."
