"""How much is in each tank, and in stock, through time."""

from collections import defaultdict
from collections.abc import Collection

from sitlsp.model.fills import Fill
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan
from sitlsp.model.service import Output
from sitlsp.model.stock import count_ledger


def batch_levels(instance: Instance, fill: Fill) -> list[tuple[float, float]]:
    """The corners of a batch's level, as (hour, litres), from when it is ready until it is gone."""
    hours = sorted({fill.batch.ready, *(hour for run in fill.runs for hour in (run.start, run.end))})
    draws = list(zip(fill.runs, fill.run_litres, strict=True))

    def level(hour: float) -> float:
        drawn = sum(litres * run.units_by(hour) / run.units for run, litres in draws)
        return max(0.0, fill.batch.litres - drawn)

    corners = [(hour, level(hour)) for hour in hours]
    left = max(0.0, fill.left_litres)
    if fill.batch.dumped_litres > AMOUNT_TOLERANCE:
        corners.append((hours[-1], left))
    if fill.keeps_remainder:
        corners.append((instance.horizon, left))
    return corners


def stock_levels(instance: Instance, plan: Plan, products: Collection[str]) -> list[tuple[float, float]]:
    """The corners of some products' stock, as (hour, units). It rises in runs, and drops at counts."""
    ledger, output = count_ledger(instance, plan), Output(r for r in plan.runs if r.product in products)
    leaving: defaultdict[float, float] = defaultdict(float)
    for name in products:
        stock = instance.products[name].opening_stock
        for each in ledger[name]:
            leaving[each.at.hour] += stock + each.made - each.stock
            stock = each.stock
    corners, kept = [], sum(instance.products[name].opening_stock for name in products)
    for hour in sorted({*output.hours, *leaving}):
        corners.append((hour, max(0.0, kept + output.by(hour))))
        if leaving[hour]:
            kept -= leaving[hour]
            corners.append((hour, max(0.0, kept + output.by(hour))))
    return corners
