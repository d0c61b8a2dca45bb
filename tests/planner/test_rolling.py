from dataclasses import replace
from functools import partial
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sitlsp import InputError, Instance, Plan, changes, check, roll, solve
from sitlsp.files.formats import read_instance, write_instance
from sitlsp.model.advice import all_warnings
from sitlsp.model.plan import Batch, Run, Wash
from sitlsp.model.stock import count_ledger
from sitlsp.model.windows import within
from sitlsp.planner.new_periods import new_periods
from tests.plants import bundled, good_plan, random_dated_plants, random_floor_plants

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
    assert (plant.downtime["L1"], plant.downtime["L2"]) == ([(15, 16)], [(0, 1)])
    lines = [(line.last_product, line.campaign_units, line.hours_since_wash) for line in plant.lines.values()]
    assert lines == [("A", 350, 7), ("B", 0, 0)]
    tanks = [(tank.last_syrup, tank.opening_litres, tank.opening_age_hours) for tank in plant.tanks.values()]
    assert tanks == [("S", 250, 5), ("R", 100, 0)]
    assert plant.tanks["T2"].opening_ready_hours == 1
    assert rest.runs[0] == Run("L1", "A", 250, 0, 2.5, "B1", pinned=True)
    assert [note.split(":")[0] for note in notes[:3]] == ["T2", "L2", "L2"]
    assert "70 units of B" in notes[3]


