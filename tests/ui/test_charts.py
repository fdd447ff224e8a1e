import base64
import json

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist
from sklearn.datasets import load_iris
from sklearn.decomposition import PCA

from lwk_core import analyze
from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.projections import aligned_projection, kept_map
from lwk_core.analysis.edits import ClusterEdits
from lwk_core.analysis.spec import Recipe, Settings, Source
from lwk_core.analysis.table import build_table
from lwk_core.datasets import make_planted
from lwk_core.reading import Reading
from lwk_ui.charts.path import path_figure
from lwk_ui.data.demos import demo_settings, demo_table
from lwk_ui.live.frames import Frames, frame_of
from lwk_ui.live.paths import Paths
from lwk_ui.live.stops import Position, position_of, settings_at, threshold_stops


def frames_of(analysis):
    frames = Frames(analysis, ClusterEdits.of(analysis))
    return frames.compute(frames.within_one_drag(), lambda done, total: None)


@pytest.fixture(scope="module")
def iris():
    return Analysis.of(demo_table("Iris"), Settings(k=3))


def test_the_scatter_is_pca_in_the_weighted_space_up_to_a_turn(iris):
    X = load_iris().data
    weighted = X / X.std(axis=0, ddof=1) * np.sqrt(iris.fit.distance_weights)
    expected = PCA(2).fit_transform(weighted)
    np.testing.assert_allclose(pdist(aligned_projection(iris, iris.shares)), pdist(expected), atol=1e-9)


@pytest.mark.parametrize(
    ("demo", "multiple", "split"), [("Wine", 1, True), ("Wine", 7, False), ("Golub leukemia", 0.3, False)]
)
def test_every_frame_of_a_drag_is_the_result_of_releasing_there(demo, multiple, split):
    result = Analysis.of(build_table(demo_table(demo).recipe), demo_settings(demo))
    result = result.split(1, 2).rename(2, "Mine") if split else result
    frames, edits = frames_of(result), ClusterEdits.of(result)
    assert len({frame.content["labels"] for frame in frames.values()}) > 2
    # Another copy of the table shares no cache with the frames.
    table = result.table if split else build_table(result.table.recipe)
    for (threshold, beta), shown in frames.items():
        settings = settings_at(result, Position(threshold, multiple, beta))
        released = edits.applied_to(Analysis.of(table, settings))
        assert position_of(released).threshold == pytest.approx(threshold)
        drawn = frame_of(released).content
        for part in shown.content.keys() - {"plane"}:
            assert shown.content[part] == drawn[part]
        assert np.abs(points_of(shown.content) - points_of(drawn)).max(initial=0) <= 1
        assert [each["size"] for each in drawn["clusters"]] == released.sizes[released.sizes > 0].tolist()


def points_of(content):
    return np.frombuffer(base64.b64decode(content["plane"]["points"]), "<u2").astype(int)


def test_frames_push_no_answer_out_of_the_tables_cache():
    result = Analysis.of(build_table(demo_table("Wine").recipe), Settings(k=3))
    frames_of(result)
    assert len(result.table.workspace.answers._entries) < 20


def test_the_path_holds_the_weights_of_the_fit_at_each_stop(iris):
    path = Paths(iris).compute([2.5], lambda done, total: None)[2.5]
    for threshold, weights in list(zip(path.thresholds, path.weights, strict=True))[::5]:
        fit = Analysis.of(iris.table, settings_at(iris, Position(threshold, 1, 2.5))).fit
        assert weights * (fit.alpha / 2.5) ** (1 / 1.5) == pytest.approx(fit.weights, rel=1e-4)


def test_a_split_moves_no_sample_on_any_map(iris):
    split = iris.split(2, 3)
    assert not np.allclose(split.shares, iris.shares)
    assert frame_of(split).content["plane"] == frame_of(iris).content["plane"]
    np.testing.assert_array_equal(kept_map(split).points, kept_map(iris).points)


def test_an_axis_is_named_after_the_features_that_make_it():
    rng, group = np.random.default_rng(0), np.arange(200) % 4
    values = 10 * np.column_stack([group // 2, group // 2, group % 2]) + rng.normal(size=(200, 3))
    found = analyze(pd.DataFrame(values, columns=["a", "b", "c"]), 4)
    across, up = frame_of(found).content["plane"]["titles"]
    assert across in ("Mostly a and b", "Mostly b and a") and up == "Mostly c"


@pytest.mark.parametrize("demo", ["Toy", "Wine", "Golub leukemia"])
def test_no_one_outcome_takes_half_of_the_sliders_travel(demo):
    table = demo_table(demo)
    result = Analysis.of(table, demo_settings(demo))
    frames = frames_of(result)
    kept = pd.Series([frames[stop, 4].content["nKept"] for stop in threshold_stops(result)])
    assert (kept.iloc[0], kept.iloc[-1]) == (table.prepared.matrix.shape[1], 0)
    assert kept.value_counts(normalize=True).max() < 0.5


@pytest.mark.parametrize(("n_samples", "n_features"), [(5000, 5), (30, 3000)])
def test_charts_of_a_large_table_are_bounded_and_the_result_is_whole(n_samples, n_features):
    X = make_planted(n_samples, n_features, 5, 2).X
    file = Source("file", "large.csv", pd.DataFrame(X).add_prefix("x").to_csv(index=False).encode())
    result = Analysis.of(build_table(Recipe(file, Reading(samples="rows"))), Settings(k=2, lam=0))
    frame = frame_of(result).content
    assert sum(each["size"] for each in frame["clusters"]) == len(result.labels) == n_samples
    assert len(base64.b64decode(frame["labels"])) == 2 * min(n_samples, 2000)
    assert len(json.dumps(frame)) < 20_000
    lams = np.array([1.0, 2.0])
    path = path_figure(lams, np.abs(X[:2]), result.table.prepared.feature_names, 1.5)
    assert np.isnan(path.data[0].x).sum() <= 60
