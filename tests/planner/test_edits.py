import random
from contextlib import suppress

import pytest
from hypothesis import given, settings

from sitlsp import InputError, Instance, Plan, changes, check, edit, follow, solve
from sitlsp.analysis import words
from sitlsp.model.campaigns import campaigns
from sitlsp.model.plan import Batch, Run
from sitlsp.timetable.pins import missed_pins
from tests.plants import bundled, good_plan, random_floor_plants

PLANT = Instance(
    {
        "shortage_cost": 10,
        "periods": [{"period": "W1", "hours": 12}, {"period": "W2", "hours": 12}],
        "syrups": [{"syrup": "S", "dump_cost": 0}],
        "products": [
            {"product": name, "syrup": "S", "litres_per_unit": 1, "step_units": 50} for name in "ABC"
        ],
        "lines": [{"line": name, "changeover_hours": 1, "changeover_cost": 30} for name in ("L1", "L2")],
        "tanks": [{"tank": "T", "max_litres": 5000, "refill_cost": 20}],
        "rates": [
            {"line": line, "product": product, "units_per_hour": 100, "min_units": 100}
            for line, products in (("L1", "ABC"), ("L2", "AB"))
            for product in products
        ],
        "demand": [{"product": name, "period": "W1", "units": 300} for name in "ABC"],
    }
)
A, B, C = (Run("L1", name, 300, start, start + 3, "B1") for name, start in (("A", 0), ("B", 4), ("C", 8)))
PLAN = Plan((Batch("B1", "T", "S", 900, 0, 0),), (A, B, C))
F1 = bundled("F1")


def work(result, plant=PLANT):
    found = sorted(campaigns(plant, result.plan), key=lambda each: (each.line, each.runs[0].start))
    return [(each.line, each.product, round(each.units, 3), round(each.runs[0].start, 3)) for each in found]


def test_a_campaign_goes_to_another_line_and_the_others_stay():
    result = edit(PLANT, PLAN, B, line="L2", start=5)
    assert work(result) == [("L1", "A", 300, 0), ("L1", "C", 300, 8), ("L2", "B", 300, 5)]
    assert result.search.notes["effects"][:2] == [
        "The plan now costs 30 less, takes 1 h less in changeovers and meets all demand too.",
        "Nothing became late.",
    ]


def test_on_a_full_line_the_others_close_up():
    assert work(edit(PLANT, PLAN, A, start=11)) == [
        ("L1", "B", 300, 0),
        ("L1", "C", 300, 4),
        ("L1", "A", 300, 8),
    ]
    assert work(edit(PLANT, PLAN, C, start=1)) == [
        ("L1", "C", 300, 1),
        ("L1", "A", 300, 5),
        ("L1", "B", 300, 9),
    ]


def test_a_larger_amount_pushes_the_rest_and_says_what_became_late():
    result = edit(PLANT, PLAN, A, units=500)
    assert work(result) == [("L1", "A", 500, 0), ("L1", "B", 300, 6), ("L1", "C", 300, 10)]
    assert result.plan.batches[0].litres == 1100
    assert "Now unmet: 100 units of C in W1." in result.search.notes["effects"]


def test_a_campaign_put_in_offered_hours_buys_the_shift_with_its_crews_and_later_edits_keep_it():
    data, week = PLANT.to_dict(), {"days": "Mon", "from": "00:00", "to": "12:00"}
    data["lines"][0]["operators"] = "Crew"
    late = week | {"from": "14:00", "to": "20:00", "cost": 40}
    tables = {"start": "2027-01-04T00:00", "crews": [{"crew": "Crew"}]}
    tables |= {
        t: [row | {"resource": name} for name in ("L1", "Crew")]
        for t, row in (("shifts", week), ("overtime", late))
    }
    plant = Instance(data | tables)
    moved = edit(plant, PLAN, C, start=15)
    assert (work(moved)[-1], moved.cost.overtime) == (("L1", "C", 300, 15), 80)
    assert "This buys overtime for Crew and L1 on Mon 4 Jan, at 80." in moved.search.notes["effects"]
    assert edit(plant, moved.plan, moved.plan.runs[0], units=200).plan.overtime == moved.plan.overtime
    assert [row["Change"] for row in changes(plant, PLAN, moved.plan).rows("shift")] == ["New", "New"]
    back = edit(plant, moved.plan, moved.plan.runs[-1], start=8)
    assert (back.plan.overtime, "gives back" in str(back.search.notes["effects"])) == ((), True)


def test_split_delete_and_add():
    split = edit(PLANT, PLAN, A, split=100, line="L2", start=2)
    assert work(split) == [("L1", "A", 200, 0), ("L1", "B", 300, 4), ("L1", "C", 300, 8), ("L2", "A", 100, 2)]
    assert work(edit(PLANT, PLAN, B, units=0)) == [("L1", "A", 300, 0), ("L1", "C", 300, 8)]
    assert work(edit(PLANT, PLAN, line="L2", product="B", units=150, start=13))[-1] == ("L2", "B", 150, 13)


