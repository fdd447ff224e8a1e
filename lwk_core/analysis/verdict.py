"""Whether to believe a result, in one sentence that claims no more than was shown."""

from dataclasses import dataclass
from typing import Literal

from lwk_core.analysis.result import Result
from lwk_core.arrays import Progress
from lwk_core.trust.evidence import Evidence, weigh


@dataclass(frozen=True, eq=False)
class Verdict:
    """`sentence` opens with a few words and a colon. It may quote the user's names."""

    kind: Literal["clusters", "dependence", "none"]
    sentence: str
    too_few_samples: bool = False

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
        return Verdict("none", "With no feature left, there are no clusters to judge.")
    evidence = evidence_of(result, progress)
    return Verdict(evidence.verdict, _SENTENCES[evidence.verdict], evidence.too_few_samples)


_SENTENCES = {
    "clusters": "Separate groups: the data is thinner between them than within them.",
    "dependence": "A continuum: such segments can be useful, but their borders are a choice.",
    "none": "May be chance: shuffled columns split about as well.",
}
