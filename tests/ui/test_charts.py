import base64
import json

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist
from sklearn.datasets import load_iris
from sklearn.decomposition import PCA

from lwk_core.analysis.maps import steady_plane
from lwk_core.analysis.profiles import traits_of
from lwk_core.analysis.result import build_result
from lwk_core.analysis.table import Reading, Recipe, Source, build_table, demo_table
from lwk_core.datasets import make_planted
from lwk_ui.charts.clusters import heatmap_figure
from lwk_ui.charts.path import path_figure
from lwk_ui.links import Settings
from lwk_ui.live.frames import film_of, frame_of, weight_scale
from lwk_ui.live.stops import lam_stops


@pytest.fixture(scope="module")
def iris():
    return build_result(demo_table("Iris"), Settings(k=3))


def test_the_scatter_is_pca_in_the_weighted_space_up_to_a_turn(iris):
    X = load_iris().data
    weighted = X / X.std(axis=0, ddof=1) * np.sqrt(iris.fit.distance_weights)
    expected = PCA(2).fit_transform(weighted)
    np.testing.assert_allclose(pdist(steady_plane(iris, iris.fit)), pdist(expected), atol=1e-9)


def test_traits_are_means_in_the_datas_own_units(iris):
    frame = load_iris(as_frame=True).data
    inside = iris.labels == iris.labels[0]
    traits = traits_of(iris, iris.labels[0], 2)
    assert {trait.feature for trait in traits} == {"petal length (cm)", "petal width (cm)"}
    for trait in traits:
        column = frame[trait.feature]
        assert (trait.inside, trait.outside) == pytest.approx((column[inside].mean(), column[~inside].mean()))


@pytest.mark.parametrize(("demo", "alpha"), [("Wine", None), ("Wine", 7.0), ("Golub leukemia", 1e-3)])
def test_every_frame_of_a_drag_is_the_result_of_releasing_there(demo, alpha):
    table = demo_table(demo)
    result = build_result(table, Settings(k=table.default_k, alpha=alpha))
    frames = film_of(result, lambda done, total: None).frames
    for lam, shown in zip(lam_stops(result), frames, strict=True):
        released = build_result(table, Settings(k=table.default_k, lam=lam, alpha=alpha))
        drawn = frame_of(released, released.fit)
        assert np.multiply(shown["weights"], weight_scale(result)) == pytest.approx(
            drawn["weights"], rel=1e-5
        )
        for part in ("labels", "kept", "top"):
            assert shown[part] == drawn[part]


@pytest.mark.parametrize("demo", ["Toy", "Wine", "Golub leukemia"])
def test_no_one_outcome_takes_half_of_the_sliders_travel(demo):
    table = demo_table(demo)
    film = film_of(build_result(table, Settings(k=table.default_k)), lambda done, total: None)
    kept = pd.Series([frame["nKept"] for frame in film.frames])
    assert (kept.iloc[0], kept.iloc[-1]) == (table.prepared.matrix.shape[1], 0)
    assert kept.value_counts(normalize=True).max() < 0.5


@pytest.mark.parametrize(("n_samples", "n_features"), [(5000, 5), (30, 3000)])
def test_charts_of_a_large_table_are_bounded_and_the_result_is_whole(n_samples, n_features):
    X = make_planted(n_samples, n_features, 5, 2).X
    file = Source("file", "large.csv", pd.DataFrame(X).add_prefix("x").to_csv(index=False).encode())
    result = build_result(build_table(Recipe(file, Reading(samples="rows"))), Settings(lam=0))
    frame = frame_of(result, result.fit)
    assert sum(frame["sizes"]) == len(result.labels) == n_samples
    assert len(base64.b64decode(frame["labels"])) == min(n_samples, 2000)
    assert len(json.dumps(frame)) < 20_000
    assert heatmap_figure(result).data[0].z.size <= 40 * 302
    lams = np.array([1.0, 2.0])
    path = path_figure(lams, np.abs(X[:2]), result.table.prepared.feature_names, 1.5)
    assert np.isnan(path.data[0].x).sum() <= 60
