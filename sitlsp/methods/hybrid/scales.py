"""The sizes and costs at hand in a plant, from which the hybrid derives all that it would need set."""

from dataclasses import dataclass

import numpy as np

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.model.plan import AMOUNT_TOLERANCE
from sitlsp.search.jit import Floats
from sitlsp.search.plant import Plant

_PROHIBITIVE = 30.0  # a changeover that costs so many times a lot's own scale is meant as a ban
_HOUR_PRICE = 0.01  # stands in for missing prices
_SURPLUS_HOURS = 100.0  # an hour of needless bottling weighs as much as so many of setting up
_PENALTY_RISE = 30.0  # the least factor from a round's first penalty to its last
_RUNS_A_LOT = 3.0  # a plant with more runs than this for each lot is sized by its runs
_SMALLEST_NEED_SETUPS = 3.0  # a product's smallest need weighs this much at least


@dataclass(frozen=True)
class Scales:
    lots: int  # products and periods with something to make
    size: float  # the lots, or more where each of them takes many batches
    lot_units: float  # their mean size
    setup_cost: float  # of a typical extra lot; temperatures are shares of it
    penalties: tuple[float, float]  # on a unit that is unmet, at the start and the end of a round
    slots: int  # in a period; 1 where the lots never need any
    tanks_matter: bool  # or floor rules
    is_dated: bool  # whether demand falls due inside periods

    @property
    def lots_decide(self) -> bool:
        """Nearly all of the cost."""
        return not self.tanks_matter and not self.is_dated

    @property
    def is_small(self) -> bool:
        """Such plants have time for many rounds, which must start hot and unlike to end differently."""
        return self.size <= PARAMS.small_lots

    @property
    def short_price(self) -> float:
        """By how much a plan may be dearer and still be taken, as it alone meets demand.

        A few units can be cheaper to lack than a pallet is to make, but a planner who reads "short" acts.
        """
        return self.setup_cost * min(PARAMS.most_short_price, PARAMS.short_price * self.lots)

    @property
    def lot_share(self) -> float:
        return PARAMS.lot_share_alone if self.lots_decide else PARAMS.lot_share

    @property
    def lot_temperatures(self) -> tuple[float, float]:
        if self.lots_decide:
            return PARAMS.lot_heat_alone * self.setup_cost, PARAMS.last_lot_heat_alone * self.setup_cost
        return PARAMS.lot_heat * self.setup_cost, PARAMS.last_lot_heat * self.setup_cost

    @property
    def lot_steps(self) -> int:
        steps = PARAMS.small_lot_steps if self.is_small else PARAMS.lot_steps
        each, for_others = PARAMS.lot_steps_alone if self.lots_decide else steps
        return self.lots * (each + for_others * self.lots)

    @property
    def job_steps(self) -> float:
        least, for_pairs = PARAMS.job_steps_alone if self.lots_decide else PARAMS.job_steps
        return least + for_pairs * self.size**2


