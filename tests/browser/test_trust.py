from playwright.sync_api import expect

from benchmarks.driver import Visitor


def test_the_verdict_leads_to_trust_where_a_click_on_the_curve_sets_k(app):
    app.open("/?data=Toy")
    app.see("separate groups")
    app.main.get_by_role("button", name="Why?").click()
    app.see("Is there structure?")
    app.finish_jobs()

    two = app.main.locator(".st-key-chart-number-of-clusters .point").first
    two.hover(force=True)
    app.see("Click to use it")
    two.click(force=True)
    app.see("Using k = 2")
    app.settle()
    expect(app.toolbar.get_by_label("Clusters k", exact=True)).to_have_value("2")


def test_the_scheduler_box_is_not_offered_through_a_proxy(app, browser, server):
    visitor = Visitor(browser, server.url, extra_http_headers={"X-Forwarded-For": "127.0.0.1"})
    assert scheduler_boxes(visitor) == 0
    visitor.close()
    assert scheduler_boxes(app) == 1


def scheduler_boxes(visitor):
    visitor.open("/data?data=Iris")
    visitor.toolbar.get_by_role("button", name="Settings").click()
    visitor.see("Seed")
    return visitor.page.get_by_placeholder("tcp://").count()
