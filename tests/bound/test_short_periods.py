"""The parts of the bound for shifts, families of products, fixed batches, and lines that share no product."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sitlsp import Instance, solve
from sitlsp.bound.relaxation import climb as climbing
from sitlsp.bound.relaxation.blocks import partition
from sitlsp.bound.relaxation.capacity import capacity_program
from sitlsp.bound.relaxation.components import components
from sitlsp.bound.relaxation.detail import Detail, ladder
from sitlsp.bound.relaxation.model import relax
from sitlsp.model.costs import floor_cost, is_proven
from tests.bound.test_relaxation import FINE, climbed, plant, relaxed_cost
from tests.plants import bundled, random_plant

LINES_ALONE = Detail(reach=0, most_groups=0, most_direct=1000, trace_draws=False)


def shift_plant(seed):
    """A random plant in more periods, with pack families and closed hours, and often with fixed batches."""
    dice, data = random.Random(seed), random_plant(seed).to_dict()
    periods, lines = [f"D{t}" for t in range(dice.randint(3, 6))], [row["line"] for row in data["lines"]]
    data["periods"] = [{"period": name, "hours": 8} for name in periods]
    data["products"] = [
        {**dice.choice(data["products"]), "product": f"P{n + 1}", "pack": dice.choice(["can", "bottle"])}
        for n in range(5)
    ]
    products = [row["product"] for row in data["products"]]
    data["rates"] = [
        {"line": line, "product": name, "units_per_hour": 100, "min_units": dice.choice([0, 50])}
        for name in products
        for line in dice.sample(lines, min(len(lines), dice.choice([1, 1, 1, 1, 2])))
    ]
    data["demand"] = [
        {"product": name, "period": period, "units": dice.choice([0, 20, 45, 100])}
        for name in products
        for period in periods
    ]
    data["line_changeovers"] = data.get("line_changeovers", []) * dice.randint(0, 1)
    for row in data["lines"]:
        row |= {"pack_change_cost": 3 * row.get("changeover_cost", 0) + 50}
    for row in data["syrups"]:
        row |= {"holding_cost": dice.choice([0, 0, 0.1]), "shelf_life_hours": dice.choice([3, 4, 12, None])}
    if share := dice.choice([0, 0.8, 1]):
        for row in data["tanks"]:
            row |= {
                "max_litres": 300,
                "min_litres": 300 * share,
                "opening_litres": row.get("opening_litres", 0) / 4,
            }
    opens, closes = dice.choice([(0, 4), (2, 6), (4, 8), (0, 7)])
    resting = lines + [row["tank"] for row in data["tanks"] if dice.random() < 0.3]
    data["downtime"] = [
        {
            "resource": name,
            "start": max(0, 8 * t - 8 + closes),
            "end": 8 * t + opens - (name not in lines and opens > 0),
        }
        for name in resting
        for t in range(len(periods))
        if dice.random() < 0.8
    ]
    return Instance(data)


shift_plants = st.integers(0, 10**9).map(shift_plant)


def optimum(program, relaxed=False):
    highs = program.solver(relaxed, mip_rel_gap=1e-9)
    highs.run()
    return highs.getObjectiveValue()


@settings(max_examples=30)
@given(shift_plants, st.sampled_from([FINE, LINES_ALONE]))
def test_plans_fit_the_relaxation_and_its_cuts(instance, detail):
    result = solve(instance, "ts", evaluations=3000)
    assert is_proven(relaxed_cost(instance, result.plan, detail), result.total)
    assert is_proven(optimum(capacity_program(instance)), result.total)


@pytest.mark.parametrize("seed", range(4))
def test_branching_by_line_stays_under_the_optimum_of_the_whole(seed):
    instance, news = shift_plant(seed), []
    relaxation, ascent = relax(instance, LINES_ALONE), climbing._Ascent(news.append, instance, 60)
    solved = ascent.cut(relaxation, 3)
    whole = optimum(relaxation.program)
    for cut in ascent.branch_by_line(relaxation, solved):
        relaxation.program.between(*cut)
    assert is_proven(max(item for item in news if isinstance(item, float)), whole)
    assert optimum(relaxation.program) == pytest.approx(whole)


def test_components_follow_chains_in_any_order():
    assert components(7, np.array([5, 4, 3, 6]), np.array([4, 3, 0, 2])).tolist() == [0, 1, 2, 0, 0, 0, 2]


def test_daily_periods_start_with_each_line_alone():
    instance = bundled("D2")
    assert ladder(instance)[0] == LINES_ALONE
    assert len(partition(relax(instance, LINES_ALONE).program)) == len(instance.lines)


def test_a_fixed_batch_leaves_stock_even_with_no_setups():
    tank = {"min_litres": 10, "max_litres": 10}
    data = plant([10] * 3, {"A": [1, 1, 1]}, tank=tank, products={"holding_cost": 1}).to_dict()
    data["syrups"][0]["holding_cost"] = 5
    assert optimum(capacity_program(Instance(data))) == pytest.approx(9 + 8 + 7)


@pytest.mark.parametrize(
    ("shelf_life", "tank_is_down", "batches"), [(9, False, 1), (3, False, 2), (9, True, 2)]
)
def test_syrup_outlasts_closed_hours_only_if_it_keeps_and_the_tank_stays_up(
    shelf_life, tank_is_down, batches
):
    data = plant([10, 10], {"A": [1, 1]}, tank={"refill_cost": 7}, products={"holding_cost": 100}).to_dict()
    data["syrups"][0]["shelf_life_hours"] = shelf_life
    data["downtime"] = [{"resource": "L", "start": 5, "end": 10}]
    data["downtime"] += [{"resource": "T", "start": 6, "end": 8}] * tank_is_down
    assert climbed(Instance(data))[0] == pytest.approx(7 * batches)


def test_a_remainder_may_stay_past_its_shelf_life():
    data = plant([10] * 3, {"A": [1]}, tank={"min_litres": 5}, products={"holding_cost": 100}).to_dict()
    data["syrups"][0] |= {"shelf_life_hours": 2, "holding_cost": 1}
    data["downtime"] = [{"resource": "L", "start": 5, "end": 10}]
    assert climbed(Instance(data))[0] == pytest.approx(3 * 4)


def test_fixed_effort_sees_most_of_the_cost_of_a_plant_on_shifts():
    instance = bundled("D1")
    assert 47_000 < climbed(instance)[0] - floor_cost(instance) < 53_000
