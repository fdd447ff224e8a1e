"""The error of `LWKMeans(k).fit(X)` beside that of standardised k-means, as means over seeds.

python -m benchmarks.accuracy
"""

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from sklearn.preprocessing import scale

from benchmarks.designs import other_real_sets, planted
from benchmarks.paper_data import REAL_SETS, SYNTHETIC_SETS, PaperSet, load_paper_set
from lwk_core import LWKMeans
from lwk_core.datasets import NOISES, make_example1, make_example2
from lwk_core.jobs.parallel import run_jobs
from lwk_core.metrics import cer, selection_mcc

SEEDS = range(5)
N_PLANTED = 160

Trial = tuple[str, PaperSet, int]


def measure(_: None, trial: Trial) -> dict[str, float]:
    _name, data, seed = trial
    model = LWKMeans(data.n_clusters, random_state=seed).fit(data.X)
    plain = KMeans(data.n_clusters, n_init=10, random_state=seed).fit_predict(scale(data.X))
    return {
        "CER": cer(data.labels, model.labels_),
        "k-means": cer(data.labels, plain),
        "kept": model.get_support().sum(),
        "MCC": np.nan if data.relevant is None else selection_mcc(data.relevant, model.get_support()),
    }


def table(title: str, trials: list[Trial]) -> None:
    rows = pd.DataFrame(run_jobs(measure, None, trials)).groupby([name for name, *_ in trials], sort=False)
    means = rows.mean()
    means.loc["**Mean**"] = means.mean()
    print(f"\n| {title} | CER | k-means' CER | Features kept | MCC |\n|---|---|---|---|---|")
    for name, (ours, plain, kept, mcc) in means.iterrows():
        print(
            f"| {name} | {ours:.3f} | {plain:.3f} | {kept:,.0f} | {'' if np.isnan(mcc) else f'{mcc:.3f}'} |"
        )


def seeded(sets: dict[str, PaperSet]) -> list[Trial]:
    return [(name, data, seed) for name, data in sets.items() for seed in SEEDS]


def main() -> None:
    table("The ten paper sets", seeded({name: load_paper_set(name) for name in REAL_SETS}))
    table("Other real sets", seeded(dict(other_real_sets())))
    examples = {"Example 1": make_example1, "Example 2": make_example2}
    table(
        "The paper's simulations",
        seeded({name: load_paper_set(name) for name in SYNTHETIC_SETS})
        + [
            (name, PaperSet(*make(random_state=seed)), seed)
            for name, make in examples.items()
            for seed in SEEDS
        ],
    )
    noises = list(NOISES)
    table(
        "Planted, by noise", [(noises[seed % 4], PaperSet(*planted(seed)), seed) for seed in range(N_PLANTED)]
    )


if __name__ == "__main__":
    main()
