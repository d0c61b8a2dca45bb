from collections import Counter

import highspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sitlsp import Instance, check, solve
from sitlsp.bound.alone.pricing import bounds_alone
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.bound.relaxation.capacity import capacity_program
from sitlsp.bound.relaxation.climb import add_cuts, climb
from sitlsp.bound.relaxation.detail import Detail, ladder, needs_capacity_bound
from sitlsp.bound.relaxation.grid import cut_at_counts
from sitlsp.bound.relaxation.model import relax
from sitlsp.model.costs import floor_cost, gap, is_proven
from tests.plants import (
    DATED_OPTIMA,
    FLOOR_OPTIMA,
    OPTIMA,
    bundled,
    case,
    good_plan,
    optimal_plan,
    random_dated_plants,
    random_plants,
)

FINE = Detail(reach=8, most_groups=8, most_direct=1000, trace_draws=True)
details = st.builds(
    Detail, st.sampled_from([0, 1, 8]), st.sampled_from([0, 1, 8, 8]), st.sampled_from([0, 9]), st.booleans()
)


def climbed(instance, seconds=None):
    """The bound and the last lots."""
    news = []
    climb(news.append, instance, seconds)
    bounds = [quick_bound(instance), *(item for item in news if isinstance(item, float))]
    return max(bounds), next((item for item in reversed(news) if isinstance(item, tuple)), None)


def relaxed_cost(instance, plan, detail, relaxed=False, is_cut=False):
    """The relaxation's optimum, with its cuts, when each line makes in each period what the plan does."""
    instance = instance if is_cut else cut_at_counts(instance)
    relaxation, made = relax(instance, detail), Counter()
    program = relaxation.program
    for run in plan.runs:
        for t, period in enumerate(instance.periods):
            made[run.line, run.product, t] += run.units_by(period.end) - run.units_by(period.start)
    for is_pinned in (False, False, True):
        for line in relaxation.lines if is_pinned else ():
            for t, by_node in enumerate(line.units):
                for rate, units in zip(line.rates, by_node, strict=True):
                    program.lows[units] = program.highs[units] = made[rate.line, rate.product, t]
        highs = program.solver(relaxed=True)
        highs.run()
        add_cuts(relaxation, highs.getSolution().col_value)
    highs = program.solver(relaxed, mip_rel_gap=1e-9)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


@settings(max_examples=60)
@given(random_plants | random_dated_plants)
def test_no_bound_is_above_a_valid_plan(instance):
    total = solve(instance, "ts", evaluations=2000).total
    assert is_proven(climbed(instance)[0], total)
    highs = capacity_program(cut_at_counts(instance)).solver()
    highs.run()
    assert is_proven(highs.getObjectiveValue(), total)


@settings(max_examples=80)
@given(random_plants | random_dated_plants, details, st.sampled_from([1, 1000]))
def test_good_and_bad_plans_fit_the_relaxation_at_any_detail(instance, detail, evaluations):
    result = solve(instance, "ts", evaluations=evaluations)
    assert is_proven(relaxed_cost(instance, result.plan, detail), result.total)


@pytest.mark.parametrize("name", ["S1-I2", "S3-I5", "B3", "F1"])
def test_best_known_plans_fit_the_relaxation(name):
    instance, plan = bundled(name), good_plan(name)
    assert is_proven(relaxed_cost(instance, plan, FINE, relaxed=True), check(instance, plan).cost.total)


@pytest.mark.parametrize("name", OPTIMA | DATED_OPTIMA)
def test_bound_is_the_optimum_of_each_case(name):
    unseen = 200 * (name == "saturday-needs-the-syrup-room")  # that Monday's syrup spoils before Saturday
    assert climbed(case(name))[0] == pytest.approx((OPTIMA | DATED_OPTIMA)[name] - unseen, abs=1e-4)


@settings(max_examples=40)
@given(random_dated_plants, details, st.booleans())
def test_merged_counts_and_products_planned_alone_stay_under_a_plan(instance, detail, is_cut):
    result = solve(instance, "ts", evaluations=1000)
    parts = cut_at_counts(instance) if is_cut else instance.at_most()
    assert is_proven(relaxed_cost(parts, result.plan, detail, is_cut=True), result.total)
    if any(instance.is_fed(*pair) for pair in instance.rates):
        assert is_proven(max(bounds_alone(parts, 40)), result.total)


@pytest.mark.parametrize(("name", "least"), [("G1", 88_000), ("H1", 155_000), ("H2", 108_000)])
def test_products_planned_alone_see_most_of_the_cost_of_a_dated_plant(name, least):
    instance = bundled(name)
    bound = max(bounds_alone(cut_at_counts(instance), 60))
    assert floor_cost(instance) + least < bound < check(instance, good_plan(name)).cost.total


def test_thousands_of_orders_leave_the_program_small():
    orders = [{"product": "A", "due": n / 3, "units": 0.1} for n in range(1, 4000)]
    data = plant([168] * 8, {"A": []}, products={"holding_cost": 1}).to_dict() | {"orders": orders}
    assert len(relax(cut_at_counts(Instance(data)), FINE).program.costs) < 4000


