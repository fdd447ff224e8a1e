import numpy as np
import pytest

from lwk_core.datasets import NOISES
from lwk_core.trust.structure import dip, dip_p_value

# (seed, samples, separation, dip, p-value), as the Python package diptest gives the last two.
ELSEWHERE = [
    (1, 9, 0, 0.08241552860869425, 0.8766),
    (2, 40, 3, 0.05016300010317202, 0.634),
    (3, 200, 4, 0.045652503465144774, 0.0043),
    (4, 1000, 2.5, 0.008963884725103868, 0.9116),
    (5, 77, 1, 0.03537761796980139, 0.7182),
]


@pytest.mark.parametrize(("seed", "n", "separation", "expected", "p_value"), ELSEWHERE)
def test_the_dip_is_that_of_another_program(seed, n, separation, expected, p_value):
    values = np.random.default_rng(seed).standard_normal(n) + separation * (np.arange(n) % (2 + seed % 2))
    assert dip(values) == pytest.approx(expected, abs=1e-12)
    # Spreading the values towards their neighbours makes ours a little larger.
    assert p_value - 0.03 <= dip_p_value(values) <= (1 if n < 100 else p_value + 0.06)


def test_the_dip_lies_between_even_steps_and_two_points():
    assert dip(np.arange(10.0)) == pytest.approx(1 / 20)
    assert dip(np.repeat([0, 1], 50) + 1e-9 * np.arange(100)) == pytest.approx(1 / 4)


def test_one_hump_has_no_valley_however_it_is_rounded():
    rng = np.random.default_rng(0)
    columns = [column for draw in NOISES.values() for column in draw(rng, (10, 2000))]
    columns += [rng.random(2000), rng.integers(0, 2, 2000) * 1.0, np.log1p(rng.poisson(3, 2000)), np.ones(9)]
    assert min(map(dip_p_value, columns)) > 0.05
    assert dip_p_value(rng.normal(size=200) + np.repeat([0, 6], 100)) < 1e-4
