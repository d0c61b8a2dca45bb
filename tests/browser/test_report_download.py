from playwright.sync_api import expect

from sitlsp import bundled


def test_the_report_downloads_from_schedule_and_has_its_answer_on_one_page(visitor):
    visitor.open("schedule")
    with visitor.page.expect_download(timeout=120_000) as download:
        visitor.press("Download the report")
    assert download.value.suggested_filename.endswith("-report.html")
    page = visitor.context.new_page()
    page.set_viewport_size({"width": 695, "height": 1020})  # A4 inside its margins
    page.emulate_media(media="print")
    page.set_content(download.value.path().read_text(encoding="utf-8"))
    answer = page.locator("#answer")
    expect(answer).to_contain_text(f"{bundled.demo_result(bundled.FIRST_DEMO).total:,.0f}")
    assert answer.bounding_box()["height"] < 1020
    assert page.evaluate("document.documentElement.scrollWidth") <= 695
