"""What can make clusters mislead even though they pass the test against chance."""

from collections.abc import Callable
from dataclasses import dataclass

from lwk_core.analysis.recipe import Recipe
from lwk_core.analysis.result import Result


@dataclass(frozen=True)
class Remedy:
    """One click. `change` is None for the one that asks for a sample sheet."""

    label: str
    change: Callable[[Recipe], Recipe] | None
    flag: str  # the same, as `lwk fit` takes it


@dataclass(frozen=True)
class Caution:
    kind: str
    text: str  # It may quote the user's names.
    remedies: tuple[Remedy, ...] = ()


def cautions_of(result: Result) -> list[Caution]:
    return []
