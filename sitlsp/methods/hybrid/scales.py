"""The sizes and costs at hand in a plant, from which the hybrid derives all that it would need set."""

from dataclasses import dataclass

import numpy as np

from sitlsp.search.plant import Plant

_SMALLEST_NEED_SETUPS = 3.0


@dataclass(frozen=True)
class Scales:
    lots: int  # products and periods with something to make
    setup_cost: float  # of a typical extra lot; temperatures are shares of it
    penalties: tuple[float, float]  # on a unit that is unmet, at the start and the end of a round
    tanks_matter: bool  # False where the lot sheet alone decides the cost

    @property
    def is_small(self) -> bool:
        """Such plants have time for many rounds, which must start hot and unlike to end differently."""
        return self.lots <= 30

    @property
    def patience(self) -> float:
        """The cost that a new job puts on an hour of waiting for a tank."""
        return 0.1 * self.setup_cost

    @property
    def first_patience(self) -> float:
        """Lots are first laid out with little waiting for tanks, so that most of them fit."""
        return 20 * self.patience

    @property
    def job_penalties(self) -> tuple[float, float]:
        """A large plant's jobs come well laid out, and have few steps in which to win back unmet units."""
        first, last = self.penalties
        return (first if self.is_small else 3 * first), last

    @property
    def lot_share(self) -> float:
        return 0.12 if self.tanks_matter else 0.93

    @property
    def lot_steps(self) -> int:
        return self.lots * (2000 + 300 * self.lots if self.tanks_matter else 20_000 + 1500 * self.lots)

    def job_steps(self, lots: int) -> int:
        return 15_000 + 300 * lots**2 if self.tanks_matter else 200 * lots

    def temperatures(self, heat: float) -> tuple[float, float]:
        last = 0.04 if self.is_small and self.tanks_matter else 0.02
        return max(heat, last) * self.setup_cost, last * self.setup_cost


def scales_of(plant: Plant) -> Scales:
    products, changes = plant.products, plant.tank_changes
    need = -np.diff(plant.need_from, axis=1)
    needs = need[need > 0] if need.any() else np.ones(1)
    unit_cost = _mean(plant.rates["unit_cost"])
    unit_cost += _mean(products["litres_per_unit"]) * _mean(plant.fills["litre_cost"][plant.fills["allowed"]])
    keeping_cost = float(
        np.median(products["holding_cost"] + products["late_cost"] + products["safety_cost"])
    )
    setup_cost = _cheap_changeover(plant) + 0.5 * _mean(changes["cost"].diagonal(axis1=1, axis2=2))
    setup_cost = (
        setup_cost or _mean(changes["cost"]) or 0.01 * (unit_cost + keeping_cost) * needs.mean() or 1.0
    )
    first = 2 * (unit_cost + 2 * keeping_cost) + 3 * setup_cost / needs.mean()
    last = max(30 * first, min(products["shortage_cost"].max(), 8 * setup_cost / needs.min()))
    tanks_matter = changes["hours"].any() or changes["cost"].any() or len(plant.tanks) < len(plant.lines)
    return Scales(len(needs), float(setup_cost), (float(first), float(last)), bool(tanks_matter))


def with_least_penalties(plant: Plant, scales: Scales) -> Plant:
    """Makes each product's smallest need worth a few setups, as a dropped lot is hard to win back."""
    need, products = -np.diff(plant.need_from, axis=1), plant.products.copy()
    products["least_penalty"] = (
        _SMALLEST_NEED_SETUPS * scales.setup_cost / np.where(need > 1e-6, need, np.inf).min(axis=1)
    )
    return plant._replace(products=products)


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
