"""A plan's headline figures, where its hours go, and what its cost is made of."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from sitlsp.analysis import words
from sitlsp.analysis.activities import STOPS, USES, activities, crew_activities
from sitlsp.analysis.weekly_load import peak
from sitlsp.methods.result import Result
from sitlsp.model.changeovers import changeovers
from sitlsp.model.costs import (
    Cost,
    components_in_use,
    floor_cost,
    floor_parts,
    stand_in_cost,
    without_stand_in,
)
from sitlsp.model.crews import crews_in_use
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.preference import surplus_units
from sitlsp.model.service import claims, whole_orders
from sitlsp.model.stock import count_ledger

_ABOVE_FLOOR_NAMES = {"line_production": "Extra bottling", "syrup_production": "Extra syrup"}


@dataclass(frozen=True)
class Hours:
    """How one line, tank or crew spends the horizon. The parts add up to it."""

    idle: float
    working: float = 0  # bottling, feeding a line, or serving one
    changing: float = 0  # changing over, or being cleaned and prepared
    waiting: float = 0  # only tanks: holding syrup that no line draws
    down: float = 0
    washing: float = 0  # with any changeover that goes on meanwhile
    closed: float = 0

    @property
    def busy(self) -> float:
        return self.working + self.changing + self.washing

    @property
    def available(self) -> float:
        return self.busy + self.waiting + self.idle

    @property
    def utilisation(self) -> float:
        return _share(self.busy, self.available)


class KeyFigures:
    def __init__(self, instance: Instance, result: Result) -> None:
        plan = result.plan
        self.total = result.total
        self.floor = floor_cost(instance)
        self.avoidable = self.total - self.floor  # below 0 only where leaving demand unmet is the cheaper
        self.stand_in_cost = stand_in_cost(instance, plan)  # the default price of unmet demand, in the total
        self.spent = self.total - self.stand_in_cost

        found = claims(instance, plan)
        orders = whole_orders(found)
        self.demand_units = sum(map(sum, instance.demand.values()))
        self.unmet_units = result.unmet_units
        self.late_units = sum(claim.late for claim in found)
        self.on_time = 1 - _share(self.unmet_units + self.late_units, self.demand_units)
        self.orders = len(orders)
        self.orders_met = sum(not any(claim.missed for claim in order) for order in orders)  # whole, when due
        self.made_units = sum(run.units for run in plan.runs)
        self.surplus_units = surplus_units(count_ledger(instance, plan))

        hours = hours_by_resource(instance, plan)
        changes = list(changeovers(instance, plan))
        self.changeovers = len(changes)
        self.changeover_hours = sum(changeover.change.hours for changeover in changes)
        self.batches = len(plan.batches)
        self.preparing_hours = sum(hours[tank].changing for tank in instance.tanks)
        self.washes = len(plan.washes)
        self.peak = peak(instance, plan)


def hours_by_resource(instance: Instance, plan: Plan) -> dict[str, Hours]:
    """For every line and tank, and each crew in use. A crew's work is shared among all it serves at once."""
    spent: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
    for activity in activities(instance, plan):
        spent[activity.resource][USES[activity.kind]] += activity.hours
    for activity in crew_activities(instance, plan):
        if activity.kind in STOPS:
            spent[activity.resource][activity.kind] += activity.hours
        else:
            spent[activity.resource]["working"] += activity.hours / instance.crews[activity.resource].at_once
    return {
        name: Hours(idle=max(0.0, instance.horizon - sum(spent[name].values())), **spent[name])
        for name in (*instance.lines, *instance.tanks, *crews_in_use(instance))
    }


def cost_spent(instance: Instance, result: Result) -> Cost:
    return without_stand_in(instance, result.plan, result.cost)


def avoidable_parts(instance: Instance, cost: Cost) -> dict[str, float]:
    """Each component in use less its part of the floor, by its name for people."""
    floor, used = vars(floor_parts(instance)), components_in_use(instance)
    names = words.COMPONENT_NAMES | {key: name for key, name in _ABOVE_FLOOR_NAMES.items() if floor[key]}
    if "restocking" in used:  # it stands in for bottling and syrup that the floor counts on
        names |= dict.fromkeys((*_ABOVE_FLOOR_NAMES, "restocking"), "Extra bottling and syrup")
    parts: defaultdict[str, float] = defaultdict(float)
    for component in used:
        parts[names[component]] += vars(cost)[component] - floor[component]
    noise = 1e-6 + 1e-9 * sum(floor.values())
    return {name: extra if abs(extra) > noise else 0.0 for name, extra in parts.items()}


def litres_by_syrup(instance: Instance, units: Mapping[str, float]) -> defaultdict[str, float]:
    """What so many units of each product take."""
    litres: defaultdict[str, float] = defaultdict(float)
    for name, wanted in units.items():
        litres[instance.products[name].syrup] += wanted * instance.products[name].litres_per_unit
    return litres


def _share(part: float, whole: float) -> float:
    return min(1.0, part / whole) if whole > 0 else 0.0
