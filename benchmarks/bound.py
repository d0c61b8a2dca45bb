"""How the lower bound rises with the prover's time, with no search beside it.

python -m benchmarks.bound instances/D1.json instances/D2.json --seconds 48
"""

import argparse
import csv
import time
from pathlib import Path

from sitlsp import read_instance
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.bound.relaxation.climb import climb
from sitlsp.model.costs import floor_cost

_BEST_KNOWN = Path(__file__).parent.parent / "instances" / "best_known.csv"
_MARKS = (1, 2.5, 5, 10, 20, 30)  # CPU seconds


def _row(path: Path, seconds: float, best_known: float | None) -> str:
    instance = read_instance(path)
    floor, began = floor_cost(instance), time.process_time()
    bounds = [(0.0, quick_bound(instance))]

    def note(news: object) -> None:
        if isinstance(news, float):
            bounds.append((time.process_time() - began, news))

    climb(note, instance, seconds)
    spent = time.process_time() - began
    cells = []
    for mark in (*(mark for mark in _MARKS if mark < spent), spent):
        bound = max(bound for at, bound in bounds if at <= mark)
        gap = f" ({(best_known - bound) / (bound - floor):.1%})" if best_known and bound > floor else ""
        cells.append(f"{mark:.1f} s: {bound - floor:,.0f}{gap}")
    return f"{path.stem}  " + "  ".join(cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, nargs="+")
    parser.add_argument("--seconds", type=float, default=48, help="on the clock, for each instance")
    arguments = parser.parse_args()
    with _BEST_KNOWN.open() as rows:
        best_known = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(rows)}
    print("The bound over the floor by CPU time, and the best-known plan's gap to it")
    for path in arguments.instances:
        print(_row(path, arguments.seconds, best_known.get(path.stem)), flush=True)


if __name__ == "__main__":
    main()
