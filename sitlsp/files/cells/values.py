"""Turns records' cells into names, numbers and hours, letting the whole file settle what one cell cannot."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import Any, TypeVar

from sitlsp.files.cells.conversions import Conversions
from sitlsp.files.cells.dates import moment_text, read_date, serial_date
from sitlsp.files.cells.downtime import SIDES, Stop
from sitlsp.files.cells.due import Due
from sitlsp.files.cells.names import plain, read_name, shown
from sitlsp.files.cells.numbers import DASHES, read_figure
from sitlsp.files.cells.records import Record
from sitlsp.files.cells.shifts import AS_DAY_FRACTION, are_day_fractions, read_days, read_time
from sitlsp.files.cells.spellings import Spellings
from sitlsp.files.cells.units import measure_of, read_unit
from sitlsp.files.containers.sheet import Cell, Unreadable
from sitlsp.model.cells import Findings, Row, quoted
from sitlsp.model.schema import Column, Table

# Where a dash, which is how accountants write 0, cannot also mean "does not apply".
_DASH_IS_ZERO = {
    *("units", "holding_cost", "opening_stock", "safety_stock", "unit_cost", "min_units", "litre_cost"),
    *("min_litres", "refill_hours", "refill_cost", "opening_litres", "opening_age_hours", "dumped_litres"),
    *("wash_hours", "wash_cost", "hours_since_wash", "campaign_units", "opening_ready_hours"),
    *("safety_days", "closing_stock"),
}
_MOST_CLOCK_HOURS = 5
Dated = TypeVar("Dated", bound=Stop)
FLAGS = dict.fromkeys(("true", "yes", "y", "x", "1", "verdadeiro", "sim", "s"), True)
FLAGS |= dict.fromkeys(("false", "no", "n", "0", "falso", "nao", *DASHES), False)


class CellValues:
    def __init__(self, records: Mapping[Table, Iterable[Record]], findings: Findings) -> None:
        self._findings = findings
        self._spellings = Spellings(findings)
        self.conversions = Conversions(findings)
        for table, rows in records.items():
            self._spellings.note(table, rows)

    def row(self, table: Table, record: Record) -> tuple[Row | None, dict[str, ValueError]]:
        """The record's values, or None if it is left out, and the cause for each cell that has no value."""
        row: Row = {}
        causes: dict[str, ValueError] = {}
        stop = self._stop(Stop, table, record) if table.name == "downtime" else None
        for column in table.columns:
            try:
                if stop and column.name in SIDES:
                    row[column.name] = stop.hour(column.name)
                elif column.name == "due":
                    row["due"] = self._stop(Due, table, record).due(self._spellings.has_times(record))
                elif column.name in record.cells:
                    row[column.name] = self._value(table, record, column)
            except ValueError as error:
                causes[column.name] = error
        is_void = stop and not causes and None not in (row["start"], row["end"]) and not stop.settle(row)
        return None if is_void else row, causes

    def units_due(self, record: Record) -> float:
        """A row of demand's figure, or NaN. `row` names the fault later, if the row counts."""
        try:
            return self._number("demand", record, "units") if "units" in record.cells else math.nan
        except ValueError:
            return math.nan

    def _stop(self, kind: type[Dated], table: Table, record: Record) -> Dated:
        order, number = self._spellings.order(table.name, record), partial(self._number, table.name, record)
        return kind(record, self.conversions.calendar, order, number, self._findings)

    def _value(self, table: Table, record: Record, column: Column) -> Any:
        cell = record.cells[column.name]
        match column.kind:
            case "name":
                return read_name(cell)
            case "number":
                return self._number(table.name, record, column.name)
            case "days":
                return read_days(cell)
            case "time":
                return self._time(record, column.name)
            case "flag":
                return read_flag(cell)
        return self._moment(table.name, record, column)

    def _time(self, record: Record, column: str) -> str:
        times = (record.cells[side] for side in ("from", "to", "at") if side in record.cells)
        if is_fraction := are_day_fractions(times):
            record.tell(self._findings, column, AS_DAY_FRACTION)
        return read_time(record.cells[column], is_fraction)

    def _number(self, table: str, record: Record, column: str) -> float:
        cell = record.cells[column]
        if cell in DASHES:
            if column in _DASH_IS_ZERO:
                return 0
            raise ValueError(f"{cell!r} may mean 0 or none; write 0, or leave the cell empty")
        mark = self._spellings.mark(table, record, column)
        number, unit = read_figure(cell, measure_of(column, table), mark)
        if unit == "h" and _may_be_minutes(cell, number, record.spots[column].unit):
            raise ValueError(f"{shown(cell)} may be hours or minutes; write it as 0:30:00, or as 30 min")
        number = self.conversions.convert(table, record, column, number, unit) * record.spots[column].share
        return int(number) if column == "format" and number.is_integer() else number

    def _moment(self, table: str, record: Record, column: Column) -> str:
        cell = record.cells[column.name]
        if isinstance(cell, Unreadable):
            raise ValueError(cell.cause)
        text = read_name(cell) if isinstance(cell, str) else ""
        with suppress(ValueError):
            datetime.fromisoformat(text)
            return text[:10] if column.kind == "date" else text
        day = read_date(cell, self._spellings.order(table, record))
        if not day and (day := serial_date(cell)):
            record.tell(self._findings, column.name, f"is read as a spreadsheet's number for {shown(day)}")
        return moment_text(cell, day, column.kind)


def _may_be_minutes(cell: Cell, hours: float, stated: str) -> bool:
    """Whether it is such as 15:00 under a header in minutes. 0:30 and 1:15 there are hours and minutes."""
    if not (isinstance(cell, timedelta) or shown(cell).count(":") == 1):
        return False
    unit = read_unit(stated)
    if "mm:ss" in stated.lower() and "span" in unit:
        return isinstance(cell, str) or hours >= _MOST_CLOCK_HOURS
    return bool(unit.get("time", 1) < 1) and hours >= _MOST_CLOCK_HOURS


def read_flag(cell: Cell) -> bool:
    if (flag := FLAGS.get(plain(shown(cell)))) is None:
        raise ValueError(f"{quoted(shown(cell))} is neither yes nor no")
    return flag
