"""Independent jobs on one shared input, through joblib."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from joblib import Parallel, delayed

from lwk_core.arrays import Progress

Shared = TypeVar("Shared")
Argument = TypeVar("Argument")
Outcome = TypeVar("Outcome")


def run_jobs(
    function: Callable[[Shared, Argument], Outcome],
    shared: Shared,
    arguments: Sequence[Argument],
    progress: Progress | None = None,
) -> list[Outcome]:
    """`function(shared, argument)` for each argument, in order. Each job must carry its own seed."""
    if progress:
        progress(0, len(arguments))
    outcomes = []
    with Parallel(n_jobs=-1, prefer="threads", return_as="generator", batch_size=1) as parallel:
        for outcome in parallel(delayed(function)(shared, argument) for argument in arguments):
            outcomes.append(outcome)
            if progress:
                progress(len(outcomes), len(arguments))
    return outcomes
