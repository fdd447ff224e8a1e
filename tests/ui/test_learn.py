from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lwk_ui.views.learn import (
    chance,
    consistency,
    limits,
    motivation,
    noise,
    plateau,
    scale,
    steps,
    studies,
    threshold,
)
from lwk_ui.views.learn.lesson_parts import n_wrong
from lwk_ui.views.learn.lessons import LESSONS

LINKS = ["motivation", "steps", "threshold", "plateau", "studies", "consistency"]
LINKS += ["noise", "scale", "chance", "limits"]


def test_each_link_opens_its_lesson_and_leaves_data_and_settings_alone(visit):
    visitor = visit("learn", data="Iris", k="4", beta="3", lesson="threshold")
    assert list(LESSONS) == LINKS
    for link in LINKS:
        visitor.app.query_params["lesson"] = link
        visitor.run()
        visitor.finish_jobs()
        assert visitor.headline == LESSONS[link].title
        assert "Notice" in visitor.text and visitor.app.get("plotly_chart")
        controls = [*visitor.app.main.slider, *visitor.app.main.select_slider]
        assert all(control.help for control in controls)
        assert not len(visitor.app.sidebar)
    visitor.go("objective")
    result = visitor.result
    assert (result.table.title, result.settings.k, result.settings.beta) == ("Iris", 4, 3)


def test_an_unknown_lesson_opens_the_first_and_says_so(visit):
    visitor = visit("learn", data="Iris", lesson="nonesuch")
    assert visitor.headline == LESSONS["motivation"].title
    assert "no lesson of that name" in visitor.app.toast[0].value


def test_the_list_and_its_buttons_move_among_lessons_and_keep_an_upload(visit):
    visitor = visit("objective")
    visitor.upload(pd.DataFrame(plateau.DATA.X).add_prefix("x"), k=5)
    before = visitor.result
    visitor.go("learn")
    assert visitor.control("button", "Previous").disabled
    visitor.press("Next")
    assert visitor.headline == LESSONS["steps"].title
    visitor.set("selectbox", "Lesson", "scale")
    assert visitor.headline == LESSONS["scale"].title
    visitor.go("objective")
    assert visitor.result is before


def test_the_elongated_cluster_misleads_every_rival_and_the_errors_rise_before_they_fall():
    truth = motivation.DATA.labels
    assert all(n_wrong(truth, rival.labels) > 30 for rival in motivation.rivals().values())
    assert all(rival.weights.all() for rival in motivation.rivals().values())
    assert "**37** of 400" in motivation.describe(0) and "first rise to 49" in motivation.describe(0)
    assert "**49** of 400 points are wrong, up from 37" in motivation.describe(0.3)
    for lam, fit in motivation.fits().items():
        if "Worse before better" in motivation.describe(lam):
            assert fit.distance_weights[1] > motivation.fits()[0].distance_weights[1]
    assert "Go on to λ = 0.7" in motivation.describe(0.6)
    assert "**exactly 0**" in motivation.describe(0.7) and "only **2** of" in motivation.describe(0.7)


def test_the_player_steps_goes_back_and_starts_anew(visit):
    visitor = visit("learn", data="Iris", lesson="steps")
    assert visitor.control("button", "Back").disabled
    for button, words in [
        ("Step", "Round 1, weights"),
        ("Step", "Round 1, assignment"),
        ("Back", "Round 1, weights"),
        ("New start", "Start 2, step 1 of"),
    ]:
        visitor.press(button)
        assert words in visitor.text


def test_playing_stops_at_the_end_and_then_plays_from_the_top():
    player = steps.Player()
    player.toggle()
    for _ in range(100):
        player.tick()
    assert (player.position, player.playing) == (player.last, False)
    player.toggle()
    assert (player.position, player.playing) == (0, True)


def test_the_objective_falls_and_a_stuck_start_ends_higher():
    ends = {True: [], False: []}
    for seed in range(10):
        run = steps.run_from(seed)
        assert np.diff([step.objective for step in run]).max() <= 1e-15
        ends["stuck" in steps.describe(run, len(run) - 1)].append(run[-1].objective)
    assert min(ends[True]) > max(ends[False])


