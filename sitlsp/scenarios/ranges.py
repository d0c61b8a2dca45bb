"""The difference between two sides, with the range in which a far longer search of both would put it.

The difference is that of the two best plans. Its range allows for three things:

- Luck. Searches of one plant end apart, however long they are. A few searches cannot measure that, so it is
  taken as a share of the avoidable cost, or from the paired searches where those disagree by more.
- A head start. The given plan suits the base, and may hide what other lots would gain after a change. The
  pair of searches from nothing has no head start, so the range leans down to their difference. Where
  overtime is bought it leans all the way: only a long search finds the other shifts that a change calls for.
- Unmet demand, which a longer search lowers, and by more where the searches disagree on it.
"""

from math import floor, log10
from statistics import fmean, median
from typing import NamedTuple

from sitlsp.analysis.prices import has_prices
from sitlsp.model.costs import floor_cost, is_proven
from sitlsp.scenarios.effort import is_small
from sitlsp.scenarios.side import Side

# benchmarks/what_ifs.py measures what these give.
_LUCK = 0.0285  # of the avoidable cost, either way, at the usual depth
_LUCK_BY_DEPTH = -0.3  # as a power
_DEARER = 1.5  # times the base's avoidable cost, past which a scenario's own sets the luck
_LEAN = 0.3  # of the way to the difference between the searches from nothing
_LESS_SEARCHED = 0.15  # of the luck, downward: both start from the base's plan, so the side has more to gain
_MOST_LEAN = 0.6  # of the luck, as a search from nothing is a rough guide
_DISAGREEMENT = 0.7  # of the paired differences' median distance from that of the best plans
_STILL_TO_GAIN = 1.5  # times the mean distance of a side's searches from its best
_PAIRS = 3  # of a whole contest


class Range(NamedTuple):
    value: float
    low: float
    high: float

    @property
    def is_exact(self) -> bool:
        return self.high - self.low < 0.005

    @property
    def is_unclear(self) -> bool:
        """Whether it is too small to tell."""
        return self.low <= 0 <= self.high and not self.is_exact

    def times(self, factor: float) -> "Range":
        return Range(self.value * factor, *sorted((self.low * factor, self.high * factor)))

    def plus(self, amount: float) -> "Range":
        return Range(*(each + amount for each in self))

    @property
    def digits(self) -> int:
        """After the point, that its width supports."""
        return 2 if self.is_exact else -floor(log10((self.high - self.low) / 4))

    def rounded(self) -> "Range":
        """Nothing is rounded to 0, which would say something else."""
        if self.is_exact:
            return self
        digits = self.digits
        return Range(*(round(each, digits) or 10.0**-digits * ((each > 0) - (each < 0)) for each in self))


def cost_range(base: Side, side: Side, *, as_totals: bool = False) -> Range:
    """Above 0 where the side is dearer. Only `as_totals` does it count the default price of unmet demand."""
    before, after = ((each.result if as_totals else each.spent).total for each in (base, side))
    value = 0.0 if is_proven(max(before, after), min(before, after)) else after - before
    if base.result.proven_optimal and side.result.proven_optimal:
        return Range(value, value, value)
    below, above = _margins(base, side, "running", max(_avoidable(base), _avoidable(side) / _DEARER))
    less, more = _still_to_gain(base, side, "shortage" if as_totals else "priced_shortage")
    below, above = below + less, above + more
    if as_totals or (base.is_all_money and side.is_all_money):  # no plan costs less than its bound
        below = min(below, max(0.0, after - (side.result.lower_bound or 0)))
        above = min(above, max(0.0, before - (base.result.lower_bound or 0)))
    return Range(value, value - below, value + above)


def hours_range(base: Side, side: Side) -> Range:
    """Of changeovers, washes and preparation."""
    value = round(side.best.hours - base.best.hours, 2)
    below, above = _margins(base, side, "hours", max(base.best.hours, side.best.hours))
    return Range(value, value - below, value + above)


def leading_range(base: Side, side: Side) -> Range:
    """In money, or in hours where the plant has no prices."""
    return (cost_range if has_prices(base.plant) else hours_range)(base, side)


def missed_range(base: Side, side: Side) -> Range:
    """Of the units that are late or unmet."""
    value = round(side.best.missed - base.best.missed, 2)
    less, more = _still_to_gain(base, side, "missed")
    return Range(value, value - less, value + more)


def _avoidable(side: Side) -> float:
    """Without unmet demand. A plan that is short makes less, and may lie under the floor."""
    cost = side.result.cost
    making = cost.line_production + cost.syrup_production + cost.restocking
    return max(0.0, side.best.running - min(making, floor_cost(side.plant)))


def _is_one(base: Side, side: Side) -> bool:
    """Whether the two were searched as one plant."""
    return base.outcomes == side.outcomes and base.result.plan == side.result.plan and base.best == side.best


def _margins(base: Side, side: Side, figure: str, scale: float) -> tuple[float, float]:
    """How far below and above its value the difference in that figure of an `Outcome` may lie."""
    if _is_one(base, side):
        return 0.0, 0.0
    value = getattr(side.best, figure) - getattr(base.best, figure)
    pairs = zip(base.outcomes, side.outcomes, strict=True)
    # A search that was short where the best plan is not has made less, and says nothing of the cost.
    offsets = [
        getattr(after, figure) - getattr(before, figure) - value
        if abs(before.shortage - base.best.shortage) + abs(after.shortage - side.best.shortage) <= scale
        else 0.0
        for before, after in pairs
    ]
    luck = _LUCK * scale * base.depth**_LUCK_BY_DEPTH
    if is_small(base.plant) and len(offsets) >= _PAIRS:  # searches that agree have found its best plan
        luck = min(luck, sum(_still_to_gain(base, side, figure)))
    lean = min(_MOST_LEAN * luck, _LESS_SEARCHED * luck + _LEAN * max(0.0, -offsets[0]))
    if base.result.plan.overtime or side.result.plan.overtime:
        lean = _MOST_LEAN * luck
    half = max(luck, _DISAGREEMENT * median(map(abs, offsets)))
    return half + lean, half - lean


def _still_to_gain(base: Side, side: Side, figure: str) -> tuple[float, float]:
    """By how much a longer search may lower that figure: of the side, and of the base."""

    def gain(own: Side) -> float:
        best = getattr(own.best, figure)
        if _is_one(base, side) or (own.result.proven_optimal and has_prices(own.plant)):
            return 0.0
        return min(best, _STILL_TO_GAIN * fmean(abs(getattr(each, figure) - best) for each in own.outcomes))

    return gain(side), gain(base)
