from sitlsp import Instance, bundled, changes, solve


def test_a_breakdown_in_the_first_week_leaves_the_later_ones_to_the_minute():
    plant, plan = bundled.load("demo-shifts"), bundled.demo_result("demo-shifts").plan
    run = next(run for run in plan.runs if run.start > 24)
    data = plant.to_dict()
    data["downtime"].append({"resource": run.line, "start": run.start, "end": run.start + 1})
    result = solve(Instance(data), start=plan, steady=True, evaluations=20_000, workers=1, prove=False)
    found = changes(Instance(data), plan, result.plan, plant)
    assert result.unmet_units == 0 and found.steady_share > 0.95
    assert 0 < max(change.work.start for change in found.listed) < 168
