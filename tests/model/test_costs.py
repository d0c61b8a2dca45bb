import csv
from itertools import chain

import pytest

from sitlsp import Plan, check
from sitlsp.model.costs import floor_cost, gap
from sitlsp.model.fills import fills_by_tank
from tests import plants
from tests.model.paper import plant, verdict
from tests.model.rough_plans import rough_plan

ON_PAPER = {
    "line_changeover": 45,  # L1's own row gives no cost, so the general row does; L2 has no last product
    "line_production": 100 * 0.5 + 200 * 1 + 20 * 2,
    "product_holding": 80 * 1,  # cans after W1: 20 + 100 - 40
    "tank_changeover": 12 + 25,  # the opening batch is paid for
    "syrup_production": 450 * 0.3 + 100 * 0.4,
    "syrup_holding": (250 + 50) * 0.1,  # B1 at hours 10 and 20
    "shortage": 10 * 50 + 5 * 50 + 4 * 7,  # cans in W2, bottles still owed at the end, kegs in W1
    "dumping": 20 * 0.5,  # the opening cola has no dump cost
    "late_delivery": (30 + 5) * 3,  # half of the bottles' run counts for W1
    "safety_stock": (10 + 10) * 4,
    "overflow": (80 - 60) * 2,
}


def test_every_component_is_as_priced_on_paper():
    result = verdict()
    assert result.valid
    others = {"washing": 0, "excess_stock": 0, "restocking": 10 * (2 + 4 * 0.4), "overtime": 0}
    assert result.cost.to_dict() == pytest.approx(ON_PAPER | others | {"total": 1706})
    assert result.unmet_units == 19


def test_floor_takes_the_cheapest_line_and_tank_less_what_is_in_hand():
    bottling = (130 - 20) * 0.5 + 205 * 0.8 + (24 + 10) * 2
    syrup = (110 + 410 - 150) * 0.25 + 136 * 0.4
    assert floor_cost(plant()) == pytest.approx(bottling + syrup)


@pytest.mark.parametrize("edit", [("rates", 3, None), ("tank_syrups", 2, None)])
def test_floor_leaves_out_what_cannot_be_made(edit):
    assert floor_cost(plant()) - floor_cost(plant(edit)) == pytest.approx(34 * 2 + 136 * 0.4)


def test_floors_of_the_bundled_plants_are_as_recorded():
    with (plants.INSTANCES / "best_known.csv").open() as rows:
        for row in csv.DictReader(rows):
            assert floor_cost(plants.bundled(row["instance"])) == pytest.approx(float(row["floor"]), abs=0.02)


def test_gap_is_on_avoidable_cost():
    assert gap(total=130, reference=120, floor=100) == 0.5
    assert gap(total=130, reference=100, floor=100) is None


@pytest.mark.parametrize("name", plants.OPTIMA)
def test_optimal_plans_cost_their_optimum(name):
    result = check(plants.case(name), plants.optimal_plan(name))
    assert result.valid
    assert result.cost.total == pytest.approx(plants.OPTIMA[name])


def test_doing_nothing_is_valid_and_loses_all_demand():
    instance = plants.bundled("S1-I1")
    result = check(instance, Plan())
    assert result.valid
    assert result.cost.total == result.cost.shortage == 10_000 * sum(map(sum, instance.demand.values()))


@pytest.mark.parametrize(("ready", "held_litres"), [(10, 50), (10 - 5e-6, 50), (9.99, 450 + 50)])
def test_a_batch_is_held_only_if_ready_strictly_before_the_period_ends(ready, held_litres):
    result = verdict(("batches", 1, {"ready": ready}), ("runs", 1, {"start": 10, "end": 14}))
    assert result.cost.syrup_holding == pytest.approx(held_litres * 0.1)


def test_litres_over_many_hours_are_the_sum_of_those_at_each():
    hours, held = [hour / 2 for hour in range(100)], 0.0
    for seed in range(60):
        instance = plants.random_plant(seed)
        for fill in chain(*fills_by_tank(instance, rough_plan(instance, seed)).values()):
            assert fill.litres_over(hours) == pytest.approx(sum(map(fill.litres_at, hours)), abs=1e-6)
            held += fill.litres_over(hours)
    assert held > 0


@pytest.mark.parametrize(("due", "unmet"), [(20.0009, 0), (20.002, 0.002)])
def test_a_shortfall_within_tolerance_is_none(due, unmet):
    assert verdict(("demand", 5, {"units": due})).unmet_units == pytest.approx(15 + unmet)


def test_lost_demand_is_not_served_later():
    result = verdict(("products", 1, {"late_cost": None}))
    assert result.unmet_units == 10 + 30 + 4
    assert result.cost.product_holding == 80 + 25 * 2
    assert result.cost.late_delivery == 0


def test_a_stored_cost_is_ignored():
    plan = plants.optimal_plan("thirds")
    assert Plan.from_dict(plan.to_dict() | {"cost": {"total": 1}}) == plan
