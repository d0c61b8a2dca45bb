"""Measures tabu search, annealing and the genetic algorithm on one core against their targets.

python -m benchmarks.thesis [RIVAL] [--sets S1,A] [--seconds 10] [--seeds 1] [--methods ts,sa] [--out FILE]

RIVAL is a script that takes an instance and seconds, and prints JSON with `plans_per_second`.
"""

import argparse
import csv
import json
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from sitlsp import read_instance, solve
from sitlsp.methods.solve import prepare

INSTANCES = Path(__file__).parent.parent / "instances"
SMALL_SETS, LARGE_SETS = ("S1", "S2", "S3"), ("A", "B")


class Row(NamedTuple):
    instance: str
    method: str
    seed: int
    total: float
    percent_over: float  # the best known total
    unmet_units: float
    evaluations: int
    seconds: float
    cpu_seconds: float


def measure(name: str, best_known: float, method: str, seed: int, seconds: float) -> Row:
    instance = read_instance(INSTANCES / f"{name}.json")
    prepare()
    began = time.process_time()
    result = solve(instance, method, seconds=seconds, seed=seed, workers=1)
    figures = result.total, 100 * (result.total / best_known - 1), result.unmet_units
    effort = result.search.evaluations, result.search.seconds, time.process_time() - began
    return Row(name, method, seed, *figures, *effort)


def all_runs(options: argparse.Namespace) -> Iterator[Row]:
    with (INSTANCES / "best_known.csv").open() as file:
        best_known = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(file)}
    for name in (name for name in best_known if name.startswith(options.sets)):
        for method in options.methods:
            for seed in range(1, options.seeds + 1):
                yield measure(name, best_known[name], method, seed, options.seconds)


def verdict(holds: bool) -> str:
    return "met" if holds else "MISSED"


def report_costs(rows: list[Row], method: str, sets: tuple[str, ...]) -> None:
    for name in sets:
        runs = [row for row in rows if row.instance.startswith(name)]
        over = [row.percent_over for row in runs if not row.unmet_units]
        target = 2 if (method, name) == ("ts", "S1") else 10
        cost = f"{mean(over):.2f}% over the best known" if over else "no cost to compare"
        holds = verdict(bool(over) and mean(over) <= target)
        print(f"{method} {name}: {len(over)} of {len(runs)} meet demand; {cost} (target {target}%: {holds})")


def report_demand(rows: list[Row], method: str) -> None:
    for label, sets, target in (("S1-S3", SMALL_SETS, 0.9), ("A1-B3", LARGE_SETS, 1.0)):
        if met := [not row.unmet_units for row in rows if row.instance.startswith(sets)]:
            share = sum(met) / len(met)
            print(
                f"{method} {label}: demand met {share:.0%} (target {target:.0%}: {verdict(share >= target)})"
            )


def speed_and_memory(seconds: float) -> tuple[float, float]:
    """Tabu search on B3: plans a second, and the process's peak megabytes."""
    search = solve(read_instance(INSTANCES / "B3.json"), "ts", seconds=seconds, workers=1).search
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return search.evaluations / search.seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def report_speed(rival: Path | None, seconds: float) -> None:
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh_process:
        speed, megabytes = fresh_process.submit(speed_and_memory, seconds).result()
    print(
        f"ts B3: {speed:,.0f} plans a second in {megabytes:.0f} MB (target 500: {verdict(megabytes < 500)})"
    )
    if rival:
        command = [sys.executable, str(rival), str(INSTANCES / "B3.json"), str(seconds)]
        theirs = json.loads(subprocess.check_output(command))["plans_per_second"]
        ratio = speed / theirs
        print(f"rival B3: {theirs:,} plans a second; ratio {ratio:.1f} (target 4: {verdict(ratio >= 4)})")


def names(text: str) -> tuple[str, ...]:
    return tuple(filter(None, text.split(",")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("rival", nargs="?", type=Path)
    parser.add_argument("--sets", type=names, default=SMALL_SETS + LARGE_SETS, help="how the names begin")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--seeds", type=int, default=1, help="runs of each method on each instance")
    parser.add_argument("--methods", type=names, default=("ts", "sa", "ga"))
    parser.add_argument("--out", type=Path, default=Path("thesis.csv"))
    options = parser.parse_args()
    prepare()
    if "ts" in options.methods:
        report_speed(options.rival, options.seconds)
    rows = []
    with options.out.open("w", newline="", buffering=1) as file:
        writer = csv.writer(file)
        writer.writerow(Row._fields)
        for row in all_runs(options):
            writer.writerow(row)
            rows.append(row)
    for method in options.methods:
        own = [row for row in rows if row.method == method]
        report_costs(own, method, options.sets)
        report_demand(own, method)


if __name__ == "__main__":
    main()
