"""Orders, days of cover and the weekly load."""

from collections import Counter

import pytest

from sitlsp import Instance, Plan, Result, check
from sitlsp.analysis import headline, tables, words
from sitlsp.analysis.activities import crew_activities
from sitlsp.analysis.bottleneck import bottleneck
from sitlsp.analysis.dispatch import line_lists
from sitlsp.analysis.figures import KeyFigures, avoidable_parts, hours_by_resource
from sitlsp.analysis.levels import stock_levels
from sitlsp.analysis.weekly_load import weekly_loads
from sitlsp.methods.result import Search
from sitlsp.model.cover import Standing, cover_by_week, weeks
from sitlsp.model.plan import Batch, Run
from sitlsp.model.service import claims
from sitlsp.model.stock import count_ledger
from tests.plants import bundled, case, good_plan, optimal_plan, random_dated_plant

TRUCKS = [{"days": "Mon-Fri", "at": "12:00"}]
PLAN = Plan((Batch("B1", "T", "Cola", 500, 0, 0),), (Run("L", "A", 500, 20, 70, "B1"),))


def plant(product=(), **more):
    """A week with a forecast of 500, of which `PLAN` makes 10 an hour from Monday 20:00."""
    return Instance(
        {
            "start": "2027-01-04T00:00",
            "periods": [{"period": "W1", "hours": 168}],
            "syrups": [{"syrup": "Cola"}],
            "products": [{"product": "A", "syrup": "Cola", "litres_per_unit": 1, **dict(product)}],
            "lines": [{"line": "L"}],
            "tanks": [{"tank": "T", "max_litres": 900}],
            "rates": [{"line": "L", "product": "A", "units_per_hour": 10, "unit_cost": 2}],
            "demand": [{"product": "A", "period": "W1", "units": 500}],
        }
        | more
    )


def order(due, units, **more):
    return {"product": "A", "due": due, "units": units, **more}


def shown(instance, plan=PLAN):
    result = Result.checked(instance, plan, Search("hybrid"))
    return instance, result, KeyFigures(instance, result)


def test_a_firm_order_is_served_before_the_forecast_at_its_count():
    found = claims(plant(shipping=TRUCKS, orders=[order(36, 150)]), PLAN)
    assert [(each.due, each.units, each.unmet) for each in found[:3]] == [
        (12, 70, 70),
        (36, 150, 0),
        (36, 70, 60),
    ]
    assert found[1].covered == pytest.approx(35, abs=1e-3)


def test_what_is_owed_goes_first_and_an_order_of_two_rows_counts_once():
    orders = [
        order(12, 100, order="7"),
        order(60, 10, order="7"),
        order(24, 5),
        order(100, 20),
        order(999, 1),
    ]
    late = plant({"late_cost": 1}, orders=orders)
    first, second, *_ = claims(late, PLAN)
    assert (first.late, first.leaves, first.status) == (100, 48, "Late")
    assert (second.late, second.covered) == (5, pytest.approx(30.5, abs=1e-3))
    assert "with 1 of 3 orders met when due" in headline.summary(*shown(late))
    assert tables.later_orders(late).endswith("1 row.")


def test_an_overdue_order_is_never_on_time():
    instance = plant(orders=[order(-5, 50)], demand=[])
    assert [(each.status, each.late) for each in claims(instance, PLAN)] == [("Overdue at the start", 50)]


def test_every_shortage_has_its_day_and_product():
    instance = plant(shipping=TRUCKS)
    table = tables.shortage_table(instance, claims(instance, PLAN), [])
    assert table[["Due", "Product", "Short"]].values.tolist() == [["Mon 4 Jan", "A", 100]]


def test_without_trucks_nothing_is_called_on_time():
    weekly, daily = plant(), plant(shipping=TRUCKS)
    assert headline.summary(*shown(weekly)).startswith("This plan meets all demand by the week's end")
    assert [words.service_label(each) for each in (weekly, daily)] == [
        "Met by the week's end",
        "Delivered on time",
    ]
    assert "miss 100 units, or 20% of demand" in headline.missed_with_trucks(weekly, daily, PLAN)
    assert words.on_time(bundled("B3")) == "by the period's end"


def test_stock_rises_in_runs_and_drops_as_trucks_leave():
    instance = plant({"opening_stock": 100, "safety_stock": 50, "safety_cost": 1}, shipping=TRUCKS)
    assert stock_levels(instance, PLAN, ["A"])[:6] == [
        (0, 100),
        (12, 100),
        (12, 0),
        (20, 0),
        (36, 160),
        (36, 60),
    ]
    (cover,) = cover_by_week(instance, PLAN)["A"]
    assert (cover.standing, cover.days, cover.counted.at.hour) == (Standing.FAR_UNDER, 0, 12)


def test_running_the_warehouse_down_is_explained_and_is_no_negative_cost():
    instance, result, _ = shown(plant({"safety_stock": 50, "safety_cost": 1}))
    assert "ends 50 units under its safety levels" in headline.floor_in_words(instance, PLAN, result.cost)
    assert avoidable_parts(instance, result.cost)["Extra bottling and syrup"] == 0


def test_many_days_are_shown_as_weeks():
    assert [week.end for week in weeks(bundled("D2"))] == [168, 336, 504, 672]


@pytest.mark.parametrize("name", ["G1", "H2", *range(25)])
def test_claims_and_levels_agree_with_the_checker(name):
    instance, plan = (
        (bundled(name), good_plan(name)) if name in ("G1", "H2") else (random_dated_plant(name), Plan())
    )
    plan = Plan(runs=plan.runs[::2])  # so that much is missed
    ledger, unmet = count_ledger(instance, plan), Counter()
    for claim in claims(instance, plan):
        unmet[claim.product] += claim.unmet
    for product, counts in ledger.items():
        assert unmet[product] == pytest.approx(sum(each.unmet for each in counts), abs=1e-2)
        assert stock_levels(instance, plan, [product])[-1][1] == pytest.approx(counts[-1].stock, abs=1e-2)
    assert {len(own) for own in cover_by_week(instance, plan).values()} == {len(weeks(instance))}


def test_bought_hours_are_worked_hours_in_every_view():
    instance, plan = bundled("H1"), good_plan("H1")
    hours = hours_by_resource(instance, plan)
    for name, loads in weekly_loads(instance, plan).items():
        assert sum(load.busy for load in loads) == pytest.approx(hours[name].busy)
        assert all(load.overtime <= load.bought + 1e-3 for load in loads)
    peak = weekly_loads(instance, plan)["Line 2"][6]
    assert (peak.normal, peak.bought, round(peak.share, 2)) == (80, 16, 1.11)
    assert "of overtime" in bottleneck(instance, plan, []).sentence
    assert tables.call_in_table(instance, plan).iloc[:, -1].sum() == check(instance, plan).cost.overtime
    titles = [part.title for parts in line_lists(instance, plan).values() for part in parts]
    assert {"overtime" in title for title in titles if title.startswith("Sat")} == {True}


def test_operators_are_busy_while_their_lines_run():
    instance, plan = case("one-crew-two-lines"), optimal_plan("one-crew-two-lines")
    operating = [each for each in crew_activities(instance, plan) if each.kind == "operating"]
    assert sum(each.hours for each in operating) == pytest.approx(
        sum(run.end - run.start for run in plan.runs)
    )
    assert {each.seat for each in operating} == {0}
