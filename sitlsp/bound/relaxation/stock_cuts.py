"""Cuts that ask for stock while the lines are away from a product: Wagner-Whitin start-up inequalities.

Demand from period `first` on comes from earlier stock, or goes short, until a line reaches the product.
To do so a line must also reach each of the product's families, and a loop of cheap changes inside a
family does not count for that. The cuts need no tracing of orders, so they suit long horizons.
"""

from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter

from sitlsp.bound.relaxation.demand import ProductModel
from sitlsp.bound.relaxation.families import Family
from sitlsp.bound.relaxation.model import Relaxation
from sitlsp.linear.program import Terms, terms

_LONGEST_SPAN = 30
_LEAST_VIOLATION = 0.01  # of the largest demand in the cut


def stock_cuts(relaxation: Relaxation, values: list[float]) -> Iterator[tuple[Terms, float]]:
    """Sums, each with the upper limit that `values` breaks."""
    for model in relaxation.products:
        for first in range(len(model.made)) if model.makers else ():
            yield from _cut(model, first, values)


def _cut(model: ProductModel, first: int, values: list[float]) -> Iterator[tuple[Terms, float]]:
    balance = model.balance
    periods = range(first, min(len(model.made), first + _LONGEST_SPAN))
    arrivals = [_arrivals(line.families[node], periods, values) for line, node in model.makers]
    weights: dict[int, float] = defaultdict(float, terms(balance.ahead[first - 1 : first] if first else []))
    dues = []
    for t, by_line in zip(periods, zip(*arrivals, strict=True), strict=True):
        away = 1 - sum(flow for flow, _ in by_line)
        if away < 1e-6:
            break
        short = [balance.lost[t], *balance.behind[t]]
        if balance.due[t] * away > sum(values[units] for units in short) + 1e-6:
            dues.append(balance.due[t])
            weights.update(terms(short))
            for _, variables in by_line:
                for variable in variables:
                    weights[variable] += balance.due[t]
    covered = sum(values[variable] * weight for variable, weight in weights.items())
    if dues and sum(dues) - covered > _LEAST_VIOLATION * max(dues):
        yield [(variable, -weight) for variable, weight in weights.items()], -sum(dues)


def _arrivals(
    families: list[Family], periods: range, values: list[float]
) -> Iterator[tuple[float, list[int]]]:
    """By period, the least flow that the line must have sent to make the product by then, and its variables.

    `families` go from the widest to the product alone. A line that has not reached one by a period's end
    has not reached the narrower ones either, so the count may go on with any of those.
    """
    ways = [(values[own.opening[periods[0]]], [own.opening[periods[0]]]) for own in families]
    for t in periods:
        least = ways[0]
        for index, family in enumerate(families):
            least = min(least, ways[index], key=itemgetter(0))
            ways[index] = least[0] + values[family.entries[t]], [*least[1], family.entries[t]]
        yield min(ways, key=itemgetter(0))
