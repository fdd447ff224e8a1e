"""How often the whole automatic answer is believed, on tables whose truth is known.

python -m benchmarks.trust [--tables 40] [--seed 0] [KIND ...]
"""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.corpus import corpus
from benchmarks.designs import planted
from benchmarks.groupless import KINDS, shuffled_table
from lwk_core import analyze
from lwk_core.arrays import Floats, Labels
from lwk_core.datasets import make_example1
from lwk_core.metrics import ari

GOOD_ARI = 0.8
SHUFFLED, PLANTED, EXAMPLE = "The corpus, columns shuffled", "Planted designs", "Example 1"
GOOD = f"Corpus sets answered with ARI ≥ {GOOD_ARI}"


class Outcome(NamedTuple):
    verdict: str
    cautioned: bool
    ari: float

    @property
    def plain_pass(self) -> bool:
        return self.verdict == "clusters" and not self.cautioned


def outcome(table: Floats | pd.DataFrame, classes: Labels | None = None) -> Outcome:
    frame = table if isinstance(table, pd.DataFrame) else pd.DataFrame(table).add_prefix("x")
    found = analyze(frame, samples="rows")
    agreement = np.nan if classes is None else ari(classes[found.table.prepared.rows], found.labels)
    return Outcome(found.verdict, bool(found.cautions), agreement)


def simulated(kind: str, count: int, seed: int) -> list[Outcome]:
    place = list(KINDS).index(kind)
    return [outcome(KINDS[kind](np.random.default_rng([seed, place, each]))) for each in range(count)]


def shuffled_corpus(count: int, seed: int) -> list[Outcome]:
    return [outcome(shuffled_table(each.table, np.random.default_rng(seed))) for each in corpus()]


def planted_designs(count: int, seed: int) -> list[Outcome]:
    first = 1000 * (seed + 1)
    return [outcome(planted(each).X) for each in range(first, first + count)]


def examples(count: int, seed: int) -> list[Outcome]:
    return [outcome(make_example1(random_state=1000 * (seed + 1) + each).X) for each in range(count)]


def good_answers(count: int, seed: int) -> list[Outcome]:
    outcomes = (outcome(each.table, each.classes) for each in corpus())
    return [each for each in outcomes if each.ari >= GOOD_ARI]


Trial = Callable[[int, int], list[Outcome]]
WITHOUT_GROUPS: dict[str, Trial] = {kind: partial(simulated, kind) for kind in KINDS} | {
    SHUFFLED: shuffled_corpus
}
WITH_GROUPS: dict[str, Trial] = {PLANTED: planted_designs, EXAMPLE: examples, GOOD: good_answers}


def print_row(title: str, outcomes: Sequence[Outcome]) -> None:
    verdicts, passes = [each.verdict for each in outcomes], sum(each.plain_pass for each in outcomes)
    counts = " | ".join(str(verdicts.count(verdict)) for verdict in ("clusters", "dependence", "none"))
    cautioned, share = sum(each.cautioned for each in outcomes), passes / max(len(outcomes), 1)
    print(f"| {title} | {len(outcomes)} | {counts} | {cautioned} | {passes} ({share:.0%}) |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=[""], help="only the rows whose titles hold these words")
    parser.add_argument("--tables", type=int, default=40, help="of each simulated kind")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    for heading, trials in (("Without groups", WITHOUT_GROUPS), ("With groups", WITH_GROUPS)):
        print(f"\n| {heading} | Tables | clusters | dependence | none | With a caution | Plain passes |")
        print("|---" * 7 + "|")
        together: list[Outcome] = []
        for title, trial in trials.items():
            if any(word in title for word in given.kinds):
                print_row(title, outcomes := trial(given.tables, given.seed))
                together += outcomes
        if trials is WITHOUT_GROUPS:
            print_row("**All**", together)


if __name__ == "__main__":
    main()