def scales_of(plant: Plant, has_floor_rules: bool = False) -> Scales:
    products, changes = plant.products, plant.tank_changes
    needs = _needs(plant)
    unit_cost = _mean(plant.rates["unit_cost"])
    unit_cost += _mean(products["litres_per_unit"]) * _mean(plant.fills["litre_cost"][plant.fills["allowed"]])
    keeping_cost = float(
        np.median(products["holding_cost"] + products["late_cost"] + products["safety_cost"])
    )
    # Where the smallest batch is more than a typical lot and must all be bottled, each lot carries stock.
    forced_cost = max(0.0, _forced_units(plant) - needs.mean()) * keeping_cost
    changeover = _cheap_changeover(plant)
    if forced_cost and changeover > _PROHIBITIVE * forced_cost:
        changeover = 0.0
    setup_cost = changeover + 0.5 * _mean(changes["cost"].diagonal(axis1=1, axis2=2))
    setup_cost = setup_cost or _mean(changes["cost"]) or forced_cost
    setup_cost = setup_cost or 0.01 * (unit_cost + keeping_cost) * needs.mean() or 1.0
    first = 2 * (unit_cost + 2 * keeping_cost) + 3 * setup_cost / needs.mean()
    last = max(_PENALTY_RISE * first, min(products["shortage_cost"].max(), 8 * setup_cost / needs.min()))
    tanks_matter = changes["hours"].any() or changes["cost"].any() or len(plant.tanks) < len(plant.lines)
    if len(plant.tanks) == len(plant.lines) == 1 and _least_runs(plant) < 0.1 * len(needs):
        tanks_matter = False  # the lots know all about one large tank
    tanks_matter = tanks_matter or has_floor_rules or _tanks_bind(plant)
    times = len(np.setdiff1d(plant.counts["hour"], plant.edges))
    slots = PARAMS.slots if tanks_matter and len(plant.tanks) > 1 else 1
    if times:
        slots = min(PARAMS.dated_slots, 1 + -(-times // (len(plant.edges) - 1)))
    penalties = float(first), float(last)
    size = max(len(needs), _least_runs(plant) / _RUNS_A_LOT if tanks_matter else 0.0)
    units = float(needs.mean())
    return Scales(len(needs), size, units, float(setup_cost), penalties, slots, bool(tanks_matter), times > 0)


def with_least_penalties(plant: Plant, scales: Scales) -> Plant:
    """Makes each product's smallest need worth a few setups, as a dropped lot is hard to win back."""
    need, products = -np.diff(plant.need_from, axis=1), plant.products.copy()
    smallest = np.where(need > AMOUNT_TOLERANCE, need, np.inf).min(axis=1)
    products["least_penalty"] = _SMALLEST_NEED_SETUPS * scales.setup_cost / smallest
    return plant._replace(products=products)


def hour_price(plant: Plant) -> float:
    """A stand-in price for an hour of setting up where neither changeovers nor stock have one. Else 0."""
    has_prices = plant.line_changes["cost"].any() or plant.rates["first_cost"].any()
    if has_prices or plant.tank_changes["cost"].any() or plant.products["holding_cost"].any():
        return 0.0
    shortage_costs = plant.products["shortage_cost"]
    return _HOUR_PRICE * min(1.0, shortage_costs[shortage_costs > 0].min(initial=1.0))


def with_hour_price(plant: Plant, price: float) -> Plant:
    """The plant priced by the order of preference: first surplus, then hours of setting up."""
    rates = plant.rates.copy()
    fills = plant.fills.copy()
    changes = plant.line_changes.copy(), plant.tank_changes.copy()
    for table in (rates, fills):
        table["first_cost"] += price * table["first_hours"]
    for table in changes:
        table["cost"] += price * table["hours"]
    rates["unit_cost"] += price * min(1.0, _SURPLUS_HOURS * _mean(rates["hours_per_unit"]))
    return plant._replace(rates=rates, fills=fills, line_changes=changes[0], tank_changes=changes[1])


def _needs(plant: Plant) -> Floats:
    need = -np.diff(plant.need_from, axis=1)
    need = need[need > AMOUNT_TOLERANCE]  # a kept past leaves crumbs of rounding
    return need if need.size else np.ones(1)


def _least_runs(plant: Plant) -> float:
    """Roughly how many the demand takes, were each as long as its batch lasts."""
    rates = plant.rates
    litres = np.where(plant.fills["allowed"], plant.tanks["max_litres"][:, None], 0.0).max(axis=0)
    in_life = plant.syrups["shelf_life"][rates["syrup"]] * rates["units_per_hour"]
    longest = np.minimum(litres[rates["syrup"]] / rates["litres_per_unit"], in_life)
    units = np.minimum(plant.need_from[rates["product"], 0], plant.edges[-1] * rates["units_per_hour"])
    makers = np.bincount(rates["product"])[rates["product"]]
    return float((units / makers)[longest > 0] @ (1 / longest[longest > 0]))


def _least_litres(plant: Plant) -> Floats:
    """By syrup: the smallest batch."""
    least = np.where(plant.fills["allowed"], plant.tanks["min_litres"][:, None], np.inf).min(axis=0)
    return np.nan_to_num(least, posinf=0.0)


def _forced_units(plant: Plant) -> float:
    litres = (_least_litres(plant) * ~plant.syrups["may_dump"])[plant.products["syrup"]]
    return float(np.median(litres / plant.products["litres_per_unit"]))


def _tanks_bind(plant: Plant) -> bool:
    """Even free and instant batches matter where they have a minimum, or differ in the price of a litre."""
    costs = np.ma.masked_where(~plant.fills["allowed"], plant.fills["litre_cost"])
    return bool(plant.tanks["min_litres"].any() or (costs.max(axis=0) > costs.min(axis=0)).any())


def _mean(figures: np.ndarray) -> float:
    return float(figures.mean()) if figures.size else 0.0


def _cheap_changeover(plant: Plant) -> float:
    """Good plans use the cheaper changeovers, so this is the mean of each product's lower quartile."""
    quartiles = []
    for first, end in plant.lines[["first_rate", "end_rate"]].tolist():
        for row in plant.rates["row"][first:end].tolist():
            costs = np.sort(plant.line_changes["cost"][row : row + end - first])
            costs = costs[costs > 0]
            quartiles += costs[len(costs) // 4 :][:1].tolist()
    return _mean(np.array(quartiles)) or _mean(plant.rates["first_cost"])
