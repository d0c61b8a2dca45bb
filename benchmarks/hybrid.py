"""Measures the hybrid on a folder of instances, against the reference totals kept there.

python -m benchmarks.hybrid [FOLDER] [--only PATTERN] [--seconds 10] [--workers 1] [--seeds 1,2,3]
                            [--beside CHECKOUT SECONDS]

FOLDER is instances/ unless given. Each CSV file in it with an `instance` column may give a reference in a
column `best_known`, `optimum` or `published_best`. A best known total is compared on avoidable cost,
and the others, which come from outside sources, on the whole total. `--beside` has another checkout, such
as a release, plan the same plants at the same time, and gives the gap to its mean totals.
"""

import argparse
import csv
import json
import os
import re
import resource
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from sitlsp import Instance, check, read_instance, solve
from sitlsp.bundled import INSTANCES, LOOSE
from sitlsp.files.formats import write_plan
from sitlsp.model.costs import floor_cost, gap


class Reference(NamedTuple):
    total: float
    on_avoidable_cost: bool


class Row(NamedTuple):
    instance: str
    seed: int
    total: float
    unmet_units: float
    overflow_cost: float
    gap_percent: float | None
    lower_bound: float | None
    proven_percent: float | None  # the gap from the plan to its own lower bound
    seconds: float
    evaluations: int
    rival_total: float | None


def references(folder: Path) -> dict[str, Reference]:
    found = {}
    for path in sorted(folder.glob("*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                for column in {"best_known", "optimum", "published_best"} & set(row):
                    found[row["instance"]] = Reference(float(row[column]), column == "best_known")
    return found


def percent(total: float, reference: float | None, floor: float) -> float | None:
    share = None if reference is None else gap(total, reference, floor)
    return None if share is None else round(100 * share, 3)


def rival_total(options: argparse.Namespace, path: Path, seed: int) -> float | None:
    if not options.rival:
        return None
    command = [sys.executable, str(options.rival), str(path), str(options.seconds), str(seed)]
    return float(json.loads(subprocess.check_output(command))["total"])


def measure(
    options: argparse.Namespace, path: Path, instance: Instance, reference: Reference, seed: int
) -> Row:
    result = solve(instance, seconds=options.seconds, seed=seed, workers=options.workers)
    if options.plans:
        write_plan(instance, result, options.plans / f"{path.stem} {result.total:.2f}.json")
    floor = floor_cost(instance)
    return Row(
        path.stem,
        seed,
        result.total,
        result.unmet_units,
        check(instance, result.plan).cost.overflow,
        percent(result.total, reference.total, floor if reference.on_avoidable_cost else 0.0),
        result.lower_bound,
        percent(result.total, result.lower_bound, floor),
        round(result.search.seconds, 2),
        result.search.evaluations,
        rival_total(options, path, seed),
    )


def summarise(rows: list[Row]) -> None:
    """One line for each set: S1-I4 belongs to S1, and A2 to A."""
    sets = defaultdict(list)
    for row in rows:
        sets[re.sub(r"-I\d+$|(?<=^[ABC])\d$", "", row.instance)].append(row)
    for name, runs in sets.items():
        parts = [f"{sum(not run.unmet_units for run in runs)} of {len(runs)} runs meet demand"]
        for label, field in (("gap", "gap_percent"), ("proven within", "proven_percent")):
            if known := [figure for run in runs if (figure := getattr(run, field)) is not None]:
                parts.append(f"{label} {mean(known):.2f}% (worst {max(known):.2f}%)")
        if leads := [run.rival_total - run.total for run in runs if run.rival_total is not None]:
            parts.append(
                f"ahead of the rival in {sum(lead > 0.005 for lead in leads)}, by {mean(leads):,.0f}"
            )
        print(f"{name}: {'; '.join(parts)}; at most {max(run.seconds for run in runs):g} s", file=sys.stderr)
    peaks = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    megabytes = sum(peaks) / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"peak memory, with the largest child process: {megabytes:.0f} MB", file=sys.stderr)


def start_beside(options: argparse.Namespace) -> subprocess.Popen[str]:
    checkout, seconds = options.beside
    command = [
        sys.executable,
        "-m",
        "benchmarks.hybrid",
        str(options.folder.resolve()),
        "--only",
        options.only,
    ]
    command += ["--seconds", seconds, "--seeds", ",".join(map(str, options.seeds))]
    command += ["--workers", str(options.workers)]
    environment = os.environ | {"PYTHONPATH": checkout}
    return subprocess.Popen(command, cwd=checkout, env=environment, stdout=subprocess.PIPE, text=True)


def compare(folder: Path, rows: list[Row], other: subprocess.Popen[str]) -> None:
    theirs, gaps = list(csv.DictReader(other.communicate()[0].splitlines())), {}
    for name in dict.fromkeys(row.instance for row in rows):
        own = mean(row.total for row in rows if row.instance == name)
        beside = mean(float(row["total"]) for row in theirs if row["instance"] == name)
        gaps[name] = percent(own, beside, floor_cost(read_instance(folder / f"{name}.json"))) or 0.0
    each = ", ".join(f"{name} {gap:+.1f}%" for name, gap in gaps.items())
    print(f"against the other checkout: {mean(gaps.values()):+.1f}% ({each})", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=INSTANCES)
    parser.add_argument("--only", default=f"(?!{LOOSE}).*", help="a regular expression for the names")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument(
        "--seeds", type=lambda text: [int(seed) for seed in text.split(",")], default=[1, 2, 3]
    )
    parser.add_argument(
        "--rival", type=Path, help="a script that takes instance, seconds and seed, and prints JSON"
    )
    parser.add_argument("--plans", type=Path, help="a folder to keep the plans in")
    parser.add_argument("--beside", nargs=2, metavar=("CHECKOUT", "SECONDS"))
    options = parser.parse_args()
    other = start_beside(options) if options.beside else None
    writer, rows = csv.writer(sys.stdout), []
    writer.writerow(Row._fields)
    chosen = {
        name: known for name, known in references(options.folder).items() if re.fullmatch(options.only, name)
    }
    for seed in options.seeds:
        for name, reference in chosen.items():
            path = options.folder / f"{name}.json"
            rows.append(measure(options, path, read_instance(path), reference, seed))
            writer.writerow(rows[-1])
            sys.stdout.flush()
    if not rows:
        parser.error(f"{options.folder} gives no reference total for an instance of that name")
    summarise(rows)
    if other:
        compare(options.folder, rows, other)


if __name__ == "__main__":
    main()
