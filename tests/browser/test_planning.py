import json
import re

from playwright.sync_api import expect

from sitlsp import Instance, Plan, Result, bundled, check, read_plan
from sitlsp.analysis import words
from sitlsp.charts.folding import FoldedAxis, folds
from sitlsp.charts.style import INK
from sitlsp.files.formats import write_instance
from sitlsp.methods.result import Search
from sitlsp.ui.comparing import COMPARED
from sitlsp.workspace.store import SavedPlan, Store
from tests.plants import case, optimal_plan


def test_upload_solve_stop_schedule_compare(visitor, tmp_path):
    plant = Instance(bundled.load("C1").to_dict() | {"name": "Uploaded plant"})
    write_instance(plant, tmp_path / "plant.json")
    (tmp_path / "bad.json").write_text(json.dumps(plant.to_dict() | {"lines": [{"line": ""}]}))
    page = visitor.page
    visitor.open("plant")
    visitor.upload(tmp_path / "plant.json")
    visitor.see("Uploaded plant")
    visitor.upload(tmp_path / "bad.json")
    visitor.see("lines, row 1")
    expect(page.get_by_role("heading", name="Uploaded plant")).to_be_visible()

    visitor.go("Solve")
    visitor.type("Seconds", 600)
    visitor.press("Solve")
    visitor.see("Best total so far")
    visitor.go("Schedule")
    visitor.see("This plant has no plan yet")
    page.reload()
    page.get_by_role("link", name="Watch on Solve").click()
    visitor.see("Unmet demand so far")
    visitor.press("Stop")
    visitor.press("See the schedule")

    visitor.timeline()
    with page.expect_download() as download:
        visitor.press("Download the plan (JSON)")
    verdict = check(plant, read_plan(download.value.path()))
    assert verdict.valid
    expect(visitor.figure("Total cost")).to_have_text(words.amount(verdict.cost.total))

    visitor.go("Compare")
    visitor.type("Seconds for each", 0.3)
    visitor.press("Compare the methods")
    visitor.see(re.compile("won with a total of|tied for first|A tie"))
    for method in COMPARED:
        expect(page.get_by_role("columnheader", name=words.method_name(method))).to_be_visible()
    expect(page.locator("svg.marks").get_by_text("Lines", exact=True)).to_have_count(len(COMPARED))


def test_the_first_screen_has_the_demos_timeline_in_the_plants_own_time(visit):
    visitor = visit(timezone_id="Pacific/Auckland")
    page, demo = visitor.page, bundled.load(bundled.FIRST_DEMO)
    shipped = bundled.demo_result(bundled.FIRST_DEMO)
    visitor.open()
    expect(visitor.figure("Total cost")).to_have_text(words.money(demo, shipped.total))
    timeline = visitor.timeline()
    tuesday = timeline.get_by_text(words.moment(demo, 24)[:-6], exact=True)
    lane = timeline.locator(".mark-rect path").first.bounding_box()
    axis = FoldedAxis(demo, folds(demo, shipped.plan))
    midnight = lane["x"] + lane["width"] * axis.place(24) / axis.place(demo.horizon)
    assert abs(tuesday.bounding_box()["x"] - midnight) < 8

    label = timeline.get_by_text(re.compile("^Cola")).nth(1).bounding_box()
    page.mouse.click(label["x"] + 3, label["y"] + 3)
    expect(page.locator("#vg-tooltip-element")).to_contain_text("litres of Cola")
    picked = timeline.locator(f"path[stroke='{INK}']:not([opacity='0'])")
    expect(picked.nth(2)).to_be_attached()  # at least its preparation, its feeding and a run

    before = tuesday.bounding_box()["x"]
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.wait_for_function(
        "([day, x]) => day.getBoundingClientRect().x != x", arg=[tuesday.element_handle(), before]
    )
    page.get_by_role("radio", name=demo.periods[1].name).click()
    expect(visitor.timeline().get_by_text(words.moment(demo, 192)[:-6], exact=True)).to_be_visible()


def test_names_stay_text(server, visitor):
    name = "![x](http://127.0.0.1:9/x.png) <img src=/x> A*B*C $a_1$ :smile: :red[r] a -> b"
    source = case("no-line-makes-it").to_dict()
    text = json.dumps([source, optimal_plan("no-line-makes-it").to_dict()])
    for table, column in (("products", "product"), ("syrups", "syrup"), ("lines", "line")):
        for number, row in enumerate(source[table]):
            text = text.replace(json.dumps(row[column]), json.dumps(f"{name} {column} {number}"))
    data, plan = json.loads(text)
    plant = Instance(data | {"name": name})
    result = Result.checked(plant, Plan.from_dict(plan), Search("ts"))
    Store(server.home).save_plan(SavedPlan(name, plant, result))
    as_typed = re.compile("\u2060?".join(re.escape(letter).replace("/", r"\/") for letter in name))

    visitor.open("saved")
    entry = visitor.page.locator("[class*=st-key-entry]").filter(has_text=as_typed)
    entry.get_by_role("button", name="Open").click()
    visitor.timeline().locator(".mark-rect path").last.hover(force=True)
    expect(visitor.page.locator("#vg-tooltip-element")).to_contain_text(name)
    for title in ("Schedule", "Plant"):
        visitor.go(title)
        expect(visitor.page.get_by_role("heading", level=1)).to_have_text(as_typed)
        expect(visitor.page.get_by_test_id("stAlert").first).to_contain_text(as_typed)
        assert not visitor.page.get_by_test_id("stMain").locator("img, em, a[href], .katex").count()
