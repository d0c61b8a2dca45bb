"""A row of downtime as hours, whether it gives hours, dates with times, or a day beside its times."""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sitlsp.files.cells.dates import as_moment, read_date
from sitlsp.files.cells.names import plain, shown
from sitlsp.files.cells.number_formats import DAY_ZERO
from sitlsp.files.cells.numbers import clock_hours
from sitlsp.files.cells.records import DATE_COLUMNS, Record
from sitlsp.files.cells.shifts import are_day_fractions, hour_of_day
from sitlsp.files.remarks import Conversion
from sitlsp.model.cells import Row, quoted
from sitlsp.model.faults import Fault

SIDES = ("start", "end")
_ALL_DAY = re.compile(r"(all|whole|full) day|(o )?dia (todo|inteiro)")  # says what a date alone does


class NoStart(ValueError):
    """A date was given, and the plant has no start to count its hours from."""


class Calendar(NamedTuple):
    """The plant's start, if it has one, and its hours."""

    start: datetime | None
    horizon: float


class Stop:
    """One row. `number` reads a column's cell as hours, and `warn` takes a column, a cause and a kind."""

    def __init__(
        self,
        record: Record,
        calendar: Calendar,
        order: str | None,
        number: Callable[[str], float],
        warn: Callable[[str, str, type[Fault]], None],
    ) -> None:
        self._cells = {
            name: cell for name, cell in record.cells.items() if not _ALL_DAY.fullmatch(plain(shown(cell)))
        }
        self._has_date_column = not record.spots.keys().isdisjoint(DATE_COLUMNS)
        self._calendar = calendar
        self._order = order
        self._number = number
        self._warn = warn
        self._has_fractions = are_day_fractions(self._cells[side] for side in SIDES if side in self._cells)
        self._moments: dict[str, date] = {}
        self._ends_by_the_clock = False  # with a time of day, on the start's day or the next

    def hour(self, side: str) -> float | None:
        """Ask for the start first. Raises `ValueError` with the cause."""
        start = self._calendar.start
        if (moment := self._moment(side)) is not None:
            if start is None:
                raise NoStart("is a date, but the plant has no start; set one in settings, or give hours")
            self._moments[side] = moment
            return (as_moment(moment) - start).total_seconds() / 3600
        if side not in self._cells:
            return None
        is_clock = start and clock_hours(self._cells[side]) is not None and start != as_moment(start.date())
        are_fractions = start and all(are_day_fractions([self._cells.get(each, "")]) for each in SIDES)
        if is_clock or self._has_date_column or (are_fractions and self._number(side) < 1):
            self._warn(side, "has no date, so it is read as hours since the plant's start", Fault)
        return self._number(side)

    def _moment(self, side: str) -> date | None:
        """The date in the cell, or in a date column beside it; None where the cell holds hours."""
        cell = self._cells.get(side)
        is_time = isinstance(cell, datetime) and cell.year <= 1904
        if cell is not None and not is_time and (moment := read_date(cell, self._order)):
            return moment
        day = self._day_beside(side)
        if day is None:
            return None
        if cell is None:
            return day if f"{side}_date" in self._cells or not self._cells.keys() & SIDES else None
        if self._has_fractions:
            self._warn(side, "is read as a spreadsheet's number for a time: 0.25 is 06:00", Conversion)
        elif side == "end" and [shown(self._cells.get(each, "")) for each in SIDES] == ["0", "1"]:
            self._warn(side, "is read as 01:00; if it is 24:00 that has lost its format, write 24:00", Fault)
        self._ends_by_the_clock = side == "end" and "end_date" not in self._cells
        return as_moment(_day_of(day)) + timedelta(hours=hour_of_day(cell, self._has_fractions))

    def _day_beside(self, side: str) -> date | None:
        beside = next((name for name in (f"{side}_date", "date", "start_date") if name in self._cells), None)
        if beside is None:
            is_clock = side in self._cells and clock_hours(self._cells[side]) is not None
            return self._moments.get("start") if is_clock or self._has_fractions else None
        cell = self._cells[beside]
        if day := read_date(cell, self._order):
            return day
        if shown(cell).isdigit() and self._is_serial(int(shown(cell)), spare_days=400):
            self._warn(beside, "is read as a spreadsheet's number for a date", Conversion)
            return (DAY_ZERO + timedelta(days=int(shown(cell)))).date()
        raise ValueError(f"{quoted(shown(cell))} is not a date")

    def _is_serial(self, number: float, spare_days: float = 0) -> bool:
        """Whether the number, as a date that has lost its format, lies inside the horizon."""
        start, horizon = self._calendar
        if start is None:
            return False
        return -spare_days <= number - (start - DAY_ZERO) / timedelta(days=1) <= horizon / 24 + spare_days

    def settle(self, row: Row) -> None:
        """Mends the row's two hours where only both together show what is meant."""
        start, horizon = self._calendar
        is_far = row["start"] > horizon and 0 < row["end"] < 2 * row["start"]
        if start and is_far and self._is_serial(row["start"]):
            self._warn("start", "is read as a spreadsheet's number for a date, not as an hour", Conversion)
            first_day = (start - DAY_ZERO) / timedelta(days=1)
            row |= {side: round((row[side] - first_day) * 86_400) / 3600 for side in SIDES}
        self._settle_end(row)
        if row["start"] < 0 and row["start"] <= row["end"] and "start" in self._moments:
            if row["end"] <= 0:
                self._warn("end", "is before the plant's start, so this downtime has no effect", Fault)
            row["start"] = 0
            row["end"] = max(0, row["end"])

    def _settle_end(self, row: Row) -> None:
        first, last = (self._moments.get(side) for side in SIDES)
        is_bare_day = last is not None and not isinstance(last, datetime)
        if self._ends_by_the_clock and row["end"] <= row["start"]:
            if row["end"] == row["start"]:
                self._warn("end", "is the time at which it starts, so it lasts a whole day", Conversion)
            row["end"] += 24
        elif is_bare_day and first and _day_of(first) == last:
            self._warn("end", "has no time of day, so the downtime lasts to the end of its day", Conversion)
            row["end"] += 24
        elif is_bare_day:
            self._warn("end", "has no time of day, so it ends at 00:00, as that day begins", Fault)


def _day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment
