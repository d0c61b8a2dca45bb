"""A product in the relaxation: its stock, and which line and period serve each period's demand.

Safety stock is taken as more demand in the first period, and dipping into it as a kind of lateness.
"""

from collections import defaultdict
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from sitlsp.exact.program import Program, Terms, terms
from sitlsp.exact.relaxation.lines import LineModel
from sitlsp.model.instance import Instance, Product

Maker = tuple[LineModel, int]  # a line and the product's node in it


class Share(NamedTuple):
    """The units of an order that one line makes in one period."""

    maker: int
    period: int
    units: int


@dataclass(frozen=True)
class Order:
    """One period's demand for a product, less what opening stock covers."""

    period: int
    units: float
    shares: list[Share]


@dataclass(frozen=True)
class ProductModel:
    product: Product
    makers: list[Maker]
    orders: list[Order]
    stock: list[Terms]  # at each period's end


def add_product(
    program: Program, instance: Instance, product: Product, makers: list[Maker], reach: int
) -> ProductModel:
    """Only what is made within `reach` periods of its order is traced to it, so the size grows linearly."""
    due, left = _net_demand(instance, product)
    may_lag = product.late_cost is not None or product.safety_stock > 0
    last = len(due) - 1
    orders = []
    for t, units in enumerate(due):
        if units:
            periods = range(max(0, t - reach), min(last, t + may_lag * _lag(reach)) + 1)
            orders.append(Order(t, units, _add_shares(program, makers, periods, units)))
    made = [[line.units[t][node] for line, node in makers] for t in range(len(due))]
    lost = [
        program.variable(product.shortage_cost, high=units * (product.late_cost is None)) for units in due
    ]
    stock, behind = _add_stock(program, product, made, lost, due, left)
    model = ProductModel(product, makers, orders, stock)
    _trace_orders(program, model, lost, behind if may_lag else None, reach)
    return model


def _lag(reach: int) -> int:
    return (reach + 1) // 2


def _net_demand(instance: Instance, product: Product) -> tuple[list[float], list[float]]:
    """What must be made for each period, and the opening stock above the safety stock at its end."""
    due, left, position = [], [], product.opening_stock - product.safety_stock
    for units in instance.demand[product.name]:
        due.append(units - position if units - position > 1e-6 else 0.0)
        position = max(0.0, position - units)
        left.append(position)
    return due, left


def _add_shares(program: Program, makers: list[Maker], periods: range, units: float) -> list[Share]:
    shares = []
    for maker, (line, node) in enumerate(makers):
        for t in periods:
            shares.append(Share(maker, t, program.variable()))
            program.at_most([(shares[-1].units, 1), (line.steps[t].visits[node], -units)], 0)
    return shares


def _add_stock(
    program: Program,
    product: Product,
    made: list[list[int]],
    lost: list[int],
    due: list[float],
    left: list[float],
) -> tuple[list[Terms], list[list[int]]]:
    """Returns the stock at each period's end, and the units by which making is then behind the orders."""
    stock, behind = [], []
    before: Terms = []
    for t, units in enumerate(due):
        ahead, dip = program.variable(), program.variable(product.safety_cost, high=product.safety_stock)
        owed_cost = (product.late_cost or 0) + product.shortage_cost * (t == len(due) - 1)
        owed = program.variable(owed_cost, high=0 if product.late_cost is None else inf)
        program.equal([*before, *terms([*made[t], lost[t], dip, owed]), (ahead, -1)], units)
        before = [(ahead, 1), (dip, -1), (owed, -1)]
        given = left[t] + product.safety_stock
        stock.append([(program.variable(low=given, high=given), 1.0), (ahead, 1), (dip, -1)])
        program.charge(stock[-1], product.holding_cost)
        behind.append([dip, owed])
    return stock, behind


def _trace_orders(
    program: Program, model: ProductModel, lost: list[int], behind: list[list[int]] | None, reach: int
) -> None:
    """Each order is made within reach, long before, long after or never, or it is lost."""
    periods = range(len(lost))
    from_long_before, for_long_after = {}, {}
    traced, falling_behind = defaultdict(list), defaultdict(list)
    for order in model.orders:
        sources = [lost[order.period]]
        for share in order.shares:
            sources.append(share.units)
            traced[share.maker, share.period].append(share.units)
            if share.period > order.period:
                falling_behind[order.period].append((share.units, 1.0))
                falling_behind[share.period].append((share.units, -1.0))
        if order.period > reach:
            sources.append(program.variable())
            from_long_before[order.period - reach - 1] = sources[-1]
        if behind:
            sources.append(program.variable())
            for_long_after[order.period + _lag(reach) + 1] = sources[-1]
            falling_behind[order.period].append((sources[-1], 1.0))
        program.equal(terms(sources), order.units)
    spare = [[program.variable() for _ in model.makers] for _ in periods]
    for t in periods:
        for maker, (line, node) in enumerate(model.makers):
            program.equal([(line.units[t][node], -1), *terms([*traced[maker, t], spare[t][maker]])], 0)
    untraced = [terms(variables) for variables in spare]
    if behind:
        catching_up = {t: program.variable() for t in periods[_lag(reach) + 1 :]}
        _add_pool(
            program, [terms([for_long_after[t]] if t in for_long_after else []) for t in periods], catching_up
        )
        for t, units in catching_up.items():
            untraced[t].append((units, -1))
            program.at_least(untraced[t], 0)
            falling_behind[t].append((units, -1.0))
        for t in periods:
            program.equal([*terms(behind[t - 1] if t else []), *falling_behind[t], *terms(behind[t], -1)], 0)
    _add_pool(program, untraced, from_long_before)


def _add_pool(program: Program, put_in: list[Terms], taken_out: dict[int, int]) -> None:
    """By no period has more been taken out than was put in."""
    level: Terms = []
    for t, summands in enumerate(put_in):
        level += summands
        if t in taken_out:
            rest = program.variable()
            program.equal([*level, (taken_out[t], -1), (rest, -1)], 0)
            level = [(rest, 1)]
