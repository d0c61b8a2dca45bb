import threading

import pytest
from hypothesis import given, settings

from sitlsp import InputError, Instance, Plan, Result, check, solve
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.methods.mip.branching import branch
from sitlsp.methods.mip.counts import count_slots
from sitlsp.model.costs import is_proven
from sitlsp.model.fills import fills_by_tank
from tests.plants import OPTIMA, bundled, case, random_plant, random_plants


def found_plans(instance, nodes):
    """What the child process would send, without starting one."""
    news = []
    branch(news.append, instance, count_slots(instance), nodes, 1)
    return [item for item in news if isinstance(item, Plan)]


@pytest.mark.parametrize("name", OPTIMA)
def test_slots_hold_the_optimum_of_each_case(name):
    verdict = check(case(name), found_plans(case(name), 1000)[-1])
    assert verdict.valid
    assert verdict.cost.total == pytest.approx(OPTIMA[name], abs=1e-3)


def is_tiny(instance):
    try:
        counts = count_slots(instance)
    except InputError:
        return False
    return counts.run_slots * counts.batch_slots <= 40


@settings(max_examples=15)
@given(random_plants.filter(is_tiny))
def test_every_solution_is_a_valid_plan_with_batches_prepared_late(instance):
    plans = found_plans(instance, 1)
    assert plans
    for plan in plans:
        verdict = check(instance, plan)
        assert verdict.valid, verdict.broken
        assert is_proven(quick_bound(instance), verdict.cost.total)
        for fill in (fill for fills in fills_by_tank(instance, plan).values() for fill in fills):
            if not fill.is_opening:
                assert fill.batch.ready == min(run.start for run in fill.runs)
                assert fill.batch.ready - fill.batch.start == pytest.approx(fill.preparation.hours, abs=1e-6)


def test_its_own_bound_is_only_a_note():
    instance, seen = case("thirds"), []
    result = solve(instance, "mip", evaluations=1000, on_progress=seen.append)
    assert result.total == pytest.approx(OPTIMA["thirds"])
    assert result.lower_bound is None and not result.proven_optimal
    assert seen and all(progress.lower_bound is None for progress in seen)
    notes = result.search.notes["slots"]
    assert notes["optimal_within_slots"]
    assert notes["bound_within_slots"] == pytest.approx(OPTIMA["thirds"])
    assert Result.from_dict(instance, result.to_dict()) == result


def test_stopped_at_once_it_returns_a_valid_plan_with_the_opening_batches():
    instance = next(
        plant
        for plant in map(random_plant, range(99))
        if any(tank.opening_litres for tank in plant.tanks.values())
    )
    stop = threading.Event()
    stop.set()
    result = solve(instance, "mip", seconds=1000, stop=stop)
    assert result.search.stopped
    assert result.plan.batches


def test_time_limit_ends_a_search_that_cannot_finish():
    result = solve(bundled("S3-I5"), "mip", seconds=0.5)
    assert not result.search.notes["slots"]["optimal_within_slots"]


def test_large_plant_is_refused_with_its_size():
    with pytest.raises(InputError, match=r"too large for mip.* run slots and .* batch slots"):
        solve(bundled("B3"), "mip")


def test_demand_that_no_line_has_time_for_takes_no_slots():
    data = case("thirds").to_dict()
    data["demand"][0]["units"] = 1e9
    assert count_slots(Instance(data)).batch_slots < 100


def test_floor_rules_that_the_model_lacks_are_refused_by_name():
    with pytest.raises(InputError, match=r"cannot plan with pipes, whole amounts .*, washes .*, crews"):
        solve(bundled("F1"), "mip")


@pytest.mark.parametrize(("name", "optimum"), [("night-shift", 1_000_100), ("pack-change", 310)])
def test_shifts_and_changes_of_pack_are_modelled(name, optimum):
    assert solve(case(name), "mip", evaluations=1000).total == pytest.approx(optimum)
