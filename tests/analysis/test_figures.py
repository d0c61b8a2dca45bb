from itertools import pairwise

import pytest
from hypothesis import given, settings

from sitlsp import Instance, Plan, Result, solve
from sitlsp.analysis import tables
from sitlsp.analysis.activities import activities, campaign_stretches
from sitlsp.analysis.comparison import figures_table, verdict
from sitlsp.analysis.figures import KeyFigures, avoidable_parts, hours_by_resource
from sitlsp.analysis.headline import bound_in_words
from sitlsp.analysis.levels import batch_levels
from sitlsp.methods.result import Search
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.plan import Batch, Run
from tests.plants import random_plants

PLANT = Instance(
    {
        "periods": [{"period": "W1", "hours": 20}],
        "syrups": [{"syrup": "Cola"}],
        "products": [{"product": name, "syrup": "Cola", "litres_per_unit": 1} for name in ("Can", "Bottle")],
        "lines": [{"line": "L", "last_product": "Can", "changeover_hours": 2, "changeover_cost": 50}],
        "tanks": [{"tank": tank, "max_litres": 900, "refill_hours": 1, "refill_cost": 10} for tank in "TU"],
        "rates": [
            {"line": "L", "product": p, "units_per_hour": 100, "unit_cost": 1} for p in ("Can", "Bottle")
        ],
        "demand": [{"product": p, "period": "W1", "units": 300} for p in ("Can", "Bottle")],
        "downtime": [{"resource": "L", "start": 6, "end": 9}],
    }
)
PLAN = Plan(
    (Batch("B1", "T", "Cola", 500, 0, 1), Batch("B2", "U", "Cola", 100, 3, 4)),
    (
        Run("L", "Can", 200, 2, 4, "B1"),
        Run("L", "Can", 100, 4, 5, "B2"),
        Run("L", "Bottle", 300, 10, 13, "B1"),
    ),
)
RESULT = Result.checked(PLANT, PLAN, Search("hybrid"), lower_bound=660)


def stretches(resource, kind):
    found = activities(PLANT, PLAN)
    return sorted((a.start, round(a.end, 9)) for a in found if (a.resource, a.kind) == (resource, kind))


def test_a_changeover_is_as_late_as_it_can_be_and_pauses_in_downtime():
    assert stretches("L", "changeover") == [(5, 6), (9, 10)]


def test_a_tank_prepares_waits_and_feeds():
    assert stretches("T", "preparing") == [(0, 1)]
    assert [round(end - start, 6) for start, end in stretches("T", "waiting")] == [1, 6]
    assert stretches("T", "feeding") == [(2, 4), (10, 13)]


def test_a_campaigns_runs_are_one_stretch():
    joined = campaign_stretches(activities(PLANT, PLAN))
    assert [(each.product, each.start, each.end, each.units) for each in joined] == [
        ("Can", 2, 5, 300),
        ("Bottle", 10, 13, 300),
    ]


def test_key_figures_as_worked_out_on_paper():
    figures = KeyFigures(PLANT, RESULT)
    assert (figures.total, figures.floor, figures.avoidable, figures.on_time) == (670, 600, 70, 1)
    assert (figures.changeovers, figures.changeover_hours, figures.batches) == (1, 2, 2)
    assert figures.peak == (pytest.approx(8 / 17), "L", "W1")


def test_the_bound_is_said_in_plain_words():
    def said(lower_bound):
        result = Result.checked(PLANT, PLAN, Search("hybrid"), lower_bound)
        return bound_in_words(PLANT, result, KeyFigures(PLANT, result))

    assert said(660).startswith("A better plan could save at most 10 (1.5% of the total)")
    assert said(670) == "It is proven that no plan costs less than this one."
    assert said(None) is None


def test_the_verdict_names_the_winner_and_the_margin():
    dearer = Plan(
        (*PLAN.batches[1:], Batch("B1", "T", "Cola", 200, 0, 1), Batch("B3", "T", "Cola", 300, 9, 10)),
        (*PLAN.runs[:2], Run("L", "Bottle", 300, 10, 13, "B3")),
    )
    results = {"Second": Result.checked(PLANT, dearer, Search("sa")), "First": RESULT}
    assert verdict(PLANT, results) == (
        "First won with a total of 670. That is 10 less than Second, "
        "whose costs other than bottling and syrup are 14.3% higher."
    )
    assert figures_table(PLANT, results).loc["Can still be saved, at most"].tolist() == ["20", "10"]
    assert verdict(PLANT, {"A": RESULT, "B": RESULT}) == "A tie: each plan costs 670."
    idle = Result.checked(PLANT, Plan(), Search("ga"))
    assert verdict(PLANT, {"A": RESULT, "B": idle}).endswith("B left demand unmet.")


def test_tables_show_an_option_only_where_it_is_in_use():
    assert "Dumped syrup" not in tables.costs_table(PLANT, RESULT.cost)["Component"].tolist()


@settings(max_examples=60)
@given(random_plants)
def test_the_figures_agree_with_the_checker_on_any_plant(plant):
    result = solve(plant, "ts", evaluations=200)
    found = activities(plant, result.plan)
    for resource, hours in hours_by_resource(plant, result.plan).items():
        assert hours.available + hours.down == pytest.approx(plant.horizon, abs=1e-3)
        own = sorted((each.start, each.end) for each in found if each.resource == resource)
        assert all(later[0] >= earlier[1] - 1e-4 for earlier, later in pairwise(own))
    avoidable = KeyFigures(plant, result).avoidable
    assert sum(avoidable_parts(plant, result.cost).values()) == pytest.approx(avoidable, abs=1e-4)
    for fill in (fill for fills in fills_by_tank(plant, result.plan).values() for fill in fills):
        corners = batch_levels(plant, fill)
        assert corners[0][1] == pytest.approx(fill.batch.litres, abs=1e-2)
        assert corners[-1][1] == pytest.approx(fill.left_litres, abs=1e-2)
