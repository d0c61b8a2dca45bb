"""Switches on demand by the day, and a peak with overtime and operators. The trial's plan still meets all."""

from itertools import accumulate
from math import ceil, pi, sin
from random import Random

from sitlsp.generator.blueprint import Blueprint, Row
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.stock import count_ledger

_START, _SPRING_START = "2027-01-04T06:00", "2027-05-03T06:00"  # both on a Monday
_SAFETY_DAYS, _MOST_DAYS = 3, 28
_ORDERED_PERIODS, _ORDER_CHANCE = 3, 0.45
_CUSTOMERS = ("Supermarkets North", "Supermarkets South", "Wholesale", "Vending", "Hotels and bars")
_PEAK_HEIGHT = 0.7  # over the quiet periods
_PEAK_BEGINS, _PEAK_LASTS = 0.35, 0.6  # as shares of the horizon
_WAREHOUSE_DAYS = 10  # of mean demand
_SATURDAY_COSTS = {"line": 1500, "crew": 300}


def switch_on_peak(blueprint: Blueprint) -> None:
    """Saturdays on offer wherever there are shifts, and one crew of operators fewer than lines."""
    tables = blueprint.tables
    tables["start"] = _SPRING_START
    tables["crews"].append({"crew": "Operators", "at_once": max(1, len(tables["lines"]) - 1)})
    for line in tables["lines"]:
        line["operators"] = "Operators"
    tables["overtime"] = [
        row
        | {"days": "Sat", "cost": _SATURDAY_COSTS["line" if row["resource"] in blueprint.queues else "crew"]}
        for row in tables.get("shifts", ())
    ]


def on_a_rota(tables: Row) -> Instance:
    """The plant for the trial: all overtime is worked, and lines rest in turn to spare their operators."""
    lines = [row["line"] for row in tables["lines"]]
    turn = min(24, tables["periods"][0]["hours"] / len(lines))
    turns = range(ceil(sum(row["hours"] for row in tables["periods"]) / turn) if lines[1:] else 0)
    rests = [{"resource": lines[at % len(lines)], "start": at * turn, "end": (at + 1) * turn} for at in turns]
    return Instance(tables | {"demand": [], "downtime": [*tables.get("downtime", ()), *rests]}).at_most()


def with_peak(tables: Row) -> Row:
    """Level demand is moved into a peak, which a plan can only meet from stock that it has built ahead."""
    count = len(tables["periods"])
    phases = (((at + 0.5) / count - _PEAK_BEGINS) / _PEAK_LASTS for at in range(count))
    heights = [1 + _PEAK_HEIGHT * sin(pi * phase) * (0 < phase < 1) for phase in phases]
    scale = min(at / so_far for at, so_far in enumerate(accumulate(heights), 1))  # nothing is due sooner
    season = {row["period"]: scale * height for row, height in zip(tables["periods"], heights, strict=True)}
    demand = [row | {"units": round(row["units"] * season[row["period"]])} for row in tables["demand"]]
    daily = 24 * sum(row["units"] for row in demand) / sum(row["hours"] for row in tables["periods"])
    overflow_cost = round(5 * max(row["holding_cost"] for row in tables["products"]), 2)
    warehouse = {"warehouse_units": float(f"{daily * _WAREHOUSE_DAYS:.2g}"), "overflow_cost": overflow_cost}
    return tables | warehouse | {"demand": demand}


def by_the_day(dice: Random, tables: Row) -> Row:
    """Weekday trucks, days of cover, and firm orders for a part of the first periods' demand."""
    products = [
        {"safety_cost": round(10 * row["holding_cost"], 2)}
        | row
        | {
            "safety_days": _SAFETY_DAYS,
            "max_days": _MOST_DAYS,
            "excess_cost": round(3 * row["holding_cost"], 2),
        }
        for row in tables["products"]
    ]
    tables = (
        {"start": _START} | tables | {"products": products, "shipping": [{"days": "Mon-Fri", "at": "18:00"}]}
    )
    drawn = [
        (dice.choice(own).hour, product, units)
        for product, counts in Instance(tables).counts.items()
        for period in range(_ORDERED_PERIODS)
        if (own := [count for count in counts if count.period == period and count.due])
        and dice.random() < _ORDER_CHANCE
        and (units := float(f"{sum(count.due for count in own) * dice.uniform(0.1, 0.35):.2g}"))
    ]
    orders = [
        {
            "product": product,
            "due": due,
            "units": units,
            "order": f"SO-{number}",
            "customer": dice.choice(_CUSTOMERS),
        }
        for number, (due, product, units) in enumerate(sorted(drawn), 1001)
    ]
    return tables | {"orders": orders}


def with_stock_for(plan: Plan, tables: Row) -> Row:
    """The trial makes a period's demand by its end, so opening stock must see to whatever leaves sooner."""
    plant = Instance(tables | {"products": [row | {"late_cost": 1} for row in tables["products"]]})
    ledger, products = count_ledger(plant, plan), []
    for row in tables["products"]:
        name = row["product"]
        needed = row.get("opening_stock", 0) + max(each.owed + each.unmet for each in ledger[name])
        cover = plant.demand_of[name].cover(0, row.get("safety_days", 0))
        products.append(row | {"opening_stock": 10 * ceil((needed + cover) / 10)})
    return tables | {"products": products}
