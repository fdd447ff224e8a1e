import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from lwk_core import InputError
from lwk_core.preparation import Preparation, prepare
from tests.core.preparation.tables import dataset

nan = np.nan
A, B = [1.5, 2.5, 3.5, 4.5, 5.5, 9.5], [6.0, 1.0, 8.0, 3.0, 2.0, 7.0]
CODES = [0, 1, 2, 0, 1, 2]


def gappy():
    return dataset(
        {
            "a": [1, 2, nan, 9, nan, nan],
            "b": [5, 6, 7, 3, nan, nan],
            "c": [1, 4, 2, 8, nan, 3],
            "empty": [nan] * 6,
            "sparse": [1, nan, nan, nan, nan, nan],
        },
        {"town": list("uvwxyz")},
    )


def test_gaps_are_dropped_or_filled_with_the_median_and_counted():
    prepared = prepare(gappy())
    assert prepared.matrix.tolist() == [[1, 5, 1], [2, 6, 4], [2, 7, 2], [9, 3, 8]]
    assert prepared.sample_names == ("s0", "s1", "s2", "s3")
    assert prepared.annotations["town"].tolist() == list("uvwx")
    assert prepared.dropped_samples["town"].to_dict() == {"s4": "y", "s5": "z"}
    assert prepared.left_out == {"empty": "no values", "sparse": "over 50% of values missing"}
    assert any("Filled 1 missing value of 12" in note for note in prepared.notes)


@pytest.mark.parametrize(
    ("missing", "expected"),
    [
        ("mean", [[1, 5, 1], [2, 6, 4], [4, 7, 2], [9, 3, 8]]),
        ("drop-samples", [[1, 5, 1], [2, 6, 4], [9, 3, 8]]),
        ("drop-features", [[5, 1], [6, 4], [7, 2], [3, 8]]),
    ],
)
def test_other_ways_with_gaps(missing, expected):
    assert prepare(gappy(), Preparation(missing=missing)).matrix.tolist() == expected


def test_mostly_empty_rows_and_columns_can_be_kept():
    prepared = prepare(gappy(), Preparation(max_missing=1, drop_constant=False))
    assert prepared.feature_names == ("a", "b", "c", "sparse")
    assert prepared.matrix[-1].tolist() == [2, 5.5, 3, 1]


def test_a_constant_column_with_gaps_is_dropped_even_when_its_mean_rounds():
    data = dataset({"a": A, "same": [0.1, 0.1, 0.1, nan, nan, nan]})
    assert prepare(data, Preparation(missing="mean")).feature_names == ("a",)


@pytest.mark.parametrize("name", ["class", "Target", "SPECIES", "y", "cell_type", "Class ID", "true label"])
def test_a_column_named_like_a_label_is_the_label_and_no_feature(name):
    prepared = prepare(dataset({"a": A, name: CODES, "b": B}))
    assert (prepared.label, prepared.feature_names) == (name, ("a", "b"))
    assert prepared.annotations[name].tolist() == list("012012")


@pytest.mark.parametrize(
    ("name", "values"), [("y", B), ("sales target", [500, 900, 2000] * 2), ("classroom", CODES)]
)
def test_a_measurement_with_such_a_name_stays_a_feature(name, values):
    prepared = prepare(dataset({"a": A, name: values}))
    assert (prepared.label, prepared.feature_names) == (None, ("a", name))


def test_a_continuous_target_is_neither_feature_nor_label():
    prepared = prepare(dataset({"a": A, "target": B}))
    assert (prepared.label, prepared.feature_names) == (None, ("a",))


def test_the_label_can_be_declined_replaced_or_clustered_on():
    data = dataset({"a": A, "b": B, "class": CODES, "dose": CODES})
    declined = prepare(data, Preparation(label=False))
    assert (declined.label, declined.feature_names) == (None, ("a", "b", "dose"))
    replaced = prepare(data, Preparation(label="dose"))
    assert (replaced.label, replaced.feature_names) == ("dose", ("a", "b"))
    clustered = prepare(data, Preparation(as_features=["class"]))
    assert (clustered.label, clustered.feature_names) == (None, ("a", "b", "class", "dose"))


