"""Stock, lateness and unmet demand, for any program that says what is made in each period.

The safety level is taken as more demand, and dipping under it as a kind of lateness. A count at a period's
end is priced in full. One inside a period gets the least that the stock at the two ends leaves it to cost.
"""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import ceil, inf
from operator import attrgetter

from sitlsp.linear.program import Program, Terms, terms
from sitlsp.model.demand import Count
from sitlsp.model.instance import Instance, Product

_MOST_MERGED = 3  # groups of counts inside a period, so that thousands of orders add no variables


@dataclass(frozen=True)
class StockBalance:
    """One product, by period."""

    due: list[float]  # what must be made, once the opening stock is used
    lost: list[int]  # more than `due` only where the safety level falls
    ahead: list[int]  # at the period's end: made, and not yet due
    behind: list[list[int]]  # at the period's end: due and not made. The units owed come last
    stock: list[Terms]  # at the period's end


def ends_period(instance: Instance, t: int) -> bool:
    """The bound may cut a period into parts, which keep its name. Only the last one ends it."""
    return t + 1 == len(instance.periods) or instance.periods[t].name != instance.periods[t + 1].name


def add_balance(program: Program, instance: Instance, name: str, made: list[list[int]]) -> StockBalance:
    product, balance = instance.products[name], StockBalance([], [], [], [], [])
    counts, may_be_late = instance.counts[name], product.late_cost is not None
    edges = [bisect_right(counts, period.end, key=attrgetter("hour")) for period in instance.periods]
    given, all_due = product.opening_stock, 0.0  # `given` is the stock if just what is due is made
    before: Terms = []
    for t, (first, last) in enumerate(pairwise([0, *edges])):
        own = counts[first:last]
        closing = own[-1] if own and own[-1].hour == instance.periods[t].end else None
        if inner := own[:-1] if closing else own:
            opening = balance.stock[-1] if t else [(program.variable(low=given, high=given), 1.0)]
            _price_inner_counts(program, product, inner, opening)
        units, level = sum(count.due for count in own), own[-1].safety_level if own else 0.0
        due = units + level - given if units + level - given > 1e-6 else 0.0
        given, all_due = given + due - units, all_due + due
        lost = program.variable(
            product.shortage_cost, high=0 if may_be_late else _most_lost(all_due, due, units)
        )
        ahead, dip = program.variable(), program.variable(high=level)
        dips = [dip]
        if all_due and given - level > 1e-6:  # the level has fallen, or nothing is counted
            dips.append(program.variable(high=given - level))
        owed = program.variable(high=inf if may_be_late else 0)
        program.equal([*before, *terms([*made[t], lost, *dips, owed]), (ahead, -1)], due)
        before = [(ahead, 1), *terms([*dips, owed], -1)]
        balance.due.append(due)
        balance.lost.append(lost)
        balance.ahead.append(ahead)
        balance.behind.append([*dips, owed])
        balance.stock.append([(program.variable(low=given, high=given), 1), (ahead, 1), *terms(dips, -1)])
        _price_shortfall(program, product, balance, own, closing is not None)
        if closing:
            _price_stock(program, product, closing, balance.stock[-1])
    program.charge([(dip, instance.making_cost(name)), (owed, product.shortage_cost)])
    return balance


def _most_lost(all_due: float, due: float, units: float) -> float:
    """At most the `units` that leave, and none that the opening stock covers. Rounding adds none to `due`."""
    return due if abs(units - due) < 1e-6 else min(all_due, units)


def _price_shortfall(
    program: Program, product: Product, balance: StockBalance, counts: list[Count], is_counted: bool
) -> None:
    """What lacks at the end of the latest period already lacked at the last of its `counts`."""
    behind = balance.behind[-1]
    if counts:
        dip_cost = product.safety_cost if is_counted else max(0.0, product.safety_cost - product.holding_cost)
        program.charge([(behind[0], dip_cost), (behind[-1], product.late_cost or 0)], counts[-1].weight)
    else:
        earlier = balance.behind[-2] if len(balance.behind) > 1 else []
        program.at_most([*terms(behind), *terms(earlier, -1)], 0)


def _price_stock(program: Program, product: Product, count: Count, stock: Terms) -> None:
    program.charge(stock, count.weight * product.holding_cost)
    if count.excess_level < inf:
        excess = program.variable(count.weight * product.excess_cost)
        program.at_most([*stock, (excess, -1)], count.excess_level)


def _price_inner_counts(program: Program, product: Product, counts: list[Count], opening: Terms) -> None:
    """A safety level is either held or lacked. And what is left of the `opening` stock above it is held.

    That cost is convex in what has left by a count, so counts that are merged at their mean cost no more.
    """
    level_cost = min(product.holding_cost, product.safety_cost)
    program.constant += level_cost * sum(count.weight * count.safety_level for count in counts)
    gone = accumulate(count.due for count in counts)
    marks = [(count.weight, units + count.safety_level) for count, units in zip(counts, gone, strict=True)]
    size = ceil(len(marks) / _MOST_MERGED)
    for first in range(0, len(marks), size) if product.holding_cost else ():
        merged = marks[first : first + size]
        weight = sum(weight for weight, _ in merged)
        held = program.variable(weight * product.holding_cost)
        program.at_most([*opening, (held, -1)], sum(share * units for share, units in merged) / weight)


def add_warehouse(program: Program, instance: Instance, balances: list[StockBalance]) -> None:
    for t in range(len(instance.periods)) if instance.warehouse_units < inf else ():
        if ends_period(instance, t):
            stored = [summand for balance in balances for summand in balance.stock[t]]
            program.at_most(
                [*stored, (program.variable(instance.overflow_cost), -1)], instance.warehouse_units
            )