def test_what_was_under_way_goes_on():
    plant, rest, *_ = roll(PLANT, PLAN)
    assert (check(plant, rest).broken, rest.washes) == ((), ())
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
        ({"at": 0}, "above 0 and at most 30"),
        ({"at": 5, "periods": 2}, "not both"),
        ({"stock": {"a": 1}}, "did you mean 'A'"),
        ({"made": {"A": -1}}, "0 units or more"),
        ({"plan": replace(PLAN, batches=())}, "only a valid plan"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        roll(PLANT, **{"plan": PLAN} | arguments)


def test_a_changeover_that_begins_inside_a_wash_under_way_loses_no_time():
    runs = (PLAN.runs[0], Run("L2", "B", 100, 12.5, 13.5, "B2"))
    plant, rest, *_ = roll(PLANT, replace(PLAN, runs=runs))
    assert (check(plant, rest).broken, plant.downtime["L2"]) == ((), [(0, 2.5)])


def test_a_pin_gives_way_where_a_wash_under_way_leaves_no_room_for_the_next():
    data = PLANT.to_dict()
    data["lines"][1]["wash_every_hours"] = 1.5
    runs = (PLAN.runs[0], replace(PLAN.runs[1], pinned=True))
    plant, rest, notes, _ = roll(Instance(data), replace(PLAN, runs=runs))
    assert [run.pinned for run in rest.runs] == [True, False]
    assert "No longer pinned" in notes[-1]
    assert solve(plant, start=rest, evaluations=3000, workers=1, prove=False).unmet_units == 0


def balances(plant, plan, hour):
    """What falls due after that hour, and the stock less what is owed at each period's end."""
    later = [
        (name, each)
        for name, own in count_ledger(plant, plan).items()
        for each in own
        if each.at.hour > hour + 1e-5
    ]
    ends = {period.end for period in plant.periods}
    return [
        figure for _, each in later if each.at.hour in ends for figure in (each.stock - each.owed, each.unmet)
    ]


@settings(max_examples=80)
@given(random_floor_plants | random_dated_plants, st.lists(st.integers(0, 9), min_size=1, max_size=3))
def test_the_rest_of_a_plan_stays_valid_and_meets_the_same_demand_from_any_hour(plant, tenths):
    plan = solve(plant, evaluations=300, workers=1, prove=False).plan
    for tenth in tenths:
        if (hour := plant.horizon * tenth / 10 or plant.periods[0].end) == plant.horizon:
            return
        following, rest, notes, _ = roll(plant, plan, at=hour)
        assert balances(following, rest, 0) == pytest.approx(balances(plant, plan, hour), abs=0.01)
        if broken := check(following, rest).broken:
            assert ({each.rule for each in broken}, "the wash goes on" in str(notes)) == ({18}, True)
            return
        plant, plan = following, rest


DATED = Instance(
    PLANT.to_dict()
    | {
        "start": "2027-01-04T00:00",
        "periods": [{"period": f"W{week}", "hours": 168} for week in (1, 2)],
        "demand": [{"product": "B", "period": period, "units": 800} for period in ("W1", "W2")],
        "orders": [
            {"product": "B", "due": 18, "units": 200, "order": "7", "customer": "North"},
            {"product": "B", "due": 100, "units": 100, "order": "8"},
        ],
        "shipping": [{"days": "Mon-Fri", "at": "18:00"}],
        "shifts": [{"resource": "L1", "days": "Mon-Fri", "from": "06:00", "to": "22:00"}],
        "overtime": [{"resource": "L1", "days": "Sat", "from": "06:00", "to": "14:00", "cost": 9}],
    }
)


def test_on_wednesday_orders_keep_their_dates_and_what_is_owed_keeps_its_customer():
    plant = roll(DATED, Plan(), at=54, made={"B": 0}).instance
    assert (plant.periods[0].end, plant.forecast["B"]) == (114, [400, 800])
    orders = [(each.order, each.customer, each.due, each.units) for each in plant.orders]
    assert orders == [("7", "North", -36, 200), ("8", None, 46, 100), (None, None, -36, 200)]


def test_overtime_that_has_begun_is_a_shift_and_later_overtime_stays_bought():
    plan = Plan(overtime=tuple(offer.shift for offer in DATED.calendar.offers))
    plant, rest, *_ = roll(DATED, plan, at=130)
    assert (plant.hours_up("L1", 0, 24), check(plant, rest).cost.overtime) == (4, 9)


@pytest.mark.parametrize(
    ("table", "answers", "units"),
    [
        ("product,period,units\nB,W1,800", None, 800),
        ("product,period,units\nB,W1,900", {"demand.begun": "all"}, 900),
        ("product,period,units\nB,W1,900", {"demand.begun": "rest"}, 1300),
        ("order,product,due,units\n6,B,2027-01-05,50", {"orders.past": "shipped"}, 800),
        ("order,product,due,units\n6,B,2027-01-05,50", {"orders.past": "open"}, 850),
    ],
)
def test_files_that_speak_of_the_days_that_are_over_are_asked_about(table, answers, units, tmp_path):
    path = tmp_path / ("orders.csv" if "due" in table else "demand.csv")
    path.write_text(table)
    rolled = partial(roll, DATED, Plan(), at=54, files=[path], others="keep")
    if answers:
        with pytest.raises(InputError, match=next(iter(answers))):
            rolled()
    assert rolled(answers=answers).instance.demand["B"][0] == units


@pytest.mark.parametrize("form", ["next.json", "next.xlsx", "next"])
@pytest.mark.parametrize(("name", "hour"), [("F1", 336), ("C1", 336), ("H2", 290.5)])
def test_the_next_plant_is_read_back_with_no_warning(name, hour, form, tmp_path):
    following = roll(bundled(name), good_plan(name), at=hour, add_periods=2).instance
    write_instance(following, tmp_path / form)
    assert all_warnings(read_instance(tmp_path / form)) == all_warnings(bundled(name)) == []


@pytest.mark.parametrize(
    ("lengths", "stops", "added"),
    [
        ([168] * 3, [(0, 6), (114, 174), (282, 342), (450, 504)], [(336, 342), (450, 504)]),
        ([168] * 3, [(120, 168), (264, 336), (456, 504), (30, 40)], [(456, 504)]),
        ([168] * 3, [(120, 168), (160, 400), (456, 504)], [(456, 504)]),
        ([168] * 3, [(120, 168), (456, 504)], []),
        ([168] * 2, [(50, 300)], []),
        ([168] * 2, [(0, 336)], []),
        ([168], [(120, 168)], []),
        ([120] * 2, [(100, 104), (220, 224)], [(220, 224)]),
        ([24] * 3, [(16, 24), (40, 48), (64, 72)], [(64, 72)]),
    ],
)
def test_only_a_stop_that_recurs_goes_on(lengths, stops, added, tmp_path):
    periods = [{"period": f"P{number}", "hours": hours} for number, hours in enumerate(lengths, 1)]
    downtime = [{"resource": "L1", "start": start, "end": end} for start, end in stops]
    plant = Instance(PLANT.to_dict() | {"periods": periods, "demand": [], "downtime": downtime})
    (tmp_path / "periods.csv").write_text(f"period,hours\nP{len(lengths) + 1},{lengths[0]}")
    by_file = [{"files": [tmp_path / "periods.csv"]}] * (len(lengths) > 1)
    for how in ({"add_periods": 1}, *by_file):
        following = roll(plant, Plan(), **how).instance
        assert within(following.downtime["L1"], following.periods[-1].start, inf) == added


def test_a_short_last_week_that_is_last_no_more_is_told_once_and_not_asked(tmp_path):
    periods = [{"period": f"W{week}", "hours": hours} for week, hours in enumerate((168, 168, 96), 1)]
    rolled = roll(Instance(PLANT.to_dict() | {"periods": periods, "demand": []}), Plan(), add_periods=1)
    write_instance(rolled.instance, tmp_path / "next.xlsx")
    assert "W3 has 96 hours" in str(rolled.notes)
    assert all_warnings(read_instance(tmp_path / "next.xlsx")) == []


def test_the_plant_before_the_roll_cannot_undo_it(tmp_path):
    plant = Instance(PLANT.to_dict() | {"start": None})
    write_instance(plant, tmp_path / "plant.xlsx")
    with pytest.raises(InputError, match=r"would undo its .*opening_stock"):
        roll(plant, PLAN, files=[tmp_path / "plant.xlsx"])
    (tmp_path / "periods.csv").write_text("period,hours\nDay 1,10\nDay 2,10\nDay 3,8")
    assert roll(plant, PLAN, files=[tmp_path / "periods.csv"]).instance.horizon == 18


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
        (["D01", "D02", "D03"], [24, 72, 24], [("D04", 24), ("D05", 24)]),
        (["D1", "D2", "D3", "D4"], [24, 60, 24, 60], [("D5", 24), ("D6", 60)]),
        (["W1", "W2"], [120, 96], [("W3", 120), ("W4", 120)]),
        (["Mon", "Tue", "Wed", "Thu", "Fri"], [24, 24, 24, 24, 72], [("Mon", 24), ("Tue", 24)]),
        (["Sexta"], [24], [("Sábado", 24), ("Domingo", 24)]),
        (["M1", "M2"], [744, 672], [("M3", 744), ("M4", 720)]),
        (["P1", "P2"], [672, 672], [("P3", 672), ("P4", 672)]),
        (["Dec-27", "Jan-28"], [744, 744], [("Feb-28", 696), ("Mar-28", 744)]),
        (["2027-11", "2027-12"], [720, 744], [("2028-01", 744), ("2028-02", 696)]),
        (["2027-11", "2027-12"], [168, 168], [("2027-13", 168), ("2027-14", 168)]),
        (["ABRIL", "MAIO"], [720, 744], [("JUNHO", 720), ("JULHO", 744)]),
        (["April", "May"], [400, 400], [("June", 400), ("July", 400)]),
        (["2027-01-01", "2027-02-01"], [744, 672], [("2027-03-01", 744), ("2027-04-01", 720)]),
        (["20270130", "20270131"], [24, 24], [("20270201", 24), ("20270202", 24)]),
        (["01/02/2027", "08/02/2027"], [120, 120], [("15/02/2027", 120), ("22/02/2027", 120)]),
        (["1/4/27", "1/11/27"], [168, 168], [("1/18/27", 168), ("1/25/27", 168)]),
        (["Fri 29 Jan", "Sat 30 Jan"], [24, 24], [("Sun 31 Jan", 24), ("Mon 1 Feb", 24)]),
        (["Dec 21", "Dec 28"], [168, 168], [("Jan 4", 168), ("Jan 11", 168)]),
        (["W4 25/01", "W5 01/02"], [168, 168], [("W6 08/02", 168), ("W7 15/02", 168)]),
        (["Q3", "Q4"], [2184, 2184], [("Q1", 2184), ("Q2", 2184)]),
        (["2026-Q4"], [2160], [("2027-Q1", 2184), ("2027-Q2", 2208)]),
        (["Now", "Later"], [8, 9], [("Period 3", 9), ("Period 4", 9)]),
    ],
)
def test_new_periods_carry_the_names_and_lengths_on(names, hours, added):
    periods = [{"period": name, "hours": length} for name, length in zip(names, hours, strict=True)]
    plant = Instance(PLANT.to_dict() | {"periods": periods, "demand": [], "start": "2027-01-01T06:00"})
    assert [tuple(row.values()) for row in new_periods(plant, 2, past=2)] == added
