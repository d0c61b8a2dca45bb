from dataclasses import replace

import pytest
from hypothesis import given, settings

from sitlsp import InputError, Instance, Plan, changes, check, roll, solve
from sitlsp.model.plan import Batch, Run, Wash
from sitlsp.model.stock import stock_ledger
from sitlsp.planner.new_periods import new_periods
from tests.plants import bundled, good_plan, random_floor_plants

PLANT = Instance(
    {
        "start": "2027-01-04T06:00",
        "periods": [{"period": f"Day {day}", "hours": 10} for day in (1, 2, 3)],
        "syrups": [{"syrup": "S", "shelf_life_hours": 20}, {"syrup": "R"}],
        "products": [
            {"product": "A", "syrup": "S", "litres_per_unit": 1, "opening_stock": 50, "step_units": 100},
            {"product": "B", "syrup": "R", "litres_per_unit": 1, "late_cost": 1},
        ],
        "lines": [
            {"line": "L1", "wash_every_hours": 30, "wash_hours": 1},
            {
                "line": "L2",
                "last_product": "A",
                "changeover_hours": 2,
                "wash_every_hours": 30,
                "wash_hours": 2,
            },
        ],
        "tanks": [{"tank": name, "max_litres": 1000, "refill_hours": 2} for name in ("T1", "T2")],
        "rates": [
            {"line": line, "product": product, "units_per_hour": 100}
            for line in ("L1", "L2")
            for product in "AB"
        ],
        "demand": [
            {"product": "A", "period": "Day 1", "units": 200},
            {"product": "A", "period": "Day 3", "units": 400},
            {"product": "B", "period": "Day 1", "units": 70},
        ],
        "downtime": [{"resource": "L1", "start": 0, "end": 1}, {"resource": "L1", "start": 25, "end": 26}],
    }
)
PLAN = Plan(
    (Batch("B1", "T1", "S", 600, 3, 5), Batch("B2", "T2", "R", 100, 9, 11)),
    (Run("L1", "A", 600, 6.5, 12.5, "B1", pinned=True), Run("L2", "B", 100, 11, 12, "B2")),
    (Wash("L1", 2, 3), Wash("L2", 9, 11)),
)


def test_the_next_plant_is_this_one_as_the_plan_leaves_it():
    plant, rest, notes, _ = roll(PLANT, PLAN)
    assert (plant.start.isoformat(), [each.name for each in plant.periods]) == (
        "2027-01-04T16:00:00",
        ["Day 2", "Day 3"],
    )
    assert [product.opening_stock for product in plant.products.values()] == [200, 0]
    assert plant.demand == {"A": [0, 400], "B": [70, 0]}
    assert plant.stated_downtime == [{"resource": "L1", "start": 15, "end": 16}]
    lines = [(line.last_product, line.campaign_units, line.hours_since_wash) for line in plant.lines.values()]
    assert lines == [("A", 350, 7), ("A", 0, 10)]
    tanks = [(tank.last_syrup, tank.opening_litres, tank.opening_age_hours) for tank in plant.tanks.values()]
    assert tanks == [("S", 250, 5), (None, 0, 0)]
    assert rest.runs[0] == Run("L1", "A", 250, 0, 2.5, "B1", pinned=True)
    assert [note.split(":")[0] for note in notes[:3]] == ["T2", "L2", "L2"]
    assert "70 units of B" in notes[3]


def test_what_was_under_way_is_mended_by_the_search():
    plant, rest, *_ = roll(PLANT, PLAN)
    assert not check(plant, rest).valid
    result = solve(plant, start=rest, steady=True, evaluations=3000, workers=1, prove=False)
    assert result.unmet_units == 0
    assert [(run.start, run.end) for run in result.plan.runs if run.pinned] == [(0, 2.5)]


def test_what_was_really_made_or_counted_corrects_the_stock():
    plant, _, notes, _ = roll(PLANT, PLAN, made={"A": 100, "B": 30})
    assert (plant.products["A"].opening_stock, plant.demand["B"][0]) == (0, 40)
    assert "Unmet, and lost: 50 units of A." in notes
    assert roll(PLANT, PLAN, made={"A": 100}, stock={"A": 7}).instance.products["A"].opening_stock == 7


def test_new_demand_keeps_what_is_owed_and_the_periods_that_it_leaves_out(tmp_path):
    (tmp_path / "demand.csv").write_text("product,Day 1,Day 2,Day 4\nA,9,100,300\nB,,5,")
    plant, _, notes, listed = roll(PLANT, PLAN, add_periods=1, files=[tmp_path / "demand.csv"])
    assert plant.demand == {"A": [100, 400, 300], "B": [75, 0, 0]}
    assert "past is left out: 9 units" in str(notes)
    assert [change.table for change in listed] == ["demand"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"periods": 0}, "from 1 to the plant's 3"),
        ({"periods": 3}, "no period would be left"),
        ({"stock": {"a": 1}}, "did you mean 'A'"),
        ({"made": {"A": -1}}, "0 units or more"),
        ({"plan": replace(PLAN, batches=())}, "only a valid plan"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        roll(PLANT, **{"plan": PLAN} | arguments)


@settings(max_examples=60)
@given(random_floor_plants)
def test_the_rest_of_a_plan_stays_valid_unless_something_was_under_way(plant):
    plan = solve(plant, evaluations=300, workers=1, prove=False).plan
    following, rest, notes, _ = roll(plant, plan, add_periods=int(len(plant.periods) == 1))
    if len(plant.periods) > 1 and not any("not begun" in note for note in notes):
        assert check(following, rest).broken == ()
        for name, balances in stock_ledger(following, rest).items():
            before = stock_ledger(plant, plan)[name][1:]
            assert [b.stock - b.owed for b in balances] == pytest.approx(
                [b.stock - b.owed for b in before], abs=0.01
            )


def test_a_roll_with_nothing_changed_changes_nothing():
    plant, plan = bundled("F1"), good_plan("F1")
    following, rest, *_ = roll(plant, plan, 2)
    found = changes(following, plan, rest, plant)
    assert (found.listed, found.steady_share) == ([], 1)


@pytest.mark.parametrize(
    ("names", "hours", "added"),
    [
        (["Week 8", "Week 9"], [168, 168], [("Week 10", 168), ("Week 11", 168)]),
        (["2027-W51"], [168], [("2027-W52", 168), ("2028-W01", 168)]),
        (["2027-01-04", "2027-01-11"], [168, 168], [("2027-01-18", 168), ("2027-01-25", 168)]),
        (["Sat", "Sun"], [24, 24], [("Mon", 24), ("Tue", 24)]),
        (["D01", "D02", "D03"], [24, 72, 24], [("D04", 72), ("D05", 24)]),
        (["Now", "Later"], [8, 9], [("Period 3", 9), ("Period 4", 9)]),
    ],
)
def test_new_periods_carry_the_names_and_lengths_on(names, hours, added):
    periods = [{"period": name, "hours": length} for name, length in zip(names, hours, strict=True)]
    plant = Instance(PLANT.to_dict() | {"periods": periods, "demand": []})
    assert [tuple(row.values()) for row in new_periods(plant, 2)] == added
