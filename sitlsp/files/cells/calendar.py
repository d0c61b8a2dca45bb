"""What a cell's meaning may depend on: the plant's start, its periods and its shifts."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple

from sitlsp.model import shifts
from sitlsp.model.cells import Findings, clean_table
from sitlsp.model.schema import INSTANCE_TABLES
from sitlsp.model.windows import hours_in, merge_windows


class Calendar(NamedTuple):
    start: datetime | None = None
    lengths: tuple[float, ...] = ()  # the hours of each period
    worked: Mapping[str, tuple[float, int]] = {}  # the hours and the days in a week, of those with shifts

    @property
    def horizon(self) -> float:
        return sum(self.lengths)


def start_of(data: Mapping[str, Any]) -> datetime | None:
    try:
        return datetime.fromisoformat(data["start"]).replace(tzinfo=None)
    except (KeyError, TypeError, ValueError):
        return None


def calendar_of(data: Mapping[str, Any]) -> Calendar:
    """From tables that may still have faults, which validation names later."""
    periods, rows = (clean_table(data, INSTANCE_TABLES[name], Findings()) for name in ("periods", "shifts"))
    by_resource: dict[str, list[dict[str, Any]]] = {}
    for row in rows:
        if {"resource", "days", "from", "to"} <= row.keys():
            by_resource.setdefault(row["resource"], []).append(row)
    worked = {
        name: (
            hours_in(merge_windows(at for row in own for at in shifts.shift_windows(row, datetime.min, 168))),
            len({day for row in own for day in shifts.read_days(row["days"])}),
        )
        for name, own in by_resource.items()
    }
    return Calendar(start_of(data), tuple(row["hours"] for row in periods if "hours" in row), worked)
