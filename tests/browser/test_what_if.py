from playwright.sync_api import expect


def test_from_a_breakdown_to_the_downloaded_report(visitor):
    visitor.open()
    visitor.go("What if")
    visitor.choose("Line, tank or crew", "Can line")
    visitor.type("For hours", 60)
    visitor.type("Save the scenario as", "The <b>filler</b> fails")
    visitor.choose("Search", "Quick")
    visitor.press("Answer")
    visitor.see("The <b>filler</b> fails (Can line down for 60 h from Tue 5 Jan 06:00).")
    visitor.see("cases go unmet, where the base meets all demand")
    difference = visitor.figure("Cost against the base").inner_text().split()[-1]
    expect(visitor.page.locator("svg.marks").get_by_text("Moved", exact=True)).to_have_count(2)
    with visitor.page.expect_download() as download:
        visitor.press("Download the report")
    report = download.value.path().read_text(encoding="utf-8")
    assert "The &lt;b&gt;filler&lt;/b&gt; fails" in report
    assert f"€\u00a0{difference} more" in report

    visitor.page.reload()
    expect(visitor.figure("Cost against the base")).to_have_text(f"+€ {difference}")
    visitor.page.locator("[class*=st-key-entry]").get_by_role("button", name="Delete").click()
    visitor.press("Delete for good")
    expect(visitor.page.locator("[class*=st-key-entry]")).to_have_count(0)
