"""Prints the table of docs/mip.md: one run of mip on each plant, on one core.

python -m benchmarks.mip [PLANT...] [--seconds 60] [--seed 1]

A plant is a bundled one, by default S1-I1 to S1-I10, or SHAPE:SEED for a newly generated one.
"""

import argparse

from sitlsp import solve
from sitlsp.bundled import best_known, load
from sitlsp.generator.generate import generate
from sitlsp.model.costs import floor_cost, gap

_COLUMNS = "Plant", "Total", "Unmet units", "Deviation", "Gap", "Gap to bound", "Found at", "Ended at"


def _percent(share: float | None) -> str:
    return "" if share is None else f"{round(share, 4) + 0:.2%}"


def _cells(name: str, seconds: float, seed: int) -> list[str]:
    shape, _, plant_seed = name.partition(":")
    instance = generate(shape, seed=int(plant_seed)) if plant_seed else load(name)
    result = solve(instance, "mip", seconds=seconds, seed=seed)
    total, known, floor = result.total, best_known(name), floor_cost(instance)
    found_at = next(point.seconds for point in result.search.history if point.total <= total + 0.005)
    return [
        name,
        f"{total:,.2f}",
        f"{result.unmet_units:,.0f}",
        _percent(known and total / known - 1),
        _percent(known and gap(total, known, floor)),
        "proven"
        if result.proven_optimal
        else _percent(result.lower_bound and gap(total, result.lower_bound, floor)),
        f"{found_at:.1f} s",
        f"{result.search.seconds:.1f} s",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("plants", nargs="*", default=[f"S1-I{number}" for number in range(1, 11)])
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print("|", " | ".join(_COLUMNS), "|")
    print("|---" * len(_COLUMNS) + "|")
    for name in arguments.plants:
        print("|", " | ".join(_cells(name, arguments.seconds, arguments.seed)), "|", flush=True)


if __name__ == "__main__":
    main()
