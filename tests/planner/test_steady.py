import pytest

from sitlsp import InputError, Instance, bundled, changes, check, edit, solve
from sitlsp.scenarios.changes import Outage
from sitlsp.timetable.steadiness import daily_units, moved_units
from tests.planner.test_edits import PLAN, PLANT, B
from tests.plants import good_plan
from tests.scenarios.small_works import answered


def test_a_breakdown_in_the_first_week_mostly_leaves_the_later_ones_to_the_minute():
    plant, plan = bundled.load("demo-shifts"), good_plan("demo-shifts")
    run = next(run for run in plan.runs if run.start > 24)
    data = plant.to_dict()
    data["downtime"].append({"resource": run.line, "start": run.start, "end": run.start + 1})
    down, last_changes = Instance(data), []
    for seed in (1, 2, 3):
        result = solve(down, start=plan, steady=True, evaluations=20_000, seed=seed, workers=1, prove=False)
        found = changes(down, plan, result.plan, plant)
        assert result.unmet_units == 0 and found.steady_share > 0.95
        last_changes.append(max(change.work.start for change in found.listed))
    assert sorted(last_changes)[1] < 168


def test_a_what_if_keeps_a_pin_or_names_it():
    result = edit(PLANT, PLAN, B, pinned=True)
    side = answered(Outage("L1", 0, 2), plant=PLANT, plan=result.plan).side
    assert [(run.start, run.end) for run in side.result.plan.runs if run.pinned] == [(4, 7)]
    with pytest.raises(InputError, match="pinned B on L1 from hour 4 to 7: the line is down"):
        answered(Outage("L1", 5, 6), plant=PLANT, plan=result.plan)


def test_a_plan_is_steady_up_to_its_fence_and_free_after_it():
    plant = bundled.load("G1")
    poor = solve(plant, evaluations=3000, workers=1, prove=False).plan
    budget = {"start": poor, "steady": True, "evaluations": 150_000, "workers": 1, "prove": False}
    fenced = solve(plant, firm=168, **budget)
    before, after = (daily_units(plant, plan, 0, 168) for plan in (poor, fenced.plan))
    assert moved_units(before, after) < 0.1 * sum(before.values())
    before, after = (daily_units(plant, plan, 168) for plan in (poor, fenced.plan))
    assert moved_units(before, after) > 0.3 * sum(before.values())
    assert fenced.total < check(plant, poor).cost.total - 5000
