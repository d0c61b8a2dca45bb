"""The plant as the relaxation takes it: with all overtime on offer, and periods cut where units leave."""

import copy
from bisect import bisect_left, insort
from collections import defaultdict
from itertools import pairwise

from sitlsp.linear.balances import ends_period
from sitlsp.model.instance import Instance, Period
from sitlsp.model.openings import least_holding_cost

_FEW_COUNTS = 24  # up to here, a period is cut at every one
_NEARLY_A_DAY_HOURS = 20
_MOST_PARTS = 110
_MOST_LOTS = 6_000  # rates times parts


def cut_at_counts(instance: Instance) -> Instance:
    """A copy whose `periods` are parts of the plant's. Its `counts` stay as they are, and price the stock."""
    cuts = _busiest_hours(instance)
    plant = copy.copy(instance.at_most())
    plant.periods = tuple(
        Period(period.name, start, end)
        for period in instance.periods
        for start, end in pairwise(
            [period.start, *cuts[bisect_left(cuts, period.start) : bisect_left(cuts, period.end)], period.end]
        )
    )
    return plant


def _busiest_hours(instance: Instance) -> list[float]:
    """The counts inside periods at which most falls due, so far apart that the program stays small."""
    ends = {period.end for period in instance.periods}
    due: dict[float, float] = defaultdict(float)
    for counts in instance.counts.values():
        for count in counts:
            if count.hour not in ends:
                due[count.hour] += count.due
    most = min(_MOST_PARTS, _MOST_LOTS / max(1, len(instance.rates)))
    apart = max(instance.horizon / most, min(_NEARLY_A_DAY_HOURS, instance.horizon / _FEW_COUNTS))
    if len(due) <= min(_FEW_COUNTS, most):
        return sorted(due)
    hours: list[float] = []
    for hour in sorted(due, key=lambda hour: (-due[hour], hour)):
        at = bisect_left(hours, hour)
        if all(abs(hour - other) >= apart for other in hours[max(0, at - 1) : at + 1]):
            insort(hours, hour)
    return hours


def syrup_holding_cost(plant: Instance, syrup: str, t: int) -> float:
    """Of a litre that is kept over a part's end."""
    return least_holding_cost(plant, syrup, plant.periods[t].end) if ends_period(plant, t) else 0.0
