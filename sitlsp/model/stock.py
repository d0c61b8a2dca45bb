"""Each product's stock, period by period."""

from bisect import bisect_left
from dataclasses import dataclass

from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan


@dataclass(frozen=True)
class Balance:
    """One product in one period. `stock` and `owed` are as at the period's end."""

    made: float
    demand: float
    stock: float
    owed: float  # only where late delivery is allowed
    unmet: float  # lost in this period, or still owed at the end of the horizon


def units_made(instance: Instance, plan: Plan) -> dict[str, list[float]]:
    """Units of each product bottled in each period."""
    ends = [period.end for period in instance.periods]
    made = {product: [0.0] * len(ends) for product in instance.products}
    for run in plan.runs:
        counted = 0.0
        for index in range(max(0, bisect_left(ends, min(run.start, run.end)) - 1), len(ends)):
            so_far = run.units_by(ends[index])
            made[run.product][index] += so_far - counted
            counted = so_far
            if ends[index] >= run.end:
                break
    return made


def stock_ledger(instance: Instance, plan: Plan) -> dict[str, list[Balance]]:
    ledger: dict[str, list[Balance]] = {}
    for name, made_by_period in units_made(instance, plan).items():
        product, ledger[name] = instance.products[name], []
        may_be_late, position = product.late_cost is not None, product.opening_stock
        for period, made, due in zip(instance.periods, made_by_period, instance.demand[name], strict=True):
            position += made - due
            stock = max(position, 0.0)
            short = -position if position < -AMOUNT_TOLERANCE else 0.0
            is_lost = not may_be_late or period is instance.periods[-1]
            ledger[name].append(Balance(made, due, stock, short * may_be_late, short * is_lost))
            if is_lost:
                position = stock
    return ledger
