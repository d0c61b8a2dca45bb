"""Measures what many orders cost the search, and whether it finds the one order of work that meets them.

python -m benchmarks.orders [--seconds 20] [PLANT ...]

G2 is searched as it is, and with 5,000 orders at different hours. Each PLANT is a file whose periods end at
its due hours, and is searched as one period with those as orders.
"""

import argparse
from pathlib import Path
from random import Random

from sitlsp import Instance, read_instance, solve
from sitlsp.bundled import load

ORDERS = 5000


def with_many_orders(plant: Instance) -> Instance:
    """They use up about half of the forecast."""
    dice, names = Random(1), list(plant.products)
    orders = [
        {"product": name, "due": round(dice.uniform(1, plant.horizon), 2), "units": round(units)}
        for name in dice.choices(names, k=ORDERS)
        for units in [dice.random() * sum(plant.forecast[name]) * len(names) / ORDERS]
    ]
    return Instance(plant.to_dict() | {"orders": orders})


def as_one_period(plant: Instance) -> Instance:
    ends = {period.name: period.end for period in plant.periods}
    data = plant.to_dict()
    orders = [
        {"product": row["product"], "due": ends[row["period"]], "units": row["units"]}
        for row in data["demand"]
    ]
    return Instance(
        data | {"periods": [{"period": "All", "hours": plant.horizon}], "demand": [], "orders": orders}
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("plants", nargs="*", type=Path)
    parser.add_argument("--seconds", type=float, default=20.0)
    parser.add_argument("--seeds", default="1,2,3")
    options = parser.parse_args()
    for path in options.plants:
        plant = as_one_period(read_instance(path))
        results = [solve(plant, seconds=options.seconds, seed=int(seed)) for seed in options.seeds.split(",")]
        print(f"{path.stem}: units late {[round(result.unmet_units) for result in results]}", flush=True)
    if not options.plants:
        searches = [
            solve(each, seconds=options.seconds).search for each in (load("G2"), with_many_orders(load("G2")))
        ]
        few, many = (search.evaluations / search.seconds for search in searches)
        print(f"G2: {few:,.0f} plans a second, and {many:,.0f} with {ORDERS:,} orders ({many / few:.0%})")


if __name__ == "__main__":
    main()
