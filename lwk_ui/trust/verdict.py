"""Whether to believe a result, in one sentence that claims no more than was shown. No Streamlit here."""

from dataclasses import dataclass

from lwk_core import metrics
from lwk_core.arrays import Labels, Progress
from lwk_core.trust.structure import StructureTest
from lwk_ui.cache import ANSWERS
from lwk_ui.result import Result, build_result
from lwk_ui.settings import Settings
from lwk_ui.text import shorten
from lwk_ui.trust.answers import structure_test_of

# Two clusters of 36 are still this alike when four samples change sides.
SAME_CLUSTERS_ARI = 0.75


@dataclass(frozen=True)
class Verdict:
    """`believed` is None where the test does not speak for the clusters. `sentence` may quote a name."""

    sentence: str
    believed: bool | None


@dataclass(frozen=True, eq=False)
class Evidence:
    """The structure test, and the automatic clusters that it is about."""

    test: StructureTest
    labels: Labels


def verdict_of(result: Result, progress: Progress | None = None) -> Verdict:
    return judge(result, evidence_for(result, progress))


def evidence_for(result: Result, progress: Progress | None = None) -> Evidence:
    """The slow part. It depends on `search_key` alone."""
    automatic = build_result(result.table, Settings(k=result.settings.k, seed=result.settings.seed))
    return Evidence(structure_test_of(result, progress), automatic.labels)


def judge(result: Result, evidence: Evidence) -> Verdict:
    if not result.n_kept:
        return Verdict("With no feature left, there are no clusters to judge.", None)
    found = evidence.test.verdict == "clusters"
    if shows_tested_clusters(result, evidence):
        return Verdict(what_was_shown(result, evidence.test), found)
    if found:
        yours = "the grouping you adopted" if result.settings.start else "the clusters at your settings"
        return Verdict(f"Not tested: the automatic grouping beats chance, but it differs from {yours}.", None)
    return Verdict(
        "May be chance: these clusters were not tested, and the automatic ones failed the test.", False
    )


def shows_tested_clusters(result: Result, evidence: Evidence) -> bool:
    return ANSWERS.remember(
        ("as tested", result.key, result.settings.k, result.settings.seed),
        lambda: metrics.ari(evidence.labels, result.labels) >= SAME_CLUSTERS_ARI,
    )


def what_was_shown(result: Result, test: StructureTest) -> str:
    """The outcome for the automatic grouping."""
    if test.verdict == "none":
        return "May be chance: the same search does about as well when every column is shuffled."
    if test.verdict == "dependence":
        return "May be one cloud: the features move together, but data without clusters splits about as well."
    if rests_on_humps(test):
        name = shorten(result.table.prepared.feature_names[test.humped_feature], 24)
        return f"More than chance: “{name}” has separate humps, which one group would rarely give."
    return "More than chance: a clearer split than in shuffled data, or in one cloud of correlated features."


def rests_on_humps(test: StructureTest) -> bool:
    return test.verdict == "clusters" and max(test.p_value, test.cloud_p_value) > test.level
