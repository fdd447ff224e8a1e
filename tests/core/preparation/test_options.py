import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

from lwk_core import InputError, read_table
from lwk_core.dataset import Dataset
from lwk_core.preparation import Preparation, choose_preparation, prepare, screening
from tests.core.preparation.tables import counts, customers, dataset, sparse

nan = np.nan


def test_rare_levels_are_pooled_and_a_gap_is_no_level():
    plan = ["b", "a", "b", "a", "x", "y", None]
    prepared = prepare(dataset({"n": range(7)}, {"plan": plan}), Preparation(as_features=["plan"]))
    np.testing.assert_array_equal(prepared.matrix[:, 1], [1, 0, 1, 0, 2, 2, nan])
    assert prepared.levels == {"plan": ("a", "b", "(other)")}
    assert prepared.in_file_units(["plan"])["plan"].tolist()[:6] == plan[:6]
    assert prepared.filled.mean(axis=1).tolist() == [0] * 6 + [0.5]


def test_categories_keep_their_place_in_the_file_and_dropped_ones_stay_annotations():
    data = read_table(b"x,plan,note,z\n1.5,a,u,4\n2.5,b,,7\n3.5,a,,1\n9.5,b,,2\n4.5,a,,3\n")
    prepared = prepare(data, Preparation(as_categories=["note", "plan"]))
    assert (prepared.feature_names, list(prepared.annotations)) == (("x", "plan", "z"), ["note"])


def test_the_files_own_values_are_given_for_the_kept_samples():
    data = customers()
    table = prepare(data, choose_preparation(data, exclude_samples=["s1"])).in_file_units(
        ["senior", "income", "year"]
    )
    pd.testing.assert_frame_equal(table[["income", "year"]], data.features[["income", "year"]].drop("s1"))
    assert set(table["senior"]) == {"0", "1"}


def test_excluded_samples_teach_nothing():
    data = dataset({"a": [1, nan, 3, 1000], "b": [1, 2, 4, 8]}, {"town": list("wxyz")})
    prepared = prepare(data, Preparation(exclude_samples=["s3"]))
    assert prepared.matrix[:, 0].tolist() == [1, 2, 3]
    assert prepared.dropped_samples["town"].to_dict() == {"s3": "z"}


@pytest.mark.parametrize(("missing", "fill"), [("low", 4), ("zero", 0)])
def test_gaps_can_be_filled_low_or_with_zero(missing, fill):
    prepared = prepare(dataset({"a": [4, nan, 6, 9], "b": [1, 2, 3, 5]}), Preparation(missing=missing))
    assert (prepared.matrix[1, 0], prepared.filled.nonzero()) == (fill, (1, 0))


def test_a_feature_is_faint_under_one_per_million_or_in_one_sample():
    values = {"big": [4e6, 5e6, 6e6], "faint": [1, 2, 3], "once": [0, 900, 0], "twice": [50, 70, 0]}
    assert prepare(dataset(values), Preparation(drop_faint=True)).feature_names == ("big", "twice")


def test_equal_levels_take_away_a_shift_from_logged_and_from_mixed_units():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(30, 50))
    shifted = prepare(dataset(values + rng.normal(0, 3, (30, 1))), Preparation(equal_levels=True)).matrix
    expected = values - values.mean(axis=1, keepdims=True)
    np.testing.assert_allclose(shifted - shifted.mean(), expected, atol=1e-12)
    # The z-scores are (-1, -1), (0, 1) and (1, 0) of a common size, so the levels are -1, 1/2 and 1/2 of it.
    narrow = prepare(dataset({"m": [1, 2, 3], "mm": [1000, 3000, 2000]}), Preparation(equal_levels=True))
    np.testing.assert_allclose(narrow.matrix, [[2, 2000], [1.5, 2500], [2.5, 1500]])


def test_adjusting_for_numbered_batches_equalises_their_means():
    data = dataset({"a": [1, 3, 21, 23, 5, 7], "run": [1, 1, 2, 2, 3, 3]})
    prepared = prepare(data, Preparation(adjust_for="run"))
    np.testing.assert_allclose(prepared.matrix.T, [[9, 11, 9, 11, 9, 11]])
    assert (prepared.left_out, list(prepared.annotations)) == ({"run": "adjusted for"}, ["run"])


