"""The core's answers about a result, each worked out once. No Streamlit here."""

from lwk_core.arrays import Progress
from lwk_core.search.findings import Search
from lwk_core.trust.count import KSuggestion, suggestion_for
from lwk_core.trust.groupings import Grouping, alternative_groupings
from lwk_core.trust.resampling import Stability, stability_of
from lwk_core.trust.structure import StructureTest, structure_of
from lwk_ui.cache import ANSWERS
from lwk_ui.data.table import Table
from lwk_ui.result import Result, problem_of

KS = range(2, 9)
N_RESAMPLES = 30


def search_key(result: Result) -> tuple[str, int, int]:
    """All that the automatic search depends on: no slider changes it, nor does adopting a grouping."""
    return (result.table.matrix_key, result.settings.k, result.settings.seed)


def structure_test_of(result: Result, progress: Progress | None = None) -> StructureTest:
    k, seed = result.settings.k, result.settings.seed
    return ANSWERS.remember(
        ("structure", *search_key(result)),
        lambda: structure_of(Search(result.problem, seed), k, progress=progress),
    )


def suggestion_of(table: Table, seed: int, progress: Progress | None = None) -> KSuggestion:
    return ANSWERS.remember(
        ("suggested k", table.matrix_key, seed),
        lambda: suggestion_for(Search(problem_of(table), seed), KS, progress=progress),
    )


def resampling_of(result: Result, progress: Progress | None = None) -> Stability:
    """Needs a kept feature."""
    seed = result.settings.seed
    return ANSWERS.remember(
        ("stability", result.key, seed),
        lambda: stability_of(result.problem, result.fit, seed, N_RESAMPLES, progress=progress),
    )


def groupings_of(result: Result, progress: Progress | None = None) -> list[Grouping]:
    k, seed = result.settings.k, result.settings.seed
    return ANSWERS.remember(
        ("groupings", *search_key(result)),
        lambda: alternative_groupings(Search(result.problem, seed), k, progress=progress),
    )
