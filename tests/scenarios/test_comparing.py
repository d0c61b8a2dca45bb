import random
import threading
from dataclasses import replace

import pytest

from sitlsp import InputError, Instance, Plan, Result, bundled, check, solve
from sitlsp.model.costs import floor_cost
from sitlsp.scenarios import answers, sweep
from sitlsp.scenarios import changes as c
from sitlsp.scenarios.carrying import carried, resized
from sitlsp.scenarios.comparison import Unanswered, compare, search_on
from sitlsp.scenarios.moves import moved
from sitlsp.scenarios.variants import changed_plant
from sitlsp.timetable.pins import missed_pins
from tests.plants import random_plant
from tests.scenarios.small_works import BEST, PLAN, PLANT, QUICK


def answered(*changes):
    found = compare(PLANT, BEST, {"it": changes}, QUICK)
    return found.base, found.scenarios[0]


@pytest.mark.parametrize("seed", range(10))
def test_no_change_differs_by_nothing_and_capacity_is_never_dearer(seed):
    plant, dice = random_plant(seed), random.Random(seed)
    line, tank = dice.choice(list(plant.lines)), dice.choice(list(plant.tanks))
    roomier = {
        "faster": [c.Speed(130, line), c.Changeovers(60), c.Changeovers(80, tank, of_tanks=True)],
        "larger": [c.Addition(line, "new line"), c.Addition(tank, "new tank")],
    }
    idle = {"none": [], "undone": [c.Demand(200), c.Demand(50)], "moot": [c.Changeovers(100, line)]}
    poor = solve(plant, "ts", evaluations=1)
    found = compare(plant, poor, roomier | idle | {"down": [c.Outage(line, 0.5, 1)]}, QUICK)
    differences = {side.name: answers.cost_difference(found.base, side) for side in found.scenarios}
    assert found.base.result.total <= poor.total
    assert all(differences[name] <= 0 for name in roomier)
    assert all(differences[name] == 0 for name in idle)
    assert differences["down"] >= 0
    assert not moved(found.scenarios[2], found.base)


def test_a_breakdown_is_answered_in_words_and_marks_what_moved():
    base, scenario = answered(c.Outage("L", 0, 4))
    assert answers.answer(base, scenario) == (
        "It costs 2,000 more than the base (2,500% of its total), all in unmet demand. "
        "200 units go unmet, where the base meets all demand. The plant cannot meet all demand."
    )
    assert {"Can", None} >= {each.product for each in moved(base, scenario) if each.start < 10} != set()


def test_a_difference_is_proven_only_past_the_dearer_plans_gap():
    base, scenario = answered(c.Outage("L", 0, 4))
    for bound, said in ((70, "smaller than the proven gap"), (580, "at least 500 apart"), (2080, "exact")):
        bounded = replace(scenario, result=replace(scenario.result, lower_bound=bound))
        assert said in answers.certainty(base, bounded)


def test_each_side_gets_a_true_bound():
    found = compare(PLANT, BEST, {"it": [c.Outage("L", 0, 4)]}, replace(QUICK, proves=True))
    assert 80 < found.scenarios[0].result.lower_bound <= 2080 + 1e-6


@pytest.mark.parametrize(
    ("factor", "percents", "turn"),
    [(c.Demand(100), [80, 100, 110, 120, 130], (110, 120)), (c.Speed(100), [70, 80, 90, 100], (90, 80))],
)
def test_a_sweep_finds_where_the_plant_runs_out(factor, percents, turn):
    found = sweep.sweep(PLANT, BEST, factor, percents, QUICK)
    assert found.turn == turn
    assert sweep.in_words(found).startswith(f"The plant runs out between {turn[0]}% and {turn[1]}%.")


def with_idle_plan(found, name):
    idle = Result.checked(PLANT, Plan(), BEST.search)
    sides = tuple(
        replace(side, result=idle, has_met_demand=False) if side.name == name else side
        for side in found.scenarios
    )
    return replace(found, scenarios=sides)


