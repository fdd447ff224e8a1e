import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from lwk_core import Analysis
from lwk_core.datasets import make_customers
from lwk_ui.data.demos import demo_settings, demo_table, load_demo, relevant_features
from lwk_ui.export.script import script


def opened(name):
    return Analysis.of(demo_table(name), demo_settings(name))


def test_the_customers_fall_into_their_kinds_and_churn_differs_among_them():
    found = opened("Shop customers")
    prepared = found.table.prepared
    assert adjusted_rand_score(make_customers()[1], found.labels) > 0.9
    assert prepared.sample_names[0].startswith("C") and "churned" not in prepared.feature_names
    assert prepared.logged[prepared.feature_names.index("average order")]
    assert found.fit.kept[prepared.categorical].any()
    assert not found.fit.kept[~relevant_features(found.table)].any()
    churn = pd.Series(prepared.annotations["churned"].to_numpy() == "Yes").groupby(found.labels).mean()
    assert churn.max() > 4 * churn.min()


def test_the_batch_wins_until_it_is_adjusted_for():
    found, described = opened("Read counts"), load_demo("Read counts").annotations
    assert adjusted_rand_score(described["batch"], found.labels) == 1
    adjusted = found.following(found.recipe.adjusting_for("batch"))
    assert adjusted_rand_score(described["condition"], adjusted.labels) == 1


@pytest.mark.parametrize("name", ["Shop customers", "Read counts"])
def test_an_exported_script_repeats_a_prepared_demo(name):
    found, names = opened(name), {}
    exec(script(found), names)
    pd.testing.assert_series_equal(names["clusters"], found.clusters)
