"""A product in the relaxation: which line and period serve each period's demand."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from sitlsp.bound.relaxation.lines import LineModel
from sitlsp.linear.balances import StockBalance, add_balance
from sitlsp.linear.program import Program, Terms, terms
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance, Product
from sitlsp.model.plan import AMOUNT_TOLERANCE

_LEAST_REST = 0.01  # of a step; rounding up from less would give the solver extreme coefficients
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
    made: list[list[int]]  # units, by period and line
    orders: list[Order]
    balance: StockBalance


def add_product(program: Program, instance: Instance, product: Product, makers: list[Maker]) -> ProductModel:
    periods = range(len(instance.periods))
    made = [[line.units[t][node] for line, node in makers] for t in periods]
    balance = add_balance(program, instance, product.name, made)
    if _makes_whole_steps(instance, product):
        _round_up_to_steps(program, balance, made, product.step_units)
    return ProductModel(product, makers, made, [], balance)


def trace_orders(program: Program, model: ProductModel, reach: int) -> ProductModel:
    """Only what is made within `reach` periods of its order is traced to it, so the size grows linearly."""
    makers, balance, periods = model.makers, model.balance, range(len(model.made))
    lag = (reach + 1) // 2 if any(program.highs[units] for own in balance.behind for units in own) else 0
    orders = [
        Order(t, units, _add_shares(program, makers, periods[max(0, t - reach) : t + lag + 1], units))
        for t, units in enumerate(balance.due)
        if units
    ]
    model = replace(model, orders=orders)
    long_before = {order.period - reach - 1: program.variable() for order in orders if order.period > reach}
    long_after = {order.period: program.variable() for order in orders if lag}  # or never
    lost = [_lost_of_order(program, *pair) for pair in zip(balance.lost, balance.due, strict=True)]
    for order in orders:
        far = (long_before.get(order.period - reach - 1), long_after.get(order.period))
        sources = [lost[order.period], *(share.units for share in order.shares)]
        program.equal(terms(sources + [units for units in far if units is not None]), order.units)
    untraced = _add_untraced(program, model)
    if lag:
        catching_up = _add_lateness(program, model, lost, long_after, lag)
        for t, units in catching_up.items():
            untraced[t].append((units, -1))
            program.at_least(untraced[t], 0)
    _add_pool(program, untraced, long_before)
    return model


def _lost_of_order(program: Program, lost: int, due: float) -> int:
    """Where the safety level falls, more can be lost than is due. The rest writes off an earlier dip."""
    if program.highs[lost] <= due:
        return lost
    part = program.variable(high=due)
    program.at_most([(part, 1), (lost, -1)], 0)
    return part


def _makes_whole_steps(instance: Instance, product: Product) -> bool:
    """A campaign that is under way at hour 0 may have only part of a step left to make."""
    under_way = (line.campaign_units for line in instance.lines.values() if line.last_product == product.name)
    return product.step_units > 0 and not any(units % product.step_units for units in under_way)


def _round_up_to_steps(program: Program, balance: StockBalance, made: list[list[int]], step: float) -> None:
    """Either the last step is made in full, or what is due of it goes short: a mixed-integer rounding."""
    full, rest = divmod(sum(balance.due), step)
    if rest > max(_LEAST_REST * step, 10 * AMOUNT_TOLERANCE):
        short = terms([*balance.lost, *balance.behind[-1]], step / rest)
        program.at_least(
            [*terms(units for in_period in made for units in in_period), *short], (full + 1) * step
        )


def _add_shares(program: Program, makers: list[Maker], periods: range, units: float) -> list[Share]:
    shares = []
    for maker, (line, node) in enumerate(makers):
        for t in periods:
            shares.append(Share(maker, t, program.variable()))
            program.at_most([(shares[-1].units, 1), (line.steps[t].visits[node], -units)], 0)
    return shares


def _add_untraced(program: Program, model: ProductModel) -> list[Terms]:
    """By period, what is made for no order within reach."""
    shares = (share for order in model.orders for share in order.shares)
    traced = grouped(((share.maker, share.period), share.units) for share in shares)
    untraced = []
    for t in range(len(model.balance.due)):
        spare = [program.variable() for _ in model.makers]
        for maker, (line, node) in enumerate(model.makers):
            program.equal([(line.units[t][node], -1), *terms([*traced[maker, t], spare[maker]])], 0)
        untraced.append(terms(spare))
    return untraced


def _add_lateness(
    program: Program, model: ProductModel, lost: list[int], long_after: dict[int, int], lag: int
) -> dict[int, int]:
    """Counts what is made after its order as behind. Returns, by period, what is made long after."""
    behind = model.balance.behind
    periods = range(len(behind))
    catching_up = {t: program.variable() for t in periods[lag + 1 :]}
    overdue = [terms([long_after[t]] if t in long_after else []) for t in periods]
    _add_pool(program, overdue, {t - lag - 1: units for t, units in catching_up.items()})
    growth = [overdue[t] + terms([catching_up[t]] if t in catching_up else [], -1) for t in periods]
    for order in model.orders:
        for share in order.shares:
            if share.period > order.period:
                growth[order.period].append((share.units, 1))
                growth[share.period].append((share.units, -1))
    for t in periods:
        if lost[t] != model.balance.lost[t]:
            growth[t] += [(lost[t], 1), (model.balance.lost[t], -1)]
        program.equal([*terms(behind[t - 1] if t else []), *growth[t], *terms(behind[t], -1)], 0)
    return catching_up


def _add_pool(program: Program, put_in: list[Terms], taken_out: dict[int, int]) -> None:
    """By no period has more been taken out than was put in."""
    level: Terms = []
    for t, summands in enumerate(put_in):
        level += summands
        if t in taken_out:
            level = [(program.total([*level, (taken_out[t], -1)]), 1)]
