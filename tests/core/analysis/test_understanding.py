import operator
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.datasets import load_iris
from sklearn.decomposition import PCA

from lwk_core import analyze
from lwk_core.analysis.describe.associations import adjustment_warning, association_of, association_sentence
from lwk_core.analysis.describe.columns import Column, column_of
from lwk_core.analysis.describe.lookup import find_features, find_samples
from lwk_core.analysis.describe.membership import firmness_of, margins_of, reasons_of
from lwk_core.analysis.describe.names import made_names
from lwk_core.analysis.describe.projections import kept_map, tsne_map, whole_map
from lwk_core.engine.centres import Centres
from lwk_core.preparation import Preparation

N = 300
GROUP = np.arange(N) % 3


def steps(n=N):
    """Three groups in a row on two features, and one of noise."""
    rng, group = np.random.default_rng(0), np.arange(n) % 3
    return pd.DataFrame(
        {
            "height": rng.normal(100 + 10 * group),
            "width": rng.normal(9 - 2 * group, 0.3),
            "noise": rng.normal(size=n),
        },
        [f"s{row}" for row in range(n)],
    )


def described(**columns):
    return analyze(
        steps(), 3, annotations=pd.DataFrame(columns, steps().index).rename_axis("name").reset_index()
    )


def shoppers():
    """Overlapping groups, with categories and gaps."""
    rng = np.random.default_rng(1)
    plans = np.where(rng.random(N) < 0.8, np.array(["basic", "plus", "max"])[GROUP], "trial")
    frame = pd.DataFrame(
        {
            "spend": rng.lognormal(3 + GROUP, 0.5),
            "visits": rng.poisson(3 + 4 * GROUP),
            "tiny": rng.normal(GROUP == 1, 0.4) / 1e4,
            "plan": plans,
        }
    )
    return frame.mask(rng.random(frame.shape) < 0.04)


@pytest.fixture(scope="module")
def plain():
    return analyze(steps(), 3)


@pytest.fixture(scope="module")
def iris():
    return analyze(load_iris(as_frame=True).data, 3)


def test_annotations_are_told_apart_and_only_those_that_can_go_with_clusters_rank():
    rng = np.random.default_rng(2)
    found = described(
        site=GROUP + 1,
        age=rng.normal(40 + 5 * GROUP, 5).round(),
        seen=(pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 90, N) + 30 * GROUP, "D")).astype(
            str
        ),
        town=rng.choice([f"town {each}" for each in range(40)], N),
        barcode=[f"B{row:05}" for row in range(N)],
        position=np.argsort(np.argsort(GROUP)),
        remark=[f"called back on try {row}" if row < 100 else "none" for row in range(N)],
        planet="Earth",
    )
    kinds = {name: column_of(found.table, name).kind for name in ("site", "age", "seen", "town")}
    assert kinds == {"site": "categories", "age": "numbers", "seen": "dates", "town": "categories"}
    ranked = found.associations()
    assert ranked.index[0] == "site" and ranked.index[-1] == "town" and len(ranked) == 4
    assert ranked["strength"]["site"] == 1 and ranked["strength"]["town"] < 0.06
    assert association_sentence(found).startswith("These clusters go with “site”. 100% of Cluster")


def test_ties_agree_with_scipy():
    rng = np.random.default_rng(3)
    levels = np.where(rng.random(N) < 0.2, GROUP, rng.integers(0, 4, N))
    expected = stats.chi2_contingency(pd.crosstab(GROUP, levels))
    chance = 6 / (2 * (N - 1))
    tie = association_of(Column("c", "categories", levels * 1.0, tuple("abcd")), GROUP)
    assert tie == pytest.approx(((expected.statistic / (2 * N) - chance) / (1 - chance), expected.pvalue))
    values = rng.poisson(2 + 0.3 * GROUP) * 1.0
    expected = stats.kruskal(*(values[each == GROUP] for each in range(3)))
    tie = association_of(Column("v", "numbers", values), GROUP)
    assert tie == pytest.approx(((expected.statistic - 2) / (N - 3), expected.pvalue))


def test_thin_tables_get_their_exact_chance():
    halves = np.repeat([0, 1], 3)
    assert association_of(
        Column("c", "categories", halves * 1.0, ("a", "b")), halves
    ).p_value == pytest.approx(2 / 20, abs=0.02)
    alone = (np.arange(50_000) == 0).astype(int)
    assert association_of(Column("c", "categories", alone * 1.0, ("a", "b")), alone).p_value == pytest.approx(
        1 / 50_000
    )


def test_many_annotations_of_noise_give_no_finding():
    rng = np.random.default_rng(4)
    found = described(**{f"q{at}": rng.choice(["yes", "no"], N) for at in range(100)})
    raw = [association_of(column_of(found.table, f"q{at}"), found.labels).p_value for at in range(100)]
    assert min(raw) < 0.05 < found.associations()["p_value"].min() == pytest.approx(min(1, 100 * min(raw)))
    assert association_sentence(found) is None


