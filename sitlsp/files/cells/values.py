"""Turns records' cells into names, numbers and hours, letting the whole file settle what one cell cannot."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from sitlsp.files.cells.dates import as_moment, date_order, read_date
from sitlsp.files.cells.names import read_name, shown
from sitlsp.files.cells.numbers import (
    DASHES,
    clock_hours,
    decimal_mark,
    is_printed_fraction,
    measure_of,
    read_number,
)
from sitlsp.files.containers.sheet import Cell, Sheet, Unreadable
from sitlsp.files.tables.layouts import DATE_COLUMNS, Record
from sitlsp.model.cells import Findings, Row, quoted
from sitlsp.model.schema import Column, Table

# Where a dash, which is how accountants write 0, cannot also mean "does not apply".
_DASH_IS_ZERO = {
    *("units", "holding_cost", "opening_stock", "safety_stock", "unit_cost", "min_units", "litre_cost"),
    *("min_litres", "refill_hours", "refill_cost", "opening_litres", "opening_age_hours", "dumped_litres"),
}
_DATED = ("start", "end", *DATE_COLUMNS)
_DAY_ZERO = datetime(1899, 12, 30)  # a spreadsheet stores a date as the days since then


class Calendar(NamedTuple):
    """The plant's start, if it has one, and its hours."""

    start: datetime | None
    horizon: float


class Convention:
    """What the unambiguous cells show of how a file writes something, such as its decimal mark.

    A sheet's own cells count first. Then the other sheets count, but of CSV files only those with the same
    separator, because one file may have been saved again on another computer.
    """

    def __init__(self) -> None:
        self._seen: defaultdict[Sheet | str | None, set[str]] = defaultdict(set)

    def note(self, sheet: Sheet, convention: str | None) -> None:
        if convention:
            self._seen[sheet].add(convention)
            self._seen[sheet.separator].add(convention)

    def shown_in(self, sheet: Sheet) -> set[str]:
        return self._seen[sheet] or self._seen[sheet.separator]

    def of(self, sheet: Sheet) -> str | None:
        conventions = self.shown_in(sheet)
        return next(iter(conventions)) if len(conventions) == 1 else None


