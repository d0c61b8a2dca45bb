"""Lets the jobs from some period on be annealed alone, with the earlier ones taken as done."""

import numpy as np

from sitlsp.search.jit import Floats, Records
from sitlsp.search.plant import Plant


def plant_after(plant: Plant, earlier: Records) -> Plant:
    """Each line opens with its last product among the `earlier` jobs. What the tanks held is not known."""
    if not len(earlier):
        return plant
    lines, rates, tanks, fills = (
        plant.lines.copy(),
        plant.rates.copy(),
        plant.tanks.copy(),
        plant.fills.copy(),
    )
    tanks["opening_litres"] = 0
    fills["first_cost"] = fills["first_cost"].mean(axis=1, keepdims=True)
    for line, rate in earlier[np.unique(earlier["line"], return_index=True)[1]][["line", "rate"]].tolist():
        first, end = lines["first_rate"][line], lines["end_rate"][line]
        lines["opening_rate"][line] = rate
        rates["first_cost"][first:end] = plant.line_changes["cost"][rates["row"][rate] :][: end - first]
    return plant._replace(lines=lines, rates=rates, tanks=tanks, fills=fills)


def units_made(plant: Plant, jobs: Records) -> Floats:
    """[product, period]"""
    made = np.zeros(plant.demand.shape)
    np.add.at(made, (jobs["product"], jobs["period"]), jobs["placed"])
    return made