def test_the_threshold_worked_on_paper():
    # α/V − λ/p² = 0.2/0.1 − 25/25 = 1, and (1/2)^1 = 0.5. The cut-off is 0.2 · 25/25.
    np.testing.assert_allclose(threshold.weights_at([0.1, 0.2, 0.3], 25, 0.2, 2), [0.5, 0, 0], atol=1e-12)
    assert "V = 0.20, which drops B, C, D and E" in threshold.describe(25, 0.2, 2)
    assert "drops no feature" in threshold.describe(0, 0.2, 2)


def test_the_plateau_keeps_the_four_real_features():
    low, *_, high = plateau.plateau()
    assert high > 3 * low
    assert all("4 real, 0 noise" in plateau.describe(lam) for lam in plateau.plateau())
    assert "6 noise features" in plateau.describe(plateau.LAMS[0])
    assert "dropped 4 of the 4" in plateau.describe(plateau.LAMS[-1])


@pytest.mark.parametrize("name", studies.STUDIES)
def test_only_the_penalty_gives_noise_zero_weight(name, monkeypatch):
    study = replace(studies.STUDIES[name], n_sets=5)
    monkeypatch.setitem(studies.STUDIES, name, study)
    weights = studies.simulate(name)
    assert "**5 of 5**" in studies.describe(study, weights, study.lam)
    assert "**0 of 5**" in studies.describe(study, weights, 0)
    assert weights.rival.all()
    assert len(studies.boxes_figure(study, weights, study.lam).data) == 2 * len(study.drawn)
    if name == "Example 1":
        assert np.median(weights.rival, axis=0) == pytest.approx([0.9446, 0.3281], abs=1e-3)  # the paper's


def test_centres_and_weights_settle_on_the_population_values():
    settling = consistency.simulate()
    np.testing.assert_allclose(settling.final_centres, consistency.MEANS, atol=0.1)
    excess = np.maximum(consistency.ALPHA / consistency.SPREADS**2 - consistency.LAM / 3**2, 0)
    np.testing.assert_allclose(settling.final_weights, (excess / 4) ** (1 / 3), atol=0.02)
    (centre, weight), (centre_before, weight_before) = settling.distances(125), settling.distances(30)
    said = f"At n = 30 they were {centre_before / centre:.1f} and {weight_before / weight:.1f} times as far"
    assert said in consistency.describe(settling, 125)
    # The mathematics says that in large samples four times the data about halves both.
    for smaller, larger in [(500, 2000), (2000, 8000)]:
        ratios = np.divide(settling.distances(smaller), settling.distances(larger))
        assert ((ratios > 1.5) & (ratios < 2.7)).all()


def test_noise_defeats_k_means_and_not_the_weights():
    trials, truth = noise.simulate(), noise.DATA.labels
    assert n_wrong(truth, trials[0].plain) == 0 and n_wrong(truth, trials[1000].plain) > 30
    assert all(n_wrong(truth, trial.ours) <= 3 for trial in trials.values())
    assert "**37.5%** of the distance" in noise.describe(trials[10], 10)  # 6 of 16


def test_standardising_helps_and_logarithms_help_more():
    raw, standardised, logged = (n_wrong(scale.GROUPS, scale.clusters(view)) for view in scale.VIEWS)
    assert raw > standardised > 50 and logged < 8
    # "Slices of spending alone": in order of spending, each cluster is one unbroken run.
    in_order = scale.clusters(scale.RAW)[scale.points(scale.RAW)[:, 0].argsort()]
    assert np.count_nonzero(np.diff(in_order)) == 3


def test_more_noise_to_choose_from_gives_better_clusters_that_do_not_repeat():
    mirages = [chance.simulate(count) for count in chance.FEATURE_COUNTS]
    assert mirages[-1].explained[0] > 2 * mirages[0].explained[0]
    assert all(mirage.explained[1] < 0.06 and mirage.verdict == "none" for mirage in mirages)


def test_each_failure_happens_as_it_is_told():
    rings, gradient, batch = (limits.simulate(case) for case in limits.CASES)
    assert n_wrong(limits.GROUPS, rings.partitions["LW-k-means"]) > 60
    assert "a continuum" in gradient.sentence
    before, after = batch.partitions.values()
    assert n_wrong(limits.BATCHES, before) == 0 and n_wrong(limits.GROUPS, after) < 5
