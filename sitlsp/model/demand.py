"""When demand falls due, and the levels that stock is held to then: rules 20 to 23."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import floor, inf
from typing import NamedTuple

from sitlsp.model.plan import HOURS_TOLERANCE
from sitlsp.model.shifts import WEEK_HOURS

Truck = tuple[float, float]  # the hour at which it leaves, and its share


@dataclass(frozen=True, eq=False)
class Order:
    """Two rows that say the same are still two orders."""

    product: str
    due: float
    units: float
    extra: bool = False
    order: str | None = None
    customer: str | None = None

    @property
    def is_overdue(self) -> bool:
        return self.due <= HOURS_TOLERANCE


class Count(NamedTuple):
    """An hour at which a product's units leave, and its stock is priced."""

    hour: float
    period: int
    due: float  # the orders, and what leaves of the forecast
    orders: tuple[Order, ...]
    weight: float  # the time to the next count, in periods
    safety_level: float
    excess_level: float  # infinite where no stock is excess


class Levels(NamedTuple):
    safety_stock: float = 0
    safety_days: float = 0
    closing_stock: float = 0
    max_days: float = inf


class Demand:
    """One product's. `edges` are the periods' ends after a 0, and `trucks` are in order of time."""

    def __init__(
        self,
        edges: Sequence[float],
        forecast: Sequence[float],
        orders: Iterable[Order],
        trucks: Sequence[Truck] | None,
    ) -> None:
        self._edges, self._trucks = edges, trucks
        self._overdue: list[Order] = []
        self._orders: list[list[Order]] = [[] for _ in forecast]
        for order in sorted(orders, key=lambda order: order.due):
            if order.is_overdue:
                self._overdue.append(order)
            elif order.due <= edges[-1] + HOURS_TOLERANCE:
                self._orders[bisect_left(edges, order.due - HOURS_TOLERANCE, 1, len(forecast)) - 1].append(
                    order
                )
        pairs = list(zip(forecast, self._orders, strict=True))
        # What the orders leave of each period's forecast.
        self.unordered = [max(0.0, units - _units(o for o in own if not o.extra)) for units, own in pairs]
        spread = [rest + _units(own) for rest, own in zip(self.unordered, self._orders, strict=True)]
        self._running = list(accumulate(spread, initial=0.0))
        self.by_period = [spread[0] + _units(self._overdue), *spread[1:]]

    def cover(self, hour: float, days: float) -> float:
        """The demand of so many days from that hour."""
        return self._due_by(hour + 24 * days) - self._due_by(hour)

    def days_of_cover(self, hour: float, units: float) -> float:
        """How long so much stock lasts from that hour. Infinite where demand ends first."""
        total, running, edges = self._due_by(hour) + units, self._running, self._edges
        if total >= running[-1]:
            pace = self._last_pace()
            return (edges[-1] + (total - running[-1]) / pace - hour) / 24 if pace > 0 else inf
        at = bisect_right(running, total) - 1
        share = (total - running[at]) / (running[at + 1] - running[at])
        return (edges[at] + share * (edges[at + 1] - edges[at]) - hour) / 24

    def counts(self, levels: Levels, may_be_late: bool) -> list[Count]:
        moments = [
            moment for period in range(len(self._orders)) for moment in self._moments(period, may_be_late)
        ]
        overdue_at = 0 if may_be_late else sum(period == 0 for _, period, _, _ in moments) - 1
        moments[overdue_at][3][:0] = self._overdue
        weights = [
            (later - hour) / (self._edges[period + 1] - self._edges[period])
            for (hour, *_), (later, period, *_) in pairwise(moments)
        ]
        return [
            Count(hour, period, rest + _units(orders), tuple(orders), weight, *self.levels_at(hour, levels))
            for (hour, period, rest, orders), weight in zip(moments, [*weights, 1.0], strict=True)
        ]

    def levels_at(self, hour: float, levels: Levels) -> tuple[float, float]:
        """The safety level, and the level above which stock is excess."""
        safety = max(levels.safety_stock, levels.closing_stock if hour == self._edges[-1] else 0)
        if levels.safety_days:
            safety = max(safety, self.cover(hour, levels.safety_days))
        return safety, max(safety, self.cover(hour, levels.max_days)) if levels.max_days < inf else inf

    def _moments(self, period: int, may_be_late: bool) -> list[tuple[float, int, float, list[Order]]]:
        """The period's counts, each with the forecast and the orders that leave then."""
        start, end = self._edges[period : period + 2]
        own, trucks = self._orders[period], self._trucks
        if not own and not trucks:
            return [(end, period, self.unordered[period], [])]

        def counted_at(hour: float) -> float:
            return end if hour > end - HOURS_TOLERANCE else round(hour, 6)

        rests, orders = defaultdict(float, {end: 0.0}), defaultdict(list)
        for order in own:
            if order.units > 0:
                orders[counted_at(order.due)].append(order)
        if own and may_be_late and trucks is None:  # or a late order would wait for the period's end
            days = range(floor(own[0].due / 24) + 1, floor((end - HOURS_TOLERANCE) / 24) + 1)
            rests |= {24.0 * day: 0.0 for day in days}
        first, last = (bisect_right(trucks or (), (hour + HOURS_TOLERANCE, inf)) for hour in (start, end))
        leaving = (trucks or ())[first:last] or [(end, 1.0)]
        shares = sum(share for _, share in leaving)
        for hour, share in leaving if self.unordered[period] > 0 else ():
            rests[counted_at(hour)] += self.unordered[period] * share / shares
        return [(hour, period, rests[hour], orders[hour]) for hour in sorted({*rests, *orders})]

    def _due_by(self, hour: float) -> float:
        """With each period's demand spread evenly over it."""
        edges, running = self._edges, self._running
        if hour >= edges[-1]:
            return running[-1] + (hour - edges[-1]) * self._last_pace() if hour > edges[-1] else running[-1]
        at = max(0, bisect_right(edges, hour) - 1)
        return running[at] + (running[at + 1] - running[at]) * (hour - edges[at]) / (
            edges[at + 1] - edges[at]
        )

    def _last_pace(self) -> float:
        """The units an hour at which demand goes on after the horizon."""
        hours = min(WEEK_HOURS, self._edges[-1])
        return (self._running[-1] - self._due_by(self._edges[-1] - hours)) / hours


def _units(orders: Iterable[Order]) -> float:
    return sum(order.units for order in orders)