def test_a_rush_order_interrupts_a_long_campaign_at_a_whole_pallet():
    plan = Plan((Batch("B1", "T", "S", 2000, 0, 0),), (Run("L1", "A", 2000, 0, 20, "B1"),))
    result = edit(PLANT, plan, line="L1", product="B", units=100, start=10.2)
    assert work(result) == [("L1", "A", 1000, 0), ("L1", "B", 100, 11), ("L1", "A", 1000, 13)]


def test_a_pin_holds_against_other_edits_and_moves_with_its_campaign():
    plan = edit(PLANT, PLAN, B, pinned=True).plan
    assert [run.pinned for run in plan.runs] == [False, True, False]
    with pytest.raises(InputError, match="would delay the pinned B on L1"):
        edit(PLANT, plan, A, units=400)
    moved = edit(PLANT, plan, plan.runs[1], line="L2", start=2).plan
    assert [(run.line, run.start) for run in moved.runs if run.pinned] == [("L2", 2)]
    assert edit(PLANT, plan, plan.runs[1], pinned=False).plan == PLAN


@pytest.mark.parametrize(
    ("run", "asked", "cause"),
    [
        (C, {"line": "L2"}, "L2 has no rate for C, and only L1 can make it"),
        (A, {"units": 50}, "the smallest campaign on L1 is 100 units"),
        (A, {"units": 320}, "whole pallets of 50, such as 300 or 350"),
        (A, {"split": 250, "start": 20}, "a campaign of 50 units"),
        (A, {"split": 300, "start": 20}, "less than the whole 300"),
        (A, {"start": 22, "line": "L2"}, "for only 200 of the 300 units"),
        (A, {"start": 24}, "the last period ends"),
        (A, {"start": float("nan")}, "start must be a number"),
        (A, {"line": "L9"}, "no line 'L9'"),
        (None, {"line": "L1"}, "a new campaign needs"),
        (Run("L1", "A", 1, 0, 1, "B1"), {"units": 0}, "not in the plan"),
    ],
)
def test_an_edit_that_cannot_work_is_refused_with_its_cause(run, asked, cause):
    with pytest.raises(InputError, match=cause):
        edit(PLANT, PLAN, run, **asked)


@settings(max_examples=40)
@given(random_floor_plants)
def test_any_edit_gives_a_valid_plan_that_keeps_the_pins_or_is_refused(plant):
    plan, dice = solve(plant, evaluations=300, workers=1, prove=False).plan, random.Random(1)
    for asked in ({"pinned": True}, {"start": dice.uniform(0, plant.horizon)}, {"units": 300}, {"units": 0}):
        for campaign in dice.sample(found := list(campaigns(plant, plan)), min(1, len(found))):
            pins = [run for run in plan.runs if run.pinned and run not in campaign.runs]
            with suppress(InputError):
                plan = edit(plant, plan, campaign.runs[0], **asked).plan
            assert check(plant, plan).valid and not missed_pins(plan, pins)


def test_an_edit_in_the_third_week_leaves_the_first_two_alone():
    plan = good_plan("F1")
    run = next(each.runs[0] for each in campaigns(F1, plan) if each.runs[0].start > 360)
    found = changes(F1, plan, edit(F1, plan, run, start=run.start + 30).plan)
    assert found.listed and min(change.work.start for change in found.listed) > 336


def test_the_changes_are_listed_in_words():
    plan = edit(PLANT, edit(PLANT, PLAN, B, line="L2", start=5, units=200).plan, A, units=0).plan
    found = changes(PLANT, PLAN, plan)
    assert [tuple(row.values()) for row in found.rows("campaign")] == [
        ("L1", "A", "Dropped", "0 h to 3 h, 300 units", ""),
        (
            "L2",
            "B",
            "Another line, 1 h later, 100 fewer",
            "4 h to 7 h, 300 units, L1",
            "5 h to 7 h, 200 units",
        ),
    ]
    assert found.steady_share == pytest.approx(1 / 3)


def rows(*listed):
    return [dict(zip(("line", "product", "units", "period"), row, strict=False)) for row in listed]


def test_a_schedule_keeps_its_order_and_amounts_though_another_is_cheaper():
    listed = rows(("L1", "C", 300), ("L1", "A", 100), ("L1", "C", 100), ("L1", "B", 300, "W2"))
    result = follow(PLANT, listed, evaluations=2000)
    assert work(result) == [
        ("L1", "C", 300, 0),
        ("L1", "A", 100, 4),
        ("L1", "C", 100, 6),
        ("L1", "B", 300, 12),
    ]
    assert (result.unmet_units, result.search.notes["misfits"]) == (500, [])


