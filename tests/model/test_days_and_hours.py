"""Orders, trucks, cover, overtime and operators, on plants that can be priced on paper."""

from dataclasses import replace
from math import inf

import pytest

from sitlsp import InputError, Instance, Plan, bundled, check
from sitlsp.model.costs import floor_cost
from sitlsp.model.plan import Overtime
from tests.plants import DATED_OPTIMA, case, good_plan, optimal_plan

WEEKS = case("stock-beats-saturday").to_dict()  # 3,000 and 4,300 units, from a Monday's midnight


def counts(product=None, **tables):
    data = WEEKS | tables | {"products": [WEEKS["products"][0] | (product or {})]}
    return Instance(data).counts["A"]


def due(product=None, **tables):
    return {count.hour: count.due for count in counts(product, **tables)}


def order(hour, units, **cells):
    return {"product": "A", "due": hour, "units": units, **cells}


@pytest.mark.parametrize("name", DATED_OPTIMA)
def test_each_optimal_plan_has_its_total(name):
    verdict = check(case(name), Plan.from_dict(optimal_plan(name).to_dict()))
    assert verdict.valid and verdict.cost.total == pytest.approx(DATED_OPTIMA[name])


@pytest.mark.parametrize(
    ("name", "floor", "total"), [("G1", 1018178.70, 1155769.16), ("H2", 1202808.70, 1395437.69)]
)
def test_a_large_plan_has_its_total(name, floor, total):
    verdict = check(bundled.load(name), good_plan(name))
    assert verdict.valid
    assert (floor_cost(bundled.load(name)), verdict.cost.total) == pytest.approx((floor, total), abs=0.01)


def test_orders_use_up_their_own_periods_forecast_unless_extra():
    orders = [order(10, 1000), order(20, 500, extra=True), order(168, 100), order(200, 5000), order(337, 9)]
    assert due(orders=orders) == {10: 1000, 20: 500, 168: 2000, 200: 5000, 336: 0}


def test_an_overdue_order_is_due_at_the_first_count_only_if_lateness_has_a_price():
    orders = [order(-30, 70), order(130, 10)]
    assert due(orders=orders) == {130: 10, 168: 3060, 336: 4300}
    assert due({"late_cost": 1}, orders=orders) == {130: 80, 144: 0, 168: 2990, 336: 4300}


def test_trucks_share_the_forecast_and_a_products_own_replace_the_others():
    trucks = [{"days": "Mon", "at": "18:00", "share": 2}, {"days": "Fri", "at": "06:00"}]
    assert due(shipping=trucks) == pytest.approx(
        {18: 2000, 102: 1000, 168: 0, 186: 8600 / 3, 270: 4300 / 3, 336: 0}
    )
    assert [count.weight * 168 for count in counts(shipping=trucks)] == pytest.approx(
        [84, 66, 18, 84, 66, 168]
    )
    own = {"days": "Tue", "at": "00:00", "product": "A"}
    assert due(shipping=[*trucks, own]) == {24: 3000, 168: 0, 192: 4300, 336: 0}


def test_levels_follow_the_coming_demand_and_go_on_past_the_horizon():
    levels = {"safety_days": 3.5, "closing_stock": 2500, "safety_cost": 1, "max_days": 14, "excess_cost": 1}
    assert [(c.safety_level, c.excess_level) for c in counts(levels)] == [(2150, 8600), (2500, 8600)]
    demand = Instance(WEEKS).demand_of["A"]
    assert [demand.days_of_cover(84, units) for units in (0, 1500, 10_100)] == pytest.approx([0, 3.5, 17.5])
    assert Instance(WEEKS | {"demand": []}).demand_of["A"].days_of_cover(0, 1) == inf


def test_a_shift_is_bought_whole_once_and_lifts_no_downtime():
    plant, plan = case("saturday-pays"), optimal_plan("saturday-pays")
    assert plan.overtime == (Overtime("L1", 126, 134),)

    def broken(overtime, instance=plant):
        return {each.rule for each in check(instance, replace(plan, overtime=overtime)).broken}

    assert broken(()) == {15}
    assert broken(plan.overtime * 2) == broken((Overtime("L1", 125, 134),)) == {25}
    down = Instance(plant.to_dict() | {"downtime": [{"resource": "L1", "start": 120, "end": 140}]})
    assert broken(plan.overtime, down) == {8}
    assert [each.hours_up("L1", 0, 168) for each in (plant, plant.as_worked(plan), plant.at_most())] == [
        40,
        48,
        56,
    ]


def test_one_crew_of_operators_works_one_line_at_a_time():
    plant, plan = case("one-crew-two-lines"), optimal_plan("one-crew-two-lines")
    run = plan.runs[0]
    both = (
        replace(run, line=line, units=run.units / 2, end=(run.start + run.end) / 2) for line in plant.lines
    )
    assert {each.rule for each in check(plant, replace(plan, runs=(*both, *plan.runs[1:]))).broken} == {26}


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"overtime": [WEEKS["overtime"][0] | {"resource": "T1"}]}, "'T1' has no shifts"),
        (
            {"shifts": [WEEKS["shifts"][0] | {"first_day": "2027-02-01", "last_day": "2027-01-01"}]},
            "is before",
        ),
        ({"shifts": [WEEKS["shifts"][0] | {"first_day": "June"}]}, "is not a date"),
        ({"shipping": [{"days": "Mon", "at": "18:00", "share": 0}]}, "must be more than 0"),
        ({"shipping": [{"days": "Mon", "at": "18:00"}], "start": None}, "shipping needs it"),
        ({"orders": [order(inf, 1)]}, "not a finite number"),
        ({"products": [WEEKS["products"][0] | {"safety_days": 2}]}, "safety_days needs it"),
        ({"products": [WEEKS["products"][0] | {"max_days": 2}]}, "max_days needs it"),
        ({"lines": [{"line": "L1", "operators": "Day crew"}]}, "is not in crews"),
    ],
)
def test_bad_input_names_its_cause(tables, said):
    with pytest.raises(InputError, match=said):
        Instance(WEEKS | tables)
