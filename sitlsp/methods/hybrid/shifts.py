"""The overtime that a search buys. A round works a fixed set of shifts, and rounds differ in theirs.

A line's shift may be worthless without its crews', so shifts are bought in bundles. What a plan then does
not use is given back.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from sitlsp.model.calendar import Offer
from sitlsp.model.changeovers import changeovers
from sitlsp.model.crews import calls_by_crew
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.instance import Instance, Line
from sitlsp.model.plan import HOURS_TOLERANCE, Overtime, Plan, Run, Wash
from sitlsp.model.stock import count_ledger
from sitlsp.model.windows import Window, hours_in, merge_windows, outside, shared, within

Bought = tuple[Overtime, ...]


@dataclass(frozen=True, eq=False)
class Bundle:
    """What lets one line bottle in more hours."""

    line: str
    gained: list[Window]
    shifts: Bought
    price: float  # with the line's share of the shifts that others can use too


class Shifts:
    """`kept` are always worked. `hour_price` makes the fewer hours the better, among equal costs."""

    def __init__(self, instance: Instance, hour: float, kept: Iterable[Overtime], hour_price: float) -> None:
        self._instance, self._hour_price = instance, hour_price
        self._offers: dict[str, list[Offer]] = defaultdict(list)
        self._costs: dict[Overtime, float] = {}
        for offer in instance.calendar.offers:
            if offer.shift not in self._costs and (offer.shift.start >= hour - HOURS_TOLERANCE or not hour):
                self._offers[offer.shift.resource].append(offer)
            self._costs.setdefault(offer.shift, offer.cost)
        self._kept = frozenset(self._on_offer(kept))
        self._needs = {name: _needs(instance, line) for name, line in instance.lines.items()}
        self._users = Counter(resource for own in self._needs.values() for resource in own)
        worked, possible = instance.with_overtime(self.with_kept(())), instance.at_most()
        self.bundles = [
            self._bundle(line.name, offer.shift, gained)
            for line in instance.lines.values()
            for closed, never in [(line_stops(worked, line), line_stops(possible, line))]
            for offer in (*self._offers[line.name], *self._offers[line.operators or ""])
            if (
                gained := shared(
                    closed,
                    outside(never, max(hour, offer.shift.start), min(offer.shift.end, instance.horizon)),
                )
            )
        ]

    @property
    def are_on_offer(self) -> bool:
        return any(self._offers.values())

    def with_kept(self, shifts: Iterable[Overtime]) -> Bought:
        """Leaves out what is not on offer, as a plan may be of another plant."""
        return tuple(sorted({*self._kept, *self._on_offer(shifts)}))

    def price(self, shifts: Iterable[Overtime]) -> float:
        return sum(self._costs[shift] + self._hour_price * (shift.end - shift.start) for shift in shifts)

    def cost(self, shifts: Iterable[Overtime]) -> float:
        return sum(self._costs[shift] for shift in shifts)

    def trimmed(self, plan: Plan) -> Plan:
        """Without the shifts in which nothing is done that the others do not allow."""
        kept, busy = list(plan.overtime), _busy_hours(self._instance, plan) if plan.overtime else {}
        for shift in sorted(set(kept) - self._kept, key=lambda each: (-self.price([each]), each)):
            others = [
                (each.start, each.end) for each in kept if each.resource == shift.resource and each != shift
            ]
            closed = within(
                self._instance.calendar.closed_with(shift.resource, others), shift.start, shift.end
            )
            if hours_in(shared(busy[shift.resource], closed)) < 1e-7:
                kept.remove(shift)
        return replace(plan, overtime=tuple(kept))

    def varied(self, plan: Plan, dice: random.Random, tried: set[Bought], is_bold: bool) -> Bought | None:
        """Other shifts that may suit the plan better, and that have not been `tried`.

        Only a search of many rounds `is_bold` enough to drop a well-used shift, or to trade one blindly.
        """
        busy = _busy_hours(self._instance, plan)
        bought, ranked = set(plan.overtime), []
        for shift in sorted(bought - self._kept):
            unused = 1 - hours_in(within(busy[shift.resource], shift.start, shift.end)) / (
                shift.end - shift.start
            )
            if is_bold or unused > 0.6:
                ranked.append((self.price([shift]) * unused**2, bought - {shift}))
        for worth, added in self._wanted(plan):
            if not bought >= set(added) and (gain := worth - 0.5 * self.price(set(added) - bought)) > 0:
                ranked.append((gain, bought | set(added)))
        if self.bundles and is_bold:
            given = dice.choice([None, *sorted(bought - self._kept)])
            ranked.append((0.0, bought - {given} | set(dice.choice(self.bundles).shifts)))
        ranked.sort(key=lambda each: -each[0] * dice.uniform(0.5, 1))
        return next((own for _, shifts in ranked if (own := self.with_kept(shifts)) not in tried), None)

    def _wanted(self, plan: Plan) -> Iterable[tuple[float, Bought]]:
        """Shifts, with what shortage and low stock cost after them. The sooner, the more it counts."""
        instance, lapses = self._instance, defaultdict(list)
        for name, counts in count_ledger(instance, plan).items():
            own = instance.products[name]
            for each in counts:
                cost = each.at.weight * (
                    each.owed * (own.late_cost or 0) + each.under_safety * own.safety_cost
                )
                if (cost := cost + each.unmet * own.shortage_cost) > 0:
                    for line in (line for line in instance.lines if (line, name) in instance.rates):
                        lapses[line].append((each.at.hour, cost))

        def worth(line: str, hour: float) -> float:
            return sum(cost / (1 + ((at - hour) / 100) ** 2) for at, cost in lapses[line] if at > hour)

        yield from ((worth(each.line, each.gained[0][0]), each.shifts) for each in self.bundles)
        others = [
            offer.shift for name, own in self._offers.items() if name not in instance.lines for offer in own
        ]
        for shift in others:
            lines = (line for line, needs in self._needs.items() if shift.resource in needs)
            yield 0.3 * max((worth(line, shift.start) for line in lines), default=0.0), (shift,)
        everything = tuple(offer.shift for own in self._offers.values() for offer in own)
        yield max((sum(cost for _, cost in own) for own in lapses.values()), default=0.0), everything

    def _on_offer(self, shifts: Iterable[Overtime]) -> list[Overtime]:
        return [offer.shift for offer in self._instance.calendar.offers_for(shifts) if offer]

    def _bundle(self, line: str, first: Overtime, gained: list[Window]) -> Bundle:
        """With the cheapest shifts of all else that the line needs, where they add to those hours."""
        shifts = [first]
        for resource in self._needs[line]:
            closed = shared(self._instance.closed[resource], gained) if resource != first.resource else []
            near = (
                each for each in self._offers[resource] if within(closed, each.shift.start, each.shift.end)
            )
            for shift, _ in sorted(near, key=lambda each: each.cost):
                if within(closed, shift.start, shift.end):
                    shifts.append(shift)
                    closed = shared(closed, outside([(shift.start, shift.end)], 0, self._instance.horizon))
        price = sum(self.price([shift]) / self._users[shift.resource] for shift in shifts)
        return Bundle(line, gained, tuple(shifts), price)


def line_stops(instance: Instance, line: Line) -> list[Window]:
    """When it cannot bottle, as it or its operators are away."""
    return merge_windows([*instance.downtime[line.name], *instance.downtime.get(line.operators or "", ())])


def _needs(instance: Instance, line: Line) -> list[str]:
    tanks = [tank for tank in instance.tanks if instance.has_pipe(tank, line.name)]
    needs = line.name, line.operators, line.crew, *tanks, *map(instance.crew_of, tanks)
    return [name for name in dict.fromkeys(needs) if name is not None]


def _busy_hours(instance: Instance, plan: Plan) -> dict[str, list[Window]]:
    """By line, tank and crew."""
    busy: dict[str, list[Window]] = {name: [] for name in instance.downtime}
    works: list[Run | Wash] = [*plan.runs, *plan.washes]
    for work in works:
        busy[work.line].append((work.start, work.end))
    for changeover in changeovers(instance, plan):
        busy[changeover.run.line] += changeover.stretches
    for tank, fills in fills_by_tank(instance, plan).items():
        busy[tank] += (
            (each.batch.start, instance.horizon if each.keeps_remainder else each.last_draw) for each in fills
        )
    for crew, calls in calls_by_crew(instance, plan).items():
        busy[crew] += ((call.start, call.end) for call in calls)
    return {name: merge_windows(windows) for name, windows in busy.items()}
