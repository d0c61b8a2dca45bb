"""A plan's headline figures, where its hours go, and what its cost is made of."""

from collections import defaultdict
from dataclasses import dataclass

from sitlsp.analysis import words
from sitlsp.analysis.activities import activities
from sitlsp.methods.result import Result
from sitlsp.model.costs import COMPONENTS, Cost, floor_cost, floor_parts
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan


@dataclass(frozen=True)
class Hours:
    """How one line or tank spends the horizon. The five parts add up to it."""

    working: float  # bottling, or feeding a line
    changing: float  # changing over, or being cleaned and prepared
    waiting: float  # only tanks: holding syrup that no line draws
    down: float
    idle: float

    @property
    def busy(self) -> float:
        return self.working + self.changing

    @property
    def available(self) -> float:
        return self.busy + self.waiting + self.idle

    @property
    def utilisation(self) -> float:
        return _share(self.busy, self.available)


@dataclass(frozen=True)
class KeyFigures:
    total: float
    floor: float
    demand_units: float
    unmet_units: float
    changeovers: int
    changeover_hours: float
    batches: int
    line_utilisation: float  # bottling and changing over, of the hours that lines are not down
    tank_utilisation: float
    busiest_line: str
    busiest_line_utilisation: float
    most_saving: float | None  # the total less the lower bound, where the method proves one

    @property
    def avoidable(self) -> float:
        """Below 0 only where leaving demand unmet is cheaper than meeting it."""
        return self.total - self.floor

    @property
    def demand_met(self) -> float:
        return 1 - _share(self.unmet_units, self.demand_units)


def hours_by_resource(instance: Instance, plan: Plan) -> dict[str, Hours]:
    """For every line and every tank."""
    spent: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
    for activity in activities(instance, plan):
        spent[activity.resource][activity.kind] += activity.hours

    def split(by_kind: defaultdict[str, float]) -> Hours:
        idle = max(0.0, instance.horizon - sum(by_kind.values()))
        working = by_kind["bottling"] + by_kind["feeding"]
        changing = by_kind["changeover"] + by_kind["preparing"]
        return Hours(working, changing, by_kind["waiting"], by_kind["down"], idle)

    return {name: split(spent[name]) for name in (*instance.lines, *instance.tanks)}


def key_figures(instance: Instance, result: Result) -> KeyFigures:
    hours = hours_by_resource(instance, result.plan)
    lines, tanks = [hours[name] for name in instance.lines], [hours[name] for name in instance.tanks]
    busiest = max(instance.lines, key=lambda line: hours[line].utilisation)
    return KeyFigures(
        total=result.total,
        floor=floor_cost(instance),
        demand_units=sum(map(sum, instance.demand.values())),
        unmet_units=result.unmet_units,
        changeovers=_count_changeovers(instance, result.plan),
        changeover_hours=sum(line.changing for line in lines),
        batches=len(result.plan.batches),
        line_utilisation=_utilisation(lines),
        tank_utilisation=_utilisation(tanks),
        busiest_line=busiest,
        busiest_line_utilisation=hours[busiest].utilisation,
        most_saving=None if result.lower_bound is None else result.total - result.lower_bound,
    )


def components_in_use(instance: Instance) -> list[str]:
    """The cost components, without those of plant options that are off."""
    products = instance.products.values()
    options = {
        "dumping": any(syrup.dump_cost is not None for syrup in instance.syrups.values()),
        "late_delivery": any(product.late_cost is not None for product in products),
        "washing": "washes" in instance.floor_rules,
        "safety_stock": any(product.safety_stock for product in products),
        "overflow": instance.warehouse_units < float("inf"),
    }
    return [component for component in COMPONENTS if options.get(component, True)]


def avoidable_parts(instance: Instance, cost: Cost) -> dict[str, float]:
    """Each component in use less its part of the floor, by its name for people."""
    floor = vars(floor_parts(instance))
    parts = {}
    for component in components_in_use(instance):
        name = words.COMPONENT_NAMES[component] + (", less its floor" if floor[component] else "")
        extra = vars(cost)[component] - floor[component]
        parts[name] = extra if abs(extra) > 1e-6 + 1e-9 * floor[component] else 0.0
    return parts


def bound_in_words(result: Result) -> str | None:
    """What the lower bound means for the plant. None where the method gives no bound."""
    if result.lower_bound is None:
        return None
    if result.proven_optimal:
        return "This plan is proven to be the best possible: nothing more can be saved."
    saving = result.total - result.lower_bound
    return (
        f"At most {words.amount(saving)} can still be saved ({words.percent(saving / result.total)} of the "
        f"total): it is proven that no plan costs less than {words.amount(result.lower_bound)}."
    )


def _count_changeovers(instance: Instance, plan: Plan) -> int:
    count = 0
    for line, runs in plan.runs_by_line().items():
        before = instance.lines[line].last_product
        for run in runs:
            count += before not in (None, run.product)
            before = run.product
    return count


def _utilisation(resources: list[Hours]) -> float:
    return _share(sum(hours.busy for hours in resources), sum(hours.available for hours in resources))


def _share(part: float, whole: float) -> float:
    return min(1.0, part / whole) if whole > 0 else 0.0