def test_adjusting_for_a_near_copy_of_the_label_is_noted():
    sheet = {
        "class": np.array(list("abc"))[GROUP],
        "batch": np.where(np.arange(N) < 15, 0, GROUP),
        "day": np.arange(N) // 3 % 2,
    }
    found = described(**sheet)
    assert adjustment_warning(found.table, "day") is None
    warning = adjustment_warning(found.table, "batch")
    assert "“batch” is nearly the same thing as the label “class”" in warning and warning not in found.notes
    assert warning in found.following(found.recipe.adjusting_for("batch")).notes


def test_a_middle_cluster_is_middling_and_figures_are_the_files(plain):
    frame, markers = steps(), plain.markers()
    for group, word in enumerate(("low", "middling", "high")):
        inside, cluster = group == GROUP, plain.clusters.iloc[group]
        row = markers.query(f"cluster == {cluster} and feature == 'height'").squeeze()
        here, there = frame["height"][inside], frame["height"][~inside]
        effect = (here.mean() - there.mean()) / np.sqrt((here.var() + there.var()) / 2)
        assert row["trait"] == word and row["separation"] > 0.99
        assert (row["inside"], row["outside"]) == pytest.approx((here.mean(), there.mean()))
        assert row["effect"] == pytest.approx(effect, rel=0.01)
    assert re.fullmatch(r"height 10[89](\.\d)? to 111(\.\d)?", plain.names[plain.clusters.iloc[1]])
    assert "noise" not in set(markers["feature"]) and "p_value" not in markers


def test_a_levels_share_is_among_the_samples_that_have_a_value():
    frame = shoppers()
    found = analyze(frame, 3)
    rows = found.markers().query("feature == 'plan'")
    assert len(rows) == 3
    for row in rows.itertuples():
        plans = frame["plan"][found.clusters == row.cluster].dropna()
        assert row.inside == pytest.approx((plans == row.trait).mean())


def test_names_stay_distinct_when_the_user_takes_a_made_one(plain):
    assert plain.names.is_unique and plain.names.index.tolist() == [1, 2, 3]
    taken = plain.rename(1, plain.names[2])
    assert taken.names.tolist() == [plain.names[2], "Cluster 2", plain.names[3]]
    assert made_names(taken)[0] == plain.names[1]


def meets(frame, rule):
    met = pd.Series(True, frame.index)
    for condition in rule.split(" and "):
        name, relation, value = re.fullmatch(r"(\w+) (≥ |≤ |= |is not |is |)(.+)", condition).groups()
        if relation.startswith("is"):
            met &= frame[name].isin(re.findall("“(.*?)”", value)) == (relation == "is ")
        elif relation:
            met &= {"≥ ": operator.ge, "≤ ": operator.le, "= ": operator.eq}[relation](
                frame[name], float(value)
            )
        else:
            met &= frame[name].between(*map(float, value.split(" to ")))
    return met


@pytest.mark.parametrize(
    ("make", "k", "split"),
    [
        (shoppers, 3, False),
        (shoppers, 2, True),
        (lambda: shoppers().dropna(), 5, False),
        (lambda: steps(15_000), 3, False),
    ],
)
def test_rules_hold_exactly_as_printed(make, k, split):
    frame = make()
    found = analyze(frame, k)
    found = found.split(1, 2) if split else found
    rules = found.rules()
    assert rules["cluster"].tolist() == list(range(1, found.k + 1))
    for rule in rules.itertuples():
        met, inside = meets(frame, rule.rule)[found.clusters.index], found.clusters == rule.cluster
        assert (rule.precision, rule.coverage) == pytest.approx((inside[met].mean(), met[inside].mean()))
        assert min(rule.precision, rule.coverage) > 0.5


def test_a_middle_clusters_rule_is_a_round_interval():
    found = analyze(steps()[["height", "noise"]], 3, lam="auto")
    assert "height 105 to 115" in found.rules()["rule"].tolist()


def test_firmness_worked_on_paper():
    distances = np.array([[0.0, 4, 9], [1, 1, 9], [9, 4, 1], [0, 0, 1]])
    firmness, rivals = firmness_of(distances, np.array([0, 0, 2, 0]))
    assert firmness.tolist() == [1, 0, 0.75, 0] and rivals.tolist() == [1, 1, 1, 1]
    with_an_empty_cluster = Centres.numeric(np.array([[0.0], [3], [0]]), np.ones(1))
    assert margins_of(with_an_empty_cluster, np.array([[1.0]]), np.array([0])).firmness == pytest.approx(0.75)


