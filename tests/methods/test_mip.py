import threading
from contextlib import suppress
from unittest.mock import patch

import pytest
from hypothesis import given, settings

from sitlsp import InputError, Instance, Plan, Result, check, solve
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.methods.mip.branching import branch
from sitlsp.methods.mip.counts import lay_out
from sitlsp.methods.mip.cuts import add_cuts
from sitlsp.methods.mip.model import build_slot_model
from sitlsp.methods.mip.solver import Solver
from sitlsp.model.costs import is_proven
from sitlsp.model.fills import fills_by_tank
from tests.plants import OPTIMA, bundled, case, random_plant, random_plants


class Reached(Exception):
    pass


def news_of(instance, nodes, enough=-1.0):
    """What the child process would send, without starting one, until a run of HiGHS ends at `enough`."""
    news, search = [], Solver.search

    def search_unless_reached(solver, *arguments):
        if solver.total > enough + 0.01:
            return search(solver, *arguments)
        raise Reached

    with patch.object(Solver, "search", search_unless_reached), suppress(Reached):
        branch(news.append, instance, lay_out(instance), nodes, 1)
    return news


def found_plans(instance, nodes, enough=-1.0):
    return [item for item in news_of(instance, nodes, enough) if isinstance(item, Plan)]


def one_line_plant(units, syrups=("S",), **tables):
    """Ten hours at 100 units an hour. A tank takes an hour to fill, for 10."""
    return Instance(
        {
            "periods": [{"period": "W1", "hours": 10}],
            "syrups": [{"syrup": name} for name in syrups],
            "products": [{"product": f"P{name}", "syrup": name, "litres_per_unit": 1} for name in syrups],
            "lines": [{"line": "L"}],
            "tanks": [{"tank": "T", "max_litres": 1000, "refill_hours": 1, "refill_cost": 10}],
            "rates": [{"line": "L", "product": f"P{name}", "units_per_hour": 100} for name in syrups],
            "demand": [{"product": f"P{name}", "period": "W1", "units": units} for name in syrups],
        }
        | tables
    )


@pytest.mark.parametrize("name", OPTIMA)
def test_slots_hold_the_optimum_of_each_case(name):
    verdict = check(case(name), found_plans(case(name), 1000, OPTIMA[name])[-1])
    assert verdict.valid
    assert verdict.cost.total == pytest.approx(OPTIMA[name], abs=1e-3)


@pytest.mark.parametrize(("name", "optimum"), [("S1-I2", 69_862.46), ("S1-I4", 31_388.90)])
def test_reaches_the_optimum_of_small_plants_of_the_thesis(name, optimum):
    verdict = check(bundled(name), found_plans(bundled(name), 1000, optimum)[-1])
    assert verdict.valid and not verdict.unmet_units
    assert verdict.cost.total == pytest.approx(optimum, abs=0.01)


def test_selling_the_safety_stock_saves_nothing():
    result = solve(case("warehouse-not-emptied"), "mip", evaluations=500)
    assert (result.total, result.lower_bound) == pytest.approx((900, 900))


def test_syrups_share_a_tank():
    instance = one_line_plant(200, "ABC")
    verdict = check(instance, found_plans(instance, 1000, 30)[-1])
    assert verdict.valid and verdict.cost.total == pytest.approx(30)


def test_slots_that_are_too_few_grow():
    """The first count goes by the tanks' mean size, and the large tank takes too long to fill."""
    tanks = [
        {"tank": "T", "max_litres": 100, "refill_cost": 10},
        {"tank": "Slow", "max_litres": 5000, "refill_hours": 20},
    ]
    instance = one_line_plant(500, tanks=tanks)
    assert lay_out(instance).slots(0) == [1]
    verdict = check(instance, found_plans(instance, 1000, 50)[-1])
    assert verdict.valid and verdict.cost.total == pytest.approx(50)


def test_demand_that_cannot_be_met_goes_short_by_the_least_and_the_search_ends():
    instance = one_line_plant(2000)
    verdict = check(instance, found_plans(instance, None)[-1])
    assert verdict.valid and verdict.unmet_units == pytest.approx(1100)


