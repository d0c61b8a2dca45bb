"""A plan as tables for people."""

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.figures import components_in_use
from sitlsp.model.costs import Cost, floor_parts
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.stock import stock_ledger


def runs_table(instance: Instance, plan: Plan) -> pd.DataFrame:
    tank_of = {batch.batch: batch.tank for batch in plan.batches}
    rows = [
        (
            *(run.line, run.product, run.units),
            *(words.moment(instance, run.start), words.moment(instance, run.end), run.end - run.start),
            *(run.batch, tank_of[run.batch]),
        )
        for run in sorted(plan.runs, key=lambda run: (words.natural_key(run.line), run.start))
    ]
    return pd.DataFrame(rows, columns=["Line", "Product", "Units", "Start", "End", "Hours", "Batch", "Tank"])


def batches_table(instance: Instance, plan: Plan) -> pd.DataFrame:
    fills = fills_by_tank(instance, plan)
    rows = [
        (
            *(tank, fill.batch.batch, fill.batch.syrup, fill.batch.litres),
            "In the tank at the start" if fill.is_opening else words.moment(instance, fill.batch.start),
            words.moment(instance, fill.batch.ready),
            words.moment(instance, fill.last_draw) if fill.runs else "Not used",
            ", ".join(sorted({run.line for run in fill.runs}, key=words.natural_key)),
            fill.batch.dumped_litres,
        )
        for tank in sorted(fills, key=words.natural_key)
        for fill in fills[tank]
    ]
    columns = ["Tank", "Batch", "Syrup", "Litres", "Start", "Ready", "Last draw", "Feeds", "Dumped litres"]
    table = pd.DataFrame(rows, columns=columns)
    return table if table["Dumped litres"].any() else table.drop(columns="Dumped litres")


def stock_table(instance: Instance, plan: Plan) -> pd.DataFrame:
    ledger = stock_ledger(instance, plan)
    rows = [
        (product, period.name, balance.demand, balance.made, balance.stock, balance.owed, balance.unmet)
        for product in sorted(ledger, key=words.natural_key)
        for period, balance in zip(instance.periods, ledger[product], strict=True)
    ]
    table = pd.DataFrame(rows, columns=["Product", "Period", "Demand", "Made", "Stock", "Owed", "Unmet"])
    return table if "late_delivery" in components_in_use(instance) else table.drop(columns="Owed")


def costs_table(instance: Instance, cost: Cost) -> pd.DataFrame:
    paid, floor = cost.to_dict(), floor_parts(instance).to_dict()
    rows = [
        (words.COMPONENT_NAMES.get(name, "Total"), paid[name], floor[name], paid[name] - floor[name])
        for name in (*components_in_use(instance), "total")
    ]
    return pd.DataFrame(rows, columns=["Component", "Cost", "Floor", "Avoidable"])
