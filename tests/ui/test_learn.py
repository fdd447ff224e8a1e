from dataclasses import replace

import numpy as np
import pytest

from lwk_ui.views.learn import consistency, motivation, plateau, steps, studies, threshold
from lwk_ui.views.learn.lessons import LESSONS

LINKS = ["motivation", "steps", "threshold", "plateau", "studies", "consistency"]


def test_each_link_opens_its_lesson_and_leaves_data_and_settings_alone(visit):
    visitor = visit("learn", data="Iris", k="4", beta="3", lesson="threshold")
    assert list(LESSONS) == LINKS
    for link in LINKS:
        visitor.app.query_params["lesson"] = link
        visitor.run()
        visitor.finish_jobs()
        assert visitor.headline == LESSONS[link].title
        assert "Notice" in visitor.text and visitor.app.get("plotly_chart")
        controls = [*visitor.app.main.slider, *visitor.app.main.select_slider, *visitor.app.main.button]
        assert controls and all(control.help for control in controls)
        assert not len(visitor.app.sidebar)
    visitor.go("objective")
    result = visitor.result
    assert (result.table.title, result.settings.k, result.settings.beta) == ("Iris", 4, 3)


def test_an_unknown_lesson_opens_the_first_and_says_so(visit):
    visitor = visit("learn", data="Iris", lesson="nonesuch")
    assert visitor.headline == LESSONS["motivation"].title
    assert "no lesson of that name" in visitor.app.toast[0].value


def test_the_elongated_cluster_misleads_every_rival_and_a_zero_weight_mends_it(visit):
    assert all(motivation.n_wrong(rival.labels) > 30 for rival in motivation.rivals().values())
    assert all(rival.weights.all() for rival in motivation.rivals().values())
    assert motivation.n_wrong(motivation.fits()[1.5].labels) < 5
    visitor = visit("learn", data="Iris")
    assert "the tall cluster is cut" in visitor.text
    visitor.set("select_slider", "Raise the penalty", 1.5)
    assert "y has **exactly 0**" in visitor.text


def test_the_player_steps_goes_back_and_starts_anew(visit):
    visitor = visit("learn", data="Iris", lesson="steps")
    assert visitor.control("button", "Back").disabled
    for button, words in [
        ("Next", "Round 1, weights"),
        ("Next", "Round 1, assignment"),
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
    # The lesson says that four times the data about halves both distances.
    for smaller, larger in [(500, 2000), (2000, 8000)]:
        ratios = np.divide(settling.distances(smaller), settling.distances(larger))
        assert ((ratios > 1.5) & (ratios < 2.7)).all()
