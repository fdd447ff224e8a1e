from dataclasses import replace

import numpy as np
import pandas as pd

from lwk_core.analysis.result import build_result
from lwk_core.analysis.table import Recipe, Source, build_table, demo_table
from lwk_core.analysis.verdict import verdict_of
from lwk_core.engine.penalty import lam_for
from lwk_ui.links import Settings, Start


def result_for(values):
    content = pd.DataFrame(values).add_prefix("x").to_csv(index=False).encode()
    return build_result(build_table(Recipe(Source("file", "table.csv", content))), Settings(k=2))


def test_noise_may_be_chance_in_any_grouping():
    result = result_for(np.random.default_rng(1).normal(size=(40, 20)))
    assert verdict_of(result).believed is False
    assert "shuffled" in verdict_of(result).sentence

    other = replace(result.settings, lam=0.0, start=Start.from_labels(np.arange(40) % 2, "another"))
    verdict = verdict_of(build_result(result.table, other))
    assert verdict.believed is False
    assert "were not tested" in verdict.sentence


def test_one_correlated_cloud_is_not_called_clusters():
    rng = np.random.default_rng(0)
    verdict = verdict_of(result_for(2 * rng.normal(size=(80, 1)) + rng.normal(size=(80, 8))))
    assert verdict.believed is False
    assert verdict.sentence.startswith("May be one cloud")


def test_clusters_in_a_single_feature_are_believed_and_it_is_named():
    values = np.random.default_rng(0).normal(size=(80, 4))
    values[:40, 1] += 10
    verdict = verdict_of(result_for(values))
    assert verdict.believed is True
    assert "“x1”" in verdict.sentence


def test_a_lambda_that_changes_the_clusters_leaves_them_untested():
    automatic = build_result(demo_table("Wine"), Settings(k=3))
    assert verdict_of(automatic).believed is True

    lam = lam_for(1.05 * automatic.fit.dispersions.min(), automatic.fit.alpha, 13)
    verdict = verdict_of(build_result(automatic.table, Settings(k=3, lam=lam)))
    assert verdict.believed is None
    assert "differs from the clusters at your settings" in verdict.sentence
