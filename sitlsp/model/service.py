"""Who gets a plan's units, and when. It shares out the checker's stock, and changes no cost."""

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass

from sitlsp.model.demand import Order
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan, Run
from sitlsp.model.stock import Counted, count_ledger


@dataclass
class Claim:
    """An order, or what leaves of a product's forecast at one count."""

    product: str
    due: float
    units: float
    order: Order | None = None
    late: float = 0  # delivered after it was due, as all of an overdue order is
    unmet: float = 0
    covered: float | None = None  # the hour from which all of it is in stock; None if it never is
    leaves: float | None = None  # the count at which the last of it leaves

    @property
    def missed(self) -> float:
        return self.late + self.unmet

    @property
    def status(self) -> str:
        if self.unmet:
            return "Short"
        if self.order and self.order.is_overdue:
            return "Overdue at the start"
        return "Late" if self.late else "Met when due"


class Output:
    """The units that some runs have bottled, through time."""

    def __init__(self, runs: Iterable[Run]) -> None:
        changes = defaultdict(float, {0.0: 0.0})
        for run in runs:
            hours = max(run.end - run.start, HOURS_TOLERANCE)
            changes[run.start] += run.units / hours
            changes[run.start + hours] -= run.units / hours
        self.hours, self._units, pace = sorted(changes), [0.0], 0.0
        for hour, later in zip(self.hours, self.hours[1:], strict=False):
            pace += changes[hour]
            self._units.append(self._units[-1] + max(0.0, pace) * (later - hour))

    def by(self, hour: float) -> float:
        return _between(self.hours, self._units, bisect_right(self.hours, hour), hour)

    def reaches(self, units: float) -> float:
        """The first hour by which so many are bottled."""
        units -= AMOUNT_TOLERANCE
        return _between(self._units, self.hours, bisect_left(self._units, units), units)


def _between(xs: list[float], ys: list[float], after: int, x: float) -> float:
    """The y at an x that lies just before the point `after`. Past the ends it stays level."""
    if not 0 < after < len(xs):
        return ys[0] if after == 0 else ys[-1]
    return ys[after - 1] + (ys[after] - ys[after - 1]) * (x - xs[after - 1]) / (xs[after] - xs[after - 1])


def claims(instance: Instance, plan: Plan) -> list[Claim]:
    """All that falls due in the horizon, in order of time."""
    runs = grouped((run.product, run) for run in plan.runs)
    found = []
    for name, counts in count_ledger(instance, plan).items():
        found += _shared_out(name, instance.products[name].opening_stock, counts, Output(runs[name]))
    return sorted(found, key=lambda claim: claim.due)


def _shared_out(product: str, opening: float, counts: list[Counted], output: Output) -> list[Claim]:
    """At each count what is owed goes first, then the firm orders, and the forecast last."""
    found: list[Claim] = []
    waiting: deque[Claim] = deque()  # until one is served, `unmet` is what it still lacks
    stock, gone = opening, 0.0
    for each in counts:
        count = each.at
        new = [Claim(product, order.due, order.units, order, unmet=order.units) for order in count.orders]
        if (rest := count.due - sum(order.units for order in count.orders)) > 1e-9:
            new.append(Claim(product, count.hour, rest, unmet=rest))
        found += new
        waiting += new
        stock += each.made
        while waiting:
            claim = waiting[0]
            is_whole = not (each.owed or each.unmet) or claim.unmet <= stock + AMOUNT_TOLERANCE
            given = claim.unmet if is_whole else max(0.0, stock) * (stock > AMOUNT_TOLERANCE)
            stock, gone, claim.unmet = stock - given, gone + given, claim.unmet - given
            if count.hour > claim.due + 2 * HOURS_TOLERANCE or (claim.order and claim.order.is_overdue):
                claim.late += given
            if not is_whole:
                break
            claim.covered, claim.leaves = min(count.hour, output.reaches(gone - opening)), count.hour
            waiting.popleft()
        if not each.owed:
            waiting.clear()
        stock = each.stock
    return [claim for claim in found if claim.units]


def whole_orders(found: Iterable[Claim]) -> list[list[Claim]]:
    """The rows with one customer and order number are one order."""
    rows = defaultdict(list)
    for claim in found:
        if order := claim.order:
            rows[order.customer, order.order or order].append(claim)
    return list(rows.values())
