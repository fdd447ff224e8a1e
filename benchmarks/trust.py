"""How often the structure test and the suggested k are right, on data whose answer is known.

python -m benchmarks.trust
"""

from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.designs import planted
from lwk_core import structure_test, suggest_k
from lwk_core.arrays import Floats
from lwk_core.datasets import NOISES, make_cloud, make_example1, make_planted

N_WITHOUT_CLUSTERS = 40
N_WITH_CLUSTERS = 10
N_FOR_K = 80
SHAPES = ((40, 200), (100, 50), (60, 8))


def noise(kind: str, seed: int) -> Floats:
    return make_planted(*SHAPES[seed % 3], 0, noise=kind, mixed_units=seed % 2 == 0, random_state=seed).X


def cloud(seed: int) -> Floats:
    return make_cloud(*SHAPES[seed % 3], random_state=seed).X


def verdicts(title: str, make: Callable[[int], Floats], count: int, k: int | str | None = None) -> None:
    """`k` is a number, "suggested", or None for 2 to 4 in turn."""
    tests = []
    for seed in range(count):
        X = make(seed)
        n_clusters = suggest_k(X).best if isinstance(k, str) else k or 2 + seed // 3 % 3
        tests.append(structure_test(X, n_clusters, random_state=seed))
    said = Counter(test.verdict for test in tests)
    alarms = sum(test.p_value <= test.level for test in tests)
    cells = (title, count, alarms, said["clusters"], said["dependence"], said["none"])
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    print("| Data | Tables | `p_value` ≤ 0.05 | clusters | dependence | none |\n|---|---|---|---|---|---|")
    for kind in NOISES:
        verdicts(f"Noise, {kind}", partial(noise, kind), N_WITHOUT_CLUSTERS)
    verdicts("Noise, normal, at the suggested k", partial(noise, "normal"), N_WITHOUT_CLUSTERS, "suggested")
    verdicts("One Gaussian cloud", cloud, N_WITHOUT_CLUSTERS)
    verdicts("One log-normal cloud", lambda seed: np.exp(cloud(seed) / 2), N_WITHOUT_CLUSTERS)
    verdicts("Example 1", lambda seed: make_example1(random_state=seed).X, N_WITH_CLUSTERS, 4)
    verdicts(
        "Planted, 6 of 200 features, 2 s.d. apart",
        lambda seed: make_planted(100, 200, 6, separation=2, random_state=seed).X,
        N_WITH_CLUSTERS,
        3,
    )
    designs = (planted(seed, range(2, 7), least_separation=3) for seed in range(N_FOR_K))
    found = sum(suggest_k(X).best == labels.max() + 1 for X, labels, _ in designs)
    print(f"\nsuggest_k found the planted k in {found} of {N_FOR_K} designs.")


if __name__ == "__main__":
    main()
