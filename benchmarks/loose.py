"""Writes the loose twin of each of the thesis's plants: the same plant with less demand. It runs no search.

python -m benchmarks.loose

The thesis gives the ranges of its demand, but no load. All of a plant's demand is scaled by the largest whole
percentage that leaves its `load` at most `MOST_LOAD`, and none falls under the thesis's smallest.
"""

from collections import Counter
from math import ceil
from statistics import fmean

from sitlsp import Instance, bundled
from sitlsp.files.formats import write_instance
from sitlsp.studies.presets import PRESETS

# Of 70%, 60% and 50%, the first at which a pilot left demand unmet in at most 2 of its 105 runs; the
# thesis did in 1%. The pilot pooled the three printed methods, with seed 11: 3 runs at 70%, and none at 60%.
MOST_LOAD = 0.6
_SMALLEST_DEMAND = {"S": 500, "A": 47, "B": 47}


def load(plant: Instance) -> float:
    """The largest share of a period that its demand asks of one line, or of the tanks together."""
    return max(
        max(*_line_hours(plant, index).values(), _tank_hours(plant, index)) / (period.end - period.start)
        for index, period in enumerate(plant.periods)
    )


def _line_hours(plant: Instance, period: int) -> dict[str, float]:
    """A product's lines share its units and one changeover equally."""
    hours = dict.fromkeys(plant.lines, 0.0)
    makers = Counter(product for _, product in plant.rates)
    for (line, product), rate in plant.rates.items():
        if units := plant.demand[product][period]:
            others = plant.products.keys() - {product}
            change = fmean(plant.line_change(line, other, product).hours for other in others)
            hours[line] += (change + units / rate.units_per_hour) / makers[product]
    return hours


def _tank_hours(plant: Instance, period: int) -> float:
    """A tank's share of preparing each tankful, and of feeding one line at a time, at mean speeds."""
    hours, litres = 0.0, dict.fromkeys(plant.syrups, 0.0)
    for name, product in plant.products.items():
        units = plant.demand[name][period]
        hours += units * fmean(
            1 / rate.units_per_hour for (_, made), rate in plant.rates.items() if made == name
        )
        litres[product.syrup] += units * product.litres_per_unit
    tankful = fmean(tank.max_litres for tank in plant.tanks.values())
    for syrup, needed in litres.items():
        changes = (plant.tank_change(tank, before, syrup) for tank in plant.tanks for before in plant.syrups)
        hours += ceil(needed / tankful) * fmean(change.hours for change in changes)
    return hours / len(plant.tanks)


def loosened(plant: Instance) -> Instance:
    twins = (_scaled(plant, percent) for percent in range(100, 0, -1))
    return next(twin for twin in twins if load(twin) <= MOST_LOAD)


def _scaled(plant: Instance, percent: int) -> Instance:
    tables, smallest = plant.to_dict(), _SMALLEST_DEMAND[plant.name[0]]
    demand = [row | {"units": max(smallest, row["units"] * percent // 100)} for row in tables["demand"]]
    return Instance(tables | {"name": bundled.LOOSE + plant.name, "demand": demand})


def main() -> None:
    for plant in map(bundled.load, PRESETS["final"].plants):
        twin = loosened(plant)
        write_instance(twin, bundled.INSTANCES / f"{twin.name}.json")
        print(f"{plant.name}: load {load(plant):.0%}, loose {load(twin):.0%}")


if __name__ == "__main__":
    main()
