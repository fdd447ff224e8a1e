"""Names, rules and the profile, as a reader meets them."""

import re

import numpy as np
import pandas as pd
import pytest

from lwk_core import analyze
from lwk_core.analysis.describe.associations import association_sentence
from lwk_core.analysis.describe.traits import without_stems
from lwk_core.preparation import Preparation

N = 300
GROUP = np.arange(N) % 3
EVERYDAY = ["attrition", "flying", "loadprofiles", "mall", "marketing", "penguins", "titanic", "wholesale"]


def by_group(found, values):
    return [values[found.clusters.iloc[group]] for group in range(3)]


def test_whole_numbers_are_named_and_ruled_by_their_values():
    rng = np.random.default_rng(0)
    found = analyze(pd.DataFrame({"level": GROUP + 1, "noise": rng.normal(size=N)}), 3, init=GROUP)
    expected = ["level = 1", "level = 2", "level = 3"]
    assert (
        by_group(found, found.names)
        == by_group(found, found.rules().set_index("cluster")["rule"])
        == expected
    )


def test_a_survey_is_named_in_its_own_answers_without_the_shared_stem():
    rng, answers = (
        np.random.default_rng(0),
        np.array(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]),
    )
    stem = "How much do you agree with the following statement about work:"
    frame = pd.DataFrame(
        {f"{stem} my pay is fair": answers[2 * GROUP], f"{stem} I like lunch": rng.choice(answers, N)}
    )
    found = analyze(frame, 3, init=GROUP)
    assert by_group(found, found.names) == [f"my pay is fair: {word}" for word in answers[::2]]
    assert f"{stem} my pay is fair is “Neutral”" in found.rules()["rule"].tolist()


def test_a_stem_stays_where_the_rest_would_not_tell_columns_apart():
    names = [
        f"How {how} do you find the following: {what}"
        for how in ("good", "dear")
        for what in ("tea", "the coffee")
    ]
    assert without_stems(names) == tuple(names)
    spans = tuple(f"Average daily balance in the last {count} months" for count in ("three", "six"))
    assert without_stems(spans) == spans
    assert without_stems(names[:2]) == ("tea", "the coffee")


def test_genes_are_named_by_what_a_cluster_expresses_and_by_how_many_do():
    rng = np.random.default_rng(0)
    counts = pd.DataFrame(rng.poisson(rng.lognormal(0, 1.5, 60), (N, 60))).add_prefix("g")
    for group, gene in enumerate(("CD3D", "CD79A", "LYZ")):
        for name in gene, f"{gene}b":
            counts[name] = rng.poisson(40, N) * (group == GROUP) * (np.arange(N) % 30 >= 3 * (name == gene))
    found = analyze(counts, 3, init=GROUP, samples="rows")
    assert by_group(found, found.names)[1] == "Expresses CD79Ab (100%) and CD79A (90%)"


def test_a_word_never_contradicts_the_means_beside_it():
    # Deep samples have more of everything, and the less of "first" for their depth.
    rng, deep = np.random.default_rng(0), np.arange(40) % 2
    frame = pd.DataFrame(
        rng.normal(100, 1, (40, 3)) * (1 + 9 * deep)[:, None], columns=["first", "second", "third"]
    )
    frame["first"] *= 1 - 0.5 * deep
    found = analyze(frame, 2, preparation=Preparation(equal_totals=True), lam=0)
    markers = found.markers()
    assert (
        len(markers) == 4 and ((markers["trait"] == "high") == (markers["inside"] > markers["outside"])).all()
    )


def test_the_profile_is_what_pandas_gives():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "noise": rng.normal(size=N),
            "spend": rng.lognormal(3 + 2 * GROUP, 0.3),
            "plan": np.where(rng.random(N) < 0.8, np.array(["a", "b", "c"])[GROUP], "c"),
            "replied": (rng.random(N) < 0.1 * GROUP).astype(int),
            "churn": np.where(rng.random(N) < 0.2 * GROUP, "yes", "no"),
        }
    )
    frame = frame.mask(rng.random(frame.shape) < 0.03)
    found = analyze(frame, 3)
    shares = [
        pd.get_dummies(frame[name], name, " = ").where(frame[name].notna()) for name in ("plan", "churn")
    ]
    numbers = pd.concat([frame.select_dtypes("number"), *shares], axis=1).astype(float)
    expected = numbers.groupby(found.clusters).mean().T.assign(all=numbers.mean())
    profile = found.profile()
    assert profile.index[0] == "spend" and profile.index[-1] == "noise"
    pd.testing.assert_frame_equal(profile, expected.loc[profile.index], check_names=False)
    assert len(profile) == len(expected)


def test_an_outcome_leads_and_a_column_of_products_never_does():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"x": rng.normal(8 * GROUP), "y": rng.normal(8 * GROUP)})
    sheet = pd.DataFrame({"product": [f"p{at % 60}" for at in range(N)], "age": rng.normal(GROUP, 1.2)})
    sheet["churn"] = np.where(rng.random(N) < 0.1 + 0.2 * GROUP, "yes", "no")
    ranked = analyze(frame, 3, annotations=sheet).associations()
    assert ranked.index.tolist() == ["churn", "age", "product"] and ranked["strength"].is_monotonic_increasing
    assert association_sentence(analyze(frame, 3, annotations=sheet[["product"]])) is None


def test_a_batch_that_matches_the_clusters_is_a_caution():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(8 * GROUP[:, None], size=(N, 3)), columns=list("uvw"))
    for batches, kinds in (GROUP, ["batch"]), (np.arange(N) % 2, []):
        found = analyze(frame, 3, annotations=pd.DataFrame({"Plate_ID": [f"p{at}" for at in batches]}))
        assert [caution.kind for caution in found.cautions] == kinds


@pytest.mark.parametrize("name", EVERYDAY)
def test_no_name_or_rule_of_a_real_table_is_cut_numbered_or_fractional(tables_dir, name):
    found = analyze(tables_dir / f"{name}.csv", 6)
    assert found.names.is_unique
    assert not [each for each in found.names if re.search(r"(?i)middling|…|\(\d+\)$|^Cluster \d", each)]
    numbers = found.table.dataset.features
    for rule in found.rules()["rule"]:
        assert "…" not in rule and ">" not in rule
        for column in numbers.columns[(numbers.fillna(0) % 1 == 0).all()]:
            conditions = [each for each in rule.split(" and ") if each.startswith(f"{column} ")]
            assert len(conditions) <= 1 and "." not in "".join(conditions).removeprefix(column)
