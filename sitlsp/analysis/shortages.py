"""Why a plan leaves demand unmet. A cause is named only where the plant's figures establish it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from sitlsp.analysis import words
from sitlsp.analysis.figures import hours_by_resource
from sitlsp.analysis.levels import unmet_by_product
from sitlsp.analysis.worth import Worth
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan
from sitlsp.model.stock import stock_ledger

if TYPE_CHECKING:  # it imports SciPy, which a plan that meets demand can do without
    from sitlsp.analysis.capacity import Overload

_MOST_DEADLINES = 26  # each costs up to three linear programs
_NEARLY_ALL = 0.98


class Cause(Enum):
    NO_LINE = "No line makes it"
    NO_TANK = "No tank takes its syrup"
    NO_PIPE = "No pipe brings its syrup"
    LINE_HOURS = "Too few line hours"
    TANKS = "Too little tank capacity"
    CREW = "Waiting for a crew"
    SHELF_LIFE = "Shelf life"
    CHEAPER = "Cheaper to leave unmet"
    NOT_ESTABLISHED = "Cause not established"


@dataclass(frozen=True)
class Shortage:
    """The unmet demand that one explanation covers."""

    instance: Instance
    cause: Cause
    why: str
    units: dict[str, float]  # by product, the largest first
    periods: dict[str, list[str]]  # by product
    resources: tuple[str, ...] = ()  # the lines, tanks or crew that cannot keep up

    @property
    def total_units(self) -> float:
        return sum(self.units.values())

    def in_words(self, most: int = 5) -> str:
        """As in "7 units of B in Week 2" or "30 cases of A (20) and B (10) in Week 1 and Week 3"."""
        labels = words.labels(self.instance)
        named = [f"{labels[name]} ({words.amount(units)})" for name, units in self.units.items()]
        products = words.listed(named, most) if len(named) > 1 else labels[next(iter(self.units))]
        short_in = {period for periods in self.periods.values() for period in periods}
        when = words.listed([period.name for period in self.instance.periods if period.name in short_in], 4)
        return f"{words.units(self.instance, self.total_units)} of {products} in {when}"


class _Reason(NamedTuple):
    cause: Cause
    why: str
    resources: tuple[str, ...] = ()
    last_period: int | None = None  # it says nothing of later shortages
    explained: float = 1  # the share of its products' shortage that no plan avoids


def shortages(instance: Instance, plan: Plan, *, proven_optimal: bool = False) -> list[Shortage]:
    """All of a valid plan's unmet demand by its cause, the largest first."""
    return _Inquiry(instance, plan, proven_optimal).shortages()


