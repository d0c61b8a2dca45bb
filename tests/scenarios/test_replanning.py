import random

import pytest

from sitlsp import check, solve
from sitlsp.scenarios import changes as c
from sitlsp.scenarios.effort import Effort
from tests.plants import random_dated_plant
from tests.scenarios.small_works import answered


@pytest.mark.parametrize(
    ("hour", "change", "cost", "unmet"),
    [
        (5, c.Outage("L", 5, 2), 1000, 100),
        (5, c.Outage("L", 3, 3), 0, 0),  # only its last hour is still to come
        (5, c.Speed(50), 3500, 350),
        (5, c.RushOrder("Can", "W1", 100), 20, 0),
        (17, c.Prices(150, "tank_changeover"), 0, 0),
        (5, c.Prices(150, "tank_changeover"), 10, 0),  # of the one batch that is still to be prepared
    ],
)
def test_a_change_applies_from_the_hour_on(hour, change, cost, unmet):
    found = answered(c.Replan(hour), change)
    assert found.side.plant.horizon == 20 - hour
    assert (found.difference.value, found.side.result.unmet_units) == pytest.approx((cost, unmet), abs=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_whatever_was_under_way_a_breakdown_has_a_plan(seed):
    plant, dice = random_dated_plant(seed), random.Random(seed)
    plan = solve(plant, evaluations=300, workers=1, prove=False).plan
    hour = dice.choice([(run.start + run.end) / 2 for run in plan.runs] or [plant.horizon / 2])
    outage = c.Outage(dice.choice(list(plant.downtime)), hour, dice.choice([1, 50]))
    found = answered(c.Replan(hour), outage, plant=plant, plan=plan, effort=Effort(0.03, proves=False))
    assert check(found.side.plant, found.steady.plan).valid
    assert found.difference.low <= found.difference.value <= found.difference.high
