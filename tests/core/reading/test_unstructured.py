import numpy as np
import pytest

from lwk_core import InputError, read_table

RNG = np.random.default_rng(0)
ITEMS = ["milk", "bread", "eggs", "butter", "beer", "apples", "coffee", "tea", "whole milk", "citrus fruit"]
WORDS = ["the", "service", "was", "slow", "but", "food", "is", "great", "and", "would", "come", "again"]
BASKETS = [list(RNG.choice(ITEMS, RNG.integers(1, 7), replace=False)) for _ in range(100)]
TEXTS = [" ".join(RNG.choice(WORDS, RNG.integers(5, 16))) for _ in range(100)]

FILES = {
    "ragged": ([",".join(each) for each in BASKETS], "baskets"),
    "padded": ([",".join([*each, *[""] * 6][:6]) for each in BASKETS], "baskets"),
    "numbered": ([f"{at},{','.join(each)}" for at, each in enumerate(BASKETS)], "baskets"),
    "in one cell": (
        ["id,items", *(f'{at},"{", ".join(each)}"' for at, each in enumerate(BASKETS))],
        "baskets",
    ),
    "reviews": (["id,review", *(f'{at},"{each}, really."' for at, each in enumerate(TEXTS))], "free text"),
    "one column": (["comment", *TEXTS], "free text"),
    "an odd separator": (["a~b", *(f"{at}~{at / 2}" for at in range(100))], "separator"),
}


@pytest.mark.parametrize(("lines", "cause"), FILES.values(), ids=FILES)
def test_a_file_without_measurements_is_refused_for_its_real_cause(lines, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_table("\n".join(lines).encode())
    assert ("separator" in str(refusal.value)) == (cause == "separator")
