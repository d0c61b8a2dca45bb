"""What was understood of a plant's files, for a person to check before anything is planned."""

from typing import NamedTuple

from sitlsp.files.remarks import Conversion, Omission
from sitlsp.model.advice import all_warnings
from sitlsp.model.faults import Fault
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE
from sitlsp.model.schema import INSTANCE_TABLES


class Understood(NamedTuple):
    rows: dict[str, int]  # of each table that has any
    demand: dict[str, float]  # the total of each period
    orders: str  # a sentence on when they are due, if there are any
    conversions: list[Fault]
    omissions: list[Fault]
    doubts: list[Fault]


def _orders(instance: Instance) -> str:
    """Dates that were misread, or a wrong start, show as orders outside the plan."""
    overdue = sum(order.is_overdue for order in instance.orders)
    later = sum(order.due > instance.horizon + HOURS_TOLERANCE for order in instance.orders)
    inside = len(instance.orders) - overdue - later
    text = f"Orders: {inside:,} due in this plan, {overdue:,} overdue, {later:,} left for a later plan."
    return text if instance.orders else ""


def understood(instance: Instance) -> Understood:
    data = instance.to_dict()
    warnings = all_warnings(instance)
    totals = map(sum, zip(*instance.demand.values(), strict=True))
    return Understood(
        {name: len(data[name]) for name in INSTANCE_TABLES if name in data},
        {period.name: total for period, total in zip(instance.periods, totals, strict=True)},
        _orders(instance),
        [warning for warning in warnings if isinstance(warning, Conversion)],
        [warning for warning in warnings if isinstance(warning, Omission)],
        [warning for warning in warnings if not isinstance(warning, Conversion | Omission)],
    )