def test_adjusting_for_several_covariates_leaves_the_residuals_of_least_squares():
    rng = np.random.default_rng(0)
    age, site, values = rng.uniform(2e9, 8e9, 40), np.arange(40) % 3, rng.normal(size=(40, 3))
    table = pd.DataFrame(values).assign(age=age, copy=2 * age)
    prepared = prepare(
        dataset(table, {"site": [f"at {each}" for each in "abc" * 14][:40]}),
        Preparation(adjust_for=["age", "site"]),
    )
    design = np.column_stack([age / 1e9, np.eye(3)[site]])
    residuals = values - design @ np.linalg.lstsq(design, values)[0]
    np.testing.assert_allclose(prepared.matrix, residuals + values.mean(axis=0), atol=1e-9)
    assert prepared.left_out["copy"] == "nothing left after adjusting"


def test_stem_cells_cluster_by_type_once_adjusted_for_study(tables_dir):
    data = read_table(tables_dir / "stemcells.csv")
    sheet = pd.read_csv(tables_dir / "stemcells.samples.csv", index_col=0, dtype=str)
    matrix = prepare(replace(data, annotations=sheet), choose_preparation(data, adjust_for="study")).matrix
    found = KMeans(3, n_init=10, random_state=0).fit_predict(matrix)
    assert adjusted_rand_score(sheet["cell_type"], found) >= 0.4


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"exclude_samples": ["s9"]}, "no sample “s9”"),
        ({"exclude_samples": ["s0", "s1", "s2"]}, "1 sample"),
        ({"adjust_for": "batch"}, "no column “batch”"),
        ({"adjust_for": "name"}, "too many"),
        ({"adjust_for": "lab"}, "same for all"),
        ({"equal_levels": True}, "two numeric features"),
        ({"most_features": 0}, "whole number"),
    ],
)
def test_impossible_options_name_their_cause(choices, cause):
    with pytest.raises(InputError, match=cause):
        prepare(
            dataset({"a": [1, 2, 4, 8]}, {"name": list("wxyz"), "lab": ["one"] * 4}), Preparation(**choices)
        )


def test_a_sparse_table_gives_what_its_dense_form_does():
    data = dataset(counts())
    chosen = choose_preparation(data, most_features=60, exclude_samples=["s2"])
    assert choose_preparation(sparse(data), most_features=60, exclude_samples=["s2"]) == chosen
    expected, found = prepare(data, chosen), prepare(sparse(data), chosen)
    assert (found.feature_names, found.notes) == (expected.feature_names, expected.notes)
    np.testing.assert_allclose(found.matrix, expected.matrix)
    pd.testing.assert_frame_equal(found.in_file_units(["0", "7"]), expected.in_file_units(["0", "7"]))


def test_a_sparse_table_is_never_dense_in_full(monkeypatch):
    monkeypatch.setattr(screening, "_MOST_DENSE_CELLS", 400_000)
    rng = np.random.default_rng(0)
    columns = {
        str(gene): pd.arrays.SparseArray(rng.poisson(0.01, 20_000), fill_value=0.0, dtype=float)
        for gene in range(1000)
    }
    features = pd.DataFrame(columns).rename(index=str)
    tracemalloc.start()
    prepared = prepare(Dataset(features, pd.DataFrame(index=features.index)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * features.size / 4
    assert prepared.matrix.shape == (20_000, 20)
    assert any("20 of 1,000 features" in note and "memory" in note for note in prepared.notes)


@given(
    arrays(
        float,
        st.tuples(st.integers(0, 8), st.sampled_from([0, 1, 3, 45])),
        elements=st.sampled_from([nan, 0, 1, -2, 5, 900]),
    ),
    st.lists(st.sampled_from(["a", "b", "c", None]), min_size=8, max_size=8),
    st.fixed_dictionaries(
        {},
        optional={
            "missing": st.sampled_from(["low", "zero", "mean", "drop-samples"]),
            "adjust_for": st.sampled_from(["t", "0"]),
            "most_features": st.just(2),
            "as_features": st.just(["t"]),
            **dict.fromkeys(
                ["equal_levels", "equal_totals", "drop_faint", "log_amounts", "drop_constant"], st.booleans()
            ),
        },
    ),
)
def test_any_table_and_choice_give_a_matrix_that_can_be_made_again_or_a_refusal(values, words, choices):
    data = dataset(values.copy(), {"t": words[: len(values)]})
    try:
        prepared = prepare(data, choose_preparation(data, **choices))
    except InputError:
        pass
    else:
        assert np.isfinite(prepared.matrix[:, ~prepared.categorical]).all()
        kept = Dataset(data.features.iloc[prepared.rows], data.annotations.iloc[prepared.rows])
        transform = type(prepared.transform).from_state(*prepared.transform.to_state())
        np.testing.assert_allclose(
            transform.apply(kept, prepared.feature_names)[0], prepared.matrix, atol=1e-9
        )
    np.testing.assert_array_equal(data.features, values)