def test_members_follow_from_weighted_distances(iris):
    frame = load_iris(as_frame=True).data
    points = ((frame - frame.mean()) / frame.std() * np.sqrt(iris.shares)).to_numpy()
    centres = np.array([points[iris.labels == label].mean(axis=0) for label in range(3)])
    parts = (points[:, None] - centres) ** 2
    distances, members = parts.sum(axis=2), iris.members()
    nearest, second = np.sort(distances, axis=1).T[:2]
    np.testing.assert_allclose(members["firmness"], 1 - nearest / second)
    assert members["next_cluster"].tolist() == (np.argsort(distances)[:, 1] + 1).tolist()
    pulls = parts[70, members["next_cluster"][70] - 1] - parts[70, iris.labels[70]]
    expected = {name: pull / np.abs(pulls).sum() for name, pull in zip(frame, pulls, strict=True) if pull}
    assert {reason.feature: reason.pull for reason in reasons_of(iris, 70)} == pytest.approx(expected)


def test_a_split_can_only_lower_firmness_and_only_in_its_cluster():
    whole = analyze(shoppers(), 2)
    divided = whole.split(1, 2)
    before, after, inside = whole.members(), divided.members(), whole.clusters == 1
    assert (after["firmness"] <= before["firmness"]).all() and (after["firmness"] < before["firmness"]).any()
    assert after["firmness"][~inside].equals(before["firmness"][~inside])
    assert set(after["next_cluster"][~inside]) <= {1, 3} and (after["next_cluster"] != after["cluster"]).all()
    # Summed over all the features, the pulls favour the sample's own cluster.
    assert all(sum(reason.pull for reason in reasons_of(divided, row)) > 0 for row in range(0, N, 10))


def test_with_no_feature_left_the_tables_are_empty():
    found = analyze(steps().assign(batch=GROUP), 3, lam=1e9, alpha=1.0)
    assert found.associations().empty and found.markers().empty and found.rules().empty
    assert found.rules().columns.tolist() == ["cluster", "rule", "precision", "coverage"]
    assert found.names[1] == "Cluster 1" and association_sentence(found) is None
    assert len(found.members()) == N and not found.members()["next_cluster"].any()


def test_a_cluster_of_one_has_a_profile_and_a_rule():
    frame = steps(30)
    frame.iloc[0] = 1e4
    found = analyze(frame, 2, preparation=Preparation())
    cluster = found.clusters.iloc[0]
    assert found.sizes[cluster - 1] == 1 and found.names[cluster].startswith("High")
    assert np.isfinite(found.markers()["effect"]).all() and found.members()["firmness"].iloc[
        0
    ] == pytest.approx(1)
    assert (found.rules()[["precision", "coverage"]] == 1).all(axis=None)


def test_the_map_of_all_features_is_their_pca(iris):
    frame = load_iris(as_frame=True).data
    pca = PCA(2)
    expected = pca.fit_transform((frame - frame.mean()) / frame.std())
    np.testing.assert_allclose(np.abs(whole_map(iris).points), np.abs(expected), atol=1e-9)
    assert whole_map(iris).axes == ("Component 1 (73% of the variance)", "Component 2 (23% of the variance)")


def test_two_kept_features_are_plotted_as_themselves(plain):
    assert kept_map(plain).axes == ("height", "width")
    np.testing.assert_array_equal(kept_map(plain).points, steps()[["height", "width"]])


def test_a_large_map_places_every_sample_and_draws_the_outermost():
    chart = whole_map(analyze(steps(6000), 3))
    x, y = chart.points.T
    assert len(chart.drawn) < 2100 and chart.placed.all() and {x.argmax(), y.argmin()} <= set(chart.drawn)
    triangle = np.array([(0.0, 0), (2, 0), (0, 2)])
    np.testing.assert_array_equal(chart.within(triangle), (x > 0) & (y > 0) & (x + y < 2))


def test_tsne_keeps_neighbours_in_their_cluster():
    found = analyze(steps(45), 3)
    points = tsne_map(found).points
    nearest = np.linalg.norm(points[:, None] - points, axis=2).argsort(axis=1)[:, 1]
    assert (found.labels[nearest] == found.labels).all()


def test_searching_puts_whole_matches_first_and_reads_what_describes_features():
    rng = np.random.default_rng(5)
    genes = pd.DataFrame(rng.normal(5, 1, (60, 6)), columns=[f"s{at}" for at in (10, 11, 1, 2, 3, 4)])
    genes.iloc[7] = 5.0
    genes.insert(0, "description", [f"protein {'kinase' if at == 7 else at}" for at in range(60)])
    genes.insert(0, "symbol", [f"CD{59 - at}" for at in range(60)])
    genes.insert(0, "gene_id", [f"ENSG{at:011}" for at in range(60)])
    found = analyze(genes.to_csv(index=False).encode(), 2, samples="columns")
    assert find_features(found, "cd5").iloc[0] == "CD5" and len(find_features(found, "cd5")) == 11
    assert find_features(found, "KINASE").to_dict() == {"ENSG00000000007": "CD52"}  # constant, so dropped
    assert find_samples(found, "s1").tolist() == [2, 0, 1] and not len(find_samples(found, "("))
