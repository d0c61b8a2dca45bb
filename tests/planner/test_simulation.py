import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sitlsp import InputError, Instance, Plan, bundled, simulate, solve
from sitlsp.model.plan import Batch, Run
from tests.planner.test_edits import PLAN, PLANT
from tests.plants import good_plan, random_dated_plants, random_floor_plants

F1 = bundled.load("F1")


def hold_the_three_properties(plant, plan, slower):
    def replayed(**disturbance):
        return simulate(plant, plan, **{"slower": slower, "stops_every": 9, "replays": 5} | disturbance)

    calm = replayed(slower=0, stop_hours=0)
    assert not any(each.chance_short for each in calm.slacks)
    for each in calm.periods:
        assert each.bad_case_short <= each.planned_short + 1e-6

    delay = sum(run.end - run.start for run in plan.runs) * slower / (1 - slower)
    assert not any(each.chance_short for each in replayed(stop_hours=0).slacks if each.hours > delay)

    def goodness(found):
        periods = [(each.chance_met, each.mean_met, -each.bad_case_short) for each in found.periods]
        slacks = sorted(found.slacks, key=lambda each: (each.run.line, each.run.start))
        return np.array([*np.ravel(periods), *(-each.chance_short for each in slacks)])

    usual = goodness(replayed())
    assert (usual <= goodness(calm) + 1e-9).all()
    for more in ({"slower": 1.5 * slower}, {"stop_hours": 1.2}, {"stops_every": 7}):
        assert (goodness(replayed(**more)) <= usual + 1e-9).all()


@settings(max_examples=50)
@given(random_floor_plants | random_dated_plants, st.sampled_from([0.001, 0.02, 0.3]))
def test_no_delay_or_one_within_the_slack_makes_nothing_short_and_more_delay_never_helps(plant, slower):
    hold_the_three_properties(plant, solve(plant, evaluations=300, workers=1, prove=False).plan, slower)


@pytest.mark.parametrize("name", ["demo", "demo-trucks"])
def test_the_demos_give_no_false_alarm(name):
    hold_the_three_properties(bundled.load(name), bundled.demo_result(name).plan, 0.001)


@pytest.mark.parametrize("shared", ["tank", "operators", None])
def test_a_delay_reaches_another_line_only_through_what_they_share(shared):
    data = PLANT.to_dict() | {"crews": [{"crew": "Crew"}], "demand": PLANT.to_dict()["demand"][:2]}
    data["tanks"].append({"tank": "U", "max_litres": 5000})
    for line in data["lines"] if shared == "operators" else ():
        line["operators"] = "Crew"
    batches = Batch("B1", "T", "S", 800, 0, 0), Batch("B2", "T" if shared == "tank" else "U", "S", 300, 8, 8)
    plan = Plan(batches, (Run("L1", "A", 800, 0, 8, "B1"), Run("L2", "B", 300, 8, 11, "B2")))
    found = simulate(Instance(data), plan, slower=0.2, stop_hours=0, replays=1)
    assert found.periods[0].bad_case_short == pytest.approx(140 if shared else 0)  # 2 h left, at 80 an hour


def test_slower_lines_lose_what_the_arithmetic_says():
    found = simulate(
        PLANT, PLAN, slower=0.2, stop_hours=0, replays=1
    )  # 11.25 h of bottling and 2 of changeovers
    assert found.periods[0][:4] == ("W1", 0, pytest.approx(1 - 100 / 900), pytest.approx(100))
    slacks = [(each.run.product, round(each.hours, 3), each.chance_short) for each in found.slacks]
    assert slacks == [("C", 1, 1), ("B", 5, 0), ("A", 9, 0)]


def test_a_few_units_that_miss_their_batch_do_not_hold_up_the_week():
    found = simulate(F1, good_plan("F1"), slower=0.005, stop_hours=0, replays=1)
    assert found.periods[0].chance_met == 1
    assert min(each.mean_met for each in found.periods) > 0.985


def test_stoppages_are_as_frequent_as_asked_and_repeat_with_the_seed():
    asked = {"slower": 0, "stops_every": 11, "stop_hours": 1000, "replays": 400}
    found = simulate(PLANT, PLAN, **asked)
    assert found.periods[0].chance_met == pytest.approx(0.368, abs=0.06)  # no stop in 11 h: 1 / e
    assert found == simulate(PLANT, PLAN, **asked) != simulate(PLANT, PLAN, **asked, seed=2)
    with pytest.raises(InputError, match="slower must be a number from 0 to"):
        simulate(PLANT, PLAN, slower=5)
