"""Compares the checker with an outside referee, on given plans and on damaged copies of them.

    python -m benchmarks.agreement REFEREE.py PLAN_FOLDER...

The referee is a Python file with `judge(instance, plan)`, which takes both as parsed JSON and returns the
broken rules (each as "rule N: ..."), the cost by component with its total, and the units of unmet demand.
A plan's instance is the file of the same name in the folder above.
"""

import copy
import json
import math
import runpy
import sys
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import click

from sitlsp import Instance, Plan, check
from sitlsp.model.checker import Verdict

_AS_REFEREE = {15: 8, 26: 19}  # it takes closed hours as downtime, and operators as a crew
Document = dict[str, Any]
Opinion = tuple[list[str], dict[str, float], float]


def damaged(plan: Document, dice: Random) -> Document:
    """A copy with one row removed, moved or changed, by anything from a rounding error to a thousand."""
    plan = copy.deepcopy(plan)
    table = dice.choice(["runs", "batches"])
    if not (rows := plan[table]):
        return plan
    row, change = dice.choice(rows), dice.choice([-1, 1]) * 10 ** dice.uniform(-6, 3)
    column = dice.choice([*row, "remove", "move", *["dumped_litres"] * (table == "batches")])
    if column == "remove":
        rows.remove(row)
    elif column == "move":
        row.update({time: row[time] + change for time in ("start", "end", "ready") if time in row})
    elif isinstance(row.get(column), str):
        row[column] = dice.choice(rows)[column]
    else:
        row[column] = row.get(column, 0) + change
    return plan


def agree(verdict: Verdict, opinion: Opinion, plan: Document) -> bool:
    broken, cost, unmet_units = opinion
    ours, theirs = (
        {_AS_REFEREE.get(rule.rule, rule.rule) for rule in verdict.broken},
        {int(text.split()[1][:-1]) for text in broken},
    )
    if theirs and any(run["start"] < 0 for run in plan["runs"]):
        return ours - {2} == theirs - {2} and bool(ours)  # a start before hour 0 breaks rule 2 as well as 3
    figures = [(verdict.unmet_units, unmet_units), *((v, cost[k]) for k, v in verdict.cost.to_dict().items())]
    return ours == theirs and (bool(ours) or all(math.isclose(*pair, abs_tol=1e-5) for pair in figures))


@click.command(help=__doc__)
@click.argument("referee", type=click.Path(exists=True, dir_okay=False))
@click.argument("folders", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--copies", default=100, help="Damaged copies of each plan.")
@click.option("--seed", default=1)
def main(referee: str, folders: tuple[Path, ...], copies: int, seed: int) -> None:
    judge: Callable[[Document, Document], Opinion] = runpy.run_path(referee)["judge"]
    dice, judged, invalid, disputed = Random(seed), 0, 0, 0
    for path in sorted(path for folder in folders for path in folder.glob("*.json")):
        tables = json.loads((path.resolve().parents[1] / path.name).read_bytes())
        instance, whole = Instance(tables), json.loads(path.read_bytes())
        for number in range(copies + 1):
            plan = damaged(whole, dice) if number else whole
            verdict, opinion = check(instance, Plan.from_dict(plan)), judge(tables, plan)
            judged, invalid = judged + 1, invalid + (not verdict.valid)
            if not agree(verdict, opinion, plan):
                disputed += 1
                print(f"{path.name}, copy {number}: checker {verdict}, referee {opinion}")
    print(f"{judged:,} plans judged, {invalid:,} of them invalid; {disputed:,} disagreements")
    sys.exit(bool(disputed or not judged))


if __name__ == "__main__":
    main()
