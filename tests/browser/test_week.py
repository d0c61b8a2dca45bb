"""A planner's week. It has a server of its own, as an issued plan opens for every new visitor."""

import json
import re
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from sitlsp import Instance, Plan, Result, bundled, solve
from sitlsp.methods.result import Search
from sitlsp.timetable.pins import missed_pins
from sitlsp.workspace.store import SavedPlan, Store
from tests.browser.driving import serving
from tests.planner.test_edits import PLANT

MARKUP = "<img src=//example.invalid/x>*Cola*"
LISTS = "Download the floor's lists"


def renamed(data):
    return json.loads(json.dumps(data).replace("Cola 330 ml can", MARKUP))


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("week")) as running:
        yield running


@pytest.fixture
def planner(visit, server):
    plant = Instance(renamed(bundled.load("demo-shifts").to_dict()))
    plan = Plan.from_dict(renamed(bundled.demo_result("demo-shifts").plan.to_dict()))
    Store(server.home).issue(SavedPlan("Monday's plan", plant, Result.checked(plant, plan, Search("hybrid"))))
    return visit(server)


def test_drag_pin_optimise_and_issue(planner, server):
    page, store = planner.page, Store(server.home)
    planner.open()
    planner.see("Monday's plan")
    page.get_by_role("radio", name="Move and pin").click()
    bar = page.locator(".drag-chart").get_by_role("button", name=MARKUP).first
    expect(bar).to_have_text(MARKUP)
    planner.settle()
    box, day = bar.bounding_box(), page.locator(".drag-chart .track").first.bounding_box()["width"] / 5
    page.mouse.move(box["x"] + 5, box["y"] + 10)
    page.mouse.down()
    page.mouse.move(box["x"] + 5, box["y"] + 58, steps=3)
    page.mouse.up()
    planner.see("has no rate for")
    planner.settle()
    assert bar.bounding_box() == box
    page.mouse.move(box["x"] + 5, box["y"] + 10)
    page.mouse.down()
    page.mouse.move(box["x"] + 5 - day, box["y"] + 10, steps=3)
    page.mouse.up()
    planner.see(re.compile("Moved .* Can line"))
    planner.settle()
    assert bar.bounding_box()["x"] < box["x"] - day / 4

    planner.press("Pin")
    expect(page.locator(".drag-chart .pinned")).to_have_count(1)
    planner.settle()
    planner.choose("Search time", "Search 1 s")
    planner.settle()
    edited = store.saved_plan(store.entries("plans")[0].id)
    planner.press("Optimise around the pins")
    planner.see("Every pin is kept")
    planner.press("Issue this plan")
    planner.see(re.compile(r"^Issued \d"))
    issued = store.saved_plan(store.issues()[0].plan_id)
    pins = [run for run in edited.result.plan.runs if run.pinned]
    assert pins and not missed_pins(issued.result.plan, pins)
    assert issued.name == "Optimised around the pins"


def weekly_plant():
    """Three products on one line, of which 600 each leave on Friday evenings."""
    weeks = [f"W{number}" for number in range(1, 7)]
    demand = [{"product": name, "period": week, "units": 600} for name in "ABC" for week in weeks]
    data = PLANT.to_dict() | {"name": "Mondays", "start": "2027-01-04T00:00", "demand": demand}
    data["periods"] = [{"period": week, "hours": 168} for week in weeks]
    data["rates"] = data["rates"][:3]
    data["products"] = [row | {"holding_cost": 1} for row in data["products"]]
    return Instance(data | {"shipping": [{"days": "Fri", "at": "18:00"}]})


def export(saved, folder):
    """The first week as an ERP system tells it: a tenth less was made, and 20 of each are in stock."""
    lines = ["Posting date;Work centre;Material;Produced"]
    for run in saved.result.plan.runs:
        if units := run.units_by(168):
            day = saved.instance.start + timedelta(hours=run.start)
            lines.append(f"{day:%Y-%m-%d};{run.line};{run.product};{0.9 * units:.0f}")
    (folder / "export 1.csv").write_text("\n".join(lines))
    (folder / "export 2.csv").write_text("Material;On hand\nA;20\nB;20\nC;20")
    return folder / "export 1.csv", folder / "export 2.csv"


def test_three_mondays_from_two_exports_to_the_issued_lists_in_eight_clicks_each(visit, server, tmp_path):
    plant, store = weekly_plant(), Store(server.home)
    store.issue(SavedPlan("First", plant, solve(plant, evaluations=5000, workers=1, prove=False)))
    planner = visit(server)
    page = planner.page
    planner.open("next_week")
    planner.choose("Search time", "Search 1 s")
    planner.go("Schedule")
    page.evaluate("addEventListener('pointerdown', () => window.clicks++, true)")
    for number, day in ((2, 11), (3, 18), (4, 25)):
        page.evaluate("window.clicks = 2")  # to open the file dialog, and to confirm it
        planner.go("Next week")
        planner.upload(*export(store.saved_plan(store.issues()[0].plan_id), tmp_path))
        expect(page.get_by_role("button", name="Remove", exact=True)).to_have_count(2)
        planner.see(re.compile(r"^90% of the plan was made"))
        if number == 3:
            page.get_by_text("Plan it at the measured 90%").click()
        planner.settle()
        planner.press("Roll forward and plan")
        planner.see(f"on their line and day until Mon {(day + 7) % 31} ")
        planner.press("Issue this plan")
        planner.see(re.compile(rf"^Issued .*no\. {number}$"))
        planner.settle()
        with page.expect_download() as download:
            planner.press(LISTS)
        assert page.evaluate("clicks") <= 8
        assert re.search(rf"Issued .*no\. {number}", download.value.path().read_text(encoding="utf-8"))
        issued = store.saved_plan(store.issues()[0].plan_id)
        assert (issued.name, issued.instance.products["A"].opening_stock) == (
            f"From Mon {day} Jan, steady",
            20,
        )
    assert issued.instance.rates["L1", "A"].units_per_hour == 90
    assert [each.is_superseded for each in store.issues()[:4]] == [False, True, True, True]
    assert len(store.reviews(issued.instance)) == 3

    page.get_by_role("radio", name="Changes").click()
    planner.see("Changes against the issued plan (From Mon 18 Jan, steady)")
    with page.expect_download() as download:
        planner.press("Download the list to print")
    assert "Changes to the plan · Issued" in download.value.path().read_text(encoding="utf-8")
