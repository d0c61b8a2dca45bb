import pytest

from sitlsp import Instance
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import Store
from tests.plants import bundled

PLANT = bundled("S1-I2")
EDITED = Instance(PLANT.to_dict() | {"shortage_cost": 7})


@pytest.fixture
def desk(tmp_path):
    desk = Desk(Store(tmp_path))
    desk.open_plant(PLANT)
    return desk


def search(desk, meanwhile=lambda: None):
    desk.start_search("ts", 600, evaluations=200)
    meanwhile()
    desk.search.wait()
    desk.collect()
    return desk.search.outcome


def test_a_plan_is_never_shown_against_an_edited_plant(desk):
    saved = search(desk, meanwhile=lambda: desk.open_plant(EDITED))
    assert (desk.plant, desk.saved_plan) == (EDITED, None)
    desk.open_plant(PLANT)
    assert desk.saved_plan == saved


def test_another_browser_finds_the_saved_plan_and_keeps_its_own_plant(desk):
    other = Desk(desk.store)
    saved = search(desk)
    assert other.plant != PLANT
    other.open_plant(PLANT)
    assert (other.saved_plan.id, other.saved_plan.result.total) == (saved.id, saved.result.total)


def test_a_reloaded_tab_takes_in_the_search_that_was_running(desk):
    desk.start_search("ts", 600, evaluations=200)
    reloaded = desk.copy()
    desk.search.wait()
    reloaded.collect()
    assert reloaded.saved_plan is desk.search.outcome


def test_a_plan_that_cannot_be_saved_is_kept_until_it_can(desk):
    desk.store.path.write_bytes(b"damaged" * 99)
    saved = search(desk)
    assert desk.saved_plan == saved
    assert "damaged" in desk.unsaved[saved.id]
    with pytest.raises(StoreError):
        desk.save_again()
    desk.store.path.unlink()
    desk.save_again()
    assert (desk.unsaved, desk.store.saved_plan(saved.id).name) == ({}, saved.name)


def test_a_deleted_plan_leaves_the_desk(desk):
    desk.delete_plan(search(desk).id)
    assert (desk.saved_plan, desk.search, desk.plans_of_plant()) == (None, None, {})
