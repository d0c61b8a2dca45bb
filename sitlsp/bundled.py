"""The plants that come with sitlsp, and where the dashboard's files are."""

import csv
import json
import re
from functools import cache
from pathlib import Path

from sitlsp.files.formats import read_instance
from sitlsp.methods.result import Result
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance

DEMO = "demo"
SHIFTS_DEMO = "demo-shifts"  # with every floor rule
FIRST_DEMO = "demo-trucks"  # and with trucks, orders and cover; the dashboard opens on it
PEAK_DEMO = "demo-summer"  # and with a season, overtime and operators
DEMOS = (DEMO, SHIFTS_DEMO, FIRST_DEMO, PEAK_DEMO)  # each ships with a plan
LOOSE = "loose-"  # begins the name of a thesis plant's twin with less demand, made for studies
_PACKAGE = Path(__file__).resolve().parent
# A wheel carries streamlit_app.py, pages/ and instances/ inside the package; a checkout has them beside it.
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
INSTANCES = APP_ROOT / "instances"


def names() -> list[str]:
    """The demos, then the others in natural order: S1-I2 before S1-I10."""

    def order(name: str) -> tuple[bool, str]:
        return not name.startswith(DEMO), re.sub(r"\d+", lambda digits: digits[0].zfill(9), name)

    return sorted((path.stem for path in INSTANCES.glob("*.json")), key=order)


@cache
def load(name: str) -> Instance:
    if name not in names():
        raise InputError(f"no bundled plant is called {name!r}; there are {', '.join(names())}")
    return read_instance(INSTANCES / f"{name}.json")


def best_known(name: str) -> float | None:
    """The lowest total found so far for a bundled plant, where one is recorded."""
    with (INSTANCES / "best_known.csv").open(encoding="utf-8", newline="") as rows:
        return next((float(r["best_known"]) for r in csv.DictReader(rows) if r["instance"] == name), None)


@cache
def demo_result(name: str = DEMO) -> Result:
    """The plan that ships with one of the demo plants, checked and priced."""
    return Result.from_dict(load(name), json.loads((INSTANCES / "plans" / f"{name}.json").read_bytes()))
