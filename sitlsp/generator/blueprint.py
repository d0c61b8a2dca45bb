"""A plant whose demand is still a wish, and the pieces that every shape builds it from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

Row = dict[str, Any]


@dataclass
class Blueprint:
    tables: dict[str, Any]  # as in an instance's file; `demand` is set last
    queues: dict[str, list[str]]  # the products that each line usually makes, in a sensible order
    orders: list[dict[str, int]]  # for each period, the units wished of each product
    smallest_order: int


def numbered(letter: str, count: int) -> list[str]:
    return [f"{letter}{number + 1}" for number in range(count)]


def draw(dice: Random, low: float, high: float) -> float:
    return round(dice.uniform(low, high), 2)


def deal(products: Sequence[str], lines: Sequence[str]) -> dict[str, list[str]]:
    """Shares the products evenly among the lines."""
    return {line: list(products[first :: len(lines)]) for first, line in enumerate(lines)}


def tank_syrups(tanks: Iterable[str], litre_costs: dict[str, float]) -> list[Row]:
    return [
        {"tank": tank, "syrup": syrup, "litre_cost": cost}
        for tank in tanks
        for syrup, cost in litre_costs.items()
    ]


def orders_for_hours(weights: dict[str, float], speeds: dict[str, float], hours: float) -> dict[str, int]:
    """Units in the proportions of `weights` that keep one line bottling for that many hours."""
    weighted_hours = sum(weight / speeds[product] for product, weight in weights.items())
    return {product: round(weight * hours / weighted_hours) for product, weight in weights.items()}
