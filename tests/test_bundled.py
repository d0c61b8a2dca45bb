import pytest

from sitlsp import InputError, bundled, check
from sitlsp.generator import Size, generate
from sitlsp.model.stock import count_ledger, stored_by_period
from tests.plants import good_plan


def test_the_demo_comes_first_and_the_rest_in_natural_order():
    names = bundled.names()
    assert names[0] == bundled.DEMO
    assert names.index("S1-I2") < names.index("S1-I10") < names.index("S2-I1")


def test_every_bundled_plant_is_read_without_warnings():
    assert [bundled.load(name).warnings for name in bundled.names()] == [()] * len(bundled.names())


def test_only_bundled_names_are_loaded():
    with pytest.raises(InputError, match="no bundled plant"):
        bundled.load("plans/demo")


def test_a_best_known_total_is_no_worse_than_a_known_plan():
    assert bundled.best_known("B3") <= check(bundled.load("B3"), good_plan("B3")).cost.total + 0.01
    assert bundled.best_known("my plant") is None


@pytest.mark.parametrize("name", bundled.DEMOS)
def test_a_demos_plan_meets_all_demand(name):
    assert bundled.demo_result(name).unmet_units == 0


def test_the_summer_demo_builds_stock_ahead_and_buys_some_saturdays():
    plant, plan = bundled.load(bundled.PEAK_DEMO), bundled.demo_result(bundled.PEAK_DEMO).plan
    stock = list(stored_by_period(plant, count_ledger(plant, plan)).values())
    assert max(stock[3:7]) > 1.3 * min(stock[:3])
    assert 0 < len(plan.overtime) < len(plant.calendar.offers) / 2


@pytest.mark.parametrize(
    ("name", "shape", "extras"),
    [
        ("demo", "demo", {}),
        ("demo-shifts", "demo", {"floor_rules": True}),
        ("demo-trucks", "demo", {"floor_rules": True, "by_the_day": True}),
        ("demo-summer", "demo", {"size": Size(3, 5, 17, 6, 13), "by_the_day": True, "peak": True}),
        ("C2-options", "C2", {"options": True}),
    ],
)
def test_the_generator_makes_these_plants(name, shape, extras):
    plant = bundled.load(name)
    assert generate(shape, **extras).to_dict() | {"name": plant.name} == plant.to_dict()
