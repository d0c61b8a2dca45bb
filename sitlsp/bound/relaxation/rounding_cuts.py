"""Cuts that round the number of batches up.

Over a span of periods, the orders made need no more syrup than was carried in, plus a size times a whole
number of batches. For any set of orders that needs `n` batches, the last filled to `rest`, each batch fewer
leaves at least `rest` to be carried in or made at another time. These are residual capacity inequalities;
the set that breaks one most is that of the orders whose share made exceeds the count's fractional part.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil, inf
from typing import NamedTuple

from sitlsp.bound.relaxation.demand import Order, ProductModel
from sitlsp.bound.relaxation.model import Relaxation
from sitlsp.bound.relaxation.syrups import SyrupModel
from sitlsp.linear.program import Terms, scaled, terms

_LONGEST_SPAN = 8
_LEAST_VIOLATION = 0.01  # in batches


class _Need(NamedTuple):
    """An order in litres or in a line's hours: its whole amount, and how much of it the span makes."""

    whole: float
    made: Terms
    share: float


def rounding_cuts(relaxation: Relaxation, values: list[float]) -> Iterator[tuple[Terms, float]]:
    """Sums, each with the upper limit that `values` breaks."""
    for syrup in relaxation.syrups:
        periods = len(syrup.supplies[0].batches)
        made: list[list[tuple[ProductModel, Order]]] = [[] for _ in range(periods)]
        for model in syrup.products:
            for order in model.orders:
                for t in {share.period for share in order.shares if values[share.units] > 1e-6}:
                    made[t].append((model, order))
        for first in range(periods):
            orders: dict[int, tuple[ProductModel, Order]] = {}
            for last in range(first, min(periods, first + _LONGEST_SPAN)):
                orders |= {id(order): (model, order) for model, order in made[last]}
                if made[first] and made[last]:
                    yield from _span_cuts(syrup, list(orders.values()), range(first, last + 1), values)


def _span_cuts(
    syrup: SyrupModel, orders: list[tuple[ProductModel, Order]], span: range, values: list[float]
) -> Iterator[tuple[Terms, float]]:
    litres, hours = [], defaultdict(list)
    for model, order in orders:
        shares = [share for share in order.shares if share.period in span]
        litres.append(_need(order, [share.units for share in shares], model.product.litres_per_unit, values))
        for maker, (line, node) in enumerate(model.makers):
            if (rate := line.rates[node]).line in syrup.hours_carried:
                own = [share.units for share in shares if share.maker == maker]
                hours[rate.line].append(_need(order, own, 1 / rate.units_per_hour, values))
    supplies = syrup.supplies
    carried = terms(supply.carried[span[0]] for supply in supplies)
    for size in {supply.most_drawn for supply in supplies} - {0}:
        count = [(s.batches[t], float(ceil(s.most_drawn / size))) for s in supplies for t in span]
        yield from _cut(litres, size, count, carried, values)
    visits = terms(supply.steps[t].visits[supply.node] for supply in supplies for t in span)
    yield from _cut(litres, inf, visits, carried, values)
    set_up = terms(supply.steps[span[0]].opening[supply.node] for supply in supplies)
    set_up += terms(supply.steps[t].entries[supply.node] for supply in supplies for t in span)
    yield from _cut(litres, inf, set_up, [], values)
    batches = terms(supply.batches[t] for supply in supplies for t in span)
    for name, needs in hours.items():
        yield from _cut(
            needs, syrup.shelf_life_hours, batches, [(syrup.hours_carried[name][span[0]], 1)], values
        )


def _need(order: Order, variables: list[int], per_unit: float, values: list[float]) -> _Need:
    share = sum(values[variable] for variable in variables) / order.units
    return _Need(order.units * per_unit, terms(variables, per_unit), share)


def _cut(
    needs: list[_Need], size: float, count: Terms, carried: Terms, values: list[float]
) -> Iterator[tuple[Terms, float]]:
    counted = sum(values[variable] * weight for variable, weight in count)
    chosen = [need for need in needs if need.share > counted % 1 + 1e-6]
    if not chosen:
        return
    whole = sum(need.whole for need in chosen)
    full = max(0, ceil(whole / size) - 1)
    rest = whole - full * size if full else whole
    elsewhere = sum(need.whole * (1 - need.share) for need in chosen) + sum(values[v] for v, _ in carried)
    if rest > 1e-6 * whole and full + 1 - counted - elsewhere / rest > _LEAST_VIOLATION:
        made = [summand for need in chosen for summand in need.made]
        yield made + scaled(carried, -1) + scaled(count, -rest), whole - rest * (full + 1)
