"""Turns records' cells into names, numbers and hours, letting the whole file settle what one cell cannot."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from sitlsp.files.cells.conversions import Conversions
from sitlsp.files.cells.dates import as_moment, date_order, read_date
from sitlsp.files.cells.downtime import SIDES, Calendar, Stop
from sitlsp.files.cells.names import plain, read_name, shown
from sitlsp.files.cells.number_formats import DAY_ZERO
from sitlsp.files.cells.numbers import DASHES, decimal_mark, is_printed_fraction, read_figure
from sitlsp.files.cells.records import DATE_COLUMNS, Record
from sitlsp.files.cells.shifts import are_day_fractions, read_days, read_time
from sitlsp.files.cells.units import measure_of, read_unit
from sitlsp.files.containers.sheet import Cell, Sheet, Unreadable
from sitlsp.files.remarks import Conversion, as_kind
from sitlsp.model.cells import Findings, Row, quoted
from sitlsp.model.faults import Fault
from sitlsp.model.schema import Column, Table

# Where a dash, which is how accountants write 0, cannot also mean "does not apply".
_DASH_IS_ZERO = {
    *("units", "holding_cost", "opening_stock", "safety_stock", "unit_cost", "min_units", "litre_cost"),
    *("min_litres", "refill_hours", "refill_cost", "opening_litres", "opening_age_hours", "dumped_litres"),
    *("wash_hours", "wash_cost", "hours_since_wash", "campaign_units", "opening_ready_hours"),
}
_MOST_CLOCK_HOURS = 5
_DATED = ("start", "end", *DATE_COLUMNS)
_SERIAL = re.compile(r"[45]\d{4}([.,]\d+)?")  # a date from 2009 to 2064 that has lost its format
_FLAGS = dict.fromkeys(("true", "yes", "y", "x", "1", "verdadeiro", "sim", "s"), True)
_FLAGS |= dict.fromkeys(("false", "no", "n", "0", "falso", "nao", *DASHES), False)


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
        self._warned: set[tuple[Sheet, str, type[Fault]]] = set()
        self.conversions = Conversions(findings)
        for table, rows in records.items():
            numbers = {column.name for column in table.columns if column.kind == "number"}
            for record in rows:
                for name, cell in record.cells.items():
                    if isinstance(cell, str) and name in numbers and not cell.isdigit():
                        self._marks.note(record.spots[name].sheet, decimal_mark(cell))
                    if isinstance(cell, str) and name in _DATED:
                        self._orders.note(record.sheet, date_order(cell))

    def row(self, table: Table, record: Record, calendar: Calendar) -> tuple[Row, dict[str, ValueError]]:
        """The record's values, and the cause for each cell that has none."""
        row: Row = {}
        causes: dict[str, ValueError] = {}
        stop = self._stop(record, calendar) if table.name == "downtime" else None
        for column in table.columns:
            try:
                if stop and column.name in SIDES:
                    row[column.name] = stop.hour(column.name)
                elif column.name in record.cells:
                    row[column.name] = self._value(table, record, column)
            except ValueError as error:
                causes[column.name] = error
        if stop and not causes and None not in (row["start"], row["end"]):
            stop.settle(row)
        return row, causes

    def units_due(self, record: Record) -> float:
        """A row of demand's figure, or NaN. `row` names the fault later, if the row counts."""
        try:
            return self._number("demand", record, "units") if "units" in record.cells else math.nan
        except ValueError:
            return math.nan

    def _stop(self, record: Record, calendar: Calendar) -> Stop:
        number = partial(self._number, "downtime", record)
        return Stop(record, calendar, self._orders.of(record.sheet), number, partial(self._warn_once, record))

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
                return _flag(cell)
        return self._clock(record, cell)

    def _time(self, record: Record, column: str) -> str:
        is_fraction = are_day_fractions(record.cells[side] for side in ("from", "to") if side in record.cells)
        if is_fraction:
            cause = "is read as a spreadsheet's number for a time: 0.25 is 06:00"
            self._warn_once(record, column, cause, Conversion)
        return read_time(record.cells[column], is_fraction)

    def _number(self, table: str, record: Record, column: str) -> float:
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
        measure = measure_of(column, table)
        number, unit = read_figure(cell, measure, mark)
        if unit == "h" and _may_be_minutes(cell, number, record.spots[column].unit):
            raise ValueError(f"{shown(cell)} may be hours or minutes; write it as 0:30:00, or as 30 min")
        number = self.conversions.convert(record, column, measure, number, unit)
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
            if _SERIAL.fullmatch(shown(cell)):
                days = float(shown(cell).replace(",", "."))
                moment = (DAY_ZERO + timedelta(minutes=round(days * 24 * 60))).isoformat(timespec="minutes")
                self._warn_once(
                    record, "start", f"is read as a spreadsheet's number for {moment}", Conversion
                )
                return moment
            raise ValueError(
                f"{quoted(shown(cell))} is not a date and time such as 2027-01-04 06:00"
            ) from None
        return text

    def _warn_once(self, record: Record, column: str, cause: str, kind: type[Fault] = Fault) -> None:
        """Once for each column of a sheet."""
        if (record.sheet, column, kind) not in self._warned:
            self._warned.add((record.sheet, column, kind))
            self._findings.warnings.append(as_kind(kind, record.fault(cause, column)))


def _may_be_minutes(cell: Cell, hours: float, stated: str) -> bool:
    """Whether it is such as 15:00 under a header in minutes. 0:30 and 1:15 there are hours and minutes."""
    if not (isinstance(cell, timedelta) or shown(cell).count(":") == 1):
        return False
    unit = read_unit(stated)
    if "mm:ss" in stated.lower() and "span" in unit:
        return isinstance(cell, str) or hours >= _MOST_CLOCK_HOURS
    return bool(unit.get("time", 1) < 1) and hours >= _MOST_CLOCK_HOURS


def _flag(cell: Cell) -> bool:
    if (flag := _FLAGS.get(plain(shown(cell)))) is None:
        raise ValueError(f"{quoted(shown(cell))} is neither yes nor no")
    return flag