def test_demand_is_left_unmet_where_that_is_cheaper():
    tanks = [{"tank": "T", "max_litres": 100, "refill_cost": 10}]
    instance = one_line_plant(105, tanks=tanks, shortage_cost=1)
    assert check(instance, found_plans(instance, None)[-1]).cost.total == pytest.approx(15)


def is_tiny(instance):
    layout = lay_out(instance)
    return layout.variables(0) <= 100 and sum(layout.slots(0)) <= 6


@settings(max_examples=15)
@given(random_plants.filter(is_tiny))
def test_every_solution_is_a_valid_plan_with_batches_prepared_late(instance):
    plans = found_plans(instance, 8)
    assert plans
    for plan in plans:
        verdict = check(instance, plan)
        assert verdict.valid, verdict.broken
        assert is_proven(quick_bound(instance), verdict.cost.total)
        for fill in (fill for fills in fills_by_tank(instance, plan).values() for fill in fills):
            if not fill.is_opening:
                assert fill.batch.ready == min(run.start for run in fill.runs)
                assert fill.batch.ready - fill.batch.start == pytest.approx(fill.preparation.hours, abs=1e-6)


@settings(max_examples=10)
@given(random_plants.filter(is_tiny))
def test_cuts_leave_the_optimum(instance):
    def optimum(*steps):
        model = build_slot_model(instance, lay_out(instance), 0)
        for step in steps:
            step(model)
        highs = model.program.solver(mip_rel_gap=1e-9, mip_feasibility_tolerance=1e-9)
        highs.run()
        return highs.getObjectiveValue()

    assert optimum(add_cuts) == pytest.approx(optimum(), rel=1e-6, abs=1e-3)


def test_a_plan_at_the_lower_bound_ends_the_search_and_is_proven():
    instance, seen = case("thirds"), []
    result = solve(instance, "mip", evaluations=1000, on_progress=seen.append)
    assert result.total == pytest.approx(OPTIMA["thirds"])
    assert result.proven_optimal and not result.search.stopped
    assert seen[-1].lower_bound == pytest.approx(OPTIMA["thirds"])
    assert result.search.notes["slots"]["optimal_within_slots"]
    assert Result.from_dict(instance, result.to_dict()) == result


def test_the_bound_of_the_slots_is_only_a_note(monkeypatch):
    monkeypatch.setattr("sitlsp.methods.mip.search._prove", lambda *_, **__: None)
    instance = one_line_plant(2000)
    result = solve(instance, "mip", evaluations=1000)
    assert result.lower_bound == quick_bound(instance) and not result.proven_optimal
    notes = result.search.notes["slots"]
    assert notes["optimal_within_slots"]
    assert notes["bound_within_slots"] == pytest.approx(result.total)


def test_the_same_seed_and_nodes_give_the_same_plan():
    first, second = (news_of(bundled("S1-I4"), 3) for _ in range(2))
    assert [item for item in first if isinstance(item, Plan)] == [
        item for item in second if isinstance(item, Plan)
    ]
    assert [item for item in first if isinstance(item, int)][-1] == 3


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
    with pytest.raises(InputError, match=r"too large for mip.* runs and .* batches"):
        solve(bundled("B3"), "mip")


def test_demand_that_no_line_has_time_for_takes_no_slots():
    data = case("thirds").to_dict()
    data["demand"][0]["units"] = 1e9
    assert sum(lay_out(Instance(data)).slots(0)) < 100


def test_floor_rules_that_the_model_lacks_are_refused_by_name():
    with pytest.raises(InputError, match=r"cannot plan with crews, pipes, whole amounts .*, washes"):
        solve(bundled("F1"), "mip")


@pytest.mark.parametrize(("name", "optimum"), [("night-shift", 1_000_100), ("pack-change", 310)])
def test_shifts_and_changes_of_pack_are_modelled(name, optimum):
    assert solve(case(name), "mip", evaluations=1000).total == pytest.approx(optimum)
