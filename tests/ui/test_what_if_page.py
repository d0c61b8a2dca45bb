"""The What if page's script, run without a browser."""

from dataclasses import replace

import pytest

from sitlsp import Plan, Result
from sitlsp.methods.result import Search
from sitlsp.ui.text import plain
from sitlsp.ui.what_if.change_forms import kinds_for
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.saved_answers import saved_what_ifs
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
    assert not store.entries("plans")
    assert not store.versions()
    (saved,) = saved_what_ifs(store, PLANT)
    assert saved.found.in_words() in said(app)

    desk = Desk(store, PLANT, SavedPlan("Paper plan", PLANT, BEST))
    schedule = page("schedule", desk).checkbox("with-what-ifs").check().run()
    assert control(schedule.multiselect, "What-ifs").value == [entry.id]

    desk.kept["scenario"] = store.scenario(entry.id)
    reopened = page("what_if", desk)
    assert desk.kept["what_if"].tasks["One scenario"].wait(300)
    assert saved.found.in_words() in said(reopened.run())
    assert [each.id for each in store.entries("scenarios")] == [entry.id]


def ask(app, part):
    control(app.segmented_control, "Question").set_value(part).run()


def test_an_order_is_promised_and_accepted(app, monkeypatch):
    monkeypatch.setattr("sitlsp.ui.menu.go_to", lambda page: None)  # this page is run alone
    ask(app, "Take an order")
    control(app.text_input, "Units").set_value("100")
    control(app.text_input, "Customer").set_value("Depot")
    assert "Yes: we can ship 100 units of Can at 10 h" in finish(app, "Can we take it?")
    press(app, "Accept it for 10 h, as extra")
    desk = app.session_state.desk
    assert [(each.units, each.extra, each.customer) for each in desk.plant.orders] == [(100, True, "Depot")]
    assert not desk.store.saved_plan(desk.saved_plan.id).result.unmet_units


def test_the_ranking_gives_paybacks_and_is_saved_with_its_prices(app):
    ask(app, "What would help most?")
    best = "Changeover time and cost of all lines down 25%"
    assert f"“{best}” ranks first: it saves 84 a week" in finish(app, "Try them all")
    control(app.text_input, plain(f"Price of {best}")).set_value("840").run()
    assert "**Payback:** 10 weeks" in said(app)
    (saved,) = saved_what_ifs(app.session_state.desk.store, PLANT)
    assert saved.found.table().loc[best, "Payback"] == "10 weeks"


def test_saved_scenarios_side_by_side_and_a_sweep(app):
    finish(app, "Answer")
    control(app.pills, "Change").set_value("Line speed").run()
    finish(app, "Answer")
    control(app.segmented_control, "Question").set_value("Side by side").run()
    text = finish(app, "Compare them")
    assert "A: Speed of all lines up 10%.** Its plan costs the same" in text
    assert "B: L down for 2 h from 4 h.** Its plan costs 1,000 more" in text
    control(app.segmented_control, "Question").set_value("Sweep").run()
    assert "The plant runs out between 110% and 120%" in finish(app, "Run the sweep")
    assert not control(app.selectbox, "Look at the plans of").set_value("Demand up 30%").run().exception
    assert "What is short or late" in [each.value for each in app.subheader]
    swept = saved_what_ifs(app.session_state.desk.store, PLANT)[0]
    assert (swept.name, swept.found.turn) == ("Sweep: Demand from 80% to 130%", (110, 120))


def test_a_saved_replan_keeps_its_own_past_under_another_open_plan(app):
    ask(app, "Re-plan")
    assert "**The steady plan keeps" in finish(app, "Re-plan the rest")
    desk = app.session_state.desk
    (first,) = desk.kept["what_if"].tasks["Re-plan"].answers
    desk.open_plan(SavedPlan("Idle", PLANT, Result.checked(PLANT, Plan(), Search("hybrid"))))
    ask(app.run(), "Side by side")
    assert first.in_words() in finish(app, "Compare them")
    assert desk.kept["what_if"].tasks["Side by side"].answers[0].question.plan == BEST.plan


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
    answer = what_ifs.tasks[part].answers[0]
    assert desk.saved_plan == pinned
    if part != "Sweep":
        assert {run.product for run in answer.side.result.plan.runs if run.pinned} == {"Bottle"}
    assert "These pins could not be kept" in finish(app, button)


def test_a_question_has_one_answer_under_any_name(app):
    desk = app.session_state.desk
    for name in ("First", "Second"):
        control(app.text_input, "Save the scenario as").set_value(name)
        finish(app, "Answer")
        app.selectbox("what-if-depth").set_value("Usual").run()
    first, second = saved_what_ifs(desk.store, PLANT)
    assert first.found.to_dict() == second.found.to_dict()


def test_an_opened_scenario_is_a_plant_of_its_own(app, monkeypatch):
    monkeypatch.setattr("sitlsp.ui.menu.go_to", lambda page: None)
    desk = app.session_state.desk
    desk.keep(desk.saved_plan)
    finish(app, "Answer")
    assert not app.button("open-side-Scenario").click().run().exception
    assert desk.store.saved_plan(desk.saved_plan.id).instance.downtime["L"][0] == (4, 6)
    assert not desk.store.versions()
