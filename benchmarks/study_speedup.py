"""How much sooner two workers finish a study than one: the whole command, on an evaluation budget.

python -m benchmarks.study_speedup [--cluster]
"""

import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from sitlsp.methods.solve import prepare

TARGET = 1.7


@contextmanager
def workers_option(count: int, on_cluster: bool) -> Iterator[list[str]]:
    if not on_cluster:
        yield ["--workers", str(count)]
        return
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as dask:
        yield ["--scheduler", dask.scheduler_address]


def timed(arguments: list[str]) -> tuple[float, list[str]]:
    """The seconds that a new study takes, and its totals."""
    with tempfile.TemporaryDirectory() as home:
        out, began = Path(home) / "runs.csv", time.perf_counter()
        command = [sys.executable, "-m", "sitlsp", "study", *arguments, "--out", str(out)]
        subprocess.run(command, env=os.environ | {"SITLSP_HOME": home}, check=True, capture_output=True)
        seconds = time.perf_counter() - began
        return seconds, [row["total"] for row in csv.DictReader(out.read_text().splitlines())]


@click.command(help=__doc__)
@click.option("--runs", default=6, help="Seeds for each plant and method.")
@click.option("--evaluations", default=200_000)
@click.option("--cluster", is_flag=True, help="Use a Dask cluster on this machine.")
def main(runs: int, evaluations: int, cluster: bool) -> None:
    prepare()  # so that neither side pays for compiling
    study = ["A1", "S3-I5", "--methods", "ts,sa,ga", "--runs", str(runs), "--evaluations", str(evaluations)]
    outcomes = []
    for count in (1, 2):
        with workers_option(count, cluster) as option:
            outcomes.append(timed([*study, *option]))
    (alone, totals), (together, same_totals) = outcomes
    print(f"{len(totals)} runs: {alone:.1f} s on one worker, {together:.1f} s on two")
    print(f"{alone / together:.2f} times as fast (target {TARGET}); the same totals: {totals == same_totals}")
    sys.exit(alone / together < TARGET or totals != same_totals)


if __name__ == "__main__":
    main()
