"""What version 0.1.0 stored opens whole. The files are as it wrote them: never write them anew."""

import json
import shutil

import pytest

from sitlsp import check, read_instance, read_plan
from sitlsp.files.formats import read_plan_and_bound
from sitlsp.scenarios.variants import KINDS, changed_plant, from_json
from sitlsp.studies.runner import trials_left
from sitlsp.studies.store import StudyStore
from sitlsp.workspace.store import Store
from tests.plants import DATA

RELEASE = DATA / "release"
PLANT = read_instance(RELEASE / "plant.xlsx")
TOTAL = 6141


@pytest.fixture
def home(tmp_path):
    return shutil.copytree(RELEASE / "home", tmp_path / "home")


def test_every_form_of_the_plant_is_the_same(home):
    store = Store(home)
    (entry,) = store.entries("plants")
    assert read_instance(RELEASE / "plant.zip") == PLANT == store.plant(entry.id)
    assert entry.fingerprint == PLANT.fingerprint  # saved work finds its plant by this


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_a_plan_file_is_valid_at_its_price(name):
    verdict = check(PLANT, read_plan(RELEASE / name))
    assert (verdict.valid, verdict.cost.total) == (True, pytest.approx(TOTAL))


def test_a_plan_files_bound_is_still_taken():
    stored = json.loads((RELEASE / "plan.json").read_bytes())["lower_bound"]
    assert stored and read_plan_and_bound(RELEASE / "plan.json", PLANT)[1] == stored


def test_saved_plans_open_with_their_totals_and_bounds(home):
    store = Store(home)
    opened = [store.saved_plan(entry.id) for entry in store.entries("plans")]
    assert [(each.name, round(each.result.total, 6), each.result.lower_bound) for each in opened] == [
        ("What if: Nine changes", 6140.5, 6140.5),
        ("Hybrid, 1 s, seed 1", TOTAL, 4570.5),
        ("Tabu search, 0.5 s, seed 1", TOTAL, None),
    ]
    assert len(store.entries("plans", PLANT)) == 2


def test_a_saved_scenario_gives_the_plant_that_it_gave(home):
    store = Store(home)
    (entry,) = store.entries("scenarios")
    scenario = store.scenario(entry.id)
    answer = store.saved_plan(store.entries("plans")[0].id)
    assert changed_plant(scenario.base, from_json(scenario.changes)) == answer.instance


def test_the_kinds_of_change_keep_their_names():
    assert KINDS.keys() >= {
        *("replan", "write_off", "demand", "rush_order", "addition", "extra_shift", "outage"),
        *("speed", "changeovers", "prices", "dumping", "waiver", "removal", "longer_period"),
    }
    assert from_json([{"kind": "replan", "hour": 8.0, "run": "an id"}])[0].hour == 8


def test_a_saved_study_opens_and_finds_its_runs(home):
    store = StudyStore(home)
    (entry,) = store.entries()
    study = store.study(entry.id)
    assert (entry.outline.name, entry.ended, study.id) == ("Release study", 6, entry.id)
    assert trials_left(study, store) == []
    assert len(store.results(entry.id).records) == 6


def test_new_work_is_saved_beside_the_old(home):
    store = Store(home)
    store.save_plant(read_instance(DATA / "cases" / "thirds.json"))
    assert (len(store.entries("plants")), len(store.entries("plans"))) == (2, 3)
