import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from sitlsp import InputError, Instance, Result
from sitlsp.methods.result import Search
from sitlsp.workspace.database import SCHEMA_VERSION, StoreError
from sitlsp.workspace.store import SavedPlan, Scenario, Store
from tests.plants import INSTANCES, bundled, good_plan

PLANT = bundled("S1-I2")
SAVED = SavedPlan.of(PLANT, Result.checked(PLANT, good_plan("S1-I2"), Search("ts", seconds=10)))
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it limits a process's file size")


@pytest.fixture
def store(tmp_path):
    filled = Store(tmp_path / "home")
    filled.save_plan(SAVED)
    return filled


def in_another_process(store, script):
    lead = "import os, pathlib, sys\nfrom sitlsp.workspace.store import *\n"
    lead += "store = Store(pathlib.Path(sys.argv[1]))\n"
    command = [sys.executable, "-c", lead + script, store.path.parent]
    return subprocess.run(command, cwd=INSTANCES.parent, capture_output=True, text=True)


def sql(store, statement):
    with closing(sqlite3.connect(store.path, isolation_level=None)) as database:
        return database.execute(statement).fetchall()


def test_everything_is_there_after_a_restart(store, monkeypatch):
    scenario = Scenario("Rush", PLANT, [{"kind": "demand", "factor": 1.2}])
    store.save_scenario(scenario)
    plant_id = store.save_plant(PLANT)
    monkeypatch.setenv("SITLSP_HOME", str(store.path.parent))
    again = Store()
    assert (again.saved_plan(SAVED.id), again.scenario(scenario.id), again.plant(plant_id)) == (
        SAVED,
        scenario,
        PLANT,
    )
    assert again.save_plant(PLANT) == plant_id
    assert [entry.name for entry in again.entries("plants")] == [PLANT.name]
    assert sql(store, "PRAGMA user_version") == [(SCHEMA_VERSION,)]


def test_looking_creates_no_file(tmp_path):
    assert Store(tmp_path / "home").entries("plans") == []
    assert not list(tmp_path.iterdir())


def test_names_stay_text(store):
    name = "'); DROP TABLE runs; -- 007 é"
    store.rename("plans", SAVED.id, name)
    assert store.saved_plan(SAVED.id).name == name
    with pytest.raises(InputError, match="cannot be empty"):
        store.rename("plans", SAVED.id, "  ")


def test_a_plan_keeps_its_exact_plant(store):
    edited = Instance(PLANT.to_dict() | {"shortage_cost": 7})
    store.delete("plants", store.save_plant(PLANT))
    store.save_plant(edited)
    assert store.entries("plans", edited) == []
    assert store.saved_plan(SAVED.id).instance == PLANT
    store.delete("plans", SAVED.id)
    assert sql(store, "SELECT fingerprint FROM instances") == [(edited.fingerprint,)]
    with pytest.raises(StoreError, match="no longer saved"):
        store.saved_plan(SAVED.id)


def test_many_threads_save_at_once_into_a_new_file(tmp_path):
    store = Store(tmp_path)
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(store.save_plan, [replace(SAVED, id=str(number)) for number in range(18)]))
    assert len(store.entries("plans")) == 18


@posix_only
def test_a_kill_in_the_middle_of_a_save_loses_nothing(store):
    before = store.path.read_bytes()
    # The system ends the process at the moment when the file grows, with its first pages rewritten.
    script = f"""
import resource, signal
plant = store.saved_plan({SAVED.id!r}).instance
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (store.path.stat().st_size + 8192,) * 2)
store.save_scenario(Scenario("Large", plant, [os.urandom(200_000).hex()]))
"""
    assert in_another_process(store, script).returncode < 0
    assert store.path.read_bytes() != before
    assert (store.saved_plan(SAVED.id), store.entries("scenarios")) == (SAVED, [])
    assert store.path.read_bytes() == before


@posix_only
def test_a_full_disk_is_named_and_the_file_is_left_as_it_is(store):
    before = store.path.read_bytes()
    script = f"""
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (store.path.stat().st_size,) * 2)
try:
    plant = store.saved_plan({SAVED.id!r}).instance
    store.save_scenario(Scenario("Large", plant, [os.urandom(200_000).hex()]))
except StoreError as error:
    print(error)
"""
    assert "is full" in in_another_process(store, script).stdout
    assert store.path.read_bytes() == before
    assert store.saved_plan(SAVED.id) == SAVED


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda store: store.path.write_bytes(b"not a database" * 99), "is damaged"),
        (lambda store: store.path.write_bytes(store.path.read_bytes()[:9000]), "is damaged"),
        (
            lambda store: store.path.write_bytes(store.path.read_bytes()[:8192].ljust(60_000, b"x")),
            "is damaged",
        ),
        (lambda store: sql(store, "PRAGMA application_id = 7"), "not a file of saved work"),
        (lambda store: sql(store, f"PRAGMA user_version = {SCHEMA_VERSION + 1}"), "newer version"),
    ],
)
def test_a_damaged_or_newer_file_is_named_and_left_as_it_is(store, spoil, message):
    spoil(store)
    before = store.path.read_bytes()
    for use in (
        lambda: store.saved_plan(SAVED.id),
        lambda: store.save_plant(PLANT),
        lambda: store.delete("plans", "1"),
    ):
        with pytest.raises(StoreError, match=message):
            use()
    assert store.path.read_bytes() == before


def test_one_damaged_plan_leaves_the_others_usable(store):
    sql(store, "UPDATE runs SET content = substr(content, 1, 50)")
    store.save_plan(replace(SAVED, id="other"))
    with pytest.raises(StoreError, match="This saved plan is damaged"):
        store.saved_plan(SAVED.id)
    assert store.saved_plan("other").result == SAVED.result


def test_a_home_that_is_a_file_is_named(tmp_path):
    (tmp_path / "home").touch()
    with pytest.raises(StoreError, match="cannot be used"):
        Store(tmp_path / "home").save_plan(SAVED)
