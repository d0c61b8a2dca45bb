"""Edits in place to the hours in which a plant's lines, tanks and crews work."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from math import ceil, floor

from sitlsp.model.plan import HOURS_TOLERANCE
from sitlsp.model.shifts import closed_hours, days_text, minutes_text
from sitlsp.model.windows import Window, outside, within
from sitlsp.scenarios.tables import Row, Tables, rows_where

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
    """Opens a resource in these hours, and says whether any of them were closed."""
    before = _closed(tables, resource)
    to_open = [part for window in wanted for part in within(before, *window)]
    rows: dict[tuple[str, ...], Row] = {}  # by clock times and the day on which it would come round next
    for window in to_open:
        for day, opens, closes in _shifts(datetime.fromisoformat(tables["start"]), *window):
            if (row := rows.pop((opens, closes, str(day)), None)) is None:
                row = {"resource": resource, "days": days_text([day.weekday()]), "from": opens, "to": closes}
                row["first_day"] = str(day)
                tables["shifts"].append(row)
            row["last_day"] = str(day)
            rows[opens, closes, str(day + timedelta(weeks=1))] = row
    after = _closed(tables, resource)
    for opened in (part for window in before for part in outside(after, *window)):
        for start, end in outside(to_open, *opened):  # a shift has whole minutes
            add_downtime(tables, resource, start, end)
    return bool(to_open)


def _closed(tables: Tables, resource: str) -> list[Window]:
    if not (rows := rows_where(tables, "shifts", resource=resource)):
        return []
    horizon = sum(row["hours"] for row in tables["periods"])
    return closed_hours(rows, datetime.fromisoformat(tables["start"]), horizon)


def _shifts(zero: datetime, start: float, end: float) -> Iterator[tuple[date, str, str]]:
    """The dates and clock times of shifts of at most a day each that cover those hours."""
    offset = (zero - datetime.combine(zero, time.min)) / timedelta(minutes=1)
    first, last = floor(round(offset + 60 * start, 6)), ceil(round(offset + 60 * end, 6))
    for opens in range(first, last, _DAY_MINUTES):
        closes = min(last, opens + _DAY_MINUTES)
        day = zero.date() + timedelta(days=opens // _DAY_MINUTES)
        yield day, minutes_text(opens % _DAY_MINUTES), minutes_text(closes % _DAY_MINUTES)


def lengthen_period(tables: Tables, period: str, hours: float) -> None:
    """The hours go in at the period's end. Later downtime, closed hours and orders move with their period."""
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
    for order in tables.get("orders", ()):
        order["due"] += hours * (order["due"] >= end - HOURS_TOLERANCE)
    for window in tables.get("downtime", ()):
        is_later = window["start"] >= end
        window["start"] += hours * is_later
        window["end"] += hours * (is_later or window["end"] > end)
