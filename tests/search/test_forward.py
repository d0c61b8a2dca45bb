"""The forward search against the checker: same price, and a plan comes out as it went in."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies

from sitlsp import Instance, Plan, check, read_instance
from sitlsp.scenarios.changes import Demand
from sitlsp.scenarios.variants import changed_plant
from sitlsp.search.dice import new_dice
from sitlsp.search.forward.calendar import window_at, window_near
from sitlsp.search.forward.plant import forward_plant
from sitlsp.search.forward.timer import Round, Timer
from sitlsp.search.lots.annealer import Lot, LotAnnealer, first_lots
from sitlsp.search.plant import build_plant
from sitlsp.search.start_state import past_of, start_state_of
from tests.plants import (
    DATA,
    DATED_OPTIMA,
    FLOOR_OPTIMA,
    OPTIMA,
    bundled,
    case,
    good_plan,
    optimal_plan,
    random_dated_plants,
    random_floor_plants,
    random_plants,
)

any_plants = strategies.one_of(random_plants, random_floor_plants, random_dated_plants, random_dated_plants)
ROUND = Round((100.0, 5.0), (10.0, 1000.0), anchor_chance=0.5, audits=True)


class Search:
    def __init__(self, instance, plan=None, hour=0.0):
        self.instance = instance
        self.start = start_state_of(instance, plan, hour)
        self.base = build_plant(instance, self.start)
        self.plant = forward_plant(instance, self.start, self.base)
        self.timer = Timer(instance, self.start, self.base, self.plant, 100.0, new_dice(1, 0))

    def run(self, jobs, steps, round_=ROUND):
        self.timer.begin(jobs, round_)
        self.timer.advance(steps, 0.0, 1.0)
        self.timer.mend()
        return self.timer.plan_of(self.timer.best_jobs())

    def from_nothing(self, steps, round_=ROUND):
        """It works every other shift on offer."""
        round_ = replace(round_, overtime=tuple(offer.shift for offer in self.instance.calendar.offers[::2]))
        return self.run(self.timer.jobs_from(first_lots(self.base)), steps, round_)

    def from_plan(self, plan, steps=0):
        return self.run(self.timer.jobs_of(plan), steps, replace(ROUND, overtime=plan.overtime))


def valid_total(instance, plan):
    verdict = check(instance, plan)
    assert verdict.valid, verdict.broken
    return verdict.cost.total


def made(plan):
    """Each line's stretches of one product, whatever their batches."""
    stretches = []
    for run in sorted(plan.runs, key=lambda run: (run.line, run.start)):
        if stretches and stretches[-1][:2] == [run.line, run.product] and run.start < stretches[-1][3] + 1e-4:
            stretches[-1][3] = run.end
        elif run.end > run.start + 1e-4:
            stretches.append([run.line, run.product, run.start, run.end])
    return [figure for stretch in stretches for figure in stretch]


@settings(max_examples=200)
@given(any_plants, strategies.sampled_from([0, 50, 2000]), strategies.sampled_from([0.0, 1e-3]))
def test_each_trial_scores_as_its_whole_plan_and_that_as_the_checker_does(instance, steps, tie_weight):
    """With audits, a trial that differs from a timing of the whole plan is an internal failure."""
    search = Search(instance)
    plan = search.from_nothing(steps, replace(ROUND, tie_weight=tie_weight))
    assert valid_total(instance, plan) == pytest.approx(search.timer.best[0], rel=1e-6, abs=0.5)


@pytest.mark.parametrize("name", ["D2", "F1", "F2", "F3", "C2-options", "G1", "H2"])
def test_so_it_does_on_plants_with_many_checkpoints(name):
    search = Search(bundled(name))
    plan = search.from_nothing(5000)
    assert valid_total(bundled(name), plan) == pytest.approx(search.timer.best[0], rel=1e-6)


def test_a_misjudged_trial_is_an_internal_failure(reported):
    search = Search(bundled("F1"))
    search.timer.begin(search.timer.jobs_of(good_plan("F1")), ROUND)
    search.timer.advance(1, 0.0, 0.0)
    search.plant.line_changes["cost"] *= 2
    search.timer.advance(500, 0.0, 0.0)
    assert "from that of the whole plan" in reported.take("misjudged")[0]


@pytest.mark.parametrize("steps", [2000, 5000])
def test_a_best_plan_from_early_in_a_round_is_read_as_it_was_priced(steps):
    """Its jobs have more batches than they remember tanks, and the rising penalty sways the other choices."""
    instance = read_instance(DATA / "awkward" / "many-batches-a-job.json")
    search = Search(instance)
    plan = search.from_nothing(steps, replace(ROUND, penalties=(1e-4, 1.0)))
    assert valid_total(instance, plan) == pytest.approx(search.timer.best[0], rel=1e-6, abs=0.5)


@given(any_plants)
def test_a_plan_of_its_own_comes_out_as_it_went_in(instance):
    plan = Search(instance).from_nothing(1000)
    again = Search(instance).from_plan(plan)
    assert made(again) == pytest.approx(made(plan), abs=1e-4)
    assert valid_total(instance, again) <= valid_total(instance, plan) + 0.5  # a needless wash may go


@pytest.mark.parametrize(
    "name", [*OPTIMA, *FLOOR_OPTIMA, *DATED_OPTIMA, "S1-I2", "S3-I5", "B3", "C2", "F1", "H2"]
)
def test_a_plan_from_elsewhere_keeps_its_runs_and_costs_no_more(name):
    is_case = name in OPTIMA | FLOOR_OPTIMA | DATED_OPTIMA
    instance, plan = (case(name), optimal_plan(name)) if is_case else (bundled(name), good_plan(name))
    again = Search(instance).from_plan(plan)
    assert made(again) == pytest.approx(made(plan), abs=1e-4)
    assert valid_total(instance, again) <= valid_total(instance, plan) + 0.01


