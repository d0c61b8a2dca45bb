"""Weeks of planning and a day of what-ifs open whole. The files are as stored: never write them anew."""

import json
import shutil
import sqlite3
import zlib
from contextlib import closing

import pytest

from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.variants import changed_plant, from_json, replan_hour
from sitlsp.studies.runner import trials_left
from sitlsp.studies.store import StudyStore
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import Store
from tests.plants import DATA
from tests.scenarios.small_works import answered


def copy_of(name, tmp_path):
    return shutil.copytree(DATA / "release" / name, tmp_path / name)


def stored(home, query):
    """Asked before the product opens the file, and so before any migration."""
    with closing(sqlite3.connect(home / "sitlsp.db")) as database:
        return database.execute(query).fetchall()


@pytest.mark.parametrize(("name", "count"), [("weeks", 27), ("what-ifs", 37)])
def test_every_plan_opens_with_its_name_plant_runs_total_and_bound(name, count, tmp_path):
    home = copy_of(name, tmp_path)
    rows = stored(home, "SELECT id, name, fingerprint, total, content FROM runs")
    store = Store(home)
    assert len(rows) == len(store.entries("plans")) == count
    for plan_id, plan_name, fingerprint, total, packed in rows:
        saved, content = store.saved_plan(plan_id), json.loads(zlib.decompress(packed))
        assert (saved.name, saved.instance.fingerprint) == (plan_name, fingerprint)
        assert (saved.result.total, saved.result.lower_bound) == pytest.approx(
            (total, content["lower_bound"])
        )
        assert saved.result.plan.to_dict()["runs"] == content["runs"]


def test_the_rolled_plants_and_their_issued_plans_open(tmp_path):
    home = copy_of("weeks", tmp_path)
    plants = stored(home, "SELECT id, name, fingerprint FROM plants")
    issued = stored(home, "SELECT fingerprint, plan FROM issued")
    store = Store(home)
    opened = [(each.id, each.name, store.plant(each.id).fingerprint) for each in store.entries("plants")]
    assert (len(plants), len(issued)) == (4, 4)
    assert sorted(opened) == sorted(plants)
    assert sorted((issue.fingerprint, issue.plan_id) for issue in store.issues()) == sorted(issued)
    marks = store.issues()
    assert [(each.number, each.is_superseded) for each in marks] == [
        (4, False),
        (3, True),
        (2, True),
        (1, True),
    ]
    store.withdraw(marks[0].plan_id)
    assert store.issues() == marks[1:]


def meaning(plant):
    """The same hours can be written as shifts or as downtime."""
    return plant.to_dict() | {"shifts": None, "downtime": plant.downtime}


def test_every_scenario_gives_the_plant_that_its_answer_was_found_for(tmp_path):
    store = Store(copy_of("what-ifs", tmp_path))
    scenarios = [store.scenario(entry.id) for entry in store.entries("scenarios")]
    plants = [meaning(store.instance(entry.fingerprint)) for entry in store.entries("plans")]
    assert len(scenarios) == 12
    for each in scenarios:
        changes = from_json(each.changes)
        if replan_hour(changes):  # it now plans the plant as rolled to that hour
            kept = Desk(store).load_plan(changes[0].run).result.plan
            assert answered(*changes, plant=each.base, plan=kept, effort=Effort(0.002, proves=False)).steady
        else:
            assert meaning(changed_plant(each.base, changes)) in plants


def test_the_studies_open_and_find_their_runs(tmp_path):
    store = StudyStore(copy_of("what-ifs", tmp_path))
    entries = store.entries()
    assert [len(store.results(entry.id).records) for entry in entries] == [12, 27]
    assert entries[1].outline.name == 'Größe *1*, "a"/b'
    for entry in entries:
        study = store.study(entry.id)
        assert (study.id, trials_left(study, store)) == (entry.id, [])
