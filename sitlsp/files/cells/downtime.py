"""A row of downtime as hours, whether it gives hours, dates with times, or a day beside its times."""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta

from sitlsp.files.cells.calendar import Calendar
from sitlsp.files.cells.dates import as_moment, read_date, serial_date
from sitlsp.files.cells.names import plain, shown
from sitlsp.files.cells.numbers import clock_hours
from sitlsp.files.cells.records import DATE_COLUMNS, Record
from sitlsp.files.cells.shifts import AS_DAY_FRACTION, are_day_fractions, hour_of_day
from sitlsp.files.remarks import Omission, tell_once
from sitlsp.model.cells import Findings, Row, quoted

SIDES = ("start", "end")
_ALL_DAY = re.compile(r"(all|whole|full) day|(o )?dia (todo|inteiro)")  # says what a date alone does
_SERIAL_DAYS = 800  # a number this near the start, as a spreadsheet counts days, is a date


class NoStart(ValueError):
    """A date was given, and the plant has no start to count its hours from."""


class Stop:
    """One row. `number` reads a column's cell as hours, and `order` is that of day and month."""

    sides: tuple[str, ...] = SIDES
    topic = "time"  # of its questions

    def __init__(
        self,
        record: Record,
        calendar: Calendar,
        order: str | None,
        number: Callable[[str], float],
        findings: Findings,
    ) -> None:
        self._record = record
        self._cells = {
            name: cell for name, cell in record.cells.items() if not _ALL_DAY.fullmatch(plain(shown(cell)))
        }
        self._calendar, self._start, self._horizon = calendar, calendar.start, calendar.horizon
        self._order = order
        self._number = number
        self._findings = findings
        self._has_fractions = are_day_fractions(self._cells.get(side, "") for side in self.sides)
        self._moments: dict[str, date] = {}
        self._ends_by_the_clock = False  # with a time of day, on the start's day or the next

    def hour(self, side: str) -> float | None:
        """Ask for the start first. Raises `ValueError` with the cause."""
        if (moment := self._moment(side)) is not None:
            self._moments[side] = moment
            return self._hour_of(moment)
        if side not in self._cells:
            return None
        cell = self._cells[side]
        is_clock = re.fullmatch(r"(?i)\d\d?(h|\s?[ap]m)", shown(cell)) or clock_hours(cell) is not None
        are_fractions = self._start and all(are_day_fractions([self._cells.get(each, "")]) for each in SIDES)
        has_date_column = not self._record.spots.keys().isdisjoint(DATE_COLUMNS)
        longest = 24 if is_clock else 1  # as a time of day
        if has_date_column or ((is_clock or are_fractions) and self._number(side) < longest):
            cause = (
                "has no date; if it is a time of day, add its date; or is it hours since the plant's start?"
            )
            self._ask(side, "undated", cause, {"hours": "Hours since the start"})
        return self._number(side)

    def _hour_of(self, moment: date) -> float:
        if self._start is None:
            raise NoStart("is a date, but the plant has no start; set one in settings, or give hours")
        return (as_moment(moment) - self._start) / timedelta(hours=1)

    def _moment(self, side: str) -> date | None:
        """The date in the cell, or in a date column beside it; None where the cell holds hours."""
        cell = self._cells.get(side)
        is_time = isinstance(cell, datetime) and cell.year <= 1904
        if cell is not None and not is_time and (moment := self._date(side)):
            return moment
        day = self._day_beside(side)
        if day is None:
            return None
        if cell is None:
            return day if f"{side}_date" in self._cells or not self._cells.keys() & SIDES else None
        self._ends_by_the_clock = side == "end" and "end_date" not in self._cells
        hour = hour_of_day(cell, self._has_fractions)
        if self._has_fractions:
            self._tell(side, AS_DAY_FRACTION)
        elif side == "end" and [shown(self._cells.get(each, "")) for each in SIDES] == ["0", "1"]:
            cause = "is 1, which may be 24:00 that has lost its format; when does it end?"
            hour = float(self._ask(side, "one", cause, {"1": "At 01:00", "24": "At 24:00"}))
        return as_moment(_day_of(day)) + timedelta(hours=hour)

    def _date(self, column: str) -> date | None:
        if day := read_date(self._cells[column], self._order):
            return day
        day = serial_date(self._cells[column]) if self._start and self._horizon < 40_000 else None
        if day is None or not -24 * _SERIAL_DAYS < self._hour_of(day) < self._horizon + 24 * _SERIAL_DAYS:
            return None
        self._tell(column, "is read as a spreadsheet's number for a date, not as an hour")
        return day

    def _day_beside(self, side: str) -> date | None:
        beside = next((name for name in (f"{side}_date", "date", "start_date") if name in self._cells), None)
        if beside is None:
            is_clock = side in self._cells and clock_hours(self._cells[side]) is not None
            return self._moments.get("start") if is_clock or self._has_fractions else None
        if day := self._date(beside):
            return day
        raise ValueError(f"{quoted(shown(self._cells[beside]))} is not a date")

    def settle(self, row: Row) -> bool:
        """Mends the row's two hours where only both together show what is meant. False if it is no stop."""
        self._settle_year(row)
        self._settle_end(row)
        if "start" in self._moments and row["start"] <= row["end"]:
            if row["end"] <= 0 or row["start"] == row["end"]:
                cause = "is over by the plant's start, or lasts no time, and is left out with others like it"
                tell_once(self._findings, Omission, self._record.fault(cause, "end"))
                return False
            row["start"] = max(0, row["start"])
        return True

    def _settle_year(self, row: Row) -> None:
        """A date outside the plan, which in the plan's own year would be inside it."""
        for side, moment in list(self._moments.items()):
            if self._start is None or -24 < row[side] <= self._horizon:
                continue
            for year in {self._start.year, self._start.year + 1} - {moment.year}:
                if -24 < self._hour_of(_in_year(moment, year)) < self._horizon:
                    cause = f"is in {moment.year}, outside the plan; is the year {year} meant?"
                    readings = {str(year): f"Yes: {year}", str(moment.year): f"No: {moment.year}"}
                    if self._ask(side, f"year {moment.year}", cause, readings) == str(year):
                        self._moments = {
                            at: _in_year(was, year) if was.year == moment.year else was
                            for at, was in self._moments.items()
                        }
                        row |= {at: self._hour_of(now) for at, now in self._moments.items()}
                    return

    def _settle_end(self, row: Row) -> None:
        first, last = (self._moments.get(side) for side in SIDES)
        is_bare_day = last is not None and not isinstance(last, datetime)
        if self._ends_by_the_clock and row["end"] <= row["start"]:
            if row["end"] == row["start"]:
                self._tell("end", "is the time at which it starts, so it lasts a whole day")
            row["end"] += 24
        elif is_bare_day and first and _day_of(first) == last:
            self._tell("end", "has no time of day, so the downtime lasts to the end of its day")
            row["end"] += 24
        elif is_bare_day and row["end"] > -24:
            readings = {"down": "Down through that day", "back": "Back as that day begins"}
            cause = "has no time of day; is the last day down too?"
            row["end"] += 24 if self._ask("end", "last day", cause, readings) == "down" else 0
        elif last and row["start"] == row["end"] >= 0:
            cause = "is the very time at which it starts; how long does it last?"
            readings = {"24": "A whole day", "0": "No time: leave it out"}
            row["end"] += float(self._ask("end", "no length", cause, readings))

    def _ask(self, column: str, about: str, cause: str, readings: dict[str, str]) -> str:
        return self._record.ask(self._findings, column, cause, [self.topic, about], readings)

    def _tell(self, column: str, cause: str) -> None:
        self._record.tell(self._findings, column, cause)


def _day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def _in_year(moment: date, year: int) -> date:
    """29 February may become 1 March."""
    return moment.replace(year=min(year, 9998), day=1) + timedelta(days=moment.day - 1)
