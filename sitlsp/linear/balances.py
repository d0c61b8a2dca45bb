"""Stock, lateness and unmet demand, for any program that says what is made in each period.

Safety stock is taken as more demand in the first period, and dipping into it as a kind of lateness.
"""

from dataclasses import dataclass
from math import inf

from sitlsp.linear.program import Program, Terms, terms
from sitlsp.model.instance import Instance


@dataclass(frozen=True)
class StockBalance:
    """One product, by period."""

    due: list[float]  # what must be made, once the opening stock is used
    lost: list[int]
    ahead: list[int]  # at the period's end: made, and not yet due
    behind: list[list[int]]  # at the period's end: the dip into the safety stock, and the units owed
    stock: list[Terms]  # at the period's end


def add_balance(program: Program, instance: Instance, name: str, made: list[list[int]]) -> StockBalance:
    product, balance = instance.products[name], StockBalance([], [], [], [], [])
    spare, may_be_late = product.opening_stock - product.safety_stock, product.late_cost is not None
    before: Terms = []
    for t, units in enumerate(instance.demand[name]):
        due, spare = (units - spare if units - spare > 1e-6 else 0.0), max(0.0, spare - units)
        lost = program.variable(product.shortage_cost, high=0 if may_be_late else min(due, units))
        ahead, dip = program.variable(), program.variable(product.safety_cost, high=product.safety_stock)
        owed_cost = (product.late_cost or 0) + product.shortage_cost * (t == len(made) - 1)
        owed = program.variable(owed_cost, high=inf if may_be_late else 0)
        program.equal([*before, *terms([*made[t], lost, dip, owed]), (ahead, -1)], due)
        before = [(ahead, 1), (dip, -1), (owed, -1)]
        given = program.variable(low=spare + product.safety_stock, high=spare + product.safety_stock)
        balance.due.append(due)
        balance.lost.append(lost)
        balance.ahead.append(ahead)
        balance.behind.append([dip, owed])
        balance.stock.append([(given, 1), (ahead, 1), (dip, -1)])
        program.charge(balance.stock[t], product.holding_cost)
    return balance


def add_warehouse(program: Program, instance: Instance, balances: list[StockBalance]) -> None:
    if instance.warehouse_units < inf:
        for t in range(len(instance.periods)):
            stored = [summand for balance in balances for summand in balance.stock[t]]
            program.at_most(
                [*stored, (program.variable(instance.overflow_cost), -1)], instance.warehouse_units
            )
