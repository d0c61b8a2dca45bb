from dataclasses import replace

import pytest
from hypothesis import given, settings

from sitlsp.timetable.amounts import best_amounts
from tests.plants import OPTIMA, bundled, case, good_plan, optimal_plan
from tests.timetable.rough_plans import past, situations
from tests.timetable.small_plant import hours, plan_for, plant, total


def test_a_run_grows_across_a_period_end():
    instance = plant({"A": (300, 400)})
    plan = best_amounts(instance, plan_for(instance, ("A", 1, 2, "T1a")))
    assert total(instance, plan) == pytest.approx(0, abs=1e-6)


def test_a_run_grows_back_across_a_period_start_though_its_batch_must_then_be_held():
    instance = plant({"A": (300, 400)}, syrup={"holding_cost": 0.5})
    plan = best_amounts(instance, plan_for(instance, ("A", 12, 13, "T1a")))
    assert total(instance, plan) == pytest.approx(400 * 0.5)


def test_a_batch_is_put_off_to_save_holding_it():
    instance = plant(
        {"A": (1, 400)}, syrup={"holding_cost": 2}, product={"shortage_cost": 3, "holding_cost": 5}
    )
    plan = best_amounts(instance, plan_for(instance, ("A", 9, 14, "T1a")))
    assert total(instance, plan) == pytest.approx(3)


def test_a_run_grows_across_a_break():
    instance = plant({"A": (800, 0)}, downtime=[{"resource": "L1", "start": 4, "end": 6}])
    assert hours(best_amounts(instance, plan_for(instance, ("A", 1, 2, "T1a")))) == [(0, 4), (6, 10)]


def test_a_changeover_comes_to_lie_across_a_period_end():
    instance = plant({"A": (900, 0), "B": (0, 900)})
    plan = best_amounts(instance, plan_for(instance, ("A", 0, 1, "T1a"), ("B", 3, 4, "T2a")))
    assert hours(plan) == [(0, 9), (11, 20)]


def test_needless_runs_and_batches_are_dropped():
    instance = plant({"A": (300, 0), "B": (0, 0)}, tank={"refill_cost": 7})
    plan = best_amounts(instance, plan_for(instance, ("A", 0, 1, "T1a"), ("B", 3, 4, "T2a")))
    assert (len(plan.runs), len(plan.batches), total(instance, plan)) == (1, 1, pytest.approx(7))


def test_a_run_that_saves_a_dear_changeover_stays_as_a_token():
    dear = [{"from": "A", "to": "C", "hours": 2, "cost": 5000}]
    instance = plant({"A": (100, 0), "B": (0, 0), "C": (100, 0)}, line_changeovers=dear)
    plan = plan_for(instance, ("A", 0, 1, "T1a"), ("B", 3, 4, "T1a"), ("C", 6, 7, "T1a"))
    assert total(instance, best_amounts(instance, plan)) == pytest.approx(100, abs=0.1)


def test_safety_stock_is_not_held_back_from_customers():
    cells = {"safety_stock": 100, "safety_cost": 50, "shortage_cost": 20}
    instance = plant({"A": (1100, 0)}, product=cells)
    plan = best_amounts(instance, plan_for(instance, ("A", 0, 1, "T1a")))
    assert total(instance, plan) == pytest.approx(100 * 20 + 100 * 50 + 100)


def test_no_changeover_moves_into_the_past():
    instance = plant({"A": (100, 0), "B": (900, 0)})
    plan = plan_for(instance, ("A", 0, 1, "T1a"), ("B", 8, 9, "T1b"))
    plan = replace(plan, batches=(plan.batches[0], replace(plan.batches[1], start=8, ready=8)))
    assert hours(best_amounts(instance, plan, keep_until=4)) == [(0, 1), (6, 10)]


def test_with_no_time_the_plan_comes_back():
    plan = good_plan("S1-I2")
    assert best_amounts(bundled("S1-I2"), plan, seconds=0) is plan


@pytest.mark.parametrize("name", OPTIMA)
def test_an_optimum_stays_and_is_not_undercut(name):
    plan = best_amounts(case(name), optimal_plan(name))
    assert total(case(name), plan) == pytest.approx(OPTIMA[name], abs=0.01)


@settings(max_examples=150)
@given(situations)
def test_any_plan_comes_back_valid_and_no_dearer_with_its_past(situation):
    instance, plan, hour = situation
    better = best_amounts(instance, plan, keep_until=hour)
    assert better is not plan
    assert total(instance, better) <= total(instance, plan) + 1e-5
    assert past(better, hour) == past(plan, hour)
    assert better == best_amounts(instance, plan, keep_until=hour)
