"""Which group of tanks feeds each order.

Without this, a large tank that is set up for a sliver of every syrup would mix them all.
"""

from collections import defaultdict
from typing import NamedTuple

from sitlsp.bound.relaxation.demand import Order, ProductModel
from sitlsp.bound.relaxation.tanks import Supply
from sitlsp.linear.program import Program, Terms, terms
from sitlsp.model.grouping import grouped

Parts = dict[int, dict[int, int]]  # for a line's units of a product in a period: the part from each supply


class Feed(NamedTuple):
    """What one group gives to one order."""

    supply: Supply
    order: Order
    units: dict[int, int]  # by period


def add_feeds(program: Program, supplies: list[Supply], model: ProductModel, parts: Parts) -> list[Feed]:
    drawn: dict[tuple[int, int], Terms] = defaultdict(list)
    for line, node in model.makers:
        for t, units in enumerate(line.units):
            for index, part in parts[units[node]].items():
                drawn[t, index].append((part, -1))
    piped = sorted({index for _, index in drawn})
    feeds: list[Feed] = []
    for order in model.orders:
        made = grouped((share.period, share.units) for share in order.shares)
        own = {index: Feed(supplies[index], order, {t: program.variable() for t in made}) for index in piped}
        for t, shares in made.items():
            program.equal(terms(shares) + terms((feed.units[t] for feed in own.values()), -1), 0)
            for index, feed in own.items():
                drawn[t, index].append((feed.units[t], 1))
                holders = _holders(program, feed.supply, t)
                program.at_most([(feed.units[t], 1), *terms(holders, -order.units)], 0)
        feeds += own.values()
    for row in drawn.values():
        program.at_most(row, 0)
    return feeds


def _holders(program: Program, supply: Supply, t: int) -> list[int]:
    """Their sum is 1 or more if the group is drawn on. With no syrup carried in, that takes a new batch."""
    step, node = supply.steps[t], supply.node
    if program.highs[supply.carried[t]]:
        return [step.opening[node], step.entries[node]]
    return [step.visits[node]]
