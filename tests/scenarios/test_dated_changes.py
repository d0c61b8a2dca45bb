"""Each kind of change on plants with orders, trucks, cover, overtime and operators."""

import pytest
from hypothesis import given, settings

from sitlsp import InputError, Instance, check, solve
from sitlsp.scenarios import changes as c
from sitlsp.scenarios.carrying import carried
from sitlsp.scenarios.variants import changed_plant
from tests.plants import bundled, good_plan, random_dated_plants
from tests.scenarios.small_works import PLANT

SATURDAY = 120


@settings(max_examples=30)
@given(random_dated_plants)
def test_demand_changes_by_just_what_was_asked(plant):
    product, last = next(iter(plant.products)), plant.periods[-1]
    doubled = changed_plant(plant, [c.Demand(200)])
    rushed = changed_plant(plant, [c.RushOrder(product, last.name, 7)])
    for name, demand in plant.demand.items():
        overdue = sum(each.units for each in plant.orders if each.product == name and each.is_overdue)
        assert sum(doubled.demand[name]) == pytest.approx(2 * sum(demand) - overdue)
    assert rushed.counts[product][-1].due == pytest.approx(plant.counts[product][-1].due + 7)


@settings(max_examples=20, deadline=None)
@given(random_dated_plants)
def test_a_plan_carried_to_more_capacity_is_valid_and_no_dearer(plant):
    found = solve(plant, evaluations=300, workers=1, prove=False)
    line, tank = next(iter(plant.lines)), next(iter(plant.tanks))
    roomier = changed_plant(plant, [c.Speed(140), c.Addition(line, "new line"), c.Addition(tank, "new tank")])
    verdict = check(roomier, carried(found.plan, plant, roomier))
    assert verdict.valid
    assert verdict.cost.total <= found.total * (1 + 1e-6) + 1e-3


def test_an_extra_shift_brings_the_operators_in_and_leaves_other_saturdays_on_offer():
    plant = bundled("H2")
    line = next(iter(plant.lines.values()))
    changed = changed_plant(plant, [c.ExtraShift(SATURDAY, 8, line.name)])
    for name in (line.name, line.operators):
        assert changed.hours_up(name, SATURDAY, SATURDAY + 8) == 8
        assert changed.at_most().downtime[name][-3:] == plant.at_most().downtime[name][-3:]


def test_overtime_goes_with_its_line_and_its_price_scales():
    plant, plan = bundled("H1"), good_plan("H1")
    line = next(shift.resource for shift in plan.overtime if shift.resource in plant.lines)
    swapped = changed_plant(plant, [c.Addition(line, "New"), c.Removal(line)])
    assert swapped.at_most().downtime["New"] == plant.at_most().downtime[line]
    assert set(carried(plan, plant, swapped).overtime) == {s for s in plan.overtime if s.resource != line}
    dearer = changed_plant(plant, [c.Prices(300, "overtime")])
    assert check(dearer, plan).cost.overtime == pytest.approx(3 * check(plant, plan).cost.overtime)


def test_a_longer_period_moves_later_orders_but_cannot_move_trucks():
    orders = [{"product": "Can", "due": due, "units": 1} for due in (4, 10, 15)]
    longer = changed_plant(Instance(PLANT.to_dict() | {"orders": orders}), [c.LongerPeriod("W1", 2)])
    assert [order.due for order in longer.orders] == [4, 12, 17]
    with pytest.raises(InputError, match="go by the clock"):
        changed_plant(bundled("G1"), [c.LongerPeriod(bundled("G1").periods[0].name, 2)])
