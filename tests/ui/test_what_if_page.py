"""The What if page's script, run without a browser."""

from dataclasses import replace

import pytest

from sitlsp import Plan, Result
from sitlsp.methods.result import Search
from sitlsp.ui.what_if.change_forms import kinds_for
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan, Store
from tests.scenarios.small_works import BEST, PLANT
from tests.ui.test_pages import page, press, said


@pytest.fixture
def app(tmp_path, monkeypatch):
    monkeypatch.setenv("SITLSP_HOME", str(tmp_path))
    app = page("what_if", Desk(Store(tmp_path), PLANT, SavedPlan("Paper plan", PLANT, BEST)))
    return app.selectbox("what-if-depth").set_value("Quick").run()


def control(controls, label):
    return next(each for each in controls if each.label == label)


def finish(app, label):
    press(app, label)
    for task in app.session_state.desk.kept["what_if"].tasks.values():
        assert task.wait(300)
    assert not app.run().exception
    return said(app)


def test_every_kind_of_change_makes_one_scenario_that_is_saved_and_reopened(app):
    for kind in kinds_for(PLANT):
        control(app.pills, "Change").set_value(kind).run()
        press(app, "Keep it and add another change")
    control(app.text_input, "Save the scenario as").set_value("*All* at once")
    assert "*All* at once (L down for 2 h from 4 h; Demand up 10%;" in finish(app, "Answer")
    store = app.session_state.desk.store
    (entry,) = store.entries("scenarios")
    assert len(store.scenario(entry.id).changes) == len(kinds_for(PLANT))
    assert "What if: *All* at once" in [saved.name for saved in store.entries("plans")]

    desk = Desk(store, PLANT, SavedPlan("Paper plan", PLANT, BEST))
    desk.kept["scenario"] = store.scenario(entry.id)
    assert "T2 removed" in said(page("what_if", desk))
    assert desk.kept["what_if"].tasks["One scenario"].wait(300)
    assert [each.id for each in store.entries("scenarios")] == [entry.id]


def test_a_blocked_replan_offers_its_ways_out(app):
    control(app.segmented_control, "Question").set_value("Re-plan").run()
    control(app.selectbox, "Line or tank").set_value("T1")
    assert "holds 500 litres of Cola (batch B1), which may not be dumped" in finish(app, "Re-plan the rest")
    control(app.text_input, "Cost of a litre dumped").set_value("0,5")
    assert "Cola may be dumped at 0.5 a litre.** It costs 270 more" in finish(app, "Allow dumping Cola")


def test_saved_scenarios_side_by_side_and_a_sweep(app):
    finish(app, "Answer")
    control(app.pills, "Change").set_value("Line speed").run()
    finish(app, "Answer")
    control(app.segmented_control, "Question").set_value("Side by side").run()
    text = finish(app, "Compare them")
    assert "A: Speed of all lines up 10%.** It costs the same" in text
    assert "B: L down for 2 h from 4 h.** It costs 1,000 more" in text
    control(app.segmented_control, "Question").set_value("Sweep").run()
    assert "The plant runs out between 110% and 120%" in finish(app, "Run the sweep")
    assert "The plant runs out between 110% and 120%" in finish(app, "Search for longer")
    assert app.session_state.desk.kept["what_if"].tasks["Sweep"].outcome.found.contests == 2


def test_a_replan_leads_with_the_steady_plan(app):
    control(app.segmented_control, "Question").set_value("Re-plan").run()
    assert "**The steady plan keeps" in finish(app, "Re-plan the rest")
    task = app.session_state.desk.kept["what_if"].tasks["Re-plan"]
    assert task.steady.instance == task.outcome.scenarios[0].plant
    assert task.steady.id in [entry.id for entry in app.session_state.desk.store.entries("plans")]


@pytest.mark.parametrize(
    ("part", "button"),
    [("One scenario", "Answer"), ("Re-plan", "Re-plan the rest"), ("Sweep", "Run the sweep")],
)
def test_clashing_pins_are_unpinned_for_one_answer(tmp_path, part, button):
    can, bottle = (replace(run, pinned=True) for run in BEST.plan.runs)
    pinned = SavedPlan("Pinned", PLANT, replace(BEST, plan=replace(BEST.plan, runs=(can, bottle))))
    app = page("what_if", Desk(Store(tmp_path), PLANT, pinned))
    control(app.segmented_control, "Question").set_value(part).run()
    app.selectbox("what-if-depth").set_value("Quick").run()
    if part == "Sweep":
        control(app.pills, "Factor").set_value("Changeovers").run()
    assert "These pins could not be kept" in finish(app, button)
    assert "could not be kept" not in finish(app, "Unpin them and ask again")
    desk = app.session_state.desk
    what_ifs = desk.kept["what_if"]
    answer = what_ifs.tasks[part].outcome
    assert desk.saved_plan == pinned
    if part != "Sweep":
        assert {run.product for run in answer.scenarios[0].result.plan.runs if run.pinned} == {"Bottle"}
    assert "These pins could not be kept" in finish(app, button)


def test_the_timelines_say_when_their_base_is_not_the_open_plan(app):
    finish(app, "Answer")
    assert not any("not the open plan" in each.value for each in app.caption)
    idle = SavedPlan("Idle", PLANT, Result.checked(PLANT, Plan(), Search("hybrid")))
    app.session_state.desk.open_plan(idle)
    finish(app.run(), "Answer")
    assert any("not the open plan" in each.value for each in app.caption)


def test_a_sweeps_better_base_is_saved_once_and_serves_the_next_question(app):
    desk = app.session_state.desk
    desk.open_plan(SavedPlan("Idle", PLANT, Result.checked(PLANT, Plan(), Search("hybrid"))))
    control(app.run().segmented_control, "Question").set_value("Sweep").run()
    finish(app, "Run the sweep")
    (entry,) = desk.store.entries("plans", PLANT)
    assert entry.total == pytest.approx(BEST.total)
    control(app.segmented_control, "Question").set_value("One scenario").run()
    finish(app, "Answer")
    assert desk.kept["what_if"].tasks["One scenario"].saved_plans[0].id == entry.id
    assert desk.store.entries("plans", PLANT) == [entry]
