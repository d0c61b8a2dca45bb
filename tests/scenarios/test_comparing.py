import json
import random
import threading
from dataclasses import replace

import pytest

from sitlsp import InputError, Instance, Plan, Result, bundled, check, what_if
from sitlsp.model.costs import floor_cost
from sitlsp.model.plan import Overtime
from sitlsp.scenarios import changes as c
from sitlsp.scenarios import improvements
from sitlsp.scenarios.answer import Answer, answer
from sitlsp.scenarios.carrying import carried, resized
from sitlsp.scenarios.contest import Unanswered, contest
from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.moves import moved
from sitlsp.scenarios.ranges import Range, cost_range
from sitlsp.scenarios.sweep import Sweep, levels_between
from sitlsp.scenarios.variants import changed_plant
from sitlsp.timetable.pins import missed_pins
from tests.cli.running import sitlsp
from tests.plants import random_dated_plant
from tests.scenarios.small_works import BEST, PLAN, PLANT, QUICK, answered

DEMO, DEMO_PLAN = bundled.load("demo-trucks"), bundled.demo_result("demo-trucks").plan
BRIEF, PROVING = Effort(0.02, proves=False), Effort()


@pytest.mark.parametrize("seed", range(6))
def test_no_change_differs_by_exactly_nothing_and_capacity_is_never_dearer(seed):
    plant, dice = random_dated_plant(seed), random.Random(seed)
    line, tank = dice.choice(list(plant.lines)), dice.choice(list(plant.tanks))
    idle = answered(c.Demand(200), c.Demand(50), plant=plant, plan=Plan(), effort=BRIEF)
    assert idle.difference == idle.missed == (0, 0, 0)
    assert not moved(idle.side, idle.base)
    roomier = c.Speed(130, line), c.Addition(tank, "new tank")
    found = answered(*roomier, plant=plant, plan=idle.base.result.plan, effort=BRIEF)
    assert cost_range(found.base, found.side, as_totals=True).value <= 0


@pytest.mark.parametrize("seed", range(6))
def test_changes_that_undo_each_other_leave_the_very_same_plant(seed):
    plant = random_dated_plant(seed)
    undone = c.Demand(125), c.Speed(160), c.Demand(80), c.Speed(62.5)
    assert changed_plant(plant, undone).fingerprint == plant.fingerprint
    assert changed_plant(plant, [*undone, c.Speed(100.001)]).fingerprint != plant.fingerprint


def test_a_breakdown_is_answered_in_words_and_marks_what_moved():
    found = answered(c.Outage("L", 0, 4), effort=PROVING)
    assert found.in_words() == (
        "Its plan costs 2,000 more, all in unmet demand. 200 units go unmet, where the base meets all "
        "demand: 200 units of Can in W1. The plant cannot meet all demand."
    )
    assert "Can" in {each.product for each in moved(found.base, found.side)}


def test_a_small_gain_is_too_small_to_tell_and_more_search_narrows_its_range():
    found = answered(c.Addition("Tank 1", "Tank 9", price=100), plant=DEMO, plan=DEMO_PLAN, effort=BRIEF)
    assert "The difference in cost is too small to tell" in found.in_words()
    assert "Whether it pays is too small to tell" in found.in_words()
    again = answer(found.question, replace(BRIEF, depth=0.08), found)
    assert again.difference.high - again.difference.low < found.difference.high - found.difference.low
    assert again.side.result.total <= found.side.result.total
    assert answer(found.question, BRIEF, again) is again
    assert Answer.from_dict(DEMO, json.loads(json.dumps(again.to_dict()))).in_words() == again.in_words()


def test_the_range_leans_toward_the_searches_that_had_no_head_start():
    found = answered(c.Demand(90), plant=DEMO, plan=DEMO_PLAN, effort=BRIEF)
    base, side = (replace(each, outcomes=(each.best,) * 3) for each in (found.base, found.side))
    behind = base.best._replace(running=base.best.running + 3000)
    level, leaning = (
        cost_range(base, side),
        cost_range(replace(base, outcomes=(behind, *base.outcomes[1:])), side),
    )
    assert leaning.value == level.value < -0.09 * floor_cost(DEMO)
    assert leaning.low < level.low
    on_saturday = replace(side.result.plan, overtime=(Overtime("Line 1", 120, 128),))
    buying = cost_range(base, replace(side, result=replace(side.result, plan=on_saturday)))
    assert buying.low < level.low
    assert buying.high - buying.low == pytest.approx(level.high - level.low)


