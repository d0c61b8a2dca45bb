"""Prints the figures and tests of docs/thesis.md, from the example studies. It runs no search.

python -m benchmarks.thesis [EXAMPLE...]
"""

import argparse
from collections.abc import Iterator

import pandas as pd

from sitlsp.studies.examples import EXAMPLES, example
from sitlsp.studies.statistics import measures
from sitlsp.studies.statistics.report import table_lines
from sitlsp.studies.statistics.significance import comparisons
from sitlsp.studies.statistics.table import run_table


def families(runs: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The runs that are tested together: a stage's by method, and a final comparison's whole and by set."""
    if runs["label"].nunique() > runs["method"].nunique():
        yield from runs.groupby("method", sort=False)
    else:
        yield measures.ALL_PLANTS, runs
        yield from runs.groupby("set", sort=False)


def print_tests(runs: pd.DataFrame) -> None:
    """The Study's test, and the same test on the two measures that the thesis keeps apart."""
    measured = {
        "demand, then total": runs,
        "total where both meet demand": runs[runs["met"]],
        "runs with unmet demand": runs.assign(total=0.0),
    }
    for measure, rows in measured.items():
        for test in comparisons(rows):
            score = f"{test.wins}-{test.losses} of {test.wins + test.losses + test.ties} {test.unit}s"
            print(f"  {measure}: {test.leader} under {test.other}, {score}, p = {test.p_value:.2g}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("examples", nargs="*", help=f"any of {', '.join(EXAMPLES)}; by default all")
    for key in parser.parse_args().examples or EXAMPLES:
        study = example(key)
        runs = run_table(study)
        print(f"\n# {study.outline.name}: {study.outline.describe()}\n")
        print(*table_lines(runs), sep="\n")
        for title, rows in families(runs):
            print(f"## {title}")
            print_tests(rows)
        print(measures.move_table(runs).to_string(index=False, float_format="{:.1f}".format))


if __name__ == "__main__":
    main()
