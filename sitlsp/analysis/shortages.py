"""Why a plan leaves demand unmet. A cause is named only where the plant's figures establish it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from sitlsp.analysis import words
from sitlsp.analysis.figures import hours_by_resource, litres_by_syrup
from sitlsp.analysis.worth import Worth
from sitlsp.model.calendar import Offer
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Overtime, Plan
from sitlsp.model.stock import count_ledger

if TYPE_CHECKING:  # it imports SciPy, which a plan that meets demand can do without
    from sitlsp.analysis.capacity import Capacity, Overload

_MOST_DEADLINES = 26  # each costs a few linear programs
_NEARLY_ALL = 0.98
_MORE_TIME = "the search may simply need more time"


class Cause(Enum):
    NO_LINE = "No line makes it"
    NO_TANK = "No tank takes its syrup"
    NO_PIPE = "No pipe brings its syrup"
    LINE_HOURS = "Too few line hours"
    TANKS = "Too little tank capacity"
    CREW = "Waiting for a crew"
    SHELF_LIFE = "Shelf life"
    CHEAPER = "Cheaper to leave unmet"
    SCHEDULE = "The schedule itself"
    NOT_ESTABLISHED = "Cause not established"


@dataclass(frozen=True)
class Shortage:
    """The unmet demand that one explanation covers."""

    instance: Instance
    cause: Cause
    why: str
    units: dict[str, float]  # by product, the largest first
    hours: dict[str, dict[float, float]]  # by product, the units that are unmet at each count
    resources: tuple[str, ...] = ()  # the lines, tanks or crew that cannot keep up

    @property
    def total_units(self) -> float:
        return sum(self.units.values())

    def when(self) -> str:
        """The days. Where units leave only at period ends, the periods."""
        hours = sorted({hour for own in self.hours.values() for hour in own})
        if self.instance.is_dated:
            names = [words.due_when(self.instance, hour) for hour in hours]
        else:
            names = [period.name for period in self.instance.periods if period.end in hours]
        return words.listed(list(dict.fromkeys(names)), 4)

    def in_words(self, most: int = 5) -> str:
        """As in "7 units of B on Tue 5 Jan" or "30 cases of A (20) and B (10) in Week 1 and Week 3"."""
        labels = words.labels(self.instance)
        named = [f"{labels[name]} ({words.count(units)})" for name, units in self.units.items()]
        products = words.listed(named, most) if len(named) > 1 else labels[next(iter(self.units))]
        word = "in" if not self.instance.is_dated else "at" if words.counts_in_hours(self.instance) else "on"
        return f"{words.units(self.instance, self.total_units)} of {products} {word} {self.when()}"


class _Reason(NamedTuple):
    cause: Cause
    why: str
    resources: tuple[str, ...] = ()
    until: float = inf  # it says nothing of later shortages
    explained: float = 1  # the share of its products' shortage that no plan avoids
    is_whole: bool = True  # whether no plan could be less short by then


def shortages(
    instance: Instance, plan: Plan, *, proven_optimal: bool = False, is_own: bool = False
) -> list[Shortage]:
    """A valid plan's unmet demand by its cause, the largest first. No search chose one that `is_own`."""
    return _Inquiry(instance, plan, proven_optimal, is_own).shortages()