class CellValues:
    def __init__(self, records: Mapping[Table, Iterable[Record]], findings: Findings) -> None:
        self._findings = findings
        self._marks, self._orders = Convention(), Convention()
        self._warned: set[tuple[Sheet, str]] = set()
        for table, rows in records.items():
            numbers = {
                column.name: measure_of(column.name) for column in table.columns if column.kind == "number"
            }
            for record in rows:
                for name, cell in record.cells.items():
                    if isinstance(cell, str) and name in numbers and not cell.isdigit():
                        self._marks.note(record.spots[name].sheet, decimal_mark(cell, numbers[name]))
                    if isinstance(cell, str) and name in _DATED:
                        self._orders.note(record.sheet, date_order(cell))

    def row(self, table: Table, record: Record, calendar: Calendar) -> tuple[Row, dict[str, str]]:
        """The record's values, and the cause for each cell that has none."""
        row: Row = {}
        causes: dict[str, str] = {}
        for column in table.columns:
            try:
                if table.name == "downtime" and column.kind == "number":
                    row[column.name] = self._downtime_hour(record, column.name, calendar.start)
                elif column.name in record.cells:
                    row[column.name] = self._value(record, column)
            except ValueError as error:
                causes[column.name] = str(error)
        if table.name == "downtime" and not causes and None not in (row["start"], row["end"]):
            self._restore_dates(record, row, calendar)
            self._fit_window(record, row)
        return row, causes

    def _value(self, record: Record, column: Column) -> Any:
        cell = record.cells[column.name]
        if column.kind in ("name", "days", "time"):
            return read_name(cell)
        return self._number(record, column.name) if column.kind == "number" else self._clock(record, cell)

    def _number(self, record: Record, column: str) -> float:
        cell, sheet = record.cells[column], record.spots[column].sheet
        mark = None
        if isinstance(cell, str):
            if cell in DASHES:
                if column in _DASH_IS_ZERO:
                    return 0
                raise ValueError(f"{cell!r} may mean 0 or none; write 0, or leave the cell empty")
            mark = self._marks.of(sheet)
            if sheet.separator == "," and is_printed_fraction(cell) and not self._marks.shown_in(sheet):
                self._warn_once(
                    record, column, f"{cell} is read with a decimal point, as commas part the cells"
                )
                mark = "."
        number = read_number(cell, measure_of(column), mark)
        return int(number) if column == "format" and number.is_integer() else number

    def _clock(self, record: Record, cell: Cell) -> str:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.cause)
        text = read_name(cell) if isinstance(cell, str) else ""
        try:
            datetime.fromisoformat(text)
        except ValueError:
            if day := read_date(cell, self._orders.of(record.sheet)):
                return as_moment(day).isoformat().removesuffix(":00")
            raise ValueError(
                f"{quoted(shown(cell))} is not a date and time such as 2027-01-04 06:00"
            ) from None
        return text

    def _downtime_hour(self, record: Record, column: str, start: datetime | None) -> float | None:
        moment = self._downtime_moment(record, column)
        if moment is not None:
            if start is None:
                raise ValueError("is a date, but the plant has no start; set one in settings, or give hours")
            if column == "end" and not isinstance(moment, datetime):
                self._warn_once(record, column, "has no time of day, so it ends at 00:00, as that day begins")
            return (as_moment(moment) - start).total_seconds() / 3600
        if column not in record.cells:
            return None
        hour = self._number(record, column)
        if start and clock_hours(record.cells[column]) is not None and start != as_moment(start.date()):
            self._warn_once(record, column, "has no date, so it is read as hours since the plant's start")
        return hour

    def _downtime_moment(self, record: Record, column: str) -> date | None:
        """The date in the cell, or in a date column beside it; None where the cell holds hours."""
        order, cell = self._orders.of(record.sheet), record.cells.get(column)
        if cell is not None and (moment := read_date(cell, order)):
            return moment
        beside = next(
            (name for name in (f"{column}_date", "date", "start_date") if name in record.cells), None
        )
        if beside is None or (cell is None and beside != f"{column}_date"):
            return None
        day = read_date(record.cells[beside], order)
        if day is None:
            raise ValueError(f"{quoted(shown(record.cells[beside]))} is not a date")
        if cell is None:
            return day
        hours = self._number(record, column)
        if not 0 <= hours <= 24:
            raise ValueError(f"{quoted(shown(cell))} stands beside a date, but is not a time of day")
        return as_moment(day) + timedelta(hours=hours)

    def _restore_dates(self, record: Record, row: Row, calendar: Calendar) -> None:
        """46448.25 is far past the horizon as an hour, and inside it as a date that has lost its format."""
        if calendar.start and row["start"] > calendar.horizon:
            first_day = (calendar.start - _DAY_ZERO) / timedelta(days=1)
            if 0 <= (row["start"] - first_day) * 24 <= calendar.horizon and 0 < row["end"] < 2 * row["start"]:
                self._warn_once(
                    record, "start", "is read as a spreadsheet's number for a date, not as an hour"
                )
                row |= {side: round((row[side] - first_day) * 86_400) / 3600 for side in ("start", "end")}

    def _fit_window(self, record: Record, row: Row) -> None:
        """A night shift ends on the next day, and what lies before the plant's start is cut off."""
        order = self._orders.of(record.sheet)
        has_one_day = "end_date" not in record.cells and (
            "date" in record.cells or "start_date" in record.cells
        )
        if has_one_day and row["end"] < row["start"] and not read_date(record.cells["end"], order):
            row["end"] += 24
        if row["start"] < 0 and row["start"] <= row["end"] and self._downtime_moment(record, "start"):
            if row["end"] <= 0:
                self._warn_once(record, "end", "is before the plant's start, so this downtime has no effect")
            row["start"], row["end"] = 0, max(0, row["end"])

    def _warn_once(self, record: Record, column: str, cause: str) -> None:
        """Once for each column of a sheet."""
        if (record.sheet, column) not in self._warned:
            self._warned.add((record.sheet, column))
            self._findings.warnings.append(record.fault(cause, column))
