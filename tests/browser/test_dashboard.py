import re
from pathlib import Path

from playwright.sync_api import expect

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
# Learn has no sidebar.
PAGES = ["Clusters", "Data", "Path", "Objective", "Trust", "Compare", "Explore"]


def test_leukemia_gives_the_papers_result_which_survives_every_page(app, paper_dir):
    app.open("/?data=Iris")
    app.upload(paper_dir / "microarray" / "leukemia_x.txt")
    app.see("Yes, samples are columns").click()
    app.see("72 samples × 3,571 features")
    app.see("Suggested by the data")
    app.settle()
    app.type("Clusters k", "20")
    expect(app.page).to_have_url(re.compile("k=20"))
    app.settle()
    app.type("Clusters k", "2")
    expect(app.page).to_have_url(re.compile(r"k=2\b"))
    app.go("Data")
    app.main.get_by_role("tab", name="Sample sheet").click()
    app.main.locator("input[type=file]").last.set_input_files(paper_dir / "microarray" / "leukemia_y.txt")
    app.see("is the label")  # The file's name shows before it has arrived.
    app.settle()
    app.go("Explore")
    app.see("of 72 wrong")

    app.type("Exact λ", "0.002")
    app.see("Keeps 28 of 3,571 features")
    app.see("2 of 72 wrong")
    for title in PAGES:
        app.go(title)
        app.see("leukemia_x.txt: 72 samples × 3,571 features")
        app.see("Keeps 28 of 3,571 features")
        assert app.link.items() >= {"data": "Your file", "k": "2", "lam": "0.002"}.items()


def test_every_route_opens_as_a_cold_link(app):
    for title in PAGES:
        app.open(f"/{'' if title == 'Explore' else title.lower()}?data=Toy&lam=0&beta=3")
        expect(app.page).to_have_title(f"{title} · LWK Explorer")
        expect(app.main.get_by_role("heading").first).to_be_visible()
        app.see("Keeps 10 of 10 features")
        expect(app.slider("beta")).to_have_text("3")


def test_each_slider_changes_the_charts_and_the_link_and_returns_to_automatic(app):
    app.open("/?data=Wine")
    app.finish_jobs()
    first = app.drawing("Weights")
    for name, by in (("lam", 60), ("alpha", 40), ("beta", -50)):
        before = {title: app.drawing(title) for title in ("Samples", "Weights", "Path")}
        app.drag(app.slider(name), by)
        app.page.mouse.up()
        expect(app.page).to_have_url(re.compile(f"{name}="))
        app.finish_jobs()
        assert [title for title, drawn in before.items() if app.drawing(title) == drawn] == [], name

    app.page.go_back()
    expect(app.slider("beta")).to_have_text("4")
    app.settle()
    app.sidebar.get_by_role("button", name="Back to automatic").filter(visible=True).first.click()
    expect(app.page).not_to_have_url(re.compile("lam=|alpha="))
    app.finish_jobs()
    assert app.drawing("Weights") == first


def test_a_click_on_the_path_sets_lam(app):
    app.open("/path?data=Toy&lam=0")
    app.finish_jobs()
    chart = app.main.locator(".st-key-chart-median-path .bars").last
    app.drag(chart, 0)
    app.page.mouse.up()
    app.see("Keeps 4 of 10 features")


def test_names_stay_literal_in_every_chart(app):
    names = ["=1+1", "<b>bold</b>", "![x](x.png)", "cost $a$ *b*"]
    app.open("/?data=Your+file&k=2&lam=0")
    app.upload(INPUTS / "markup_names.csv")
    app.see("The 12 samples")
    app.finish_jobs()
    expect(app.main.locator(".st-key-cards")).to_contain_text(names[1])
    expect(app.main.locator(".row text").filter(has_text=names[1]).first).to_be_visible()
    assert set(names) <= set(app.main.locator(".row > text").all_text_contents())
    app.go("Path")
    expect(app.main.locator(".legendtext").filter(has_text=names[1]).first).to_be_visible()
    assert set(names) <= set(app.main.locator(".legendtext").all_text_contents())
    app.go("Objective")
    assert app.main.locator("img").count() == 0


def test_a_feature_is_set_aside_from_its_bar_and_the_trail_takes_it_back(app):
    app.open("/?data=Iris")
    app.finish_jobs()
    cards = app.main.locator(".st-key-cards").bounding_box()
    assert cards["y"] + cards["height"] < app.main.get_by_role("slider").bounding_box()["y"] < 500
    app.main.locator(".row").filter(has_text="petal width").locator(".aside").click()
    app.see("150 samples × 3 features")
    app.finish_jobs()
    app.main.get_by_role("button", name="Set aside “petal width (cm)”").filter(visible=True).first.click()
    app.see("150 samples × 4 features")
