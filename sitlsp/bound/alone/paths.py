"""In which periods each product is best made: Wagner and Whitin's shortest path, for all products at once.

Arrays are by product and period. A step of a path goes from one period in which the product is made to the
next. The demand between them is made in the first, made late in the second, or lost.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sitlsp.bound.relaxation.components import Indices
from sitlsp.linear.program import Values


class Stock(NamedTuple):
    due: Values
    ahead_cost: Values  # of a unit at the period's end; neither is negative
    behind_cost: Values
    lost_cost: Values  # by product


class Setups(NamedTuple):
    """The prices of setups, or how many of each the paths use."""

    entry: Values  # a change to the product
    family_entry: Values  # on top, a change to its family
    kept: Values  # a line is set up for the product at the period's end
    family_kept: Values  # on top, for its family


class Paths:
    """`at_first` and `in_family_at_first` say how a line may be set up at hour 0."""

    def __init__(self, stock: Stock, at_first: list[bool], in_family_at_first: list[bool]) -> None:
        products, periods = stock.due.shape
        self._lost_cost, self._rows = stock.lost_cost[:, None], np.arange(products)[:, None]
        self._due, self._ahead, self._behind = map(_running, stock[:3])
        self._due_ahead = _running(stock.due * self._ahead[:, :-1])
        self._due_behind = _running(stock.due * self._behind[:, :-1])
        # A step's origin is 0 for hour 0, or else 1 more than its period. The last target is the end.
        self._targets, self._origins = np.tril_indices(periods + 1)
        self._starts = np.maximum(0, self._origins - 1)
        self._barred = [
            np.where(np.array(is_set)[:, None] | (np.arange(periods + 1) > 0), 0.0, np.inf)
            for is_set in (at_first, in_family_at_first)
        ]

    def cheapest(self, unit_costs: Values, is_closed: Values, prices: Setups) -> tuple[float, Values, Setups]:
        """Their cost together, the units that they make, and the setups that they use."""
        serving, made_until, late_from = self._serving(unit_costs)
        kept, family_kept = _running(prices.kept), _running(prices.family_kept)
        entry, entered = _cheapest_arrival(prices.entry, kept)
        family_entry, family_entered = _cheapest_arrival(prices.family_entry, family_kept)
        ways = (
            self._between(kept + family_kept, self._barred[0], 0.0),
            self._between(family_kept, self._barred[1], entry),
            (entry + family_entry)[:, self._targets],
        )
        linking = np.minimum(np.minimum(ways[0], ways[1]), ways[2])
        linking[:, -kept.shape[1] :] = 0
        total, rows, steps = _shortest(serving + linking, is_closed)
        start, target = self._starts[steps], self._targets[steps]
        way = np.where(target < kept.shape[1] - 1, np.argmin([own[rows, steps] for own in ways], axis=0), -1)
        entered, family_entered = entered[rows, target], family_entered[rows, target]

        def added(periods: Indices, amounts: ArrayLike) -> Values:
            sums = np.bincount(rows * kept.shape[1] + periods, amounts, kept.size)
            return sums.astype(float).reshape(kept.shape)[:, :-1]

        def held(since: Indices) -> Values:
            return np.cumsum(added(since, way >= 0) - added(target, way >= 0), axis=1)

        made = added(start, self._due[rows, made_until[rows, steps]] - self._due[rows, start])
        made += added(target, self._due[rows, target] - self._due[rows, late_from[rows, steps]])
        entries = added(entered, way > 0), added(family_entered, way == 2)
        holds = held(np.where(way > 0, entered, start)), held(np.where(way == 2, family_entered, start))
        return total, made, Setups(*entries, *holds)

    def _between(self, running: Values, barred: Values, entry: Values | float) -> Values:
        """By step, the cost of keeping a setup from its origin to its target, and of any entry there."""
        at_origin = np.hstack([running[:, :1], running[:, :-1]])
        return (running + entry)[:, self._targets] + (barred - at_origin)[:, self._origins]

    def _serving(self, unit_costs: Values) -> tuple[Values, Indices, Indices]:
        """By step: what its demand costs, until which period it is made ahead, and from which it is late."""
        ahead, behind, origins, targets = self._ahead, self._behind, self._origins, self._targets
        # A unit that is due in period t costs `early + ahead[t]`, or `late - behind[t]`.
        early = np.hstack([self._lost_cost + 1, unit_costs - ahead[:, :-1]])
        late = np.pad(unit_costs, ((0, 0), (0, 1))) + behind
        until = _count_under(ahead, self._lost_cost - early)[:, origins]
        since = _count_under(behind, late - self._lost_cost)[:, targets]
        early, late = early[:, origins], late[:, targets]
        turn = _count_under(ahead + behind, late - early)
        until = np.clip(np.minimum(until, turn), self._starts, targets)
        since = np.clip(np.maximum(since, turn), self._starts, targets)
        offsets = self._rows * ahead.shape[1]
        made, waiting = until + offsets, since + offsets
        due_until, due_since = self._due.take(made), self._due.take(waiting)
        cost = early * (due_until - self._due[:, self._starts]) + late * (self._due[:, targets] - due_since)
        cost += self._due_ahead.take(made) - self._due_ahead[:, self._starts]
        cost -= self._due_behind[:, targets] - self._due_behind.take(waiting)
        return cost + self._lost_cost * (due_since - due_until), until, since


def _running(amounts: Values) -> Values:
    """The sum before each period, and after the last."""
    return np.hstack([np.zeros((len(amounts), 1)), np.cumsum(amounts, axis=1)])


def _count_under(rising: Values, limits: Values) -> Indices:
    return np.array([row.searchsorted(own) for row, own in zip(rising, limits, strict=True)])


def _cheapest_arrival(entry: Values, kept: Values) -> tuple[Values, Indices]:
    """By period: the least that entering then or earlier, and keeping the setup, costs. And when to enter."""
    net = np.hstack([entry, entry[:, -1:]]) - kept
    least = np.minimum.accumulate(net, axis=1)
    return least + kept, np.maximum.accumulate((net == least) * np.arange(net.shape[1]), axis=1)


def _shortest(costs: Values, is_closed: Values) -> tuple[float, Indices, Indices]:
    """The paths' cost, and the product and index of each of their steps."""
    products, periods = is_closed.shape
    reached, origins = np.zeros((products, periods + 2)), np.zeros((products, periods + 1), dtype=np.intp)
    barred, everyone = np.pad(np.where(is_closed, np.inf, 0.0), ((0, 0), (0, 1))), np.arange(products)
    for target in range(periods + 1):
        first = target * (target + 1) // 2
        totals = reached[:, : target + 1] + costs[:, first : first + target + 1]
        origins[:, target] = best = totals.argmin(axis=1)
        reached[:, target + 1] = totals[everyone, best] + barred[:, target]
    steps = []
    for row, own in enumerate(origins.tolist()):
        target = periods
        while target >= 0:
            steps.append((row, target * (target + 1) // 2 + own[target]))
            target = own[target] - 1
    rows, indices = np.array(steps).T
    return float(reached[:, -1].sum()), rows, indices
