"""Edits in place to the hours in which a plant's lines, tanks and crews work."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from math import ceil, floor

from sitlsp.model.shifts import closed_hours, days_text, minutes_text
from sitlsp.model.windows import Window, outside, within
from sitlsp.scenarios.tables import Row, Tables, rows_where

WEEK_HOURS = 168
_DAY_MINUTES = 24 * 60


def add_downtime(tables: Tables, resource: str, start: float, end: float) -> None:
    if end > start:
        tables.setdefault("downtime", []).append({"resource": resource, "start": start, "end": end})


def lift_downtime(tables: Tables, resource: str | None, start: float, end: float) -> bool:
    """Says whether there was any between those hours."""
    met = [
        row
        for row in rows_where(tables, "downtime", resource=resource)
        if min(end, row["end"]) > max(start, row["start"])
    ]
    for row in met:
        tables["downtime"].remove(row)
        add_downtime(tables, row["resource"], row["start"], start)
        add_downtime(tables, row["resource"], end, row["end"])
    return bool(met)


def on_shifts(tables: Tables) -> list[str]:
    return list(dict.fromkeys(row["resource"] for row in tables.get("shifts", ())))


def open_hours(tables: Tables, resource: str, wanted: list[Window]) -> bool:
    """Opens a resource in these hours, and says whether any of them were closed.

    A row of `shifts` holds every week, so in the weeks that are not wanted its hours become downtime.
    """
    before = _closed(tables, resource)
    to_open = [part for window in wanted for part in within(before, *window)]
    for start, end in to_open:
        rows = _shift_rows(resource, datetime.fromisoformat(tables["start"]), start, end)
        tables["shifts"] += [row for row in rows if row not in tables["shifts"]]
    after = _closed(tables, resource)
    for opened in (part for window in before for part in outside(after, *window)):
        for start, end in outside(to_open, *opened):
            add_downtime(tables, resource, start, end)
    return bool(to_open)


def _closed(tables: Tables, resource: str) -> list[Window]:
    if not (rows := rows_where(tables, "shifts", resource=resource)):
        return []
    horizon = sum(row["hours"] for row in tables["periods"])
    return closed_hours(rows, datetime.fromisoformat(tables["start"]), horizon)


def _shift_rows(resource: str, zero: datetime, start: float, end: float) -> Iterator[Row]:
    """Rows of at most a day each that cover those hours, from and to whole minutes."""
    monday = zero.replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(days=zero.weekday())
    offset = (zero - monday) / timedelta(minutes=1)
    first = floor(round(offset + 60 * start, 6))
    last = min(ceil(round(offset + 60 * end, 6)), first + 60 * WEEK_HOURS)
    for opens in range(first, last, _DAY_MINUTES):
        closes = min(last, opens + _DAY_MINUTES)
        yield {
            "resource": resource,
            "days": days_text([opens // _DAY_MINUTES % 7]),
            "from": minutes_text(opens % _DAY_MINUTES),
            "to": minutes_text(closes % _DAY_MINUTES),
        }


def lengthen_period(tables: Tables, period: str, hours: float) -> None:
    """The hours go in at the period's end. Later downtime moves with its period, and so do closed hours."""
    for resource in on_shifts(tables):
        for closed in _closed(tables, resource):
            add_downtime(tables, resource, *closed)
    tables.pop("shifts", None)
    end = 0.0
    for row in tables["periods"]:
        end += row["hours"]
        if row["period"] == period:
            row["hours"] += hours
            break
    for window in tables.get("downtime", ()):
        is_later = window["start"] >= end
        window["start"] += hours * is_later
        window["end"] += hours * (is_later or window["end"] > end)