def test_what_does_not_fit_is_listed():
    listed = rows(("L1", "A", 320), ("L2", "C", 100), ("L1", "B", 3000), ("L1", "C", 100))
    full = "L1 has too few hours for its rows before the last period ends."
    assert follow(PLANT, listed, evaluations=2000).search.notes["misfits"] == [
        "Row 1 (320 units of A on L1) is raised to 350: "
        "a campaign is whole pallets of 50, such as 300 or 350.",
        "Row 2 (100 units of C on L2) is left out: L2 has no rate for C, and only L1 can make it.",
        f"Row 3 (3,000 units of B on L1) is cut to 1,950: {full}",
        f"Row 4 (100 units of C on L1) is left out: {full}",
    ]


def test_a_good_plan_cut_down_to_its_rows_is_followed():
    plan = good_plan("F1")
    listed = [
        {
            "line": run.line,
            "product": run.product,
            "units": run.units,
            "period": f"Week {int(run.start // 168) + 1}",
        }
        for run in sorted(plan.runs, key=lambda run: run.start)
    ]
    result = follow(F1, listed, evaluations=8000)
    planned = sorted(campaigns(F1, plan), key=lambda each: (each.line, each.runs[0].start))
    assert [row[:3] for row in work(result, F1)] == [
        (each.line, each.product, round(each.units, 3)) for each in planned
    ]
    assert result.unmet_units <= 0.005 * sum(map(sum, F1.demand.values()))


def pinned(*runs):
    return Plan(
        runs=tuple(
            Run(line, product, 100, start, end, "B1", pinned=True) for line, product, start, end in runs
        )
    )


@pytest.mark.parametrize(
    ("tables", "pins", "cause"),
    [
        ({}, [("L2", "C", 1, 2)], "pinned C on L2 from hour 1 to 2: the line has no rate"),
        ({}, [("L1", "A", 23, 25)], "ends after the last period"),
        ({}, [("L1", "A", 1, 3), ("L1", "B", 2, 4)], "A on L1 from hour 1 to 3 and B on L1 .*: they overlap"),
        ({}, [("L1", "A", 1, 3), ("L1", "B", 3.5, 5)], "the changeover between them needs 1 h"),
        ({"downtime": [{"resource": "L1", "start": 2, "end": 3}]}, [("L1", "A", 1, 4)], "the line is down"),
        (
            {"tanks": [{"tank": "T", "max_litres": 900, "refill_hours": 2}]},
            [("L1", "A", 1, 4)],
            "in the first 2 h",
        ),
        (
            {"downtime": [{"resource": "T", "start": 2, "end": 3}]},
            [("L1", "A", 1, 4), ("L1", "B", 8, 9)],
            "^pinned A on L1 from hour 1 to 4: no valid plan was found that keeps it$",
        ),
    ],
)
def test_pins_that_clash_are_named(tables, pins, cause):
    with pytest.raises(InputError, match=cause):
        solve(
            Instance(PLANT.to_dict() | tables), start=pinned(*pins), evaluations=500, workers=1, prove=False
        )


def test_a_campaign_dragged_over_others_lets_them_go_first_where_that_saves_demand():
    plant = Instance(PLANT.to_dict() | {"demand": [{"product": "B", "period": "W1", "units": 100}]})
    runs = (Run("L1", "A", 600, 2, 8, "B1"), Run("L1", "B", 100, 9, 10, "B1"))
    result = edit(plant, Plan((Batch("B1", "T", "S", 700, 0, 0),), runs), runs[0], start=6)
    assert work(result) == [("L1", "B", 100, 2), ("L1", "A", 600, 6)]


def test_a_row_is_raised_by_no_more_than_its_batch_forces_however_much_is_unmet():
    tables = {
        "syrups": [{"syrup": "S", "shelf_life_hours": 6}],
        "tanks": [{"tank": "T", "min_litres": 300, "max_litres": 400}],
        "demand": [{"product": "A", "period": "W2", "units": 2000}],
        "downtime": [{"resource": "T", "start": 23, "end": 24}],
    }
    plant = Instance(PLANT.to_dict() | tables)
    assert work(follow(plant, rows(("L1", "A", 100)), evaluations=20_000), plant) == [("L1", "A", 300, 0)]
    assert follow(plant, rows(("L1", "A", 650)), evaluations=20_000).search.notes["misfits"] == []


def test_the_changes_are_listed_up_to_the_fence_and_summed_up_after_it():
    moved = edit(PLANT, edit(PLANT, PLAN, C, start=14).plan, A, units=200).plan
    found = changes(PLANT, PLAN, moved, firm=7.5)
    assert [(row["Product"], row["Change"]) for row in found.rows("campaign")] == [("A", "100 fewer")]
    assert found.summary().startswith("Until 7.5 h, 83.3% of the units stay on their line and day.")
    assert found.later_in_words() == "After that, 1 campaign changes."


def test_no_part_of_a_unit_is_shown_and_none_that_lacks_is_hidden():
    assert [words.units(PLANT, units) for units in (12.5001, 0.3, 1e-9)] == ["13 units", "1 unit", "0 units"]
