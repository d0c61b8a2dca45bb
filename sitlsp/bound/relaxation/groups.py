"""Tanks taken together. A group is at least as good as each of its tanks in every respect."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np

from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance, Tank
from sitlsp.model.matrices import ChangeMatrices, Matrix


@dataclass(frozen=True)
class Group:
    tanks: list[Tank]
    syrups: list[str]
    litre_costs: list[float]
    at_first: list[int]  # how many tanks last held each row's syrup
    matrix: Matrix  # preparations; rows past the syrups' are for tanks that last held another, or none


def tank_groups(instance: Instance, matrices: ChangeMatrices, most: int) -> list[Group]:
    """Groups of like tanks; where that makes more than `most`, of one size, or else of all tanks."""
    prices: dict[str, dict[str, float]] = defaultdict(dict)
    for syrup in instance.syrups:
        for tank in instance.tanks:
            if (tank, syrup) in instance.litre_costs:
                prices[tank][syrup] = instance.litre_costs[tank, syrup]

    def build(tank: Tank) -> Hashable:
        return tank.max_litres, tank.min_litres, matrices.tank_kind(tank.name), *prices[tank.name].items()

    likenesses: list[Callable[[Tank], Hashable]] = [
        lambda tank: (build(tank), *(instance.has_pipe(tank.name, line) for line in instance.lines)),
        build,
        lambda tank: tank.max_litres,
        lambda tank: None,
    ]
    for likeness in likenesses:
        alike = grouped((likeness(instance.tanks[name]), instance.tanks[name]) for name in prices)
        if len(alike) <= most:
            break
    return [_group(instance, matrices, tanks, prices) for tanks in alike.values()]


def _group(
    instance: Instance, matrices: ChangeMatrices, tanks: list[Tank], prices: dict[str, dict[str, float]]
) -> Group:
    syrups = list(dict.fromkeys(syrup for tank in tanks for syrup in prices[tank.name]))
    litre_costs = [min(prices[tank.name].get(syrup, np.inf) for tank in tanks) for syrup in syrups]
    unlike = {matrices.tank_kind(tank.name): tank.name for tank in tanks}.values()
    matrix = np.full((len(syrups), len(syrups), 2), np.inf)
    for name in unlike:
        np.minimum(matrix, matrices.tank(name, syrups), out=matrix)
    held = Counter(tank.last_syrup for tank in tanks)
    others = [syrup for syrup in held if syrup not in syrups]
    for last in others:
        rows = [[instance.tank_change(name, last, syrup) for syrup in syrups] for name in unlike]
        matrix = np.concatenate([matrix, [np.min(rows, axis=0)]])
    return Group(tanks, syrups, litre_costs, [held[syrup] for syrup in (*syrups, *others)], matrix)
