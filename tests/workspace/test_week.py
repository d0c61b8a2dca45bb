"""Issued plans, edits by hand and re-planning, as the desk and the store keep them."""

import re
import shutil
from dataclasses import replace

import pytest

from sitlsp import Instance, Plan, Result
from sitlsp.methods.result import Search
from sitlsp.model.campaigns import campaigns
from sitlsp.planner.edits import Edit
from sitlsp.workspace import hand_edits
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan, Store
from tests.planner.test_edits import PLAN, PLANT
from tests.plants import DATA

BROKEN = Instance(PLANT.to_dict() | {"downtime": [{"resource": "L1", "start": 1, "end": 2}]})


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("SITLSP_HOME", str(tmp_path))
    desk = Desk()
    desk.keep(first := SavedPlan("First", PLANT, Result.checked(PLANT, PLAN, Search("hybrid"))))
    desk.open_plan(first)
    return desk


def change(desk, index, **asked):
    saved = desk.saved_plan
    return hand_edits.apply(desk, saved, Edit(list(campaigns(PLANT, saved.result.plan))[index], **asked))


def saved_ids(desk):
    return {entry.id for entry in desk.store.entries("plans")}


def finish(desk, task):
    task.wait()
    desk.collect()


def test_the_issued_plan_opens_with_its_plant_though_another_is_cheaper(desk):
    first = desk.saved_plan
    desk.store.issue(first)
    assert change(desk, 1, line="L2").result.total < first.result.total
    assert desk.earlier_plan().id == first.id
    other = Desk()
    other.open_plant(PLANT)
    assert other.saved_plan.id == Desk.resumed().saved_plan.id == first.id
    other.start_search("hybrid", 600, evaluations=500, workers=1, prove=False)
    finish(other, other.search)
    assert other.saved_plan.id == first.id
    other.delete_plan(first.id)
    assert other.issues() == []


def test_a_plan_just_issued_lists_its_changes_against_the_one_that_it_replaced(desk):
    desk.store.issue(first := desk.saved_plan)
    desk.store.issue(change(desk, 1, line="L2"))
    desk.store.issue(desk.saved_plan)
    assert Desk.resumed().earlier_plan().id == first.id


def test_a_plant_has_one_issued_plan_across_its_versions_and_no_number_comes_twice(desk):
    first, store = desk.saved_plan, desk.store
    other = SavedPlan("Other", BROKEN, Result.checked(BROKEN, Plan(), Search("hybrid")))
    assert desk.standing(first) == "Draft"
    store.issue(first)
    store.issue(other)
    assert (desk.standing(first), desk.issued_id()) == ("Superseded, was no. 1", None)
    assert re.fullmatch(r"Issued \d+ \w+ \d{4} \d\d:\d\d, no. 2", desk.standing(other))
    desk.delete_plan(other.id)
    assert desk.issued() is None
    store.issue(first)
    assert (desk.issued().number, desk.issued_id()) == (3, first.id)


def test_a_released_file_takes_issued_plans_and_keeps_its_version(tmp_path):
    shutil.copytree(DATA / "release" / "home", tmp_path, dirs_exist_ok=True)
    store = Store(tmp_path)
    before = store.entries("plans")
    assert store.issues() == []
    store.issue(store.saved_plan(before[0].id))
    assert ([each.plan_id for each in store.issues()], store.entries("plans")) == ([before[0].id], before)
    assert int.from_bytes(store.path.read_bytes()[60:64]) == 1  # SQLite's user_version
    store.withdraw(before[0].id)
    assert store.issues() == []


def test_of_a_row_of_edits_only_the_last_and_the_issued_stay_saved(desk):
    first, moved = desk.saved_plan, change(desk, 1, line="L2")
    pinned = change(desk, 0, pinned=True)
    assert saved_ids(desk) == {first.id, pinned.id}
    assert desk.store.saved_plan(pinned.id).result.plan.runs[0].pinned
    desk.store.issue(pinned)
    hand_edits.move_to(desk, hand_edits.history(desk, pinned).undone())
    assert (desk.saved_plan, saved_ids(desk)) == (moved, {first.id, moved.id, pinned.id})
    hand_edits.move_to(desk, hand_edits.history(desk, moved).redone())
    assert (desk.saved_plan, saved_ids(desk)) == (pinned, {first.id, pinned.id})


def test_a_changed_plant_is_planned_on_from_the_open_plan_once_a_clashing_pin_is_given_up(desk):
    source = change(desk, 0, pinned=True)
    desk.open_plant(BROKEN)
    desk.start_replanning(desk.start(), 0.2, steady=True)
    finish(desk, desk.replanning)
    (clash,) = desk.replanning.clashes
    assert (desk.saved_plan, clash.pins[0].product, clash.cause) == (None, "A", "the line is down then")
    desk.start_replanning(desk.start().unpinned((clash,)), 0.2, steady=True)
    finish(desk, desk.replanning)
    assert (desk.saved_plan.instance, desk.earlier_plan()) == (BROKEN, source)
    assert desk.store.versions() == {PLANT.fingerprint: 1, BROKEN.fingerprint: 2}


def test_another_plant_has_no_plan_to_go_on_from(desk):
    desk.store.issue(replace(desk.saved_plan, name="Issued"))
    desk.open_plant(Instance(PLANT.to_dict() | {"name": "Another"}))
    assert (desk.start(), desk.earlier_plan()) == (None, None)
