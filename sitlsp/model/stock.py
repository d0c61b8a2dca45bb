"""Each product's stock, count by count."""

from bisect import bisect_left
from typing import NamedTuple

from sitlsp.model.demand import Count
from sitlsp.model.instance import Instance, Period
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan


class Counted(NamedTuple):
    """One product at one count, once its units have left."""

    at: Count
    made: float  # since the count before
    stock: float
    owed: float  # only where late delivery is allowed
    unmet: float  # lost at this count, or still owed at the last

    @property
    def under_safety(self) -> float:
        return max(0.0, self.at.safety_level - self.stock)

    @property
    def excess(self) -> float:
        return max(0.0, self.stock - self.at.excess_level)


def made_by_count(instance: Instance, plan: Plan) -> dict[str, list[float]]:
    """Units of each product bottled between each of its counts and the one before."""
    hours = {name: [count.hour for count in counts] for name, counts in instance.counts.items()}
    made = {name: [0.0] * len(own) for name, own in hours.items()}
    for run in plan.runs:
        ends, counted = hours[run.product], 0.0
        for index in range(
            max(0, bisect_left(ends, min(run.start, run.end) - HOURS_TOLERANCE) - 1), len(ends)
        ):
            so_far = run.units_by(ends[index])
            made[run.product][index] += so_far - counted
            counted = so_far
            if ends[index] >= run.end:
                break
    return made


def count_ledger(instance: Instance, plan: Plan) -> dict[str, list[Counted]]:
    ledger: dict[str, list[Counted]] = {}
    for name, made_by in made_by_count(instance, plan).items():
        product, counts, ledger[name] = instance.products[name], instance.counts[name], []
        may_be_late, position = product.late_cost is not None, product.opening_stock
        for count, made in zip(counts, made_by, strict=True):
            position += made - count.due
            stock = max(position, 0.0)
            short = -position if position < -AMOUNT_TOLERANCE else 0.0
            is_lost = not may_be_late or count is counts[-1]
            ledger[name].append(Counted(count, made, stock, short * may_be_late, short * is_lost))
            if is_lost:
                position = stock
    return ledger


def stored_by_period(instance: Instance, ledger: dict[str, list[Counted]]) -> dict[Period, float]:
    """All stock together, at each period's end."""
    stored = dict.fromkeys(instance.periods, 0.0)
    for counts in ledger.values():
        for each in counts:
            if each.at.hour == (period := instance.periods[each.at.period]).end:
                stored[period] += each.stock
    return stored
