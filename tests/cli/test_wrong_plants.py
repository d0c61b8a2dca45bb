"""Ordinary files from which a wrong plant is easily made. tests/data/wrong-plants/expected.csv lists them.

Each command must give what is right or, where the list allows that, write nothing and name the cause.
"""

import csv
import json
import shlex
import shutil
from pathlib import Path

import pytest

from sitlsp import read_instance
from tests.cli.running import sitlsp
from tests.plants import DATA

FOLDER = DATA / "wrong-plants"
with (FOLDER / "expected.csv").open(encoding="utf-8", newline="") as file:
    CASES = {case: rest for case, *rest in list(csv.reader(file))[1:]}
# test_overwriting.py has the first kind. The other waits for a search with no token runs.
ELSEWHERE = ("overwrite-", "plan-token-run")


def figures(pairs):
    return ", ".join(f"{name}: {figure:g}" for name, figure in pairs)


def fact(subject):
    """As expected.csv words it, of what the command has written."""
    if subject == "unmet units":
        return json.loads(Path("found.json").read_text(encoding="utf-8"))["cost"]["shortage"]
    plant = read_instance("out.json")
    what, _, name = subject.partition(" of ")
    periods = [period.name for period in plant.periods]
    match what:
        case "demand":
            return figures(zip(periods, plant.demand[name], strict=True))
        case "demand in all" | "units to be made in all":
            return sum(map(sum, plant.demand.values()))
        case "downtime":
            return ", ".join(f"hours {start:g} to {end:g}" for start, end in plant.downtime[name])
        case "periods":
            return figures((period.name, period.end - period.start) for period in plant.periods)
        case "order":
            return ", ".join(periods)
        case "syrups" | "products":
            return ", ".join(sorted(getattr(plant, what)))
        case "start":
            return plant.to_dict()["start"]
        case "units_per_hour":
            return plant.rates["L1", name].units_per_hour
        case "crew":
            crew = plant.crews[plant.crew_of(name)]
            return f"{crew.name}, {crew.at_once} at once"
    return getattr((plant.products | plant.lines | plant.tanks)[name], what)


def facts_in(right):
    """The claims such as "demand of Cola 2L = W1: 8700" after the sentence that leads to them."""
    first = right.split(" = ")[0]
    claims = right[first.rfind(": ") + 2 :].split("; ") if " = " in right else []
    return dict(claim.split(" = ") for claim in claims)


@pytest.mark.parametrize("case", [case for case in CASES if not case.startswith(ELSEWHERE)])
def test_the_plant_is_right_or_nothing_is_written(case, tmp_path, monkeypatch):
    commands, _, right, causes = CASES[case]
    for name in ("base", case):
        if (FOLDER / name).exists():
            shutil.copytree(FOLDER / name, tmp_path / name)
    shutil.copy(FOLDER / "plan.json", tmp_path)
    monkeypatch.chdir(tmp_path)
    for command in commands.split(" && "):
        outcome = sitlsp(*shlex.split(command.replace("--seconds 2", "--evaluations 20000"))[1:])
        if outcome.exit_code:
            break
    if outcome.exit_code or right.startswith("Only a refusal"):
        assert (outcome.exit_code, bool(causes)) == (2, True), outcome.stderr
        assert any(cause.lower() in outcome.stderr.lower() for cause in causes.split("|")), outcome.stderr
        assert not Path("out.json").exists()
        return
    if case.startswith("roll-") and "warning" not in outcome.stderr:
        assert not sitlsp("convert", "out.json", "out.xlsx").stderr
        assert not sitlsp("convert", "out.xlsx", "again.json").stderr
    for subject, claimed in facts_in(right).items():
        found = fact(subject)
        assert found == (claimed if isinstance(found, str) else pytest.approx(float(claimed), rel=0.01))