@given(any_plants, strategies.floats(0.05, 0.95))
def test_it_goes_on_from_any_hour_of_a_plan(instance, share):
    plan = Search(instance).from_nothing(1000)
    hour = share * instance.horizon
    later = Search(instance, plan, hour).from_plan(plan, 300)
    assert valid_total(instance, later) <= valid_total(instance, plan) * (1 + 1e-6) + 0.5
    kept, past = (made(Plan(runs=past_of(instance, each, hour).runs)) for each in (later, plan))
    assert kept == pytest.approx(past, abs=1e-4)


def test_heavier_changeovers_keep_lines_on_their_products_until_the_weight_has_faded():
    def changeovers(weight, progress):
        timer = Search(bundled("S3-I5")).timer
        hot = Round((1000.0, 1000.0), (100.0, 100.0), change_weight=weight)
        timer.begin(timer.jobs_of(good_plan("S3-I5")), hot)
        timer.advance(20_000, progress, progress)
        return sum(np.count_nonzero(np.diff(jobs["rate"])) for jobs in timer.present_jobs())

    assert changeovers(20.0, 0.0) < changeovers(0.0, 0.0) / 2
    assert changeovers(20.0, 0.95) == changeovers(0.0, 0.95)


def test_a_window_is_found_from_any_other():
    plant = Search(bundled("D1")).plant
    first, end = plant.lines[["first_window", "end_window"]][1].tolist()
    windows = plant.windows.view(np.recarray)
    for hour in [-1.0, *windows.start[first:end], *windows.end[first:end]]:
        found = {window_near.py_func(windows, first, at, hour) for at in range(first, end)}
        assert found == {window_at.py_func(windows, first, end, hour)}


@pytest.mark.parametrize("percent", [90, 110])
def test_a_hasty_first_timing_fits_lots_that_a_patient_one_leaves_unmade(percent):
    search = Search(changed_plant(bundled("D1"), [Demand(percent)]))
    ledger = LotAnnealer(search.base, new_dice(1, 0))
    ledger.begin(first_lots(search.base), (300.0, 10.0), (3.0, 90.0))
    ledger.advance(200_000, 0.0, 1.0)
    jobs = search.timer.jobs_from(ledger.lots())

    def unmet(first_haste):
        search.timer.begin(jobs, Round(penalties=(10.0, 10.0), first_haste=first_haste))
        return check(search.instance, search.timer.plan_of(jobs)).unmet_units

    assert unmet(100) < 0.2 * unmet(1)


@pytest.mark.parametrize("is_anchored", [True, False])
def test_time_that_a_move_saves_stays_as_a_gap_before_an_anchored_job(is_anchored):
    """The first job makes more than is needed, and only its size may change."""
    products = [{"product": name, "syrup": "S", "litres_per_unit": 1, "holding_cost": 1} for name in "AB"]
    rates = [{"line": "L", "product": name, "units_per_hour": 100} for name in "AB"]
    demand = [{"product": name, "period": "W", "units": 200} for name in "AB"]
    tables = {"periods": [{"period": "W", "hours": 20}], "syrups": [{"syrup": "S"}], "lines": [{"line": "L"}]}
    tables |= {"tanks": [{"tank": "T", "max_litres": 5000}], "products": products, "rates": rates}
    search = Search(Instance(tables | {"format": 1, "demand": demand}))
    jobs = search.timer.jobs_from([Lot(500, 0, 0), Lot(200, 1, 0)])
    round_ = Round((1e-3, 1e-3), (10.0, 10.0), {"resize": 1}, anchor_chance=is_anchored, audits=True)
    first, second = search.run(jobs, 500, round_).runs
    assert (first.units, second.units) == pytest.approx((200, 200))
    assert second.start == pytest.approx(5 if is_anchored else 2, abs=0.01)


@pytest.mark.parametrize("urgency", [0.1, 30.0])
@pytest.mark.parametrize("name", ["H1", "F3"])
def test_a_new_price_of_waiting_leaves_timed_jobs_as_they_are(name, urgency):
    search = Search(bundled(name))
    search.from_nothing(3000, replace(ROUND, audits=False))
    round_ = replace(ROUND, overtime=search.timer.overtime)
    search.timer.begin(search.timer.best_jobs(), round_)
    jobs, score = search.timer.present_jobs(), search.timer.score
    search.timer.begin(jobs, replace(round_, urgency=urgency))
    assert search.timer.score == pytest.approx(score, rel=1e-9)


@pytest.mark.parametrize(("name", "percent"), [("D2", 90), ("D2", 110), ("F1", 90), ("F1", 110)])
def test_jobs_scaled_to_other_demand_make_its_need_in_whole_steps(name, percent):
    search = Search(changed_plant(bundled(name), [Demand(percent)]))
    jobs = np.concatenate(search.timer.scaled(search.timer.jobs_of(good_plan(name))))
    units = np.bincount(search.plant.rates["product"][jobs["rate"]], jobs["units"])
    for product, made_units, need in zip(
        search.instance.products.values(), units, search.base.need_from[:, 0], strict=True
    ):
        assert -1e-3 < made_units - need < product.step_units + 1e-3


@pytest.mark.parametrize("name", ["D2", "F1", "G1"])
def test_jobs_of_a_plan_for_the_same_demand_are_not_scaled(name):
    timer = Search(bundled(name)).timer
    assert timer.scaled(timer.jobs_of(good_plan(name))) is None
