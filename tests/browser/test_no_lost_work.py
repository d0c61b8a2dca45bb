"""Ordinary pastes, clicks, tabs and restarts give no wrong plant, and lose nothing."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from sitlsp import Result
from sitlsp.files.instance_sheets import template_plant
from sitlsp.methods.result import Search
from sitlsp.scenarios.variants import from_json
from sitlsp.workspace.store import SavedPlan, Store, renamed
from tests.browser.driving import serving
from tests.browser.grids import cell, downloaded_plant, open_cell, open_table, paste, type_into
from tests.planner.test_edits import PLAN, PLANT, work


def planned(plant_name, name="First"):
    plant = renamed(PLANT, plant_name)
    return SavedPlan(name, plant, Result.checked(plant, PLAN, Search("hybrid")))


def title(visitor):
    return visitor.page.get_by_role("heading", level=1)


def entry(visitor, text, kind="entry"):
    return visitor.page.locator(f"[class*=st-key-{kind}-]").filter(has_text=text)


def act_on(row, label):
    row.get_by_role("button", name=label).click()


def type_and_click(visitor, row, column, text, label):
    """With no Enter and no pause between the two."""
    open_cell(visitor, row, column)
    visitor.page.locator("textarea.gdg-input").fill(text)
    visitor.press(label)


def test_pasted_rows_go_by_name_and_the_last_pipe_is_asked_about(seat, tmp_path):
    visitor = seat(template_plant(), "edit")
    open_table(visitor, "products")
    paste(visitor, 0, 1, "Lemon 2 L\tlemon\t0,5\r\nCola 350 ml\tCola\t0.06\r\nCola 2 L\tCola\t0.35\r\n")
    visitor.see("Rows pasted by name: 1 changed, 0 added")
    open_table(visitor, "rates")
    paste(visitor, 0, 2, "lemon 2l\t1111")
    expect(cell(visitor, 1, 3)).to_have_text("1111")
    paste(visitor, 0, 2, "cola can\t7")
    visitor.see("'cola can' is not in products")
    visitor.press("Undo")
    visitor.see("No faults")
    plant = downloaded_plant(visitor, tmp_path)
    assert (plant.demand, plant.products["Lemon 2 L"].litres_per_unit) == (template_plant().demand, 0.5)
    assert [rate.units_per_hour for rate in plant.rates.values()] == [2400, 1111, 9000]

    visitor.page.keyboard.press("Escape")
    open_table(visitor, "pipes")
    cell(visitor, 1, 1).wait_for(state="attached")
    grid = visitor.page.locator(".st-key-editor .dvn-scroller")
    grid.hover(position={"x": 15, "y": 15})
    grid.click(position={"x": 15, "y": 15})  # ticks every row
    visitor.press("Delete row(s)")
    visitor.see("With no pipes, every tank feeds every line")
    expect(visitor.page.get_by_role("button", name="Find a plan")).to_be_disabled()
    visitor.press("Yes, it is meant")
    visitor.see("No faults")


def test_each_tab_keeps_its_draft_through_a_reload_and_a_restart(seat, tmp_path):
    store = Store(tmp_path)
    with serving(tmp_path) as server:
        first = seat(renamed(PLANT, "North"), "edit", server)
        type_into(first, 0, 1, "123")
        first.see("kept as a draft")
        second = first.new_tab()
        second.open("edit")
        second.press("New plant")
        second.see("periods: needs at least one row")
        first.page.reload()
        expect(cell(first, 0, 1)).to_have_text("123")

        second.go("Saved")
        second.type("Save the open plant as", "South")
        second.press("Save the plant")
        expect(entry(second, "South", "draft")).to_be_visible()
        assert not store.entries("plants")

    grid = re.search(r"st-key-grid-\w+", first.page.content())[0]
    with serving(tmp_path, port=urlsplit(server.url).port):
        expect(first.page.locator(f".{grid}")).to_have_count(0)  # the tab has found the new server by itself
        expect(title(first)).to_have_text("North")
        type_and_click(first, 0, 2, "45", "Save")
        first.see("The plant is saved")
        assert [store.plant(each.id).demand["A"] for each in store.entries("plants")] == [[123, 45]]
        second.open("edit")
        expect(title(second)).to_have_text("South")
        second.see("periods: needs at least one row")


def test_saved_work_is_the_same_in_two_browsers(seat, tmp_path):
    store, plan = Store(tmp_path), planned("North", "Monday's plan")
    store.save_plant(plan.instance)
    with serving(tmp_path) as server:
        first, second = seat(plan, "saved", server), seat(plan, "", server)
        act_on(entry(first, "Monday's plan"), "Rename")
        first.type("New name", "Tuesday's plan")
        first.press("Save the name")
        expect(entry(first, "Tuesday's plan")).to_be_visible()
        second.page.get_by_role("radio", name="Changes").click()
        second.see("Tuesday's plan")

        first.type("Save the open plant as", "South")
        first.press("Save the plant")
        expect(entry(first, "South")).to_have_count(2)  # the plant, and a copy of its plan
        assert [each.name for each in store.entries("plants")] == ["South", "North"]

        act_on(entry(first, "Tuesday's plan").filter(has_text="North"), "Delete")
        first.press("Delete for good")
        expect(entry(first, "Tuesday's plan")).to_have_count(1)
        second.press("Issue this plan")
        second.see("The plan is not issued")
        second.see("This plant has no plan yet")
        assert not store.issues()

        first.go("Edit")
        expect(title(first)).to_have_text("South")
        type_and_click(first, 0, 1, "5", "Save")
        first.see("The plant is saved")
        first.go("Saved")
        expect(entry(first, "South, version 1")).to_have_count(2)
        for left in (1, 0):
            act_on(entry(first, "South, version 1").first, "Delete")
            first.press("Delete for good")
            expect(entry(first, "South, version 1")).to_have_count(left)
        expect(entry(first, "South, version 2")).to_have_count(1)


def test_corrections_are_read_as_shown_and_kept_and_a_double_click_rolls_once(seat, server, tmp_path):
    visitor = seat(planned("Rolled"), "next_week")
    visitor.choose("Search time", "Search 1 s")
    type_into(visitor, 0, 2, "13,500")
    paste(visitor, 0, 4, "C\t3\nb\t1.200\n")
    expect(cell(visitor, 1, 4)).to_have_text("1.200")
    type_into(visitor, 2, 4, "lots")
    visitor.see("'lots' is not a number")
    (tmp_path / "demand.csv").write_text("product,period,units\nA,W3,70")
    (tmp_path / "products.csv").write_text("product,holding_cots\nA,1")
    visitor.upload(tmp_path / "demand.csv", tmp_path / "products.csv")
    visitor.page.get_by_role("button", name="Remove", exact=True).last.wait_for()
    visitor.go("Saved")
    visitor.go("Next week")
    type_into(visitor, 2, 4, "9")
    for label in ("Read it as holding_cost", "Take my answers back", "Read it as holding_cost"):
        visitor.press(label)
    visitor.see("B: 1,200 units in stock")
    open_cell(visitor, 2, 4)
    visitor.page.locator("textarea.gdg-input").fill("8")
    visitor.page.get_by_role("button", name="Roll forward and plan").dblclick(delay=40)
    visitor.see("The steady plan keeps")
    store = Store(server.home)
    (rolled,) = (store.plant(each.id) for each in store.entries("plants") if each.name == "Rolled")
    assert [product.opening_stock for product in rolled.products.values()] == [13_200, 1200, 8]
    assert rolled.demand["A"][-1] == 70


def test_enter_splits_and_a_search_that_ends_leaves_the_edit_open(seat, server):
    plan = planned("Split")
    visitor = seat(plan, "solve")
    visitor.choose("Method", "Tabu search")
    visitor.type("Seconds", 600)
    visitor.press("Solve")
    visitor.see("Best total so far")
    visitor.go("Schedule")
    visitor.page.get_by_role("radio", name="Move and pin").click()
    visitor.page.locator(".drag-chart").get_by_role("button").filter(has_text="B").click()
    visitor.page.get_by_role("textbox", name="Or split off").wait_for()
    visitor.settle()
    visitor.choose("Line", "L2")
    split = visitor.page.get_by_role("textbox", name="Or split off")
    split.fill("1,000")
    split.press("Enter")
    visitor.see("That cannot be done")
    split.fill("")  # which stands for half
    split.press("Enter")
    visitor.see("Edited by hand")
    store = Store(server.home)
    edited = store.saved_plan(store.entries("plans", plan.instance)[0].id)
    assert [run[:3] for run in work(edited.result) if run[1] == "B"] == [("L1", "B", 150), ("L2", "B", 150)]
    visitor.settle()
    visitor.press("Pin")
    expect(visitor.page.locator(".drag-chart .pinned")).to_have_count(1)
    visitor.settle()
    chart = visitor.page.locator(".drag-chart")
    chart.get_by_role("button").filter(has_text="A").drag_to(chart.locator(".track").last, steps=3)
    visitor.see(re.compile("Moved .* L2"))

    visitor.go("Solve")
    visitor.press("Stop")
    visitor.see("The plan that you chose or edited meanwhile stays open")
    visitor.go("Schedule")
    visitor.page.get_by_role("radio", name="Move and pin").click()
    visitor.see(re.compile("Moved .* L2"))
    expect(visitor.page.locator(".drag-chart .pinned")).to_have_count(1)


def test_a_quick_click_keeps_the_new_number_and_no_answer_replaces_another(seat, server):
    plan = planned("Asked")
    visitor = seat(plan, "what_if")
    visitor.choose("Search", "Quick")
    visitor.page.get_by_label("For hours", exact=True).fill("1,5")
    visitor.press("Keep it and add another change")
    expect(visitor.page.locator(".st-key-change-0")).to_contain_text("1.5 h")
    visitor.type("Save the scenario as", "Filler")
    visitor.press("Answer")
    expect(entry(visitor, "Filler")).to_have_count(1)
    expect(visitor.page.get_by_role("textbox", name="Save the scenario as")).to_have_value("")
    visitor.page.get_by_role("radio", name="Rush order").click()
    visitor.type("Units", "1.200")
    visitor.type("Save the scenario as", "Filler")
    visitor.press("Answer")
    expect(entry(visitor, "Filler")).to_have_count(2)
    saved = {each.name: from_json(each.changes) for each in Store(server.home).scenarios(plan.instance)}
    assert (len(saved["Filler"]), saved["Filler (2)"][1].units) == (1, 1200)
