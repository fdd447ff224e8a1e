import re

import pytest
from playwright.sync_api import expect

CHARTS = ("Samples", "Weights", "Path")


def drawings(app):
    return {title: app.drawing(title) for title in CHARTS}


def kept_by_the_drag(app):
    return re.search(r"keeps (\S+ of \S+ features)", app.main.locator("output").inner_text())[1]


@pytest.mark.parametrize("place", ["page", "sidebar"])
def test_charts_follow_a_drag_offline_and_the_release_gives_what_was_shown(app, place):
    app.open("/?data=Wine")
    app.finish_jobs()
    before, sent = drawings(app), app.messages_sent
    app.page.context.set_offline(True)
    if place == "page":
        app.drag(app.main.get_by_role("slider"), 150, start=0.4)
    else:
        app.drag(app.slider("lam"), 90)
    shown, kept = drawings(app), kept_by_the_drag(app)
    assert [title for title in CHARTS if shown[title] == before[title]] == []
    assert app.messages_sent == sent

    app.page.context.set_offline(False)
    app.page.mouse.up()
    expect(app.sidebar).to_contain_text(f"Keeps {kept}")
    app.finish_jobs()
    assert drawings(app) == shown


def test_the_keyboard_moves_lam_from_every_feature_to_none(app):
    app.open("/?data=Toy")
    app.finish_jobs()
    slider = app.main.get_by_role("slider")
    slider.press("End")
    expect(app.main.get_by_role("heading").first).to_contain_text("No feature is left")
    app.settle()
    app.page.keyboard.press("Home")
    expect(app.sidebar).to_contain_text("Keeps 10 of 10 features")
    app.settle()
    for _ in range(24):
        app.page.keyboard.press("ArrowRight")
    expect(app.sidebar).to_contain_text("Keeps 4 of 10 features")
    expect(slider).to_have_value("24")
    expect(slider).to_be_focused()


def test_contours_follow_each_drag_and_the_preset_is_the_papers_figure(app):
    app.open("/objective?data=Wine")
    app.finish_jobs()
    minimum = app.main.locator(".minimum").first
    for name, label in (("lam", "Sparsity λ"), ("alpha", "Weight reward α"), ("beta", "Evenness β")):
        before, sent = minimum.text_content(), app.messages_sent
        app.drag(app.main.get_by_role("slider", name=label), 15, start=0.3 if name == "lam" else 0.8)
        assert minimum.text_content() != before
        assert app.messages_sent == sent
        app.page.mouse.up()
        expect(app.page).to_have_url(re.compile(f"{name}="))
        app.finish_jobs()

    link = app.link
    app.see("The paper's figure").click()
    app.see("minimum (0.205, 0)")
    app.see("minimum (0.75, 0.25)")
    app.settle()
    app.main.get_by_role("slider", name="Sparsity λ").press("Home")
    app.see("With λ = 0 nothing pulls a weight to zero")
    app.see("minimum (0.33, 0.11)")
    assert app.link == link


def test_charts_are_saved_under_their_names(app):
    app.open("/?data=Iris")
    app.finish_jobs()
    for kind, mark in (("svg", b"<svg"), ("png", b"\x89PNG")):
        with app.page.expect_download() as started:
            app.main.locator("figure").first.get_by_role("button", name=kind).click()
        assert started.value.suggested_filename == f"iris-clusters.{kind}"
        assert started.value.path().read_bytes().startswith(mark)
