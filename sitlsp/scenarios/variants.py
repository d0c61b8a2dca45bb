"""A list of changes: as JSON values, in words, and as the plant that it makes of the base."""

import json
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from sitlsp.analysis import words
from sitlsp.model.costs import COMPONENTS
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.scenarios import changes as kinds
from sitlsp.scenarios import floor_changes
from sitlsp.scenarios.changes import PlantChange, Replan, Setting
from sitlsp.scenarios.tables import Tables

# In the order in which they apply, whatever their order in the list. So an extra shift cancels no outage,
# a new line inherits none, and all hours are on the base plant's clock.
KINDS: dict[str, type[PlantChange]] = {
    "replan": kinds.Replan,
    "write_off": kinds.WriteOff,
    "demand": kinds.Demand,
    "rush_order": kinds.RushOrder,
    "addition": kinds.Addition,
    "new_pipe": floor_changes.NewPipe,
    "extra_crew": floor_changes.ExtraCrew,
    "wash_interval": floor_changes.WashInterval,
    "extra_shift": kinds.ExtraShift,
    "outage": kinds.Outage,
    "speed": kinds.Speed,
    "changeovers": kinds.Changeovers,
    "prices": kinds.Prices,
    "dumping": kinds.Dumping,
    "waiver": kinds.Waiver,
    "removal": kinds.Removal,
    "longer_period": kinds.LongerPeriod,
}
_KIND_NAMES = {kind: name for name, kind in KINDS.items()}
_LISTED_IN = {
    "product": ("product",),
    "syrup": ("syrup",),
    "period": ("period",),
    "line": ("line",),
    "tank": ("tank",),
    "crew": ("crew",),
    "resource": ("line", "tank"),
    "like": ("line", "tank"),
}
_FOR_CREWS_TOO = (kinds.Outage, kinds.ExtraShift)  # whose `resource` may be a crew


def to_json(changes: Sequence[PlantChange]) -> list[dict[str, Any]]:
    """Whole numbers are written alike, whatever their type."""
    return [
        {"kind": _KIND_NAMES[type(change)]}
        | {
            name: int(c) if isinstance(c, float) and c.is_integer() else c
            for name, c in asdict(change).items()
        }
        for change in changes
    ]


def from_json(rows: Sequence[Any]) -> tuple[PlantChange, ...]:
    """Raises `InputError` on a change that this version does not know."""
    changes = []
    for number, row in enumerate(rows, 1):
        try:
            changes.append(KINDS[row["kind"]](**{name: row[name] for name in row if name != "kind"}))
        except (KeyError, TypeError):
            raise InputError(f"change {number} is not one that this version of sitlsp knows") from None
    return tuple(changes)


def in_words(base: Instance, changes: Sequence[PlantChange]) -> str:
    return "; ".join(with_price(base, change) for change in changes) or "No change"


def with_price(base: Instance, change: PlantChange) -> str:
    """The change in words, and its own price if it has one."""
    each = " each" * (isinstance(change, kinds.ExtraShift) and change.weekly)
    return change.describe(base) + f", for {words.money(base, change.price)}{each}" * bool(change.price)


def price_of(base: Instance, changes: Sequence[PlantChange]) -> float:
    """What the changes themselves cost over the horizon, to be set against what their plan saves."""
    setting = Setting(base, replan_hour(changes))
    return sum(change.full_price(setting) for change in changes)


def unpaid_plant(base: Instance, changes: Sequence[PlantChange], now: Instance) -> Instance:
    """With the changes that have no price, less those that need one that has, as a pipe to a new line."""
    kept: list[PlantChange] = []
    plant = now
    for change in _in_order(changes):
        if not change.price:
            with suppress(InputError):
                plant = changed_plant(base, [*kept, change], now)
                kept.append(change)
    return plant


def replan_hour(changes: Sequence[PlantChange]) -> float:
    """0 unless the scenario is a re-plan."""
    return max((change.hour for change in changes if isinstance(change, Replan)), default=0.0)


def changed_plant(base: Instance, changes: Sequence[PlantChange], now: Instance | None = None) -> Instance:
    """A re-plan needs `now`, the base as rolled to its hour. Raises `InputError`, naming the change."""
    assert now or not replan_hour(changes)
    tables, setting = (now or base).to_dict(), Setting(base, replan_hour(changes))
    for change in _in_order(changes):
        _check_numbers(change)
        try:
            _check_times(change, setting)
            _check_names(change, tables)
            change.apply(tables, setting)
        except InputError as error:
            raise InputError(f"{change.describe(base)}: {error}") from None
    changed, before = Instance(tables), now or base
    # Changes that undo each other leave rounding behind, which is enough to part two searches.
    return before if len(changes) > 1 and _rounded(changed) == _rounded(before) else changed


def _rounded(plant: Instance) -> object:
    return json.loads(json.dumps(plant.to_dict()), parse_float=lambda text: float(f"{float(text):.12g}"))


def _in_order(changes: Sequence[PlantChange]) -> list[PlantChange]:
    order = list(KINDS.values())
    return sorted(changes, key=lambda change: order.index(type(change)))


def _check_numbers(change: PlantChange) -> None:
    for field, value in asdict(change).items():
        if isinstance(value, int | float) and not 0 <= value < math.inf:
            kind = _KIND_NAMES[type(change)].replace("_", " ")
            raise InputError(f"{kind}: {field} must be a number from 0 up, not {value:g}")


def _check_names(change: PlantChange, tables: Tables) -> None:
    for field, name in asdict(change).items():
        if name is not None and (lists := _LISTED_IN.get(field)):
            if isinstance(change, _FOR_CREWS_TOO) and tables.get("crews"):
                lists += ("crew",)
            known = {row[kind] for kind in lists for row in tables.get(f"{kind}s", ())}
            if name not in known:
                raise InputError(f"the plant has no {' or '.join(lists)} called {name}")
        elif field == "component" and name not in COMPONENTS:
            raise InputError(f"there is no cost called {name}")


def _check_times(change: PlantChange, setting: Setting) -> None:
    cells, base = asdict(change), setting.base
    if cells.get("start", cells.get("hour", 0)) >= base.horizon:
        raise InputError(f"the plan ends before that, at {words.moment(base, base.horizon)}")
    if "period" in cells and setting.is_over(cells["period"]):
        raise InputError(f"{cells['period']} is over by {words.moment(base, setting.hour)}")
