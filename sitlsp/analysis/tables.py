"""A plan as tables for people."""

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.figures import components_in_use
from sitlsp.model.costs import Cost, floor_parts
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.stock import stock_ledger


def stock_table(instance: Instance, plan: Plan) -> pd.DataFrame:
    ledger = stock_ledger(instance, plan)
    labels = words.labels(instance)
    rows = [
        (
            labels[product],
            period.name,
            balance.demand,
            balance.made,
            balance.stock,
            balance.owed,
            balance.unmet,
        )
        for product in sorted(ledger, key=words.natural_key)
        for period, balance in zip(instance.periods, ledger[product], strict=True)
    ]
    table = pd.DataFrame(rows, columns=["Product", "Period", "Demand", "Made", "Stock", "Owed", "Unmet"])
    return table if "late_delivery" in components_in_use(instance) else table.drop(columns="Owed")


def costs_table(instance: Instance, cost: Cost) -> pd.DataFrame:
    paid = cost.to_dict()
    floor = floor_parts(instance).to_dict()
    rows = [
        (words.COMPONENT_NAMES.get(name, "Total"), paid[name], floor[name], paid[name] - floor[name])
        for name in (*components_in_use(instance), "total")
    ]
    money = f"Cost, {instance.currency}" if instance.currency else "Cost"
    return pd.DataFrame(rows, columns=["Component", money, words.MAKING_COSTS, words.OTHER_COSTS])
