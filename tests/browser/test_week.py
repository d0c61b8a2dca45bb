"""A planner's week. It has a server of its own, as an issued plan opens for every new visitor."""

import json
import re

import pytest
from playwright.sync_api import expect

from sitlsp import Instance, Plan, Result, bundled, check, read_plan
from sitlsp.methods.result import Search
from sitlsp.timetable.pins import missed_pins
from sitlsp.workspace.store import SavedPlan, Store
from tests.browser.driving import serving

MARKUP = "<img src=//example.invalid/x>*Cola*"


def renamed(data):
    return json.loads(json.dumps(data).replace("Cola 330 ml can", MARKUP))


@pytest.fixture
def planner(visit, tmp_path):
    plant = Instance(renamed(bundled.load("demo-shifts").to_dict()))
    plan = Plan.from_dict(renamed(bundled.demo_result("demo-shifts").plan.to_dict()))
    Store(tmp_path).issue(SavedPlan("Monday's plan", plant, Result.checked(plant, plan, Search("hybrid"))))
    with serving(tmp_path) as server:
        yield visit(server)


def test_drag_pin_optimise_issue_roll_and_new_demand(planner, tmp_path):
    page, store = planner.page, Store(tmp_path)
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

    # Four clicks from the issued plan to the next, and one more to pick the file.
    (tmp_path / "demand.csv").write_text("product,period,units\nCola 2 L,Week 4,12000")
    planner.go("Next week")
    planner.upload(tmp_path / "demand.csv")
    planner.see("demand: 1 added")
    planner.press("Roll forward and plan")
    planner.see("The steady plan keeps")
    planner.press("Issue this plan")
    planner.see(re.compile(r"^Issued \d"))
    following = store.saved_plan(store.issues()[0].plan_id).instance
    assert (following.start.day, following.demand["Cola 2 L"][-1]) == (11, 12000)
    planner.settle()
    with page.expect_download() as download:
        planner.press("Download the plan (JSON)")
    assert check(following, read_plan(download.value.path())).valid

    page.get_by_role("radio", name="Changes").click()
    planner.see("Changes against the issued plan (Optimised around the pins)")
    with page.expect_download() as download:
        planner.press("Download the list to print")
    assert "Changes to the plan" in download.value.path().read_text(encoding="utf-8")
