"""What a plan costs, and the floor under every plan that meets demand."""

from collections import defaultdict
from dataclasses import dataclass, fields, replace
from math import inf

from sitlsp.model.fills import Fills
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.stock import Counted, count_ledger, stored_by_period


@dataclass(frozen=True)
class Cost:
    line_changeover: float = 0.0
    line_production: float = 0.0
    product_holding: float = 0.0
    tank_changeover: float = 0.0
    syrup_production: float = 0.0
    syrup_holding: float = 0.0
    shortage: float = 0.0
    dumping: float = 0.0
    late_delivery: float = 0.0
    safety_stock: float = 0.0
    overflow: float = 0.0
    washing: float = 0.0
    excess_stock: float = 0.0
    restocking: float = 0.0
    overtime: float = 0.0

    @property
    def total(self) -> float:
        return sum(vars(self).values())

    def to_dict(self) -> dict[str, float]:
        """Every component, then the total."""
        return {**vars(self), "total": self.total}


COMPONENTS = tuple(component.name for component in fields(Cost))
Sums = defaultdict[str, float]


def price(instance: Instance, plan: Plan, ledger: dict[str, list[Counted]], fills: Fills) -> Cost:
    sums: Sums = defaultdict(float)
    _add_lines(instance, plan, sums)
    _add_tanks(instance, fills, sums)
    _add_stock(instance, ledger, sums)
    sums["overtime"] += sum(offer.cost for offer in instance.calendar.offers_for(plan.overtime) if offer)
    return Cost(**sums)


def _add_lines(instance: Instance, plan: Plan, sums: Sums) -> None:
    for line, runs in plan.runs_by_line().items():
        product = instance.lines[line].last_product
        for run in runs:
            sums["line_changeover"] += instance.line_change(line, product, run.product).cost
            sums["line_production"] += run.units * instance.rates[line, run.product].unit_cost
            product = run.product
    sums["washing"] += sum(instance.lines[wash.line].wash_cost for wash in plan.washes)


def _add_tanks(instance: Instance, fills: Fills, sums: Sums) -> None:
    ends = [period.end for period in instance.periods]
    for tank, own in fills.items():
        for fill in own:
            batch, syrup = fill.batch, instance.syrups[fill.batch.syrup]
            if not fill.is_opening:
                sums["tank_changeover"] += fill.preparation.cost
                sums["syrup_production"] += batch.litres * instance.litre_costs[tank, batch.syrup]
            sums["dumping"] += batch.dumped_litres * (syrup.dump_cost or 0)
            if syrup.holding_cost:
                sums["syrup_holding"] += fill.litres_over(ends) * syrup.holding_cost


def _add_stock(instance: Instance, ledger: dict[str, list[Counted]], sums: Sums) -> None:
    for name, counts in ledger.items():
        product = instance.products[name]
        for each in counts:
            weight = each.at.weight
            sums["product_holding"] += weight * each.stock * product.holding_cost
            sums["shortage"] += each.unmet * product.shortage_cost
            sums["late_delivery"] += weight * each.owed * (product.late_cost or 0)
            sums["safety_stock"] += weight * each.under_safety * product.safety_cost
            sums["excess_stock"] += weight * each.excess * product.excess_cost
        sums["restocking"] += counts[-1].under_safety * instance.making_cost(name)
    stored = stored_by_period(instance, ledger).values()
    sums["overflow"] = instance.overflow_cost * sum(max(0.0, s - instance.warehouse_units) for s in stored)


def components_in_use(instance: Instance) -> list[str]:
    """The cost components, without those of plant options that are off."""
    products = instance.products.values()
    has_levels = any(each.safety_stock or each.safety_days or each.closing_stock for each in products)
    options = {
        "dumping": any(syrup.dump_cost is not None for syrup in instance.syrups.values()),
        "late_delivery": any(product.late_cost is not None for product in products),
        "washing": "washes" in instance.rules_in_use,
        "safety_stock": has_levels,
        "restocking": has_levels,
        "excess_stock": any(product.max_days < inf for product in products),
        "overtime": "overtime" in instance.rules_in_use,
        "overflow": instance.warehouse_units < inf,
    }
    return [component for component in COMPONENTS if options.get(component, True)]


def stand_in_cost(instance: Instance, plan: Plan) -> float:
    """The part of a plan's total that comes from the default price of unmet demand, which nobody gave."""
    if not instance.without_shortage_cost:
        return 0.0
    ledger = count_ledger(instance, plan)
    unmet = sum(each.unmet for name in sorted(instance.without_shortage_cost) for each in ledger[name])
    return instance.default_shortage_cost * unmet


def without_stand_in(instance: Instance, plan: Plan, cost: Cost) -> Cost:
    """What people are shown. The default price of unmet demand is no money, and would dwarf all that is."""
    return replace(cost, shortage=max(0.0, cost.shortage - stand_in_cost(instance, plan)))


def floor_parts(instance: Instance) -> Cost:
    """The floor, as its `line_production` and `syrup_production`. What cannot be made is left out."""
    unit_cost, litre_cost = instance.least_unit_costs, instance.least_litre_costs
    bottling = 0.0
    litres: Sums = defaultdict(float)
    for name, product in instance.products.items():
        if name in unit_cost and product.syrup in litre_cost:
            units = instance.needed_units(name)
            bottling += units * unit_cost[name]
            litres[product.syrup] += units * product.litres_per_unit
    fresh = {syrup: max(0.0, needed - instance.opening_litres(syrup)) for syrup, needed in litres.items()}
    mixing = sum(needed * litre_cost[syrup] for syrup, needed in fresh.items())
    return Cost(line_production=bottling, syrup_production=mixing)


def floor_cost(instance: Instance) -> float:
    """What any plan that meets demand pays. A plan's total less this is its avoidable cost."""
    return floor_parts(instance).total


def gap(total: float, reference: float, floor: float) -> float | None:
    """How far a total is above a reference, as a share of the reference's avoidable cost.

    None where the reference is not above the floor: give the difference in money then.
    """
    return (total - reference) / (reference - floor) if reference - floor > 1e-9 * max(1.0, floor) else None


def is_proven(total: float, lower_bound: float) -> bool:
    """Whether a bound is as close to a total as a solver's rounding lets it come."""
    return total < inf and total - lower_bound <= 1e-4 + 1e-7 * abs(total)
