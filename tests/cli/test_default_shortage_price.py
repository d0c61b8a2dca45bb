"""The default price of unmet demand ranks plans, and is in no sum of money that people are shown."""

import json
import re

import openpyxl
import pytest

from sitlsp import Instance, Progress
from sitlsp.charts.costs import convergence_chart
from sitlsp.files.formats import write_instance
from tests.cli.running import sitlsp

# The line makes 100 units at 2 each, and 77 go unmet: 770,000 at the default price.
PLANT = Instance(
    {
        "periods": [{"period": "W1", "hours": 10}],
        "syrups": [{"syrup": "S"}],
        "products": [{"product": "P", "syrup": "S", "litres_per_unit": 1}],
        "lines": [{"line": "L"}],
        "tanks": [{"tank": "T", "max_litres": 100}],
        "rates": [{"line": "L", "product": "P", "units_per_hour": 10, "unit_cost": 2}],
        "demand": [{"product": "P", "period": "W1", "units": 177}],
    }
)
DEVICE = re.compile(r"\b7(69|70),?\d{3}\b")


def test_commands_workbook_and_report_leave_it_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(PLANT, "plant.json")
    (tmp_path / "own.csv").write_text("line,product,units\nL,P,100")
    for command in (
        "solve plant.json --evaluations 200 --workers 1 --out plan.xlsx",
        "check plant.json plan.xlsx",
        "follow plant.json own.csv --evaluations 9 --out plan.json",
    ):
        said = sitlsp(*command.split()).stdout
        assert re.search(r"total +200\.00", said) and "77 of 177" in said and not DEVICE.search(said)
    costs = dict(list(openpyxl.load_workbook("plan.xlsx")["costs"].values)[1:])
    assert max(costs.values()) == pytest.approx(200)
    assert sitlsp("report", "plant.json", "plan.json", "--out", "report.html").exit_code == 0
    assert not DEVICE.search(re.sub("<.*?>", " ", (tmp_path / "report.html").read_text(encoding="utf-8")))
    assert json.loads((tmp_path / "plan.json").read_text())["cost"]["total"] == pytest.approx(770_200)


def test_the_curve_of_a_search_leaves_it_out():
    history = [Progress(0.1, 1, 770_200, 77), Progress(1, 9, 360, 0)]
    drawn = convergence_chart(PLANT, {"hybrid": history}).to_json()
    assert '"360"' in drawn and not DEVICE.search(drawn)