def test_a_poor_search_is_not_taken_for_the_plant_running_out():
    swept = sweep.sweep(PLANT, BEST, c.Demand(percent=100), [50, 90, 110], QUICK)
    poor = replace(swept, found=with_idle_plan(swept.found, "110%"))
    assert poor.turn is None
    assert sweep.in_words(poor).startswith(
        "All demand is met at 50% and 90%. At 110%, no plan was found that meets all demand, but one may"
    )
    assert "the plant does not run out" in sweep.in_words(sweep.search_on(poor, QUICK))


def test_searching_on_mends_a_poor_answer_and_worsens_none():
    found = compare(PLANT, BEST, {"poor": [c.Demand(110)], "good": [c.Outage("L", 0, 4)]}, QUICK)
    poor = with_idle_plan(found, "poor")
    assert "No plan was found that meets all demand" in answers.answer(poor.base, poor.scenarios[0])
    again = search_on(poor, QUICK)
    assert [side.result.total for side in again.scenarios] == pytest.approx([80, 2080])


def test_the_answer_depends_on_neither_the_cores_nor_the_clock():
    plant = bundled.load(bundled.SHIFTS_DEMO)
    given = bundled.demo_result(bundled.SHIFTS_DEMO)
    one, three = (
        compare(plant, given, {"it": [c.Demand(90)]}, replace(QUICK, cores=cores)).scenarios[0].result
        for cores in (1, 3)
    )
    assert one.plan == three.plan
    assert one.total < given.total - 0.09 * floor_cost(plant)


def test_a_stop_never_gives_the_base_plan_as_an_answer():
    stopped = replace(QUICK, stop=threading.Event())
    stopped.stop.set()
    with pytest.raises(Unanswered):
        compare(PLANT, BEST, {"it": [c.Demand(50)]}, stopped)
    with pytest.raises(Unanswered):
        sweep.sweep(PLANT, BEST, c.Demand(100), [50, 100, 150], stopped)


def test_a_start_is_resized_to_each_products_demand():
    changed = changed_plant(PLANT, [c.Demand(50, product="Can")])
    assert [run.units for run in resized(PLAN, PLANT, changed).runs] == [400, 500]
    assert resized(PLAN, PLANT, PLANT) is PLAN


def test_a_plan_keeps_its_washes_on_faster_lines():
    plant, plan = bundled.load(bundled.SHIFTS_DEMO), bundled.demo_result(bundled.SHIFTS_DEMO).plan
    faster = changed_plant(plant, [c.Speed(110)])
    assert check(faster, carried(plan, plant, faster)).valid


@pytest.mark.parametrize("change", [c.Demand(50), c.Speed(150)])
def test_pins_hold_in_a_scenario(change):
    first, second = PLAN.runs
    pinned = replace(BEST, plan=replace(PLAN, runs=(replace(first, pinned=True), second)))
    plan = compare(PLANT, pinned, {"it": [change]}, QUICK).scenarios[0].result.plan
    assert not missed_pins(plan, [first])
    assert sum(run.end - run.start for run in plan.runs if run.pinned) == pytest.approx(8)


@pytest.mark.parametrize(
    ("prices", "price", "said"),
    [
        ({}, 300, "It pays: after its price of 300, it gains 1,700."),
        ({}, 2500, "It does not pay: after its price of 2,500, it loses 500."),
        (
            {"shortage_cost": None},
            300,
            "pays if the 200 units more that it delivers are worth over 1.5 each.",
        ),
    ],
)
def test_the_answer_says_whether_a_change_pays(prices, price, said):
    plant = Instance(changed_plant(PLANT, [c.Outage("L", 0, 4)]).to_dict() | prices)
    given = solve(plant, evaluations=4000, workers=1)
    found = compare(plant, given, {"it": [c.ExtraShift(0, 4, price=price)]}, replace(QUICK, proves=True))
    assert answers.answer(found.base, found.scenarios[0]).endswith(said)


@pytest.mark.parametrize(
    ("others", "said"),
    [
        ([c.Demand(50)], "It does not pay: after its price of 300, it loses 300."),
        ([c.Demand(130)], "It pays: after its price of 300, it gains 1,580."),
        ([c.Replan(0.5), c.Outage("L", 1, 2)], "it pays: after its price of 300, it gains 700."),
    ],
)
def test_a_price_is_set_against_the_same_scenario_without_its_change(others, said):
    paid = c.LongerPeriod("W1", 4, price=300)
    found = compare(PLANT, BEST, {"it": [paid, *others]}, replace(QUICK, proves=True))
    for each in (found, search_on(found, QUICK)):
        (scenario,) = each.scenarios
        assert scenario.unpaid.plant == changed_plant(PLANT, others)
        words = answers.payoff(each.base, scenario)
        assert words.startswith("“Extra shift of 4 h at the end of W1” is set against the same scenario")
        assert words.lower().endswith(said.lower())


