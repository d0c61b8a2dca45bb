"""Stock and demand as they stand at some hour: what has left, what is owed, and what is still to come."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sitlsp.model.cells import Row
from sitlsp.model.demand import Count, Order
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan
from sitlsp.model.stock import made_by_count
from sitlsp.planner.period_end import tidy


class Position(NamedTuple):
    """A product at that hour. What is owed waits for the next count, so there may be stock beside it."""

    made: float
    stock: float
    owed: float
    lost: float
    due: float  # all that has fallen due
    missed: float  # the part of that which was not there in time


def past_counts(instance: Instance, product: str, hour: float) -> list[Count]:
    return [count for count in instance.counts[product] if count.hour <= hour + HOURS_TOLERANCE]


def positions(instance: Instance, plan: Plan, hour: float, made: Mapping[str, float]) -> dict[str, Position]:
    """What was made beyond the plan counts for the last hours, and what was not comes off the latest."""
    planned = dict.fromkeys(instance.products, 0.0)
    for run in plan.runs:
        planned[run.product] += run.units_by(hour)
    found = {}
    for name, by_count in made_by_count(instance, plan).items():
        product, counts = instance.products[name], past_counts(instance, name, hour)
        total = left = made.get(name, planned[name])
        level, lost, missed = product.opening_stock, 0.0, 0.0
        for count, expected in zip(counts, by_count, strict=False):
            units = left if count.hour >= hour - HOURS_TOLERANCE else min(left, expected)
            left -= units
            level += units - count.due
            missed += min(count.due, _amount(-level))
            if product.late_cost is None and level < 0:
                lost, level = lost - level, 0.0
        stock, due = max(0.0, level) + left, sum(count.due for count in counts)
        found[name] = Position(total, _amount(stock), _amount(-level), _amount(lost), due, missed)
    return found


def _amount(units: float) -> float:
    return tidy(units) if units > AMOUNT_TOLERANCE else 0.0


def forecast_gone(instance: Instance, period: int, hour: float) -> dict[str, float]:
    """What has left of that period's forecast: on trucks, or as orders that used it up."""
    return {
        name: sum(
            count.due - sum(order.units for order in count.orders if order.extra or order.is_overdue)
            for count in past_counts(instance, name, hour)
            if count.period == period
        )
        for name in instance.products
    }


def open_orders(instance: Instance, hour: float, held: Mapping[str, Position]) -> tuple[list[Row], list[Row]]:
    """Rows of `orders`, counted from that hour: the firm ones that are open, and the forecast owed."""
    units = {order: order.units for order in instance.orders}
    forecast = []
    for name, position in held.items():
        counts = past_counts(instance, name, hour)
        units |= {order: 0.0 for count in counts for order in count.orders}
        owed = list(_owed(counts, position.owed))
        units |= {order: part for order, _, part in owed if order}
        if parts := [(due, part) for order, due, part in owed if order is None]:
            due = min(0, tidy(parts[-1][0] - hour))
            forecast.append({"product": name, "due": due, "units": tidy(sum(part for _, part in parts))})
    rows = zip(instance.to_dict().get("orders", ()), instance.orders, strict=True)
    firm = [
        row | {"due": tidy(order.due - hour), "units": tidy(units[order])}
        for row, order in rows
        if units[order] or order.due > hour + HOURS_TOLERANCE
    ]
    return firm, forecast


def _owed(counts: list[Count], units: float) -> Iterator[tuple[Order | None, float, float]]:
    """Who waits for so many units, from when, and for how many. It is those who are served last."""
    for count in reversed(counts):
        rest = count.due - sum(order.units for order in count.orders)
        for order, whole in [(None, rest), *((order, order.units) for order in reversed(count.orders))]:
            if part := _amount(min(whole, units)):
                yield order, count.hour, part
                units -= part
