"""How far one plan strays from another: the units that leave their line or their day."""

from collections import defaultdict
from math import floor, inf, isfinite

from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

DailyUnits = dict[tuple[str, str, int], float]  # by line, product and day


def first_day_end(instance: Instance, hour: float = 0) -> float:
    """The first midnight after that hour. With no wall clock, hour 0 is a midnight."""
    clock = instance.start.hour + instance.start.minute / 60 if instance.start else 0.0
    return 24 * (floor((hour + clock) / 24) + 1) - clock


def daily_units(instance: Instance, plan: Plan, from_hour: float = 0, to_hour: float = inf) -> DailyUnits:
    """What is made between two hours, inside the horizon. Day 0 is the one in which the first lies."""
    first_end = first_day_end(instance, from_hour)
    units: DailyUnits = defaultdict(float)
    for run in plan.runs:
        if not isfinite(run.start + run.end + run.units):
            continue
        hour = max(run.start, from_hour)
        day = floor((hour - first_end) / 24) + 1
        while hour < min(run.end, instance.horizon, to_hour):
            until = min(first_end + 24 * day, run.end, instance.horizon, to_hour)
            units[run.line, run.product, day] += run.units * (until - hour) / (run.end - run.start)
            hour = until
            day += 1
    return dict(units)


def moved_units(before: DailyUnits, after: DailyUnits) -> float:
    return sum(max(0.0, units - after.get(key, 0.0)) for key, units in before.items())
