import base64
import json

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist
from sklearn.datasets import load_iris
from sklearn.decomposition import PCA

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.projections import aligned_projection
from lwk_core.analysis.spec import Recipe, Settings, Source
from lwk_core.analysis.table import build_table
from lwk_core.datasets import make_planted
from lwk_core.reading import Reading
from lwk_ui.charts.path import path_figure
from lwk_ui.data.demos import demo_settings, demo_table
from lwk_ui.live.frames import frame_of, path_frames, weight_scale
from lwk_ui.live.stops import lam_stops


@pytest.fixture(scope="module")
def iris():
    return Analysis.of(demo_table("Iris"), Settings(k=3))


def test_the_scatter_is_pca_in_the_weighted_space_up_to_a_turn(iris):
    X = load_iris().data
    weighted = X / X.std(axis=0, ddof=1) * np.sqrt(iris.fit.distance_weights)
    expected = PCA(2).fit_transform(weighted)
    np.testing.assert_allclose(pdist(aligned_projection(iris, iris.shares)), pdist(expected), atol=1e-9)


@pytest.mark.parametrize(("demo", "alpha"), [("Wine", None), ("Wine", 7.0), ("Golub leukemia", 1e-3)])
def test_every_frame_of_a_drag_is_the_result_of_releasing_there(demo, alpha):
    table = demo_table(demo)
    result = Analysis.of(table, Settings(k=demo_settings(demo).k, alpha=alpha))
    frames = path_frames(result, lambda done, total: None).frames
    for lam, shown in zip(lam_stops(result), frames, strict=True):
        released = Analysis.of(table, Settings(k=demo_settings(demo).k, lam=lam, alpha=alpha))
        drawn = frame_of(released, released.fit)
        assert np.multiply(shown["weights"], weight_scale(result)) == pytest.approx(
            drawn["weights"], rel=1e-5
        )
        for part in ("labels", "kept", "top"):
            assert shown[part] == drawn[part]


@pytest.mark.parametrize("demo", ["Toy", "Wine", "Golub leukemia"])
def test_no_one_outcome_takes_half_of_the_sliders_travel(demo):
    table = demo_table(demo)
    frames = path_frames(Analysis.of(table, Settings(k=demo_settings(demo).k)), lambda done, total: None)
    kept = pd.Series([frame["nKept"] for frame in frames.frames])
    assert (kept.iloc[0], kept.iloc[-1]) == (table.prepared.matrix.shape[1], 0)
    assert kept.value_counts(normalize=True).max() < 0.5


@pytest.mark.parametrize(("n_samples", "n_features"), [(5000, 5), (30, 3000)])
def test_charts_of_a_large_table_are_bounded_and_the_result_is_whole(n_samples, n_features):
    X = make_planted(n_samples, n_features, 5, 2).X
    file = Source("file", "large.csv", pd.DataFrame(X).add_prefix("x").to_csv(index=False).encode())
    result = Analysis.of(build_table(Recipe(file, Reading(samples="rows"))), Settings(k=2, lam=0))
    frame = frame_of(result, result.fit)
    assert sum(frame["sizes"]) == len(result.labels) == n_samples
    assert len(base64.b64decode(frame["labels"])) == min(n_samples, 2000)
    assert len(json.dumps(frame)) < 20_000
    lams = np.array([1.0, 2.0])
    path = path_figure(lams, np.abs(X[:2]), result.table.prepared.feature_names, 1.5)
    assert np.isnan(path.data[0].x).sum() <= 60
