import threading
from dataclasses import replace

import pytest
from hypothesis import given, settings, strategies

from sitlsp import InputError, Instance, Plan, check, solve
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.bundled import DEMO, demo_result, load
from sitlsp.methods.hybrid.halls import Halls
from sitlsp.methods.hybrid.problem import problem_of
from sitlsp.model.costs import floor_cost, gap
from sitlsp.scenarios.changes import Demand
from sitlsp.scenarios.variants import changed_plant
from sitlsp.search.start_state import past_of
from tests.plants import OPTIMA, bundled, case, good_plan, optimal_plan, random_plants


def quick(instance, evaluations, **options):
    return solve(instance, evaluations=evaluations, **{"workers": 1, "prove": False} | options)


def work_before(instance, plan, hour):
    past = past_of(instance, plan, hour)
    runs = [(run.line, run.product, round(run.units, 4), round(run.start, 5)) for run in past.runs]
    return sorted(runs), sorted((batch.tank, batch.syrup, round(batch.litres, 4)) for batch in past.batches)


@pytest.mark.parametrize("name", OPTIMA)
def test_finds_the_optimum_of_each_tiny_case(name):
    assert quick(case(name), 60_000).total == pytest.approx(OPTIMA[name], abs=1e-4)


@settings(max_examples=60)
@given(random_plants, strategies.sampled_from([1, 200, 5000]))
def test_any_plant_gets_a_valid_plan_within_its_budget(plant, evaluations):
    result = quick(plant, evaluations)
    assert check(plant, result.plan).valid
    assert result.search.evaluations <= evaluations
    assert result.total == pytest.approx(result.search.history[-1].total)
    assert quick_bound(plant) <= result.total + 1e-4


@pytest.mark.parametrize(("name", "most_gap"), [("S3-I5", 0.05), ("B3", 0.12), ("C2", 0.12)])
def test_a_short_search_comes_near_a_good_plan(name, most_gap):
    plant = bundled(name)
    result = quick(plant, 400_000)
    assert result.unmet_units == 0
    assert gap(result.total, check(plant, good_plan(name)).cost.total, floor_cost(plant)) < most_gap


def test_a_short_search_weighs_every_plant_option():
    plant = bundled("C2-options")
    result = quick(plant, 800_000)
    assert result.unmet_units == 0
    assert gap(result.total, check(plant, good_plan("C2-options")).cost.total, floor_cost(plant)) < 0.1
    assert min(result.cost.late_delivery, result.cost.safety_stock, result.cost.dumping) > 0


def test_is_the_default_and_ends_once_its_plan_is_proven():
    result = solve(case("thirds"), evaluations=10**10, workers=1)
    assert result.search.method == "hybrid"
    assert result.proven_optimal
    assert result.lower_bound == pytest.approx(OPTIMA["thirds"])


def test_the_prover_raises_the_bound():
    plant = bundled("S1-I2")
    proven = quick(plant, 20_000, prove=True)
    assert quick(plant, 100).lower_bound < proven.lower_bound <= check(plant, good_plan("S1-I2")).cost.total


def test_a_seed_and_an_evaluation_budget_fix_the_plan():
    plant = bundled("S2-I1")
    assert quick(plant, 30_000, seed=4).plan == quick(plant, 30_000, seed=4).plan
    assert quick(plant, 30_000, workers=2).search.evaluations == 30_000


def test_stop_returns_the_best_plan_so_far():
    plant, stop, seen = bundled("B3"), threading.Event(), []

    def watch(progress):
        seen.append(progress)
        stop.set()

    result = solve(plant, seconds=3600, on_progress=watch, stop=stop)
    assert result.search.stopped
    assert result.total <= seen[0].total + 1e-3


def test_never_ends_dearer_than_its_start():
    plant, start = bundled("C2"), good_plan("C2")
    assert quick(plant, 500, start=start).total <= check(plant, start).cost.total + 1e-6


@pytest.mark.parametrize(("name", "avoidable_cost"), [("D1", 54_400), ("D2", 81_400)])
def test_a_start_for_less_demand_ends_near_a_long_search(name, avoidable_cost):
    plant = changed_plant(bundled(name), [Demand(110)])
    result = quick(plant, 1_500_000, start=good_plan(name))
    assert result.total - floor_cost(plant) < 1.05 * avoidable_cost


