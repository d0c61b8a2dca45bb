import re

from playwright.sync_api import expect


def test_a_study_outlives_a_reload_stops_and_can_go_on(visitor):
    visitor.open("study")
    visitor.see("Which method is better?")
    expect(visitor.page.locator("svg.marks")).to_have_count(5)
    visitor.page.get_by_text("New study").click()
    visitor.type("Seeds", 500)
    visitor.type("Seconds", 0.1)
    visitor.see("1,500 runs of 0.1 s")
    visitor.press("Start the study")
    visitor.see("of 1,500 runs, about")
    visitor.open("study")
    visitor.see(re.compile(r"[1-9]\d* of 1,500 runs, about"))
    visitor.press("Stop")
    expect(visitor.page.get_by_role("button", name="Go on")).to_be_visible()
    visitor.see("of 1,500 runs have ended")
    with visitor.page.expect_download() as download:
        visitor.press("Download all runs (CSV)")
    assert "Demo plant with daily trucks (generated),ts,,1," in download.value.path().read_text()
