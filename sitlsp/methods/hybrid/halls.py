"""Splits a very large plant into halls: groups of lines that have no syrup in common.

Only the tanks tie halls together. With the tanks dealt out among them, each hall's jobs can be annealed
alone, at a fraction of the time for a step, and then together again.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sitlsp.search.jit import Records
from sitlsp.search.plant import NONE, Plant

_LEAST_LOTS, _LEAST_HALL_LOTS = 400, 80  # below these, a step is cheap enough as it is


class Hall(NamedTuple):
    plant: Plant  # keeps the whole plant's indices, with no demand and no tanks for other halls' syrups
    has_syrup: Records
    lots: int


def halls_of(plant: Plant) -> list[Hall]:
    """Empty where the plant is small, does not come apart, or has too few tanks to deal out."""
    lots_by_product = (np.diff(plant.need_from, axis=1) < 0).sum(axis=1)
    lots = np.bincount(plant.products["syrup"], lots_by_product, len(plant.syrups))
    if lots.sum() < _LEAST_LOTS or plant.overflow_cost > 0:
        return []
    hall_of_syrup = _group_syrups(plant, lots)
    members = [hall_of_syrup == hall for hall in np.unique(hall_of_syrup)]
    lines = np.array([len(np.unique(plant.rates["line"][has[plant.rates["syrup"]]])) for has in members])
    if len(members) < 2 or lines.min() == 0:
        return []
    owner, halls = _deal_tanks(plant, members, lines), []
    for index, has_syrup in enumerate(members):
        allowed = plant.fills["allowed"] & (owner == index)[:, None] & has_syrup
        loses_syrup = has_syrup & plant.fills["allowed"].any(axis=0) & ~allowed.any(axis=0)
        if loses_syrup.any() or (owner == index).sum() < lines[index]:
            return []
        halls.append(Hall(_restricted(plant, has_syrup, allowed), has_syrup, int(lots[has_syrup].sum())))
    return halls


def _group_syrups(plant: Plant, lots: Records) -> Records:
    """Syrups that share a line belong together. Small groups join the smallest hall."""
    syrups, size = len(plant.syrups), len(plant.syrups) + len(plant.lines)
    links = np.ones(len(plant.rates)), (plant.rates["syrup"], syrups + plant.rates["line"])
    group = connected_components(coo_array(links, shape=(size, size)), directed=False)[1][:syrups]
    group_lots = np.bincount(group, lots)
    hall_lots = np.zeros(max(1, min(int(np.count_nonzero(group_lots)), int(lots.sum()) // _LEAST_HALL_LOTS)))
    hall_of_group = np.zeros(len(group_lots), int)
    for index in np.argsort(-group_lots, kind="stable"):
        hall_of_group[index] = hall_lots.argmin()
        hall_lots[hall_of_group[index]] += group_lots[index]
    return hall_of_group[group]


def _deal_tanks(plant: Plant, members: list[Records], lines: Records) -> Records:
    """In proportion to the halls' lines. A tank goes to the hall of its last syrup while that has room."""
    wanting = lines * len(plant.tanks) / lines.sum()
    owner = np.full(len(plant.tanks), NONE)
    for tank, syrup in enumerate(plant.tanks["last_syrup"].tolist()):
        home = NONE if syrup == NONE else next(hall for hall, has in enumerate(members) if has[syrup])
        if home != NONE and wanting[home] > 0.5:
            owner[tank] = home
            wanting[home] -= 1
    for tank in np.flatnonzero(owner == NONE).tolist():
        can_use = [plant.fills["allowed"][tank, has].any() for has in members]
        owner[tank] = np.where(can_use, wanting, -np.inf).argmax()
        wanting[owner[tank]] -= 1
    return owner


def _restricted(plant: Plant, has_syrup: Records, allowed: Records) -> Plant:
    fills, syrups, products = plant.fills.copy(), plant.syrups.copy(), plant.products.copy()
    fills["allowed"] = allowed
    syrups["end_holder"] = allowed.sum(axis=0).cumsum()
    syrups["first_holder"] = syrups["end_holder"] - allowed.sum(axis=0)
    is_made = has_syrup[products["syrup"]]
    products["end_maker"] = np.where(is_made, products["end_maker"], products["first_maker"])
    return plant._replace(
        fills=fills,
        syrups=syrups,
        products=products,
        holders=np.nonzero(allowed.T)[1].astype(np.int32),
        demand=plant.demand * is_made[:, None],
        need_from=plant.need_from * is_made[:, None],
    )
