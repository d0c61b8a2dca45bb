"""Splits a very large plant into halls: groups of lines that have no syrup in common.

Only the tanks tie halls together. With those dealt out, each hall is a plant of its own, in which a trial
takes a fraction of the time.
"""

import threading
from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sitlsp.methods.hybrid.problem import Problem
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.schema import INSTANCE_TABLES

_LEAST_LOTS, _LEAST_HALL_LOTS = 400, 80  # below these, a trial is cheap enough as it is
_TIES = {"pipes", "crews", "operators"}


class Halls:
    """Hands them out to the workers, and joins their plans."""

    def __init__(self, problem: Problem) -> None:
        self._instance = instance = problem.instance
        is_apart = not instance.overflow_cost and not instance.rules_in_use & _TIES
        self._halls = _halls(problem) if is_apart and problem.scales.lots >= _LEAST_LOTS else []
        self._plans: list[Plan] = []
        self._taken = self._workers = 0
        self._lock = threading.Lock()

    def turns(self) -> Iterator[tuple[Instance, float]]:
        """For one worker: each hall that it gets, with its share of what is left of the budget."""
        self._workers += 1
        while True:
            with self._lock:
                index, self._taken = self._taken, self._taken + 1
            if index >= len(self._halls):
                return
            share = 1 / ceil((len(self._halls) - index) / self._workers)
            yield _part(self._instance, *self._halls[index]), share

    def joined(self, plan: Plan) -> Plan | None:
        """Takes a hall's plan. Returns the whole plant's, once that was the last."""
        with self._lock:
            mark = f"{len(self._plans)}:"
            batches = tuple(replace(batch, batch=mark + batch.batch) for batch in plan.batches)
            runs = tuple(replace(run, batch=mark + run.batch) for run in plan.runs)
            self._plans.append(replace(plan, batches=batches, runs=runs))
            if len(self._plans) < len(self._halls):
                return None
        return Plan(
            *(sum(tables, ()) for tables in zip(*(vars(each).values() for each in self._plans), strict=True))
        )


def _halls(problem: Problem) -> list[tuple[set[str], set[str]]]:
    """Each one's syrups, and its lines and tanks. There are none unless each line can have a tank."""
    instance, plant = problem.instance, problem.plant
    syrups, size = len(plant.syrups), len(plant.syrups) + len(plant.lines)
    links = np.ones(len(plant.rates)), (plant.rates["syrup"], syrups + plant.rates["line"])
    groups = connected_components(coo_array(links, shape=(size, size)), directed=False)[1]
    lots = np.bincount(groups[plant.products["syrup"]], (np.diff(plant.need_from) < 0).sum(axis=1), size)
    loads, hall_of = (
        np.zeros(max(1, min(int(np.count_nonzero(lots)), int(lots.sum()) // _LEAST_HALL_LOTS))),
        np.zeros(size, int),
    )
    for group in np.argsort(-lots, kind="stable"):  # small groups join the smallest hall
        hall_of[groups == group] = loads.argmin()
        loads[loads.argmin()] += lots[group]
    lines = np.bincount(hall_of[syrups:], minlength=len(loads))
    wanting, owners = lines * len(plant.tanks) / len(plant.lines), []
    for allowed, last in zip(plant.fills["allowed"], plant.tanks["last_syrup"], strict=True):
        suits = np.bincount(hall_of[:syrups], allowed, len(loads)) > 0
        is_home = (np.arange(len(loads)) == hall_of[last]) & (last >= 0) & (wanting > 0.5)
        owners.append(np.where(suits, wanting + len(plant.tanks) * is_home, -np.inf).argmax())
        wanting[owners[-1]] -= 1
    held = (plant.fills["allowed"] & (np.c_[owners] == hall_of[:syrups])).any(axis=0)
    tanks = np.bincount(owners, minlength=len(loads))
    if (
        len(loads) < 2
        or (held != plant.fills["allowed"].any(axis=0)).any()
        or not all(0 < n <= tanks[hall] for hall, n in enumerate(lines))
    ):
        return []
    names = np.array([*instance.lines, *instance.tanks], object), np.array(list(instance.syrups), object)
    places = np.r_[hall_of[syrups:], owners]
    return [
        (set(names[1][hall_of[:syrups] == hall]), set(names[0][places == hall])) for hall in range(len(loads))
    ]


def _part(instance: Instance, syrups: set[str], resources: set[str]) -> Instance:
    """What its lines and tanks last held stays listed, for the first changeovers, but has no demand."""
    own = {name for name, product in instance.products.items() if product.syrup in syrups}
    products = own | {line.last_product for line in instance.lines.values() if line.name in resources}
    syrups = syrups | {instance.products[name].syrup for name in products if name}
    kept: dict[str, set[Any]] = {"lines": resources, "tanks": resources, "products": products, "crews": set()}
    kept["syrups"] = {
        *syrups,
        *(tank.last_syrup for tank in instance.tanks.values() if tank.name in resources),
    }
    data: dict[str, Any] = (
        {"shortage_cost": instance.default_shortage_cost} | instance.to_dict() | {"crews": []}
    )
    for name, table in INSTANCE_TABLES.items():
        known = kept | ({"products": own} if name in ("demand", "orders", "rates") else {})
        for column in table.columns:
            sources = column.refers_to or ((name,) if column.name in table.key else ())
            if sources and sources[0] in known and name in data:
                data[name] = [
                    row
                    for row in data[name]
                    if column.name not in row or row[column.name] in known[sources[0]]
                ]
    return Instance(data)
