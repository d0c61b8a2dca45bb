"""Every method under the floor rules, and the order of preference among plans of equal cost."""

import csv
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings, strategies

from benchmarks.awkward import awkward_plant
from benchmarks.floor import changeover_hours, without_prices
from sitlsp import check, read_instance, solve
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.model.campaigns import campaigns
from sitlsp.model.costs import floor_cost, gap
from sitlsp.model.preference import preference
from sitlsp.timetable.pins import missed_pins
from sitlsp.timetable.tokens import token_runs
from tests.plants import (
    DATA,
    DATED_OPTIMA,
    FLOOR_OPTIMA,
    bundled,
    case,
    good_plan,
    random_dated_plant,
    random_dated_plants,
    random_floor_plants,
)

SEEDS = (1, 2, 3)
TINY = FLOOR_OPTIMA | DATED_OPTIMA
with (DATA / "awkward" / "best_known.csv").open() as rows:
    AWKWARD = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(rows)}


def quick(instance, evaluations, **options):
    return solve(instance, evaluations=evaluations, **{"workers": 1, "prove": False} | options)


def tied(name, seed):
    instance = read_instance(DATA / "floor" / "ties" / f"{name}.json")
    return instance, quick(instance, 60_000, seed=seed).plan


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", TINY)
def test_the_hybrid_finds_the_optimum_of_each_tiny_case(name, seed):
    assert quick(case(name), 100_000, seed=seed).total == pytest.approx(TINY[name], abs=1e-3)


@settings(max_examples=120)
@given(random_floor_plants | random_dated_plants, strategies.sampled_from(["hybrid", "ts", "sa", "ga"]))
def test_every_method_keeps_every_rule_and_the_bound_stays_true(plant, method):
    result = solve(plant, method, evaluations=3000, workers=1, prove=False)
    assert check(plant, result.plan).valid
    assert quick_bound(plant) <= result.total + 1e-4


def test_a_method_of_the_thesis_says_that_its_plan_took_the_last_step():
    assert "last_step" in solve(bundled("F1"), "sa", evaluations=2000).search.notes
    assert "last_step" not in solve(bundled("D1"), "sa", evaluations=2000).search.notes


def test_a_short_search_under_every_rule_comes_near_a_good_plan():
    plant = bundled("F1")
    result = quick(plant, 400_000)
    assert result.unmet_units == 0
    assert gap(result.total, check(plant, good_plan("F1")).cost.total, floor_cost(plant)) < 0.1


@pytest.mark.parametrize("name", AWKWARD)
def test_even_a_short_search_copes_with_awkward_batches(name):
    result = quick(read_instance(DATA / "awkward" / f"{name}.json"), 60_000)
    assert result.total < 1.5 * AWKWARD[name]  # one unit unmet costs more than that in two of them


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("number", [5, 56])
def test_few_lots_of_many_batches_are_met_with_barely_enough_tanks(number, seed):
    assert quick(awkward_plant(number), 150_000, seed=seed).unmet_units == 0


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["hours-without-costs", "one-flat-cost"])
def test_of_equal_costs_the_shortest_changeovers_win(name, seed):
    instance, plan = tied(name, seed)
    assert [campaign.product for campaign in campaigns(instance, plan)] == ["D", "B", "C", "A"]
    assert preference(instance, plan).surplus_units == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_one_order_is_one_unbroken_campaign(seed):
    instance, plan = tied("one-order-in-days", seed)
    assert [campaign.units for campaign in campaigns(instance, plan)] == pytest.approx([5000])
    assert preference(instance, plan).interruptions == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_overdue_is_made_first(seed):
    instance, plan = tied("overdue-first", seed)
    assert [campaign.product for campaign in campaigns(instance, plan)] == ["A", "B"]


def test_workers_that_anneal_together_return_a_checked_plan_with_its_pins():
    plant, good = bundled("F1"), good_plan("F1")
    runs = tuple(replace(run, pinned=index % 25 == 0) for index, run in enumerate(good.runs))
    result = solve(plant, seconds=1.5, workers=2, start=replace(good, runs=runs), prove=False)
    assert result.total <= check(plant, good).cost.total
    assert not missed_pins(result.plan, [run for run in runs if run.pinned])


def test_a_plant_with_no_prices_makes_no_surplus_and_changes_over_no_longer():
    plant = bundled("C1")
    free = without_prices(plant)
    priced, unpriced = (quick(each, 200_000) for each in (plant, free))
    assert unpriced.unmet_units == 0
    assert preference(free, unpriced.plan).surplus_units == 0
    assert changeover_hours(plant, unpriced.plan) <= changeover_hours(plant, priced.plan)


def test_a_plant_of_few_lots_and_many_batches_gets_the_plan_that_annealing_finds():
    instance = read_instance(DATA / "awkward" / "one-cheap-tank.json")
    assert quick(instance, 600_000).total == pytest.approx(10 * 153.088)  # ten batches of the cheapest tank


@pytest.mark.parametrize("seed", SEEDS)
def test_tanks_that_can_barely_serve_the_demand_do(seed):
    plant = awkward_plant(177)
    assert quick(plant, 600_000, seed=seed).unmet_units == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_a_tight_small_plant_wins_its_last_few_units(seed):
    assert quick(bundled("S2-I2"), 2_000_000, seed=seed).unmet_units == 0


def test_no_token_run_dodges_a_changeover():
    plant = read_instance(DATA / "wrong-plants" / "plan-token-run" / "plant.json")
    plan = quick(plant, 60_000).plan
    assert token_runs(plant, plan) == []
    assert min(campaign.units for campaign in campaigns(plant, plan)) >= 1


@pytest.mark.parametrize("seed", [21, 184, 231, 234])
def test_a_fenced_plan_is_no_dearer_than_its_start(seed):
    """Two of these put no price on shortage, so owing units changes only what their stock costs."""
    plant = random_dated_plant(seed)
    start = quick(plant, 6000, seed=seed)
    fenced = quick(plant, 2500, start=start.plan, steady=True, firm=Random(seed).random() * plant.horizon)
    assert fenced.total <= start.total * 1.03 + 1e-6