def test_of_two_searches_from_nothing_the_better_one_counts():
    effort = replace(BRIEF, searched={})
    (side,) = contest([DEMO], DEMO_PLAN, effort)
    totals = [result.total for (_, start, _, _), result in effort.searched.items() if start is None]
    assert len(set(totals)) == 2
    assert side.outcomes[0].running + side.outcomes[0].shortage == pytest.approx(min(totals))
    assert len(side.outcomes) == 3


@pytest.mark.parametrize(
    ("found", "shown"),
    [
        (Range(-5634.2, -7512.9, -3749.1), (-5600, -7500, -3700)),
        (Range(174_665, 151_000, 198_000), (170_000, 150_000, 200_000)),
        (Range(1530, 20, 3040), (1500, 100, 3000)),
        (Range(12.34, 12.34, 12.34), (12.34, 12.34, 12.34)),
    ],
)
def test_figures_are_rounded_to_what_the_range_supports(found, shown):
    assert found.rounded() == shown


def swept(factor, percents, plant=PLANT):
    sweep = Sweep(factor, percents, {})
    return replace(
        sweep, answers={name: answered(*own, plant=plant) for name, own in sweep.scenarios.items()}
    )


@pytest.mark.parametrize(
    ("factor", "percents", "turn"),
    [(c.Demand(100), [80, 110, 120, 130], (110, 120)), (c.Speed(100), [70, 80, 90, 100], (90, 80))],
)
def test_a_sweep_finds_where_the_plant_runs_out(factor, percents, turn):
    assert (
        swept(factor, percents).in_words().startswith("The plant runs out between {}% and {}%.".format(*turn))
    )


def test_a_poor_search_is_not_taken_for_the_plant_running_out_and_searching_on_mends_it():
    sweep = swept(c.Demand(100), [90, 110])
    found = sweep.answers["110%"]
    idle = Result.checked(found.side.plant, Plan(), BEST.search)
    poor = replace(found, side=replace(found.side, result=idle, has_met_demand=False))
    cut = replace(sweep, percents=[90, 110, 130], answers=sweep.answers | {"110%": poor})
    assert cut.turn is None
    assert "At 110%, no plan was found that meets all demand, but one may exist." in cut.in_words()
    assert cut.in_words().endswith("The sweep was stopped before it reached 130%.")
    assert answer(poor.question, replace(QUICK, depth=0.6), poor).side.result.total == pytest.approx(80)


def test_a_sweeps_levels_hold_its_ends_and_the_base():
    assert levels_between(85, 120, 10) == [85, 95, 100, 105, 115, 120]
    with pytest.raises(InputError, match="larger steps"):
        levels_between(0, 100, 1)


def test_the_page_and_the_api_give_one_answer_on_any_number_of_cores():
    found = answered(c.Demand(90), plant=DEMO, plan=DEMO_PLAN, effort=replace(BRIEF, cores=1, searched={}))
    called = what_if(DEMO, found.side.plant, DEMO_PLAN, depth=BRIEF.depth)
    assert (called.changed.plan, called.summary) == (found.side.result.plan, found.in_words())


def test_the_command_writes_the_difference_its_range_and_both_plans(tmp_path):
    changed = changed_plant(PLANT, [c.Outage("L", 0, 4)])
    base, other, out = (tmp_path / f"{name}.json" for name in ("base", "changed", "out"))
    base.write_text(json.dumps(PLANT.to_dict()))
    other.write_text(json.dumps(changed.to_dict()))
    assert sitlsp("what-if", base, other, "--search", "quick", "--out", out).exit_code == 0
    found = json.loads(out.read_text())
    assert [found[key] for key in ("low", "difference", "high")] == pytest.approx([2000] * 3)
    assert check(changed, Plan.from_dict(found["changed"])).cost.total == pytest.approx(2080)
    assert sitlsp("what-if", base, other, "--out", base).exit_code == 2


