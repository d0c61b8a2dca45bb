import pytest
from hypothesis import given, settings

from sitlsp import check
from sitlsp.model.preference import hours_to_finish
from sitlsp.timetable.tidy import tidiness, tidy
from tests.plants import bundled, good_plan
from tests.timetable.rough_plans import past, situations
from tests.timetable.small_plant import hours, plan_for, plant, total

BREAK = [{"resource": "L1", "start": 4, "end": 5}]


def test_the_figures():
    instance = plant({"A": (310, 0)}, downtime=BREAK)
    plan = plan_for(instance, ("A", 1, 2, "T1a"), ("A", 6, 8, "T1a"), ("A", 8, 8.1, "T2a"))
    expected = {"gap_hours": 3, "gaps": 1, "standing_hours": 1 + 4 + 8, "runs": 3, "slivers": 1}
    assert tidiness(instance, plan) == pytest.approx(expected)


def test_a_scattered_campaign_becomes_one_early_run():
    instance = plant({"A": (310, 0)})
    plan = plan_for(instance, ("A", 1, 2, "T1a"), ("A", 6, 8, "T1a"), ("A", 9, 9.1, "T2a"))
    assert hours(tidy(instance, plan)) == [(0, 3.1)]


def test_a_gap_closes_across_a_break():
    instance = plant({"A": (200, 0)}, tank={"max_litres": 100}, downtime=BREAK)
    plan = tidy(instance, plan_for(instance, ("A", 0, 1, "T1a"), ("A", 9, 10, "T2a")))
    assert tidiness(instance, plan)["gaps"] == 0


def test_a_second_tank_spares_the_wait_for_a_refill():
    instance = plant({"A": (400, 0)}, tank={"max_litres": 200, "refill_hours": 1, "refill_cost": 9})
    plan = tidy(instance, plan_for(instance, ("A", 1, 3, "T1a"), ("A", 4, 6, "T1b")))
    assert hours(plan) == [(1, 3), (3, 5)]


def test_a_sliver_that_cannot_go_is_lengthened():
    instance = plant({"A": (205, 0)}, tank={"max_litres": 200})
    figures = tidiness(
        instance, tidy(instance, plan_for(instance, ("A", 1, 3, "T1a"), ("A", 3, 3.05, "T2a")))
    )
    assert (figures["runs"], figures["slivers"]) == (2, 0)


def test_with_no_time_runs_are_still_joined_and_batches_prepared_late():
    instance = plant({"A": (100, 100)})
    plan = tidy(instance, plan_for(instance, ("A", 9, 10, "T1a"), ("A", 10, 11, "T1a")), seconds=0)
    assert hours(plan) == [(9, 11)]
    assert [(batch.batch, batch.ready) for batch in plan.batches] == [("B1", 9)]


@pytest.mark.parametrize("name", ["B3", "C2"])
def test_an_industrial_plan_gets_far_tidier_for_nothing(name):
    instance, plan = bundled(name), good_plan(name)
    tidied = tidy(instance, plan)
    before, after = tidiness(instance, plan), tidiness(instance, tidied)
    assert total(instance, tidied) <= total(instance, plan) + 1e-5
    assert after["gaps"] < before["gaps"]
    assert after["standing_hours"] < 0.6 * before["standing_hours"]
    assert hours_to_finish(instance, tidied) < 1.01 * hours_to_finish(instance, plan)
    assert after["slivers"] < before["slivers"]
    assert [batch.batch for batch in tidied.batches] == [f"B{n + 1}" for n in range(len(tidied.batches))]
    assert list(tidied.batches) == sorted(tidied.batches, key=lambda batch: batch.start)


@settings(max_examples=150)
@given(situations)
def test_any_plan_keeps_its_cost_its_deliveries_and_its_past(situation):
    instance, plan, hour = situation
    tidied = tidy(instance, plan, keep_until=hour)
    assert total(instance, tidied) <= total(instance, plan) + 1e-5
    assert check(instance, tidied).unmet_units == pytest.approx(check(instance, plan).unmet_units)
    assert past(tidied, hour) == past(plan, hour)
    assert tidied == tidy(instance, plan, keep_until=hour)
    draws = tidied.runs_by_batch()
    for batch in tidied.batches:
        if batch.start >= hour and batch.ready > 0:
            assert batch.ready == pytest.approx(min(run.start for run in draws[batch.batch]))