def test_two_valued_columns_are_set_aside_only_among_continuous_ones():
    flags = {"p": [0, 1, 0, 1, nan, 1], "q": [3, 3, 3, 7, 7, 7]}
    mixed = prepare(dataset({"a": A, "b": B, "c": A[::-1], **flags}))
    assert mixed.feature_names == ("a", "b", "c")
    assert mixed.annotations["p"].isna().tolist() == [False] * 4 + [True, False]
    assert prepare(dataset({"a": A, **flags})).feature_names == ("a", "p", "q")
    assert prepare(dataset({"g": CODES, "h": CODES[::-1], "q": flags["q"]})).feature_names == ("g", "h", "q")


def test_columns_move_both_ways():
    data = dataset({"a": A, "b": B}, {"member": ["yes", "no"] * 3})
    prepared = prepare(data, Preparation(as_features=["member"], as_annotations=["a"]))
    assert prepared.feature_names == ("b", "member")
    assert prepared.matrix[:, 1].tolist() == [1, 0] * 3
    assert prepared.annotations.to_dict("list") == {"a": [str(value) for value in A]}


def test_hundreds_of_columns_set_aside_do_not_become_annotations():
    data = dataset(np.random.default_rng(0).normal(size=(6, 400)))
    prepared = prepare(data, Preparation(as_annotations=data.features.columns[:300]))
    assert (prepared.matrix.shape, prepared.annotations.shape[1], len(prepared.left_out)) == (
        (6, 100),
        0,
        300,
    )


def test_logarithms_keep_zero_and_sign():
    prepared = prepare(dataset({"a": [0, 1, 3, 1023, -7]}), Preparation(log=True))
    assert prepared.matrix[:, 0] == pytest.approx([0, 1, 2, 10, -3])


def test_logarithms_are_suggested_for_counts_alone():
    rng = np.random.default_rng(0)
    reads = rng.poisson(rng.lognormal(3, 2, 500), (12, 500))
    amounts = rng.lognormal(5, 1.2, (200, 4))
    others = [
        np.log2(1 + reads),
        rng.normal(100, 10, (200, 4)),
        rng.integers(0, 256, (50, 400)),
        amounts - 99,
    ]
    suggested = [prepare(dataset(values)).log_suggested for values in (reads, amounts, *others)]
    assert suggested == [True, True, False, False, False, False]


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"label": "kind"}, "no column “kind”"),
        ({"label": "b"}, "6 different values"),
        ({"as_annotations": ["a", "b"]}, "0 features"),
        ({"as_features": ["town"]}, "town"),
        ({"as_features": ["a"], "label": "a"}, "both"),
        ({"missing": "guess"}, "median"),
        ({"max_missing": 50}, "0 to 1"),
    ],
)
def test_impossible_choices_name_their_cause(choices, cause):
    with pytest.raises(InputError, match=cause):
        prepare(dataset({"a": A, "b": B}, {"town": list("uvwxyz")}), Preparation(**choices))


@given(
    arrays(
        float,
        st.tuples(st.integers(0, 7), st.integers(0, 5)),
        elements=st.sampled_from([nan, 0, 1, -2, 5, 9]),
    ),
    st.builds(
        Preparation,
        missing=st.sampled_from(["median", "mean", "drop-samples", "drop-features"]),
        max_missing=st.floats(0, 1),
        log=st.booleans(),
    ),
)
def test_any_table_gives_a_finite_matrix_or_a_refusal_and_is_left_alone(values, preparation):
    data = dataset(values.copy())
    try:
        prepared = prepare(data, preparation)
    except InputError:
        pass
    else:
        assert np.isfinite(prepared.matrix).all()
        assert np.ptp(prepared.matrix, axis=0).all()
        assert sorted([*prepared.feature_names, *prepared.left_out]) == data.features.columns.tolist()
        assert len(prepared.sample_names) + len(prepared.dropped_samples) == len(values)
    np.testing.assert_array_equal(data.features, values)


def test_equal_totals_scale_each_sample_to_the_median_total():
    counts = np.array([[1.0, 2, 7], [8, 4, 8], [0, 0, 0], [4, 24, 12]])
    scaled = prepare(dataset(counts), Preparation(equal_totals=True)).matrix
    np.testing.assert_allclose(scaled, [[2, 4, 14], [8, 4, 8], [0, 0, 0], [2, 12, 6]])
    with pytest.raises(InputError, match="negative values"):
        prepare(dataset(counts - 1), Preparation(equal_totals=True))


def test_logarithms_are_suggested_for_counts_per_million():
    rng = np.random.default_rng(0)
    reads = rng.poisson(rng.lognormal(4, 2, 500), (20, 500))
    assert prepare(dataset(1e6 * reads / reads.sum(axis=1, keepdims=True))).log_suggested
