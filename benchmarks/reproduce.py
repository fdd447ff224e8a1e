"""Rebuilds the paper's tables, and rewrites them in docs/reproduction.md: python -m benchmarks.reproduce

With --sets or --runs the tables are only printed, since the page describes the full run.
"""

import argparse
import platform
import sys
from collections.abc import Sequence
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import sklearn
from joblib import Parallel, cpu_count, delayed

from benchmarks.paper_data import REAL_SETS, SYNTHETIC_SETS, load_paper_set
from benchmarks.reproduce_runs import run_once
from benchmarks.reproduce_tables import rewrite, tables

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reproduction.md"
SETS = (*REAL_SETS, *SYNTHETIC_SETS)
N_RUNS = 20


def measure(sets: Sequence[str], n_runs: int, n_jobs: int) -> pd.DataFrame:
    """The mean of each measure over seeds 0 to `n_runs` − 1, by set and method."""
    jobs = list(product(sets, range(n_runs)))
    # Processes rather than threads, so that each run has a processor clock of its own.
    finished = Parallel(n_jobs, return_as="generator", batch_size=1)(delayed(run_once)(*job) for job in jobs)
    records = []
    for (name, seed), run in zip(jobs, finished, strict=True):
        records += run
        if seed == n_runs - 1:
            print(f"{name} is done: {sets.index(name) + 1} of {len(sets)} sets", file=sys.stderr)
    return pd.DataFrame(records).groupby(["set", "method"]).mean()


def describe_machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = models[0] if models else platform.processor() or platform.machine()
    return (
        f"Measured on {processor} ({cpu_count()} cores, {platform.system()}), with Python "
        f"{platform.python_version()}, NumPy {np.__version__} and scikit-learn {sklearn.__version__}."
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS, metavar="SET", help=", ".join(SETS))
    parser.add_argument("--runs", type=int, default=N_RUNS, help="runs of each method on each set")
    parser.add_argument("--jobs", type=int, default=cpu_count(), help="runs at a time")
    options = parser.parse_args(arguments)
    if min(options.runs, options.jobs) < 1:
        parser.error("--runs and --jobs must be at least 1")
    sets = [name for name in SETS if name in options.sets]
    for name in sets:
        try:
            load_paper_set(name)
        except FileNotFoundError as missing:
            parser.error(f"{name} was not found: {missing}, or use --sets wine wdbc, which need no files")
    blocks = tables(measure(sets, options.runs, options.jobs)) | {"machine": describe_machine()}
    for name, block in blocks.items():
        print(f"## {name}\n\n{block}\n")
    if len(sets) == len(SETS) and options.runs == N_RUNS:
        PAGE.write_text(rewrite(PAGE.read_text(encoding="utf-8"), blocks), encoding="utf-8")
        print(f"Rewrote the tables in {PAGE}", file=sys.stderr)


if __name__ == "__main__":
    main()
