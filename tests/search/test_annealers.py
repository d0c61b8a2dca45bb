"""The hybrid's kernels against the checker, and against pricing from scratch."""

from itertools import permutations

import pytest
from hypothesis import given, settings

from sitlsp import Instance, check
from sitlsp.search.dice import new_dice
from sitlsp.search.lots.setup import Lot, LotAnnealer, first_lots
from sitlsp.search.plant import build_plant, rate_indices
from sitlsp.search.reading import read_board
from sitlsp.search.schedule.annealer import ScheduleAnnealer
from sitlsp.search.schedule.starts import jobs_from_lots
from sitlsp.search.start_state import start_state_of
from tests.plants import bundled, random_plants

HOT, PENALTY = (100.0, 100.0), (50.0, 50.0)


def laid_out(instance, make_jobs, steps, trades=False):
    start_state = start_state_of(instance)
    plant = build_plant(instance, start_state)
    annealer = ScheduleAnnealer(plant, new_dice(1, 0), 100.0)
    annealer.begin(make_jobs(plant), HOT, PENALTY)
    annealer.mend()
    if trades:
        annealer.begin(annealer.current_jobs(), HOT, PENALTY)
        annealer.mend(after_trade=True)
    if steps:
        annealer.advance(steps, 0.0, 1.0)
    return annealer.best, check(instance, read_board(instance, start_state, plant, annealer.best_board()))


@settings(max_examples=300)
@given(random_plants)
def test_the_schedule_kernel_agrees_with_the_checker(instance):
    best, verdict = laid_out(instance, lambda plant: jobs_from_lots(plant, first_lots(plant), 10.0), 1500)
    assert verdict.broken == ()
    assert best == pytest.approx((verdict.cost.total, verdict.unmet_units), abs=1e-4)


@settings(max_examples=100)
@given(random_plants)
def test_a_forced_trade_is_mended_into_a_valid_plan(instance):
    best, verdict = laid_out(instance, lambda plant: jobs_from_lots(plant, first_lots(plant), 10.0), 0, True)
    assert verdict.broken == ()
    assert best == pytest.approx((verdict.cost.total, verdict.unmet_units), abs=1e-4)


@pytest.mark.parametrize("name", ["S3-I5", "C2-options"])
def test_replayed_jobs_score_as_if_laid_out_anew(name):
    plant = build_plant(bundled(name), start_state_of(bundled(name)))
    annealer, fresh = (ScheduleAnnealer(plant, new_dice(1, 0), 1000.0) for _ in range(2))
    annealer.begin(jobs_from_lots(plant, first_lots(plant), 100.0), HOT, PENALTY)
    annealer.mend()
    for _ in range(100):
        annealer.advance(200, 0.0, 1.0)
        fresh.begin(annealer.best_jobs(), HOT, PENALTY)
        fresh.mend()
        assert fresh.best == pytest.approx(annealer.best, rel=1e-9, abs=1e-4)


def test_earlier_jobs_count_as_made_and_their_periods_are_left_alone():
    plant = build_plant(bundled("C1"), start_state_of(bundled("C1")))
    jobs = jobs_from_lots(plant, first_lots(plant), 100.0)
    earlier = jobs[jobs["period"] < 3]
    annealer = ScheduleAnnealer(plant, new_dice(1, 0), 1000.0, earlier)
    annealer.begin(jobs[jobs["period"] == 3], HOT, PENALTY, focus=3)
    annealer.advance(20_000, 0.0, 1.0)
    assert set(annealer.current_jobs()["period"]) == {3}
    assert annealer.best[1] < 0.1 * plant.demand[:, 3].sum()


@settings(max_examples=100)
@given(random_plants)
def test_the_lot_sheets_running_score_equals_a_fresh_pricing(instance):
    plant = build_plant(instance, start_state_of(instance))
    annealer = LotAnnealer(plant, new_dice(1, 0))
    annealer.begin(first_lots(plant), HOT, PENALTY)
    annealer.advance(2000, 0.0, 1.0)
    running = annealer.score
    annealer.advance(0, 1.0, 1.0)
    assert running == pytest.approx(annealer.score, abs=1e-3)


def twin_lines_with_each_others_packs():
    packs = {"can": ["c1", "c2", "c3"], "bottle": ["b1", "b2", "b3"]}
    products = [*packs["can"], *packs["bottle"]]
    instance = Instance(
        {
            "periods": [{"period": "W1", "hours": 35}],
            "syrups": [{"syrup": "S"}],
            "products": [{"product": name, "syrup": "S", "litres_per_unit": 1} for name in products],
            "lines": [{"line": "L1", "last_product": "c1"}, {"line": "L2", "last_product": "b1"}],
            "tanks": [{"tank": "T", "max_litres": 10_000}],
            "rates": [
                {"line": li, "product": p, "units_per_hour": 10} for li in ("L1", "L2") for p in products
            ],
            "line_changeovers": [
                {"line": line, "from": old, "to": new, "hours": 0, "cost": 1 if old[0] == new[0] else 1000}
                for line in ("L1", "L2")
                for old, new in permutations(products, 2)
            ],
            "demand": [{"product": name, "period": "W1", "units": 100} for name in products],
        }
    )
    plant = build_plant(instance, start_state_of(instance))
    rates = rate_indices(instance, plant.rates)
    lots = [
        Lot(100, rates[li, name], 0) for li, pack in (("L1", "bottle"), ("L2", "can")) for name in packs[pack]
    ]
    return plant, lots


def test_twin_lines_that_have_each_others_packs_trade_their_lots():
    plant, lots = twin_lines_with_each_others_packs()
    annealer = LotAnnealer(plant, new_dice(1, 0))
    annealer.begin(lots, (0.01, 0.01), (1000.0, 1000.0))
    annealer.advance(2000, 0.0, 1.0)
    assert annealer.score == pytest.approx(4)


def test_twin_lines_that_have_each_others_packs_trade_their_jobs():
    plant, lots = twin_lines_with_each_others_packs()
    annealer = ScheduleAnnealer(plant, new_dice(1, 0), 1.0)
    annealer.begin(jobs_from_lots(plant, lots, 1.0), (0.01, 0.01), (1000.0, 1000.0))
    annealer.mend()
    assert annealer.best[0] > 2000
    annealer.advance(2000, 0.0, 1.0)
    assert annealer.best == pytest.approx((4, 0))
