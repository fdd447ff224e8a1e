import re
from pathlib import Path

from playwright.sync_api import expect

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
# Learn has no toolbar.
PAGES = ["Clusters", "Data", "Path", "Objective", "Trust", "Compare", "Explore"]


def test_leukemia_gives_the_papers_result_which_survives_every_page(app, paper_dir):
    app.open("/?data=Iris")
    app.finish_jobs()
    app.upload(paper_dir / "microarray" / "leukemia_x.txt")
    app.see("Yes, samples are columns").click()
    app.see("72 samples × 3,571 features")
    app.see("suggested")
    app.settle()
    app.type("Clusters k", "20")
    expect(app.page).to_have_url(re.compile("k=20"))
    app.settle()
    app.type("Clusters k", "2")
    expect(app.page).to_have_url(re.compile(r"k=2\b"))
    app.go("Data")
    app.main.get_by_role("tab", name="Sample sheet").click()
    app.main.get_by_role("tabpanel").locator("input[type=file]").set_input_files(
        paper_dir / "microarray" / "leukemia_y.txt"
    )
    app.see("Not clustered on: 1 column")  # The file's name shows before it has arrived.
    app.settle()
    app.go("Explore")
    app.type("Exact λ", "0.002")
    app.see("28 of 3,571 features")
    app.main.get_by_role("button", name="Against the label").click()
    app.see("2 of 72 wrong")
    app.page.keyboard.press("Escape")
    for title in PAGES:
        app.go(title)
        app.see("leukemia_x.txt: 72 samples × 3,571 features")
        assert app.link.items() >= {"data": "Your file", "k": "2", "lam": "0.002"}.items()


def test_every_route_opens_as_a_cold_link(app):
    for title in PAGES:
        app.open(f"/{'' if title == 'Explore' else title.lower()}?data=Toy&lam=0&beta=3")
        expect(app.page).to_have_title(f"{title} · LWK Explorer")
        expect(app.main.get_by_role("heading").first).to_be_visible()
        app.toolbar.get_by_role("button", name="Settings").click()
        app.see("Keeps 10 of 10 features")
        expect(app.page.get_by_label("Exact β", exact=True)).to_have_value("3")
        expect(app.main.get_by_role("slider")).to_have_count(3 * (title in ("Explore", "Path", "Objective")))


def test_a_first_visit_opens_on_the_shop_and_its_links_say_so(app):
    app.open("/")
    app.see("Find the groups in a table")
    app.see("4 separate groups, set apart by 7 of 11 features")
    app.slider("β").press("ArrowRight")
    expect(app.page).to_have_url(re.compile("beta=5"))
    app.settle()
    assert app.link == {"data": "Shop customers", "beta": "5"}
    app.page.go_back()
    expect(app.slider("β")).to_have_attribute("aria-valuetext", "4")
    app.open("/?beta=5")
    app.see("38 samples × 3,051 features")


def test_names_stay_literal_in_every_chart(app):
    names = ["=1+1", "<b>bold</b>", "![x](x.png)", "cost $a$ *b*"]
    app.open("/?data=Your+file&k=2&lam=0")
    app.finish_jobs()
    app.upload(INPUTS / "markup_names.csv")
    app.see("12 samples")
    app.finish_jobs()
    expect(app.main.get_by_role("list", name="Clusters")).to_contain_text(names[1])
    assert set(names) <= set(app.main.locator(".row > text").all_text_contents())
    app.go("Path")
    expect(app.main.locator(".name text").filter(has_text=names[1])).to_be_visible()
    assert set(names) == set(app.main.locator(".name text").all_text_contents())
    app.go("Objective")
    assert app.main.locator("img").count() == 0


def test_a_feature_is_set_aside_from_its_bar_and_the_trail_takes_it_back(app):
    app.open("/?data=Iris")
    app.finish_jobs()
    app.main.get_by_role("button", name="Set petal width (cm) aside").press("Enter")
    app.see("150 samples × 3 features")
    app.finish_jobs()
    app.main.get_by_role("button", name="Set aside “petal width (cm)”").filter(visible=True).first.click()
    app.see("150 samples × 4 features")