class _Inquiry:
    def __init__(self, instance: Instance, plan: Plan, proven_optimal: bool) -> None:
        self._instance, self._plan, self._is_optimal = instance, plan, proven_optimal
        self._ledger = stock_ledger(instance, plan)
        self._unmet = unmet_by_product(self._ledger)
        self._made = {product for _, product in instance.rates}
        self._held = {syrup for _, syrup in instance.litre_costs}

    def shortages(self) -> list[Shortage]:
        if not self._unmet:
            return []
        reasons, unknown = self._reasons(), _Reason(Cause.NOT_ESTABLISHED, "")
        groups: dict[_Reason, dict[str, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
        for name in self._unmet:
            reason = reasons.get(name, unknown)
            for index, balance in enumerate(self._ledger[name]):
                if balance.unmet:
                    covers = reason.last_period is None or index <= reason.last_period
                    period = self._instance.periods[index].name
                    groups[reason if covers else unknown][name][period] = balance.unmet
        found = []
        for reason, products in groups.items():
            units = {name: sum(by_period.values()) for name, by_period in products.items()}
            units = dict(sorted(units.items(), key=lambda item: -item[1]))
            why = reason.why or self._not_established(list(units))
            periods = {name: list(products[name]) for name in units}
            found.append(Shortage(self._instance, reason.cause, why, units, periods, reason.resources))
        return sorted(found, key=lambda shortage: -shortage.total_units)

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
        if name not in self._made:
            return _Reason(Cause.NO_LINE, f"No line has a rate for {name}.")
        if syrup not in self._held:
            return _Reason(Cause.NO_TANK, f"No tank takes {syrup}.")
        if not any(
            self._instance.is_fed(line, name)
            for line in self._instance.lines
            if (line, name) in self._instance.rates
        ):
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
        from sitlsp.analysis.capacity import Capacity
        from sitlsp.analysis.crew_limits import CrewLimits

        capacity, products = Capacity(self._instance), self._instance.products
        for index in self._deadlines():
            until, units = self._instance.periods[index].end, self._units_needed(index, excused)
            short = {name: self._unmet_by(name, index) for name in self._unmet if name not in excused}
            washing = (
                capacity.washing_overloads(units, until) if "washes" in self._instance.rules_in_use else []
            )
            for overload in capacity.line_overloads(units, until) + washing:
                sizes = {name: 1.0 for name in overload.items if short.get(name)}
                yield self._reason(Cause.LINE_HOURS, overload, index, sizes), list(sizes)
            litres: dict[str, float] = defaultdict(float)
            for name, needed in units.items():
                litres[products[name].syrup] += needed * products[name].litres_per_unit
            keeping = capacity.tank_overloads(litres, until, spoils=False)
            for overload in capacity.tank_overloads(litres, until, spoils=True):
                # Shelf life is the cause where most of what is lacking would be there without it.
                anyway = sum(each.lacking for each in keeping if set(each.items) & set(overload.items))
                cause = Cause.SHELF_LIFE if anyway < overload.lacking / 2 else Cause.TANKS
                hit = [name for name in short if short[name] and products[name].syrup in overload.items]
                yield self._reason(cause, overload, index, {p: products[p].litres_per_unit for p in hit}), hit
            for limit in CrewLimits(self._instance, capacity, units, until).all():
                period = self._instance.periods[index].name
                why = f"By the end of {period}, {limit.why}. So every plan leaves some demand unmet."
                # How much it explains is not known, so any limit of lines or tanks comes before it.
                yield (
                    _Reason(Cause.CREW, why, (limit.crew,), index, 0),
                    [p for p in limit.products if short.get(p)],
                )

    def _deadlines(self) -> list[int]:
        """The periods in which something is short, thinned if they are many, and the last."""
        short = sorted({i for name in self._unmet for i, each in enumerate(self._ledger[name]) if each.unmet})
        return sorted(
            {*short[:: len(short) // _MOST_DEADLINES + 1], short[-1], len(self._instance.periods) - 1}
        )

    def _unmet_by(self, name: str, index: int) -> float:
        return sum(balance.unmet for balance in self._ledger[name][: index + 1])

    def _units_needed(self, index: int, excused: set[str]) -> dict[str, float]:
        """What must be bottled by a period's end for nothing more to be unmet than is excused."""
        instance, needed = self._instance, {}
        for name, product in instance.products.items():
            can_wait = product.late_cost is not None and index < len(instance.periods) - 1
            units = sum(instance.demand[name][: index + 1]) - product.opening_stock
            units -= self._unmet_by(name, index) if name in excused else 0
            if units > AMOUNT_TOLERANCE and not can_wait and not self._impossible(name):
                needed[name] = units
        return needed

    def _reason(self, cause: Cause, overload: "Overload", index: int, sizes: dict[str, float]) -> _Reason:
        """`sizes` has the short products, each with what a unit of it takes of the overload's amounts."""
        period = self._instance.periods[index].name
        why = (
            _lines_in_words(self._instance, overload, period)
            if cause is Cause.LINE_HOURS
            else self._tanks(cause, overload, period)
        )
        lacking = sum(self._unmet_by(name, index) * size for name, size in sizes.items())
        if overload.lacking < _NEARLY_ALL * lacking and not self._is_optimal:
            why += (
                " The rest may be lost to changeovers and waiting, or the search may simply need more time."
            )
        in_all = sum(self._unmet[name] * size for name, size in sizes.items())
        return _Reason(
            cause, why, overload.resources, index, overload.lacking / max(in_all, overload.lacking)
        )

    def _tanks(self, cause: Cause, overload: "Overload", period: str) -> str:
        tanks = words.resources("tank", overload.resources)
        syrups = [self._instance.syrups[name] for name in sorted(overload.items, key=words.natural_key)]
        figures = (
            f"By the end of {period}, demand takes {words.amount(overload.needed)} fresh litres of "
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
        if self._is_optimal:
            return (
                "No single limit explains it, but it is proven that no plan costs less: "
                "meeting this demand cannot be done, or costs more than lacking it."
            )
        why = "The plant's figures do not rule it out, so the search may simply need more time."
        hours = hours_by_resource(self._instance, self._plan)
        lines = {line for line, product in self._instance.rates if product in products}
        if (least := min(hours[line].utilisation for line in lines)) >= 0.9:
            named = words.resources("line", sorted(lines, key=words.natural_key))
            why += (
                f" There is little room, though: this plan keeps {named} at least {int(100 * least)}% busy."
            )
        return why


def _lines_in_words(instance: Instance, overload: "Overload", period: str) -> str:
    has, they = ("has", "it") if len(overload.resources) == 1 else ("have", "they")
    hours = [overload.available_hours, overload.needed_hours]
    available, needed = map(words.duration, map(round, hours) if hours[1] > hours[0] + 10 else hours)
    return (
        f"By the end of {period}, {words.resources('line', overload.resources)} {has} "
        f"{available} in which to bottle, and what only {they} can make takes "
        f"about {needed}. "
        f"Every plan leaves at least {words.amount(overload.lacking)} "
        f"of those {words.unit_name(instance)} unmet."
    )
