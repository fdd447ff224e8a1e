"""DataFrames as a source."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from lwk_core.errors import InputError
from lwk_core.reading import Reading, limits, read_labels, read_table


def test_every_type_of_column_is_read_and_the_frame_is_untouched():
    frame = pd.DataFrame(
        {
            "x": [1.5, np.inf, 3.0],
            7: pd.array([4, None, 6], "Int64"),
            "grade": pd.Categorical([1, 2, None]),
            "ok": [True, False, True],
            "day": pd.to_datetime(["2024-01-02", None, "2024-03-04"]),
            "mixed": [1, "2.5", None],
            "thin": pd.arrays.SparseArray([0.0, 0.0, 2.5], fill_value=0),
        }
    )
    before = frame.copy()
    data = read_table(frame)
    assert data.features.fillna(-1).to_dict("list") == {
        "x": [1.5, -1, 3],
        "7": [4, -1, 6],
        "mixed": [1, 2.5, -1],
        "thin": [0, 0, 2.5],
    }
    assert data.annotations.iloc[0].tolist() == ["1", "True", "2024-01-02"]
    assert data.annotations.isna().sum().tolist() == [1, 0, 1]
    assert list(data.features.index) == ["0", "1", "2"]
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize("width", [4, 300])
def test_a_frame_is_flipped_only_when_told(width):
    genes = pd.Index([f"ENSG{number:011}" for number in range(30)], name="gene")
    frame = pd.DataFrame(np.random.default_rng(0).random((30, width)), genes).add_prefix("GSM")
    data = read_table(frame)
    assert data.features.shape == (30, width) and not data.flip_suggested
    assert not np.shares_memory(data.features.to_numpy(), frame.to_numpy())
    assert np.array_equal(read_table(frame, "columns").features[genes], frame.T)


def test_a_large_sparse_frame_stays_sparse(monkeypatch):
    monkeypatch.setattr(limits, "MOST_DENSE_CELLS", 5)
    data = read_table(pd.DataFrame(np.eye(3)).astype(pd.SparseDtype(float, 0)))
    assert data.is_sparse and np.array_equal(data.sparse_matrix().toarray(), np.eye(3))


def test_an_empty_frame_is_refused():
    with pytest.raises(InputError, match="empty"):
        read_table(pd.DataFrame({"x": []}))


def test_labels_come_from_a_frame_by_index_column_or_order():
    frame = pd.DataFrame({"name": list("cab"), "group": list("yxx")})
    for source in frame, frame.set_index("name"), frame.iloc[[1, 2, 0], 1:].reset_index(drop=True):
        assert read_labels(source, list("abc"))[0].to_dict("list") == {"group": list("xxy")}


def test_a_reading_survives_json():
    reading = Reading(annotation_columns=["a"])
    assert {reading} == {Reading(**asdict(reading))} == {Reading(annotation_columns="a")}
