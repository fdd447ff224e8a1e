import json

import numpy as np
import pandas as pd
import pytest

from lwk_core import analyze
from lwk_core.analysis.result import relative_weights
from lwk_core.dataset import Dataset
from lwk_core.datasets import make_planted, make_toy
from lwk_core.fitting import history
from lwk_core.path import RegularizationPath
from lwk_core.wording import percent
from lwk_ui.views.objective.descent import descent_figure
from lwk_ui.views.path.sweep import surprises
from lwk_ui.widgets.features import distinct_labels


@pytest.fixture(scope="module")
def toy():
    return analyze(pd.DataFrame(make_toy().X).add_prefix("x"), 3)


def test_weights_are_written_for_people():
    assert relative_weights(np.array([4e-4, 1e-4, 0])).tolist() == [1, 0.25, 0]
    assert not relative_weights(np.zeros(2)).any()
    assert [percent(each) for each in (0.934, 0.004, 1e-7, -0.0)] == ["93%", "0.4%", "under 0.1%", "0%"]


def test_the_alpha_slider_shows_a_multiple_and_the_link_holds_the_value(visit):
    page = visit("objective", data="Wine")
    automatic, slider = page.result.fit.alpha, page.control("select_slider", "Weight reward α")
    assert slider.value == "1"
    page.set("select_slider", "Weight reward α", chosen := slider.options[5])
    assert page.result.fit.alpha == pytest.approx(float(chosen) * automatic, rel=1e-3)
    assert repr(page.result.fit.alpha) in page.app.query_params["alpha"]
    page.press("Back to automatic")
    assert (page.result.settings.lam, page.result.fit.alpha) == (None, automatic)


@pytest.mark.parametrize(
    ("weights", "at_random", "said"),
    [
        ([3, 2, 0], True, []),
        ([3, 2, 2.5], False, ["jump up"]),
        ([3, 0, 0], True, ["median zero"]),
    ],
)
def test_the_path_explains_only_what_it_shows(toy, weights, at_random, said):
    weights = np.array(weights, dtype=float)[:, None]
    path = RegularizationPath(toy.fit.lam * np.array([0.5, 1, 2]), weights, weights, np.ones(3), 1.0)
    sentences = surprises(path, weights, toy.fit, at_random)
    assert len(sentences) == len(said) and all(map(str.__contains__, sentences, said))


def test_the_path_has_one_chart_of_weights_and_random_starts_lose_them(visit):
    page = visit("path", data="Example 2", lam="0.05")
    page.set("segmented_control", "Runs start", "Random points")
    page.finish_jobs()
    titles = [
        json.loads(chart.proto.spec)["layout"]["yaxis"]["title"] for chart in page.app.get("plotly_chart")
    ]
    assert [title["text"] for title in titles] == ["Weight, % of the largest", "Features", "Wrong"]
    assert page.result.n_kept and "Why is the median zero" in page.text


def test_a_fit_that_never_moved_gets_no_chart_and_a_longer_one_ends_at_minus_100_percent(visit, toy):
    page = visit("objective", data="Toy")
    assert "settled from the start" in page.text and "objective is negative" in page.text
    assert not page.app.get("plotly_chart")
    start = np.where(np.arange(150) % 4, toy.labels, 0)
    values = descent_figure(history(toy.problem, start, 0.0)).data[0].y
    assert values[0] > values[-1] == -1


def test_features_that_share_a_readable_name_are_told_apart():
    features = pd.DataFrame(make_planted(30, 3, 2).X, columns=["e1", "e2", "e3"]).rename(index=str)
    info = pd.DataFrame({"symbol": ["TP53", "TP53", "MYC"]}, features.columns)
    found = analyze(Dataset(features, features[[]], feature_info=info, label_column="symbol"), 3)
    assert distinct_labels(found) == ["TP53 (e1)", "TP53 (e2)", "MYC"]


@pytest.mark.parametrize("route", ["path", "objective"])
def test_categories_and_a_split_leave_the_page_about_the_first_fit(visit, route):
    page = visit(route, data="Shop customers")
    page.finish_jobs()
    before = page.headline
    page.work.analysis = page.result.split(1, 2)
    page.run()
    assert page.headline == before and "the 4 clusters of all the samples, before any split" in page.text