class _Inquiry:
    def __init__(self, instance: Instance, plan: Plan, proven_optimal: bool, is_own: bool) -> None:
        self._is_own = is_own
        self._instance, self._plan, self._is_optimal = instance, plan, proven_optimal
        self._ledger = count_ledger(instance, plan)
        self._unmet = {name: units for name in self._ledger if (units := self._unmet_by(name, inf))}

    def shortages(self) -> list[Shortage]:
        if not self._unmet:
            return []
        unexplained = Cause.SCHEDULE if self._is_own else Cause.NOT_ESTABLISHED
        reasons, unknown = self._reasons(), _Reason(unexplained, "", is_whole=False)
        groups: dict[_Reason, dict[str, dict[float, float]]] = defaultdict(lambda: defaultdict(dict))
        for name in self._unmet:
            reason = reasons.get(name, unknown)
            for each in self._ledger[name]:
                if each.unmet:
                    groups[reason if each.at.hour <= reason.until else unknown][name][each.at.hour] = (
                        each.unmet
                    )
        found = (self._shortage(reason, dict(hours)) for reason, hours in groups.items())
        return sorted(found, key=lambda shortage: -shortage.total_units)

    def _shortage(self, reason: _Reason, hours: dict[str, dict[float, float]]) -> Shortage:
        units = {name: sum(by_hour.values()) for name, by_hour in hours.items()}
        units = dict(sorted(units.items(), key=lambda item: -item[1]))
        why = reason.why or self._not_established(list(units))
        if overtime := () if reason.is_whole else self._unbought(hours):
            owners = words.in_order({offer.shift.resource for offer in overtime})
            why += (
                f" The plan leaves {words.counted(len(overtime), 'shift')} of overtime unbought "
                f"before then, for {words.listed(owners)}. Buying more may help"
                f"{', but it is proven not to pay' * self._is_optimal}."
            )
        return Shortage(self._instance, reason.cause, why, units, hours, reason.resources)

    def _unbought(self, hours: dict[str, dict[float, float]]) -> tuple[Offer, ...]:
        """The offers that would add hours in time, to a line, tank or crew that these products need."""
        instance, last = self._instance.as_worked(self._plan), max(max(own) for own in hours.values())
        lines = {line for line, product in instance.rates if product in hours}
        syrups = {instance.products[name].syrup for name in hours}
        needed = lines | {tank for tank, syrup in instance.litre_costs if syrup in syrups}
        crews = {*map(instance.crew_of, needed), *(instance.lines[line].operators for line in lines)}
        at_most = instance.at_most()

        def adds_hours(shift: Overtime) -> bool:
            span = shift.resource, max(0.0, shift.start), min(shift.end, last)
            return at_most.hours_up(*span) > instance.hours_up(*span) + HOURS_TOLERANCE

        offers = (offer for offer in instance.calendar.offers if offer.shift.resource in needed | crews)
        return tuple(offer for offer in offers if adds_hours(offer.shift))

    def _reasons(self) -> dict[str, _Reason]:
        reasons = {name: reason for name in self._unmet if (reason := self._impossible(name))}
        possible = {name: units for name, units in self._unmet.items() if name not in reasons}
        worth = Worth(self._instance, self._plan, self._ledger, possible)
        reasons |= {name: _Reason(Cause.CHEAPER, why) for name in possible if (why := worth.of_product(name))}
        if len(reasons) < len(self._unmet):
            reasons |= self._limits(excused=set(reasons))
        for name in possible.keys() - reasons.keys():
            if why := worth.of_batch(self._instance.products[name].syrup):
                reasons[name] = _Reason(Cause.CHEAPER, why)
        return reasons

    def _impossible(self, name: str) -> _Reason | None:
        syrup = self._instance.products[name].syrup
        if name not in self._instance.least_unit_costs:
            return _Reason(Cause.NO_LINE, f"No line has a rate for {name}.")
        if syrup not in self._instance.least_litre_costs:
            return _Reason(Cause.NO_TANK, f"No tank takes {syrup}.")
        if all(rate.product != name for rate in self._instance.fed_rates):
            return _Reason(
                Cause.NO_PIPE, f"No tank that takes {syrup} has a pipe to a line that makes {name}."
            )
        return None

    def _limits(self, excused: set[str]) -> dict[str, _Reason]:
        """For each product, the overload that accounts for the most. Of equal ones, the first found."""
        best: dict[str, _Reason] = {}
        for reason, products in self._overloads(excused):
            for name in products:
                if name not in best or reason.explained > best[name].explained + 1e-6:
                    best[name] = reason
        return best

    def _overloads(self, excused: set[str]) -> Iterator[tuple[_Reason, list[str]]]:
        from sitlsp.analysis.capacity import Capacity, deadline_in_words
        from sitlsp.analysis.crew_limits import CrewLimits

        capacity = Capacity(self._instance)
        for until in self._deadlines():
            units, by = self._units_needed(until, excused), deadline_in_words(self._instance, until)
            short = [name for name in self._unmet if name not in excused and self._unmet_by(name, until)]
            for cause, overload in self._causes(capacity, units, until):
                yield self._reason(cause, overload, until, by, short)
            for limit in CrewLimits(self._instance, capacity, units, until).all():
                why = f"By {by}, {limit.why}. So every plan leaves some demand unmet."
                # How much it explains is not known, so any limit of lines or tanks comes before it.
                reason = _Reason(Cause.CREW, why, (limit.crew,), until, 0, is_whole=False)
                yield reason, [name for name in limit.products if name in short]

    def _causes(
        self, capacity: "Capacity", units: dict[str, float], until: float
    ) -> Iterator[tuple[Cause, "Overload"]]:
        washing = capacity.washing_overloads(units, until) if "washes" in self._instance.rules_in_use else []
        yield from ((Cause.LINE_HOURS, each) for each in capacity.line_overloads(units, until) + washing)
        yield from ((Cause.CREW, each) for each in capacity.operator_overloads(units, until))
        litres = litres_by_syrup(self._instance, units)
        keeping = capacity.tank_overloads(litres, until, spoils=False)
        for overload in capacity.tank_overloads(litres, until, spoils=True):
            # Shelf life is the cause where most of what is lacking would be there without it.
            anyway = sum(each.lacking for each in keeping if set(each.items) & set(overload.items))
            yield Cause.SHELF_LIFE if anyway < overload.lacking / 2 else Cause.TANKS, overload

    def _deadlines(self) -> list[float]:
        """The counts at which something is short, thinned if they are many, and the horizon's end."""
        short = sorted({each.at.hour for name in self._unmet for each in self._ledger[name] if each.unmet})
        return sorted({*short[:: len(short) // _MOST_DEADLINES + 1], short[-1], self._instance.horizon})

    def _unmet_by(self, name: str, until: float) -> float:
        return sum(each.unmet for each in self._ledger[name] if each.at.hour <= until)

    def _units_needed(self, until: float, excused: set[str]) -> dict[str, float]:
        """What must be bottled by that hour for nothing more to be unmet than is excused."""
        from sitlsp.analysis.capacity import units_due

        instance, needed = self._instance, {}
        for name, units in units_due(instance, until).items():
            can_wait = instance.products[name].late_cost is not None and until < instance.horizon
            units -= self._unmet_by(name, until) if name in excused else 0
            if units > AMOUNT_TOLERANCE and not can_wait and not self._impossible(name):
                needed[name] = units
        return needed

    def _reason(
        self, cause: Cause, overload: "Overload", until: float, by: str, short: list[str]
    ) -> tuple[_Reason, list[str]]:
        """With those of the `short` products that the overload holds back."""
        # `sizes` has what a unit of each takes of the overload's amounts.
        if cause in (Cause.TANKS, Cause.SHELF_LIFE):
            why = self._tanks(cause, overload, by)
            products = (self._instance.products[name] for name in short)
            sizes = {each.name: each.litres_per_unit for each in products if each.syrup in overload.items}
        else:
            why = _bottling(self._instance, overload, by)
            sizes = {name: 1.0 for name in overload.items if name in short}
        lacking = sum(self._unmet_by(name, until) * size for name, size in sizes.items())
        is_whole = overload.lacking >= _NEARLY_ALL * lacking
        if not is_whole and not self._is_optimal:
            other = "to the schedule's amounts and order" if self._is_own else _MORE_TIME
            why += f" The rest may be lost to changeovers and waiting, or {other}."
        in_all = sum(self._unmet[name] * size for name, size in sizes.items())
        explained = overload.lacking / max(in_all, overload.lacking)
        return _Reason(cause, why, overload.resources, until, explained, is_whole), list(sizes)

    def _tanks(self, cause: Cause, overload: "Overload", by: str) -> str:
        tanks = words.resources("tank", overload.resources)
        syrups = [self._instance.syrups[name] for name in words.in_order(overload.items)]
        figures = (
            f"By {by}, demand takes {words.amount(overload.needed)} fresh litres of "
            f"{words.listed([syrup.name for syrup in syrups], 4)}, and {tanks} can prepare and feed at most "
            f"{words.amount(overload.needed - overload.lacking)}."
        )
        if cause is Cause.TANKS:
            return figures
        lives = [
            f"{s.name} keeps {words.duration(s.shelf_life_hours)}" for s in syrups if s.shelf_life_hours < inf
        ]
        return f"{words.listed(lives, 3)}, so a batch yields only what is drawn in that time. {figures}"

    def _not_established(self, products: list[str]) -> str:
        if self._is_own:
            return "Its rows make too little of this, or make it after it is due."
        if self._is_optimal:
            return (
                "No single limit explains it, but it is proven that no plan costs less: "
                "meeting this demand cannot be done, or costs more than lacking it."
            )
        why = f"The plant's figures do not rule it out, so {_MORE_TIME}."
        hours = hours_by_resource(self._instance, self._plan)
        lines = {line for line, product in self._instance.rates if product in products}
        if (least := min(hours[line].utilisation for line in lines)) >= 0.9:
            named = words.resources("line", words.in_order(lines))
            why += (
                f" There is little room, though: this plan keeps {named} at least {int(100 * least)}% busy."
            )
        return why


def _bottling(instance: Instance, overload: "Overload", by: str) -> str:
    first, *others = overload.resources
    has, they = ("have", "they") if others or first in instance.crews else ("has", "it")
    who = (
        f"the operators ({first})" if first in instance.crews else words.resources("line", overload.resources)
    )
    hours = [overload.available_hours, overload.needed_hours]
    available, needed = map(words.duration, map(round, hours) if hours[1] > hours[0] + 10 else hours)
    return (
        f"By {by}, {who} {has} "
        f"{available} in which to bottle, and what only {they} can make takes "
        f"about {needed}. "
        f"Every plan leaves at least {words.count(overload.lacking)} "
        f"of those {words.unit_name(instance)} unmet."
    )
