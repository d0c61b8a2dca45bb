import random

import pytest

from sitlsp import check, solve
from sitlsp.scenarios import changes as c
from sitlsp.scenarios.carrying import have_one_past
from sitlsp.scenarios.comparison import compare
from sitlsp.scenarios.obstacles import Blocked
from tests.plants import random_plant
from tests.scenarios.small_works import BEST, PLAN, PLANT, QUICK


def replanned(*changes, plant=PLANT, given=BEST):
    return compare(plant, given, {"it": changes}, QUICK).scenarios[0]


@pytest.mark.parametrize(
    ("change", "unmet"), [(c.Outage("L", 5, 2), 100), (c.RushOrder("Can", "W1", 100), 0), (c.Speed(200), 0)]
)
def test_the_past_is_kept_and_the_whole_plan_is_valid(change, unmet):
    side = replanned(c.Replan(5), change)
    assert check(side.plant, side.result.plan).valid
    assert have_one_past(PLANT, side.result.plan, PLAN, 5)
    assert side.result.unmet_units == pytest.approx(unmet, abs=0.01)


@pytest.mark.parametrize(
    ("hour", "change", "cause", "labels"),
    [
        (5, c.Outage("T1", 5, 3), "400 litres of Cola", ["Allow dumping Cola", "Start the outage at 9 h"]),
        (13, c.Outage("L", 13, 9), "has made 200 units", ["Waive that minimum", "Start the outage at 15 h"]),
        (10.5, c.Removal("T2"), "no line can draw", ["Start the outage at 16 h", "Write off batch B2"]),
        (5, c.Outage("L", 3, 1), "cannot go down at 3 h", ["Start the outage at 5 h"]),
        (5, c.Speed(80), "would not have fitted", ["Leave this change out"]),
    ],
)
def test_an_impossible_replan_names_its_cause_and_each_way_out_works(hour, change, cause, labels):
    with pytest.raises(Blocked, match=cause) as caught:
        replanned(c.Replan(hour), change)
    (obstacle,) = caught.value.obstacles
    assert obstacle.is_certain
    assert [way.label for way in obstacle.ways_out] == labels
    for way in obstacle.ways_out:
        side = replanned(*way.changes)
        assert check(side.plant, side.result.plan).valid


@pytest.mark.parametrize("seed", range(40))
def test_the_ways_out_lead_to_a_plan_on_any_plant(seed):
    plant, dice = random_plant(seed), random.Random(seed)
    given = solve(plant, "ts", evaluations=300)
    moments = [(run.start + run.end) / 2 for run in given.plan.runs] or [plant.horizon / 2]
    hour, resource = dice.choice(moments), dice.choice([*plant.lines, *plant.tanks])
    changes = (
        c.Replan(hour),
        c.Outage(
            resource, min(hour + dice.choice([0, 0.2]), (hour + plant.horizon) / 2), dice.choice([1, 50])
        ),
    )
    for _ in range(8):
        try:
            side = replanned(*changes, plant=plant, given=given)
            break
        except Blocked as blocked:
            changes = dice.choice(blocked.obstacles[0].ways_out).changes
    assert check(side.plant, side.result.plan).valid
