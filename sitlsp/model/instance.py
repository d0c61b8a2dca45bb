"""A plant and its demand: valid by construction, with every default filled in."""

import copy
import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import accumulate
from math import inf
from typing import Any, NamedTuple, TypeVar

from sitlsp.model.faults import Fault, InputError
from sitlsp.model.validation import validate

DEFAULT_SHORTAGE_COST = 10_000.0
Window = tuple[float, float]
Named = TypeVar("Named", "Syrup", "Product", "Line", "Tank")
ChangeRows = dict[tuple[str | None, str, str], tuple[float, float | None]]


class Change(NamedTuple):
    """A line's changeover, or the cleaning and preparation of a batch."""

    hours: float
    cost: float


@dataclass(frozen=True)
class Period:
    name: str
    start: float
    end: float


@dataclass(frozen=True)
class Syrup:
    name: str
    holding_cost: float = 0
    shelf_life_hours: float = inf
    dump_cost: float | None = None


@dataclass(frozen=True)
class Product:
    name: str
    syrup: str
    litres_per_unit: float
    shortage_cost: float
    holding_cost: float = 0
    opening_stock: float = 0
    late_cost: float | None = None
    safety_stock: float = 0
    safety_cost: float = 0


@dataclass(frozen=True)
class Line:
    name: str
    last_product: str | None = None
    changeover_hours: float = 0
    changeover_cost: float = 0


@dataclass(frozen=True)
class Tank:
    name: str
    max_litres: float
    changeover_hours: float
    changeover_cost: float
    min_litres: float = 0
    last_syrup: str | None = None
    refill_hours: float = 0
    refill_cost: float = 0
    opening_litres: float = 0
    opening_age_hours: float = 0


@dataclass(frozen=True)
class Rate:
    line: str
    product: str
    units_per_hour: float
    unit_cost: float = 0
    min_units: float = 0


class Instance:
    """Built from an instance's settings and tables, as in its JSON file; raises `InputError` on bad ones.

    Treat it as read-only. To change a plant, edit `to_dict()` and build another.
    """

    def __init__(self, data: Mapping[str, Any]) -> None:
        data, findings = validate(data)
        if findings.faults:
            raise InputError(findings.faults)
        self._data = data
        self.warnings: tuple[Fault, ...] = tuple(findings.warnings)
        self.name: str = data.get("name", "Unnamed plant")
        self.start = datetime.fromisoformat(data["start"]) if "start" in data else None
        self.warehouse_units: float = data.get("warehouse_units", inf)
        self.overflow_cost: float = data.get("overflow_cost", 0)
        self.periods = _periods(data["periods"])
        self.horizon = self.periods[-1].end
        self.syrups = _named(Syrup, "syrup", data["syrups"])
        shortage = {"shortage_cost": data.get("shortage_cost", DEFAULT_SHORTAGE_COST)}
        self.products = _named(Product, "product", (shortage | row for row in data["products"]))
        self.lines = _named(Line, "line", data["lines"])
        self.tanks = _named(Tank, "tank", map(_with_changeover_defaults, data["tanks"]))
        self.rates = {(row["line"], row["product"]): Rate(**row) for row in data["rates"]}
        self.demand = self._demand_by_period()
        # Keyed by (tank, syrup), for exactly the syrups that each tank may hold.
        self.litre_costs: dict[tuple[str, str], float] = {
            (row["tank"], row["syrup"]): row.get("litre_cost", 0) for row in data.get("tank_syrups", ())
        } or {(tank, syrup): 0 for tank in self.tanks for syrup in self.syrups}
        self.line_changeovers = _change_rows("line", data.get("line_changeovers", ()))
        self.tank_changeovers = _change_rows("tank", data.get("tank_changeovers", ()))
        self.downtime = self._merged_downtime()

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of the settings and tables, with only the cells that were filled."""
        return copy.deepcopy(self._data)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two instances exactly when their settings and tables are."""
        return hashlib.sha256(json.dumps(self._data, sort_keys=True).encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.products)} products, {len(self.periods)} periods>"

    def line_change(self, line: str, before: str | None, after: str) -> Change:
        if before is None or before == after:
            return Change(0, 0)
        own = self.lines[line]
        usual = Change(own.changeover_hours, own.changeover_cost)
        return _look_up(self.line_changeovers, line, before, after, usual)

    def tank_change(self, tank: str, before: str | None, after: str) -> Change:
        own = self.tanks[tank]
        if before is None or before == after:
            return _look_up(
                self.tank_changeovers, tank, after, after, Change(own.refill_hours, own.refill_cost)
            )
        usual = Change(own.changeover_hours, own.changeover_cost)
        return _look_up(self.tank_changeovers, tank, before, after, usual)

    def hours_down(self, resource: str, start: float, end: float) -> float:
        """Hours between `start` and `end` in which a line or tank is down."""
        return sum(max(0.0, min(end, back) - max(start, down)) for down, back in self.downtime[resource])

    def _demand_by_period(self) -> dict[str, list[float]]:
        position = {period.name: index for index, period in enumerate(self.periods)}
        demand = {product: [0.0] * len(self.periods) for product in self.products}
        for row in self._data["demand"]:
            demand[row["product"]][position[row["period"]]] += row["units"]
        return demand

    def _merged_downtime(self) -> dict[str, list[Window]]:
        """For every line and tank, its windows in order, joined where they touch."""
        given = defaultdict(list)
        for row in self._data.get("downtime", ()):
            given[row["resource"]].append((row["start"], row["end"]))
        return {resource: merge_windows(given[resource]) for resource in (*self.lines, *self.tanks)}


def merge_windows(windows: Iterable[Window]) -> list[Window]:
    merged: list[Window] = []
    for start, end in sorted(windows):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        elif end > start:
            merged.append((start, end))
    return merged


def _periods(rows: list[dict[str, Any]]) -> tuple[Period, ...]:
    edges = list(accumulate((row["hours"] for row in rows), initial=0.0))
    return tuple(Period(row["period"], edges[index], edges[index + 1]) for index, row in enumerate(rows))


def _named(kind: type[Named], key: str, rows: Iterable[dict[str, Any]]) -> dict[str, Named]:
    return {row[key]: kind(row[key], **{name: row[name] for name in row if name != key}) for row in rows}


def _with_changeover_defaults(tank: dict[str, Any]) -> dict[str, Any]:
    return {f"changeover_{part}": tank.get(f"refill_{part}", 0) for part in ("hours", "cost")} | tank


def _change_rows(resource: str, rows: Iterable[dict[str, Any]]) -> ChangeRows:
    return {(row.get(resource), row["from"], row["to"]): (row["hours"], row.get("cost")) for row in rows}


def _look_up(rows: ChangeRows, resource: str, before: str, after: str, usual: Change) -> Change:
    """The resource's own row overrides the general row, which overrides its usual change."""
    hours, cost = usual
    for owner in (None, resource):
        if row := rows.get((owner, before, after)):
            hours, cost = row[0], cost if row[1] is None else row[1]
    return Change(hours, cost)
