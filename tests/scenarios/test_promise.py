import json
import random

import pytest

from sitlsp import InputError, Plan, check, promise, solve
from sitlsp.model.plan import Batch, Run
from sitlsp.model.service import claims
from tests.cli.running import sitlsp
from tests.plants import bundled, good_plan, random_dated_plant
from tests.scenarios.small_works import PLAN, PLANT


def asked(product, units, due, **options):
    return promise(PLANT, PLAN, product, units, due, evaluations=3000, **options)


def test_an_order_that_fits_costs_only_what_it_adds():
    found = asked("Can", 100, 10)
    assert (found.on_time, found.hour, found.extra_cost) == (True, 2, pytest.approx(0))
    assert "Nothing else is later or shorter" in found.in_words()


def test_what_the_search_saves_on_its_way_is_not_put_down_to_the_order():
    wasteful = Plan(
        (Batch("B1", "T1", "Cola", 400, 0, 1), Batch("B3", "T2", "Cola", 400, 0, 1), PLAN.batches[1]),
        (Run("L", "Can", 400, 1, 5, "B1"), Run("L", "Can", 400, 5, 9, "B3"), PLAN.runs[1]),
    )
    found = promise(PLANT, wasteful, "Can", 100, 10, evaluations=3000)
    assert found.result.total < check(PLANT, wasteful).cost.total
    assert (found.on_time, found.extra_cost) == (True, 0)
    assert "this plan costs no more" in found.in_words()


def test_one_that_does_not_fit_gets_the_earliest_time_or_none():
    late = asked("Can", 200, 10)
    assert (late.on_time, late.hour, late.result.unmet_units) == (False, pytest.approx(11, abs=0.02), 0)
    assert late.instance.orders[0].due == late.hour
    never = asked("Can", 900, 10)
    assert (never.on_time, never.hour, never.extra_cost, never.plan) == (False, None, None, PLAN)


def test_other_demand_gives_way_only_if_asked_to():
    assert not asked("Bottle", 400, 10).on_time
    found = asked("Bottle", 400, 10, may_hurt=True)
    assert found.on_time
    assert list(found.hurt) == ["Can"]


def test_an_order_in_the_forecast_needs_no_more_units():
    found = asked("Can", 200, 10, extra=False)
    assert (found.on_time, found.plan, found.instance.demand) == (True, PLAN, PLANT.demand)


@pytest.mark.parametrize("seed", range(25))
def test_a_promise_is_kept_and_hurts_nothing_on_any_plant(seed):
    plant, dice = random_dated_plant(seed), random.Random(seed)
    plan = solve(plant, evaluations=500, workers=1, prove=False).plan
    product = dice.choice([run.product for run in plan.runs] or list(plant.products))
    units, due = (
        dice.uniform(0.02, 0.3) * (sum(plant.demand[product]) or 10),
        dice.uniform(0.1, 1) * plant.horizon,
    )
    found = promise(plant, plan, product, units, due, evaluations=500)
    assert check(found.instance, found.plan).valid
    if found.hour is not None:
        assert found.on_time == (found.hour <= due)
        after = claims(found.instance, found.plan)
        (own,) = (claim for claim in after if claim.order is found.instance.orders[-1])
        assert not own.missed
        after.remove(own)
        for was, now in zip(claims(plant, plan), after, strict=True):
            assert now.unmet <= was.unmet + 0.01
            assert now.missed <= was.missed + 0.01


def test_a_large_plants_plan_stays_steady():
    plant = bundled("G1")
    found = promise(plant, good_plan("G1"), "Cola zero 2 L PET x6", 8000, 300)
    assert (found.on_time, found.result.unmet_units) == (True, 0)
    assert found.changes.steady_share > 0.9


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        (("Cann", 1, 5), "not in products"),
        (("Can", float("nan"), 5), "above 0"),
        (("Can", 1, 21), "plan's end"),
    ],
)
def test_a_bad_order_is_refused(order, cause):
    with pytest.raises(InputError, match=cause):
        asked(*order)


def test_the_command_writes_the_answer_and_its_plan(tmp_path):
    plant, plan, out = (tmp_path / f"{name}.json" for name in ("plant", "plan", "out"))
    plant.write_text(json.dumps(PLANT.to_dict()))
    plan.write_text(json.dumps(PLAN.to_dict()))
    sitlsp("promise", plant, plan, "--product", "Bottle", "--units", 100, "--due", 20, "--out", out)
    found = json.loads(out.read_text())
    assert (found["on_time"], found["extra_cost"]) == (True, pytest.approx(0))
    assert sum(run.units for run in Plan.from_dict(found["plan"]).runs) == pytest.approx(1400)
