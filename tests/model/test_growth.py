"""Checking a plan takes work in step with its length. Work is counted in lines run, which no clock sways."""

import sys

import pytest

from sitlsp import Instance, Plan, check
from sitlsp.analysis.bottleneck import bottleneck
from sitlsp.model.plan import Batch, Run, RunsByTime, Wash
from sitlsp.model.preference import preference


def days_of_work(count):
    """Each day has a batch, a wash and two products, of which one is always late."""
    days = range(count)
    line = {"line": "L", "changeover_hours": 1, "wash_every_hours": 24, "wash_hours": 1, "crew": "C"}
    plant = {
        "periods": [{"period": f"D{day}", "hours": 24} for day in days],
        "syrups": [{"syrup": "S", "holding_cost": 1}],
        "products": [{"product": name, "syrup": "S", "litres_per_unit": 1, "late_cost": 1} for name in "AB"],
        "lines": [line],
        "tanks": [{"tank": "T", "max_litres": 200}],
        "crews": [{"crew": "C"}],
        "rates": [{"line": "L", "product": name, "units_per_hour": 100} for name in "AB"],
        "demand": [{"product": "A", "period": f"D{day}", "units": 101} for day in days],
        "downtime": [{"resource": "L", "start": 24 * day + 20, "end": 24 * day + 24} for day in days],
    }
    starts = [(day, name, 24 * day + hour) for day in days for name, hour in (("A", 2), ("B", 4))]
    return Instance(plant), Plan(
        tuple(Batch(f"B{day}", "T", "S", 200, 24 * day, 24 * day) for day in days),
        tuple(Run("L", name, 100, hour, hour + 1, f"B{day}") for day, name, hour in starts),
        tuple(Wash("L", 24 * day + 1, 24 * day + 2) for day in days),
    )


def lines_run(work, plant, plan):
    lines, usual = [], sys.gettrace()

    def count(*_):
        lines.append(1)
        return count

    sys.settrace(count)
    try:
        work(plant, plan)
    finally:
        sys.settrace(usual)
    return len(lines)


@pytest.mark.parametrize("work", [check, preference, lambda plant, plan: bottleneck(plant, plan, [])])
def test_ten_times_the_plan_is_ten_times_the_work(work):
    short, long = days_of_work(20), days_of_work(200)
    assert check(*long).valid
    assert lines_run(work, *long) < 10.5 * lines_run(work, *short)


def test_runs_that_overlap_are_all_found():
    runs = [Run("L", "A", 1, *hours, "B") for hours in ((1, 2), (0, 9), (5, 6), (7, 8), (3, 20))]
    assert RunsByTime(runs).between(4, 5) == [runs[1], runs[4]]
