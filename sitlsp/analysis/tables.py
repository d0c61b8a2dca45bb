"""A plan as tables for people."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.figures import hours_by_resource
from sitlsp.analysis.shortages import Shortage
from sitlsp.model.costs import Cost, components_in_use, floor_parts
from sitlsp.model.dispatch import call_ins
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan
from sitlsp.model.service import Claim, whole_orders

NO_CUSTOMER = "No customer named"
_HOUR_USES = {"Working": "working", "Changing over": "changing", "Being washed": "washing"}
_HOUR_USES |= {"Syrup waiting": "waiting", "Idle": "idle", "Down": "down", "Closed": "closed"}


def costs_table(instance: Instance, cost: Cost) -> pd.DataFrame:
    paid = cost.to_dict()
    floor = floor_parts(instance).to_dict()
    rows = [
        (words.COMPONENT_NAMES.get(name, "Total"), paid[name], floor[name], paid[name] - floor[name])
        for name in (*components_in_use(instance), "total")
    ]
    return pd.DataFrame(rows, columns=["Component", _cost(instance), words.MAKING_COSTS, words.OTHER_COSTS])


def hours_table(instance: Instance, plan: Plan) -> pd.DataFrame:
    """Over the whole horizon."""
    hours = hours_by_resource(instance, plan)
    rows = [
        {"Hours of": name}
        | {
            use: spent if (spent := vars(hours[name])[part]) >= 0.05 else None
            for use, part in _HOUR_USES.items()
        }
        for group in (instance.lines, instance.tanks, instance.crews)
        for name in words.in_order(group.keys() & hours.keys())
    ]
    return _in_use(rows)


def call_in_table(instance: Instance, plan: Plan) -> pd.DataFrame:
    """A row for each time at which overtime is worked."""
    by_time = defaultdict(list)
    for offer in call_ins(instance, plan):
        by_time[offer.shift.start, offer.shift.end].append(offer)
    rows = [
        {
            "Day": words.day(instance, start),
            "Shift": f"{words.time_of_day(instance, start)} to {words.time_of_day(instance, end)}",
            "Call in": ", ".join(offer.shift.resource for offer in offers),
            _cost(instance): sum(offer.cost for offer in offers),
        }
        for (start, end), offers in by_time.items()
    ]
    return _in_use(rows)


def order_table(instance: Instance, found: Sequence[Claim], time: Callable[[float], object]) -> pd.DataFrame:
    """By customer, and then by due time. `time` says how an hour is shown."""
    labels = words.labels(instance)
    orders = [(claim.order, claim) for claim in found if claim.order]
    orders.sort(key=lambda pair: words.natural_key(pair[0].customer or ""))
    rows = [
        {
            "Customer": order.customer,
            "Order": order.order,
            "Product": labels[claim.product],
            words.unit_name(instance).capitalize(): words.whole(claim.units),
            "Due": time(claim.due),
            "In stock from": None if claim.covered is None else time(claim.covered),
            "Status": claim.status,
            "Late": words.whole(claim.late) or None,
            "Leaves": time(claim.leaves) if claim.late and claim.leaves is not None else None,
            "Short": words.whole(claim.unmet) or None,
        }
        for order, claim in orders
    ]
    return _in_use(rows)


def customer_table(instance: Instance, found: Sequence[Claim]) -> pd.DataFrame:
    """The one that misses most comes first."""
    orders = defaultdict(list)
    for own in whole_orders(found):
        orders[customer_of(own[0])].append(own)
    rows = [
        {
            "Customer": customer,
            "Orders": len(own),
            "Met when due": sum(not any(claim.missed for claim in order) for order in own),
            words.unit_name(instance).capitalize(): words.whole(sum(claim.units for claim in lines)),
            "Late": words.whole(sum(claim.late for claim in lines)) or None,
            "Short": words.whole(sum(claim.unmet for claim in lines)) or None,
        }
        for customer, own in sorted(orders.items(), key=lambda item: words.natural_key(item[0]))
        for lines in [[claim for order in own for claim in order]]
    ]
    return _in_use(sorted(rows, key=lambda row: (row["Short"] or 0, row["Late"] or 0), reverse=True))


def customer_of(claim: Claim) -> str:
    return (claim.order and claim.order.customer) or NO_CUSTOMER


def later_orders(instance: Instance) -> str:
    """A sentence on those that the list leaves out, if there are any."""
    later = sum(order.due > instance.horizon + HOURS_TOLERANCE for order in instance.orders)
    return f"Due after the horizon, and left to a later plan: {words.counted(later, 'row')}." * bool(later)


def shortage_table(instance: Instance, found: Sequence[Claim], short: Sequence[Shortage]) -> pd.DataFrame:
    """All that is short or late, by the day on which it is due and its product."""
    labels, missed, causes = words.labels(instance), defaultdict(list), defaultdict(list)
    for claim in found:
        if claim.missed:
            missed[words.due_when(instance, claim.due), claim.product].append(claim)
    for shortage in short:
        for product in shortage.units:
            causes[product].append(shortage.cause.value)
    rows = [
        {
            "Due": day,
            "Product": labels[product],
            "Short": (unmet := words.whole(sum(claim.unmet for claim in own))) or None,
            "Late": words.whole(sum(claim.late for claim in own)) or None,
            "Of that, firm orders": words.whole(sum(claim.missed for claim in own if claim.order)) or None,
            "Cause": "; ".join(dict.fromkeys(causes[product])) if unmet else None,
        }
        for (day, product), own in missed.items()
    ]
    return _in_use(rows)


def _cost(instance: Instance) -> str:
    return f"Cost, {instance.currency}" if instance.currency else "Cost"


def _in_use(rows: Sequence[dict]) -> pd.DataFrame:
    """Without the columns that are empty in every row."""
    return pd.DataFrame(rows).dropna(axis="columns", how="all")
