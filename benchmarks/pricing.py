"""Measures how many plans a second tabu search prices on B3, and in how much memory, against the targets.

python -m benchmarks.pricing [RIVAL] [--seconds 10]

RIVAL is a script that takes an instance and seconds, and prints JSON with `plans_per_second`.
"""

import argparse
import json
import resource
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from sitlsp import bundled, read_instance, solve
from sitlsp.methods.solve import prepare

PLANT = bundled.INSTANCES / "B3.json"


def verdict(holds: bool) -> str:
    return "met" if holds else "MISSED"


def speed_and_memory(seconds: float) -> tuple[float, float]:
    """Plans a second, and the process's peak megabytes."""
    search = solve(read_instance(PLANT), "ts", seconds=seconds, workers=1).search
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return search.evaluations / search.seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("rival", nargs="?", type=Path)
    parser.add_argument("--seconds", type=float, default=10.0)
    options = parser.parse_args()
    prepare()
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh_process:
        speed, megabytes = fresh_process.submit(speed_and_memory, options.seconds).result()
    print(
        f"ts B3: {speed:,.0f} plans a second in {megabytes:.0f} MB (target 500: {verdict(megabytes < 500)})"
    )
    if options.rival:
        command = [sys.executable, str(options.rival), str(PLANT), str(options.seconds)]
        theirs = json.loads(subprocess.check_output(command))["plans_per_second"]
        ratio = speed / theirs
        print(f"rival B3: {theirs:,} plans a second; ratio {ratio:.1f} (target 4: {verdict(ratio >= 4)})")


if __name__ == "__main__":
    main()
