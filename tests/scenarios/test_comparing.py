import random
from dataclasses import replace

import pytest

from sitlsp import InputError, Plan, Result, solve
from sitlsp.scenarios import answers, sweep
from sitlsp.scenarios import changes as c
from sitlsp.scenarios.contest import compare
from sitlsp.scenarios.moves import moved
from tests.plants import random_plant
from tests.scenarios.small_works import BEST, PLANT, QUICK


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
        "200 units go unmet, where the base meets all demand."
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


def test_a_poor_search_is_not_taken_for_the_plant_running_out():
    found = sweep.sweep(PLANT, BEST, c.Demand(percent=100), [50, 100, 1000], QUICK)
    idle = Result.checked(PLANT, Plan(), BEST.search)
    poor = replace(found, levels=found.levels | {100: replace(found.levels[100], result=idle)})
    assert poor.turn == (50, 100)
    assert sweep.confirmed(poor, QUICK).turn == (100, 1000)


def test_a_sweeps_levels_hold_its_ends_and_the_base():
    assert sweep.levels_between(85, 120, 10) == [85, 95, 100, 105, 115, 120]
    with pytest.raises(InputError, match="larger steps"):
        sweep.levels_between(0, 100, 1)
