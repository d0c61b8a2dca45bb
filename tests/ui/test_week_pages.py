"""The planner's week through the forms, with no mouse."""

from dataclasses import replace

import pytest

from sitlsp import Instance, Result, solve
from sitlsp.methods.result import Search, with_bound
from sitlsp.planner.simulation import PeriodRisk
from sitlsp.ui.week import holding
from sitlsp.workspace import corrections, replanning, resuming
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan
from tests.planner.test_edits import PLAN, PLANT, work
from tests.ui.test_pages import page, press, said


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("SITLSP_HOME", str(tmp_path))
    desk = Desk()
    desk.open_plan(SavedPlan("First", PLANT, Result.checked(PLANT, PLAN, Search("hybrid"))))
    return desk


def view(desk, name):
    app = page("schedule", desk)
    app.session_state.view = name
    assert not app.run().exception
    return app


def field(widgets, label):
    return next(each for each in widgets if each.label.startswith(label))


def test_a_campaign_is_changed_split_and_deleted_in_the_form(desk):
    app = view(desk, "touch")
    field(app.selectbox, "Campaign").set_value(1).run()
    field(app.text_input, "Units").set_value("320")
    press(app, "Change it")
    assert "whole pallets of 50" in said(app) and desk.saved_plan.name == "First"
    field(app.selectbox, "Line").set_value("L2")
    field(app.text_input, "Or split off").set_value("100")
    press(app, "Split it")
    assert "not both at once" in said(app)
    field(app.text_input, "Units").set_value("300")
    press(app, "Split it")
    assert work(desk.saved_plan.result)[1::2] == [("L1", "B", 200, 4), ("L2", "B", 100, 4)]
    press(app, "Delete")
    assert "Now unmet: 100 units of B in W1." in said(app)
    press(app, "Undo")
    press(app, "Undo")
    assert desk.saved_plan.result.plan == PLAN


def test_an_own_schedule_is_followed_and_compared(desk):
    app = view(desk, "own")
    app.text_area[0].set_value("L1, A, 300\nL1, B, 100\nL1, A, 100\nL1, C, 300")
    press(app, "Follow this schedule")
    saving = "leaves 200 units unmet, against 0"
    assert saving in said(app) and desk.saved_plan.name == "First"
    assert saving in said(page("compare", desk))


def test_the_simulation_says_that_it_is_one(desk):
    app = view(desk, "hold")
    for hours, answer in (("0,5", "simulated replays"), ("long", "'long' is not a number")):
        field(app.text_input, "Mean hours of a stop").set_value(hours)
        press(app, "Simulate")
        assert answer in said(app)


def test_a_changed_plant_offers_to_replan_and_saved_tells_it_apart(desk):
    desk.store.issue(desk.saved_plan)
    desk.open_plant(Instance(PLANT.to_dict() | {"demand": []}))
    desk.store.save_plant(desk.plant)
    assert "has changed since its plan, **First**" in said(page("schedule", desk))
    captions = " ".join(each.value for each in page("saved", desk).caption).replace("\\", "")
    assert "version 1 (24 h in 2 periods, 900 units due)" in captions and "version 2" in captions
    app = page("saved", desk)
    app.button(f"delete-{desk.issued().plan_id}").click().run()
    assert "It is the issued plan" in said(app)


def test_next_week_takes_what_was_really_made_and_counted(desk):
    corrections.keep(desk, corrections.Corrections(made={"A": "350"}, stock={"B": "7"}))
    app = page("next_week", desk)
    field(app.selectbox, "Search time").set_value(1)
    field(app.button, "Roll forward").click().run()  # it then leads to Schedule, which this test lacks
    assert [product.opening_stock for product in desk.plant.products.values()] == [50, 7, 0]
    assert desk.replanning.wait(300) and desk.replanning.outcome.instance == desk.plant


def test_a_pasted_count_outlasts_a_restart_and_the_plant_rolls_to_any_hour(desk):
    app = page("next_week", desk)
    app.text_area[0].set_value("Material\tOn hand\nA\t7\nB\t8\nC\t0")
    press(app, "It is the counted stock")
    field(app.selectbox, "**Roll to").set_value(0).run()
    field(app.text_input, "Up to").set_value("5").run()
    desk.keep(desk.saved_plan)
    resuming.store_desk(desk, "tab")
    app = page("next_week", desk := resuming.stored_desk("tab"))
    field(app.selectbox, "Search time").set_value(1)
    field(app.button, "Roll forward").click().run()
    desk.replanning.stop.set()
    assert (desk.plant.horizon, desk.plant.products["B"].opening_stock, desk.replanning.firm) == (19, 8, 168)
    assert desk.replanning.wait(300)


def test_optimising_keeps_the_bound_that_was_proven_for_the_plant(desk, monkeypatch):
    monkeypatch.setattr(
        replanning, "solve", lambda plant, **_: with_bound(solve(plant, evaluations=200), 0.5)
    )
    proven = replace(desk.saved_plan, result=with_bound(desk.saved_plan.result, 1.0))
    for plant, bound in ((PLANT, 1.0), (Instance(PLANT.to_dict() | {"shortage_cost": 99}), 0.5)):
        desk.open_plant(plant)
        desk.start_replanning(replanning.Start.of(proven), 1, False)
        assert desk.replanning.wait(300) and desk.replanning.outcome.result.lower_bound == bound


def test_the_simulation_names_a_later_period_that_is_more_at_risk():
    safe, shaky, lost = (
        PeriodRisk(*each, 0, 0) for each in (("A", 1, 1), ("B", 0.998, 0.99), ("C", 0, 0.95))
    )
    text = holding.answer([safe, shaky, lost], 500)
    assert (
        text.startswith("In **99.8%** of 500") and "**C** is most at risk: all of it is met in **0%**" in text
    )
    assert "most at risk" not in holding.answer([lost, shaky], 500)