def test_mends_a_start_that_no_longer_fits_the_plant():
    data = bundled("B3").to_dict()
    data["downtime"] = [
        {"resource": "L4", "start": 400, "end": 408},
        {"resource": "T1", "start": 200, "end": 210},
    ]
    plant, start = Instance(data), good_plan("B3")
    assert not check(plant, start).valid
    result = quick(plant, 100_000, start=start)
    assert result.search.evaluations == 100_000
    assert result.unmet_units == 0
    assert gap(result.total, check(bundled("B3"), start).cost.total, floor_cost(plant)) < 0.05


@settings(max_examples=40)
@given(random_plants, strategies.floats(0.05, 1))
def test_keeps_what_was_done_before_an_hour(plant, share):
    hour, start = share * plant.horizon, solve(plant, "ts", evaluations=50)
    result = quick(plant, 2000, start=start.plan, keep_until=hour)
    assert work_before(plant, result.plan, hour) == work_before(plant, start.plan, hour)
    assert result.total <= start.total + 1e-6


def test_plans_around_a_breakdown_after_the_kept_hour():
    data = case("shelf-life").to_dict()
    data["periods"][0]["hours"] = 20
    data["downtime"] = [{"resource": "L1", "start": 7, "end": 11}]
    start = optimal_plan("shelf-life")
    data["syrups"][0]["dump_cost"] = 1
    result = quick(Instance(data), 20_000, start=start, keep_until=7)
    assert result.unmet_units == 0
    assert work_before(case("shelf-life"), result.plan, 7) == work_before(case("shelf-life"), start, 7)


def test_says_when_the_past_leaves_no_valid_plan():
    start = optimal_plan("below-the-minimum")
    data = case("below-the-minimum").to_dict()
    hour = start.runs[0].start + 0.5
    data["downtime"] = [{"resource": "T1", "start": hour, "end": 8}]
    with pytest.raises(InputError, match="no valid way"):
        quick(Instance(data), 2000, start=start, keep_until=hour)


def test_refuses_a_past_from_another_plant():
    start = optimal_plan("thirds")
    foreign = Plan(start.batches, tuple(replace(run, line="elsewhere") for run in start.runs))
    with pytest.raises(InputError, match="does not fit this plant"):
        quick(case("thirds"), 10, start=foreign, keep_until=24)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "magic"}, "one of hybrid"),
        ({"seconds": 0}, "seconds"),
        ({"seconds": float("nan")}, "seconds"),
        ({"evaluations": 2.5}, "evaluations"),
        ({"workers": 0}, "workers"),
        ({"seed": "one"}, "seed"),
        ({"method": "ts", "start": Plan()}, "only hybrid"),
        ({"keep_until": 3}, "needs a plan"),
        ({"keep_until": 99, "start": Plan()}, "from 0 to 24"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(case("thirds"), **arguments)


def three_halls():
    """Three copies of B3 under other names, in which every tank takes every syrup."""
    data, copies = bundled("B3").to_dict(), "abc"
    named = ("line", "tank", "product", "syrup", "last_product", "last_syrup")
    del data["tank_syrups"]
    for table in ("syrups", "products", "lines", "tanks", "rates", "demand"):
        rows = [(row, copy) for copy in copies for row in data[table]]
        data[table] = [row | {key: row[key] + copy for key in named if key in row} for row, copy in rows]
    return Instance(data)


def test_a_plant_of_several_halls_gets_its_demand_met():
    plant = three_halls()
    assert [len(hall.tanks) for hall, _ in Halls(problem_of(plant)).turns()] == [10, 10, 10]
    assert quick(plant, 200_000).unmet_units == 0


@pytest.mark.parametrize(
    ("line", "hour"), [("Can line", 24), ("Small PET line", 60), ("Large PET line", 200)]
)
def test_replans_the_demo_around_a_breakdown_with_syrup_in_the_tanks(line, hour):
    data, start = load(DEMO).to_dict(), demo_result()
    data["downtime"].append({"resource": line, "start": hour, "end": hour + 4})
    result = quick(Instance(data), 150_000, start=start.plan, keep_until=hour)
    assert work_before(load(DEMO), result.plan, hour) == work_before(load(DEMO), start.plan, hour)
    assert result.unmet_units == 0