def test_changes_that_need_the_priced_one_count_as_part_of_it():
    base, scenario = answered(c.Speed(150, "L2"), c.Addition("L", "L2", price=1000))
    assert scenario.unpaid.result == base.result
    assert answers.net_gain(base, scenario) == pytest.approx(base.spent.total - scenario.spent.total - 1000)


def test_no_verdict_on_a_price_where_no_plan_does_without_the_change():
    base, scenario = answered(c.Replan(4), c.Outage("T1", 4, 4), c.Dumping("Cola", price=50))
    assert answers.net_gain(base, scenario) is None
    assert "no plan was found, so there is nothing to set its price against" in answers.answer(base, scenario)


def test_a_proven_verdict_says_so_beside_an_estimated_difference():
    base, scenario = answered(c.Speed(150), c.Addition("L", "L2", price=1000))
    assert answers.certainty(base, scenario).startswith("No better plan could turn the verdict on its price.")


def test_a_level_that_any_plan_has_met_is_never_called_unsolved():
    plant = Instance(PLANT.to_dict() | {"shortage_cost": 0.01})  # so the cheapest plans are short
    swept = sweep.sweep(plant, Result.checked(plant, PLAN, BEST.search), c.Demand(100), [70, 80, 90], QUICK)
    assert any(side.result.unmet_units for side in swept.levels.values())
    for each in (swept, sweep.search_on(swept, QUICK)):
        assert each.within_reach == [70, 80, 90]
        assert "no plan was found" not in sweep.in_words(each)


def test_searching_on_plans_the_levels_that_a_stop_left_out():
    swept = sweep.sweep(PLANT, BEST, c.Demand(100), [80, 100, 110, 130], QUICK)
    cut = replace(swept, found=replace(swept.found, scenarios=swept.found.scenarios[:2], was_stopped=True))
    assert sweep.in_words(cut).startswith("All demand is met at 80% and 100%.")
    assert sweep.in_words(cut).endswith("The sweep was stopped before it reached 110% and 130%.")
    assert sweep.search_on(cut, QUICK).turn == (110, 130)


def test_no_answer_is_worse_than_an_earlier_plan_that_keeps_the_pins():
    changes, idle = [c.Demand(90)], Result.checked(PLANT, Plan(), BEST.search)
    known = {side.plant: [side.result] for side in answered(*changes)}
    effort = replace(QUICK, evaluations=1, earlier_results=known.get)
    found = compare(PLANT, idle, {"it": changes}, effort)
    assert [side.result.total for side in (found.base, *found.scenarios)] == pytest.approx([80, 80])

    late = Plan((PLAN.batches[1],), (replace(PLAN.runs[1], start=12, end=17, pinned=True),))
    found = compare(PLANT, Result.checked(PLANT, late, BEST.search), {"it": changes}, effort)
    assert not any(missed_pins(side.result.plan, late.runs) for side in (found.base, *found.scenarios))


def test_with_no_prices_the_answer_is_in_hours():
    tables = PLANT.to_dict()
    for row in (row for rows in tables.values() if isinstance(rows, list) for row in rows):
        row |= {column: None for column in row if column.endswith("cost")}
    plant = Instance(tables)
    given = Result.checked(plant, PLAN, BEST.search, 0)
    found = compare(plant, given, {"it": [c.Changeovers(50)]}, QUICK)
    sides = found.base, found.scenarios[0]
    assert answers.answer(*sides).startswith("Changeovers, washes and preparation take 1 h less")
    assert "proven to be the best" not in answers.certainty(*sides)


def test_a_sweeps_levels_hold_its_ends_and_the_base():
    assert sweep.levels_between(85, 120, 10) == [85, 95, 100, 105, 115, 120]
    with pytest.raises(InputError, match="larger steps"):
        sweep.levels_between(0, 100, 1)