@pytest.mark.parametrize("name", FLOOR_OPTIMA)
def test_bound_is_true_under_each_floor_rule_and_exact_but_for_crews_and_kits(name):
    instance = case(name)
    bound = climbed(instance)[0]
    assert is_proven(bound, FLOOR_OPTIMA[name])
    assert is_proven(relaxed_cost(instance, optimal_plan(name), FINE), FLOOR_OPTIMA[name])
    if "crews" not in instance.rules_in_use and name != "whole-kits":
        assert bound == pytest.approx(FLOOR_OPTIMA[name], abs=1e-4)


def test_a_campaign_under_way_may_end_on_part_of_a_step():
    line = {"last_product": "A", "campaign_units": 7}
    instance = plant([10], {"A": [3]}, line=line, products={"step_units": 10, "holding_cost": 1})
    assert climbed(instance)[0] == 0


def test_fixed_effort_comes_within_three_percent_on_an_industrial_plant():
    instance = bundled("B3")
    total = check(instance, good_plan("B3")).cost.total
    assert 0 <= gap(total, climbed(instance)[0], floor_cost(instance)) < 0.03


def plant(hours, demand, changeovers=(), line=(), tank=(), products=()):
    """One line at a unit an hour and one large tank. `demand` gives each product's units by period."""
    return Instance(
        {
            "periods": [{"period": f"W{t}", "hours": length} for t, length in enumerate(hours)],
            "syrups": [{"syrup": "S"}],
            "products": [
                {"product": name, "syrup": "S", "litres_per_unit": 1, **dict(products)} for name in demand
            ],
            "lines": [{"line": "L", **dict(line)}],
            "tanks": [{"tank": "T", "max_litres": 1000, **dict(tank)}],
            "rates": [{"line": "L", "product": name, "units_per_hour": 1} for name in demand],
            "demand": [
                {"product": name, "period": f"W{t}", "units": units}
                for name, by_period in demand.items()
                for t, units in enumerate(by_period)
            ],
            "line_changeovers": [
                {"from": a, "to": b, "hours": 0, "cost": cost} for a, b, cost in changeovers
            ],
        }
    )


def test_a_token_run_may_bridge_a_dear_changeover():
    line = {"last_product": "A", "changeover_cost": 500}
    instance = plant([10], {"A": [], "B": [], "C": [5]}, [("A", "B", 1), ("B", "C", 2)], line)
    assert climbed(instance)[0] == pytest.approx(3)


def test_a_changeover_and_a_preparation_may_span_several_periods():
    line = {"last_product": "A", "changeover_hours": 3, "changeover_cost": 7}
    instance = plant([1, 1, 1, 1], {"A": [], "B": [0, 0, 0, 1]}, line=line, tank={"refill_hours": 3})
    assert climbed(instance)[0] == pytest.approx(7)


def test_a_cheap_loop_of_changeovers_must_be_entered():
    loops = [("A", "B", 1), ("B", "A", 1), ("C", "D", 1), ("D", "E", 1), ("E", "C", 1), ("B", "D", 60)]
    line = {"last_product": "A", "changeover_cost": 100}
    bound, lots = climbed(plant([10], {name: [1] for name in "ABCDE"}, loops, line), seconds=60)
    assert bound == pytest.approx(63)
    assert [lot.product for lot in lots] == list("ABDEC")


def test_bound_is_under_the_floor_where_unmet_demand_is_cheaper():
    data = plant([10], {"A": [5]}, products={"shortage_cost": 1}).to_dict()
    data["rates"][0]["unit_cost"] = 3
    instance = Instance(data)
    assert quick_bound(instance) == climbed(instance)[0] == 5 < floor_cost(instance)


def weekly_plant(weeks):
    return plant([10] * weeks, {name: [1] * weeks for name in "ABC"}, products={"late_cost": 1})


def test_program_grows_linearly_with_the_horizon():
    sizes = [relax(weekly_plant(weeks), FINE).program.solver().getNumNz() for weeks in (26, 52, 104)]
    assert sizes[2] - sizes[1] == 2 * (sizes[1] - sizes[0])


def test_far_larger_plants_get_lighter_bounds():
    large, huge = weekly_plant(4000), plant([1] * 10_000, {name: [1] for name in "ABCDEFGH"})
    assert (ladder(large), needs_capacity_bound(large)) == ([], True)
    assert (ladder(huge), needs_capacity_bound(huge)) == ([], False)


def test_a_change_of_syrup_may_be_quicker_than_a_refill():
    tank = {"last_syrup": "Other", "refill_hours": 10, "changeover_hours": 0, "changeover_cost": 5}
    data = plant([10], {"A": [5]}).to_dict()
    data["syrups"].append({"syrup": "Other"})
    data["tanks"] = [{"tank": name, "max_litres": 1000, "refill_cost": 5, **tank} for name in ("T1", "T2")]
    assert climbed(Instance(data))[0] == pytest.approx(5)
