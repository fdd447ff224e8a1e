"""One prepared matrix, and all that has been worked out from it. It goes with its last table."""

from collections.abc import Callable, Hashable
from typing import TypeVar
from uuid import uuid4

from lwk_core.arrays import Floats, Mask, Progress
from lwk_core.cache import BoundedCache
from lwk_core.engine.problem import Problem
from lwk_core.search.findings import Search
from lwk_core.trust.count import KSuggestion, suggestion_for

T = TypeVar("T")


class Workspace:
    def __init__(self, matrix: Floats, standardize: bool, categorical: Mask) -> None:
        self.key = uuid4().hex
        self.problem = Problem.from_matrix(matrix, standardize, categorical)
        self.answers = BoundedCache(max_bytes=150_000_000, max_entries=500)
        # A search holds several copies of a wide table, so it must not push the answers out.
        self._searches = BoundedCache(max_bytes=2**62, max_entries=1)

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        """`key` holds all that the answer depends on, besides the matrix."""
        return self.answers.remember(key, compute)

    def search(self, seed: int) -> Search:
        return self._searches.remember(seed, lambda: Search(self.problem, seed))

    def suggestion(self, seed: int, progress: Progress | None = None) -> KSuggestion:
        return self.remember(("k", seed), lambda: suggestion_for(self.search(seed), progress=progress))

    def knows_suggestion(self, seed: int) -> bool:
        return self.answers.get(("k", seed)) is not None

    def pin_suggestion(self, seed: int, suggestion: KSuggestion) -> None:
        self.answers.pin(("k", seed), suggestion)
