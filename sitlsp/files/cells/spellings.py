"""How a file writes numbers and dates. Cells that read only one way settle the others, or a question does."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable

from sitlsp.files.cells import units
from sitlsp.files.cells.conversions import STOCK_PRICES
from sitlsp.files.cells.dates import DAY_FIRST, MONTH_FIRST, date_order, days_meant
from sitlsp.files.cells.names import shown
from sitlsp.files.cells.numbers import decimal_mark, is_printed_fraction, two_readings
from sitlsp.files.cells.records import DATE_COLUMNS, Record
from sitlsp.files.containers.sheet import Cell
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.schema import Table

_DATED = ("start", "end", *DATE_COLUMNS, "due", "due_date", "first_day", "last_day")
_PRICES_OF_A_UNIT = (*STOCK_PRICES, "unit_cost", "litre_cost", "dump_cost")


class Spellings:
    """A column's own cells count first, then its sheet's, and then those of the sheets with its separator."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._seen: defaultdict[Hashable, set[str]] = defaultdict(set)

    def note(self, table: Table, records: Iterable[Record]) -> None:
        numbers = {column.name for column in table.columns if column.kind == "number"}
        for record in records:
            for name, cell in record.cells.items():
                if name in ("due", "due_date") and _has_time(cell):
                    self._seen["time", record.sheet].add(name)
                if not isinstance(cell, str) or cell.isdigit():
                    continue
                if name in numbers and (mark := decimal_mark(cell)):
                    sheet = record.spots[name].sheet
                    for place in ((sheet, name), sheet, sheet.separator):
                        self._seen["mark", place].add(mark)
                if name in _DATED and (order := date_order(cell)):
                    for place in (record.sheet, record.sheet.separator):
                        self._seen["order", place].add(order)

    def has_times(self, record: Record) -> bool:
        """Whether any order of its sheet is due at another time of day than midnight."""
        return bool(self._seen["time", record.sheet])

    def _shown(self, what: str, *places: Hashable) -> set[str]:
        return next(filter(None, (self._seen[what, place] for place in places)), set())

    def mark(self, table: str, record: Record, column: str) -> str | None:
        """The decimal mark of a cell such as 12.500, and None for one that needs none."""
        cell, spot = record.cells[column], record.spots[column]
        if not isinstance(cell, str) or cell.isdigit() or not (readings := two_readings(cell)):
            return None
        if len(own := self._shown("mark", (spot.sheet, column))) == 1:
            return next(iter(own))
        shown = self._shown("mark", spot.sheet, spot.sheet.separator)
        if not shown and spot.sheet.separator == "," and ("," in cell or is_printed_fraction(cell)):
            shown = {"."}
        # Another column's mark counts only for the likely reading: no one counts an eighth of a bottle.
        (small, fraction), (large, whole) = readings.items()
        is_scaled = units.factor(units.read_unit(f"{spot.unit} {cell.lstrip('0123456789.,')}"), "litres") > 1
        is_small = (
            is_scaled
            or column in _PRICES_OF_A_UNIT
            or units.measure_of(column) in ("hours", "days", "dose", "share")
        )
        if shown == {likely := small if is_small else large}:
            return likely
        cause = f"{quoted(cell)} is ambiguous: it may be {fraction:g} or {whole:g}; which is meant?"
        sign = "point" if small == "." else "comma"
        choices = {
            "thousands": f"{whole:g}: the {sign} parts thousands",
            "decimals": f"{fraction:g}: it is a decimal {sign}",
        }
        answer = record.ask(self._findings, column, cause, [table, column, sign], choices)
        return large if answer == "thousands" else small

    def order(self, table: str, record: Record) -> str | None:
        """Of day and month, for the dates in a record."""
        if len(shown := self._shown("order", record.sheet, record.sheet.separator)) == 1:
            return next(iter(shown))
        for column in _DATED:
            if isinstance(cell := record.cells.get(column), str) and len(days := days_meant(cell)) > 1:
                first, second = (f"{day.day} {day:%B}" for day in days)
                cause = f"{quoted(cell)} is ambiguous: it may be {first} or {second}; which is meant?"
                choices = {
                    "day-first": f"{first}: the day comes first",
                    "month-first": f"{second}: the month does",
                }
                answer = record.ask(self._findings, column, cause, [table, "dates"], choices)
                return DAY_FIRST if answer == "day-first" else MONTH_FIRST
        return None


def _has_time(cell: Cell) -> bool:
    return any(clock.strip("0:h") for clock in re.findall(r"\d\d?[:h][\d:]*", shown(cell)))
