import re

from playwright.sync_api import expect

from sitlsp import Instance, Plan, Result, bundled
from sitlsp.methods.result import Search
from sitlsp.report import report_html
from tests.report.test_report import Quoted


def printed_pages(page, html):
    """How many there are on A4. No words may be cut off to keep them few."""
    page.set_viewport_size({"width": 695, "height": 1020})  # A4 inside its margins
    page.emulate_media(media="print")
    page.set_content(html)
    is_whole = "each => each.scrollHeight <= each.clientHeight + 1 && each.scrollWidth <= 695"
    assert page.evaluate(f"[...document.querySelectorAll('.sheet')].every({is_whole})")
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))


def hard_plant():
    """13 weeks and 200 more products with long names, short for three causes."""
    tables = bundled.load(bundled.PEAK_DEMO).to_dict()
    line, syrup = tables["lines"][0]["line"], tables["syrups"][0]["syrup"]
    tables["syrups"].append({"syrup": "Syrup that no tank takes"})
    for number in range(200):
        name = f"REFRIGERANTE SABOR GUARANA ZERO ACUCAR GARRAFA PET 2000 ML FD C/6 {number}"
        own = syrup if number % 3 else "Syrup that no tank takes"
        tables["products"].append({"product": name, "syrup": own, "litres_per_unit": 1})
        tables["demand"] += [
            {"product": name, "period": at["period"], "units": 9} for at in tables["periods"][::4]
        ]
        if number % 3 < 2:
            tables["rates"].append({"line": line, "product": name, "units_per_hour": 900})
    return Instance(tables | {"name": "Companhia de Bebidas, Unidade Industrial " * 4})


def test_the_report_downloads_from_schedule_on_two_pages(visitor):
    visitor.open("schedule")
    with visitor.page.expect_download(timeout=120_000) as download:
        visitor.press("Download the report")
    assert download.value.suggested_filename.endswith("-report.html")
    page = visitor.context.new_page()
    assert printed_pages(page, download.value.path().read_text(encoding="utf-8")) == 2
    expect(page.locator("#answer")).to_contain_text(f"{bundled.demo_result(bundled.FIRST_DEMO).total:,.0f}")


def test_a_large_plant_in_trouble_takes_two_pages_too(browser):
    plant, plan = hard_plant(), bundled.demo_result(bundled.PEAK_DEMO).plan
    result, idle = (Result.checked(plant, each, Search("hybrid")) for each in (plan, Plan()))
    what_ifs = [("A tank more", Quoted("It costs about 5,600 less (3,700 to 7,500). " * 9))] * 9
    html = report_html(plant, result, {"Idle": idle}, what_ifs=what_ifs, proof_seconds=0)
    with browser.new_page() as page:
        assert printed_pages(page, html) == 2
        expect(page.locator(".short")).to_have_count(3)
