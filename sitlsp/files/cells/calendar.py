"""What a cell's meaning may depend on: the plant's start, its periods, its shifts and its trucks."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from sitlsp.model import shifts
from sitlsp.model.cells import Findings, clean_table
from sitlsp.model.schema import INSTANCE_TABLES
from sitlsp.model.windows import hours_in, merge_windows

CALENDAR_TABLES = ("periods", "shifts", "shipping")
_WEEKLY = ("days", "from", "to")


class Calendar(NamedTuple):
    start: datetime | None = None
    lengths: tuple[float, ...] = ()  # the hours of each period
    worked: Mapping[str, tuple[float, int]] = {}  # the hours and the days in a week, of those with shifts
    trucks: Mapping[str | None, Mapping[int, int]] = {}  # the last one's minute, by product and weekday

    @property
    def horizon(self) -> float:
        return sum(self.lengths)

    def last_truck(self, day: date, product: str | None) -> datetime:
        """When an order with a date alone is due. With no truck on that day, it is the day's end."""
        minutes = self.trucks.get(product, self.trucks.get(None, {})).get(day.weekday(), 24 * 60)
        return datetime.combine(min(day, date.max - timedelta(days=1)), time()) + timedelta(minutes=minutes)


def start_of(data: Mapping[str, Any]) -> datetime | None:
    try:
        return datetime.fromisoformat(data["start"]).replace(tzinfo=None)
    except (KeyError, TypeError, ValueError):
        return None


def calendar_of(data: Mapping[str, Any]) -> Calendar:
    """From tables that may still have faults, which validation names later."""
    periods, rows, shipping = (
        clean_table(data, INSTANCE_TABLES[name], Findings()) for name in CALENDAR_TABLES
    )
    by_resource: dict[str, list[dict[str, Any]]] = {}
    for row in rows:
        if {"resource", *_WEEKLY} <= row.keys():
            by_resource.setdefault(row["resource"], []).append({column: row[column] for column in _WEEKLY})
    worked = {
        name: (
            hours_in(merge_windows(at for row in own for at in shifts.shift_windows(row, datetime.min, 168))),
            len({day for row in own for day in shifts.read_days(row["days"])}),
        )
        for name, own in by_resource.items()
    }
    trucks: dict[str | None, dict[int, int]] = {}
    for row in sorted((row for row in shipping if {"days", "at"} <= row.keys()), key=lambda row: row["at"]):
        leaving = dict.fromkeys(shifts.read_days(row["days"]), shifts.read_minutes(row["at"]))
        trucks.setdefault(row.get("product"), {}).update(leaving)
    return Calendar(start_of(data), tuple(row["hours"] for row in periods if "hours" in row), worked, trucks)
