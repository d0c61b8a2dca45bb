import shutil

import pytest

from sitlsp.editor.draft import with_rows
from sitlsp.files.instance_sheets import template_plant
from sitlsp.model.instance import Instance
from sitlsp.workspace import drafts, resuming
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import Store
from tests.plants import DATA

PLANT = Instance(template_plant().to_dict() | {"overtime": []})
FAULTY = PLANT.to_dict() | {"shortage_cost": "lots"}


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("SITLSP_HOME", str(tmp_path))
    desk = Desk()
    desk.open_plant(PLANT)
    return desk


def after_a_restart(desk):
    resuming.store_desk(desk, "tab")
    return resuming.stored_desk("tab")


@pytest.mark.parametrize("table", ["pipes", "tank_syrups", "shifts", "shipping"])
def test_a_limit_ends_only_when_that_is_said_to_be_meant(desk, table):
    drafts.change(desk, with_rows(PLANT.to_dict(), table, [(row, None) for row in PLANT.to_dict()[table]]))
    desk = after_a_restart(desk)
    assert (desk.plant, drafts.save(desk), desk.store.entries("plants")) == (PLANT, False, [])
    drafts.lift_limits(desk)
    assert not desk.plant.to_dict().get(table)


def test_a_draft_with_faults_outlasts_another_plant_and_opens_in_any_browser(desk):
    drafts.change(desk, FAULTY)
    drafts.begin_anew(desk)
    other = Desk()
    drafts.reopen(other, next(each.id for each in drafts.store_of(desk).drafts() if each.name == PLANT.name))
    assert (other.plant, drafts.current(other).draft) == (PLANT, FAULTY)


def test_a_draft_that_cannot_be_stored_says_so_and_stays_open(desk):
    drafts.store_of(desk).path.write_bytes(b"damaged" * 99)
    drafts.change(desk, FAULTY)
    assert "damaged" in drafts.current(desk).store_error
    assert drafts.current(desk).draft == FAULTY
    assert "damaged" in resuming.stored_desk("tab").notices[0]


def test_the_releases_versions_keep_their_numbers_and_a_renamed_plant_its_issued_plan(tmp_path):
    store = Store(shutil.copytree(DATA / "release" / "weeks", tmp_path / "home"))
    numbers, first = store.versions(), store.entries("plants")[-1]
    for plan in store.entries("plans", store.plant(first.id)):
        store.delete("plans", plan.id)
    store.delete("plants", first.id)
    assert len(numbers) > 1
    assert store.versions() == numbers

    issued = store.issues()[0]
    latest_id = store.save_plant(store.instance(issued.fingerprint))
    store.rename("plants", latest_id, "North")
    desk = Desk(store)
    desk.open_plant(store.plant(latest_id))
    assert (desk.plant.name, desk.saved_plan.id, desk.issued_id()) == ("North", *[issued.plan_id] * 2)
