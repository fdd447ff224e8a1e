from pathlib import Path

import pandas as pd
from playwright.sync_api import expect

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
MARKUP = ["=1+1", "<b>bold</b>", "![x](x.png)", "cost $a$ *b*"]


def download(app, label, folder):
    button = app.page.get_by_test_id("stDownloadButton").filter(has_text=label)
    with app.page.expect_download() as started:
        button.get_by_role("button").filter(visible=True).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def open_markup_names(app, k):
    app.open(f"/data?data=Your+file&k={k}&lam=0")
    app.finish_jobs()
    app.upload(INPUTS / "markup_names.csv")
    app.see("markup_names.csv has 12 samples")
    app.settle()


def test_names_stay_literal_on_the_data_page_and_a_failed_upload_changes_nothing(app):
    requested = []
    app.page.on("request", lambda request: requested.append(request.url))
    app.open("/data?data=Iris")
    file = {
        "name": "*my* ![y](y.png).csv",
        "mimeType": "text/csv",
        "buffer": (INPUTS / "markup_names.csv").read_bytes(),
    }
    app.upload(file)
    app.see("*my* ![y](y.png).csv has 12 samples × 4 features")
    app.settle()

    app.main.get_by_role("tab", name="Columns").click()
    app.main.get_by_label("Find columns", exact=True).fill("b")
    app.page.keyboard.press("Enter")
    app.main.get_by_role("button", name="Describe with these").click()
    app.see("has 12 samples × 2 features")
    app.main.get_by_role("tab", name="What was done").click()
    app.see("“<b>bold</b>” and “cost $a$ *b*”")

    app.settle()
    link = app.page.url
    app.upload(INPUTS / "really_a_pdf.csv")
    app.see("really_a_pdf.csv was not loaded")
    app.settle()
    app.see("has 12 samples × 2 features")
    assert app.page.url == link
    assert app.main.locator("img, .katex, em, b").count() == 0
    assert not [url for url in requested if url.endswith(("x.png", "y.png"))]

    app.page.reload()
    app.see("it holds the settings, but not the file")


def test_names_stay_literal_on_trust_and_compare(app):
    open_markup_names(app, k=2)
    for title in "Trust", "Compare":
        app.go(title)
        for name in MARKUP:
            expect(app.main.locator(".ytick").get_by_text(name, exact=True).first).to_be_visible()
        assert app.main.locator("img").count() == 0


def test_downloads_are_of_the_result_on_screen_and_the_report_opens_offline(app, tmp_path):
    open_markup_names(app, k=3)
    app.go("Explore")
    app.see("4 kept")
    app.finish_jobs()
    app.main.get_by_role("button", name="Download").filter(visible=True).first.click()
    expect(app.page.get_by_test_id("stDownloadButton").filter(visible=True, has_text=".")).to_have_count(4)
    app.see("More files").click()
    assert set(pd.read_csv(download(app, "Each sample's cluster", tmp_path))["cluster"]) == {1, 2, 3}
    report = download(app, "Report", tmp_path)

    app.page.context.set_offline(True)
    page, requested = app.page.context.new_page(), []
    page.on("request", lambda request: requested.append(request.url))
    page.on("pageerror", lambda error: app.script_errors.append(str(error)))
    page.goto(report.as_uri())
    expect(page.locator(".chart .plot-container")).to_have_count(page.locator(".chart").count())
    assert set(MARKUP) <= set(page.locator(".chart .ytick").all_text_contents())
    assert set(MARKUP) <= set(page.get_by_role("rowheader").all_text_contents())
    assert page.locator(".verdict").inner_text() == app.main.locator(".summary .of-verdict").get_attribute(
        "title"
    )
    assert [url for url in requested if not url.startswith(("data:", "blob:"))] == [report.as_uri()]