@pytest.mark.parametrize("seed", range(3))
def test_any_two_plants_can_be_compared(seed):
    base, other = random_dated_plant(seed), random_dated_plant(seed + 50)
    found = answered(plant=base, plan=Plan(), effort=BRIEF)
    (first, second) = contest([base, other], found.base.result.plan, BRIEF)
    assert check(other, second.result.plan).valid
    assert first.result.total <= found.base.result.total + 1e-6


def test_a_stop_never_gives_the_base_plan_as_an_answer():
    stopped = replace(QUICK, stop=threading.Event())
    stopped.stop.set()
    with pytest.raises(Unanswered):
        answered(c.Demand(50), effort=stopped)


def test_a_start_is_resized_to_each_products_demand():
    changed = changed_plant(PLANT, [c.Demand(50, product="Can")])
    assert [run.units for run in resized(PLAN, PLANT, changed).runs] == [400, 500]
    assert carried(PLAN, PLANT, changed) is PLAN


@pytest.mark.parametrize("change", [c.Demand(50), c.Speed(150)])
def test_pins_hold_in_a_scenario(change):
    first, second = PLAN.runs
    plan = answered(change, plan=replace(PLAN, runs=(replace(first, pinned=True), second))).side.result.plan
    assert not missed_pins(plan, [first])
    assert sum(run.end - run.start for run in plan.runs if run.pinned) == pytest.approx(8)


@pytest.mark.parametrize(
    ("prices", "price", "said"),
    [
        ({}, 300, "It pays: after its price of 300, it gains 1,700."),
        ({}, 2500, "It does not pay: after its price of 2,500, it loses 500."),
        ({"shortage_cost": None}, 300, "the 200 units more that it delivers are worth over 1.5 each."),
    ],
)
def test_the_answer_says_whether_a_change_pays(prices, price, said):
    plant = Instance(changed_plant(PLANT, [c.Outage("L", 0, 4)]).to_dict() | prices)
    assert answered(c.ExtraShift(0, 4, price=price), plant=plant, effort=PROVING).in_words().endswith(said)


def test_a_price_is_set_against_the_same_scenario_without_its_change_which_is_shown():
    found = answered(c.LongerPeriod("W1", 4, price=300), c.Demand(130))
    assert found.unpaid.plant == changed_plant(PLANT, [c.Demand(130)])
    assert found.in_words().endswith("without it. It pays: after its price of 300, it gains 1,580.")
    assert list(found.table().loc["Total of its plan"]) == ["80", "1,980", "100"]


def test_changes_that_need_the_priced_one_count_as_part_of_it():
    found = answered(c.Speed(150, "L2"), c.Addition("L", "L2", price=1000))
    assert found.gain.value == pytest.approx(found.base.spent.total - found.side.spent.total - 1000)


def test_with_no_prices_the_answer_is_in_hours():
    tables = PLANT.to_dict()
    for row in (row for rows in tables.values() if isinstance(rows, list) for row in rows):
        row |= {column: None for column in row if column.endswith("cost")}
    said = answered(c.Changeovers(50), plant=Instance(tables)).in_words()
    assert said.startswith("Changeovers, washes and preparation take 1 h less")


def test_every_likely_improvement_can_be_made_and_service_ranks_first():
    kinds = {type(change).__name__ for (change,) in improvements.likely(DEMO, DEMO_PLAN).values()}
    assert kinds == {"Speed", "Changeovers", "Addition", "ExtraCrew", "NewPipe", "WashInterval"}
    short = Instance(changed_plant(PLANT, [c.Demand(120)]).to_dict() | {"shortage_cost": None})
    tried = improvements.likely(short, PLAN).items()
    ranking = improvements.Ranking({name: answered(*own, plant=short) for name, own in tried})
    assert ranking.in_words().startswith("“Speed of L up 10%” ranks first: it meets 504 more units a week")
