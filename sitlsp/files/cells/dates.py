"""Dates and times as people type them: 2027-04-13 06:00, 13/04/2027 6h, Apr 13, 2027 6:00 AM."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from sitlsp.files.cells.names import plain, shown
from sitlsp.files.containers.number_formats import DAY_ZERO
from sitlsp.files.containers.sheet import Cell
from sitlsp.model.cells import quoted
from sitlsp.model.period_names import MONTHS, WEEKDAYS

DAY_FIRST, MONTH_FIRST = "day first", "month first"
_WANTED = {"date": "a date such as 2027-01-04", "clock": "a date and time such as 2027-01-04 06:00"}
_WEEKDAY = re.compile(rf"^({'|'.join(WEEKDAYS)})[a-z-]*[.,]* ")
_TIME = re.compile(
    r"(?:t|,? (?:at |as |- )?)(\d\d?)(?=[:h]| ?[ap]m)(?:[:h](\d\d)?(?::(\d\d(?:\.\d+)?))?)? ?([ap]m|h)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)")
_DAY_AND_NAME = re.compile(
    r"(?P<day>\d\d?)(?: de |[-/ ])(?P<month>[a-z]+)\.?(?: de |,? |[-/])(?P<year>\d{4}|\d\d)"
)
_NAME_AND_DAY = re.compile(r"(?P<month>[a-z]+)\.? (?P<day>\d\d?),? (?P<year>\d{4})")
_ZONED = re.compile(r"\d:\d\d(\.\d+)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)$")


def date_order(text: str) -> str | None:
    """The order of day and month that the text proves, as 13/04/2027 does."""
    day_text = _split(text)[0]
    orders = _days(day_text) if _YEAR_LAST.fullmatch(day_text) else {}
    return next(iter(orders)) if len(orders) == 1 else None


def read_date(cell: Cell, order: str | None) -> date | None:
    """A `datetime` where the cell has a time of day, and None where it is no date at all.

    `order` is the file's order of day and month, if it has shown one. Raises `ValueError` with the cause.
    """
    if not isinstance(cell, str):
        return cell if isinstance(cell, date) else None
    if _ZONED.search(cell.lower()) and re.match(r"\d+[-/.]\d+[-/.]", cell):
        raise ValueError(f"{quoted(cell)} has a time zone; give the plant's wall clock without one")
    day_text, since_midnight = _split(cell)
    days = _days(day_text)
    if not days:
        return None
    if len(set(days.values())) > 1 and order is None:
        first, second = days.values()
        raise ValueError(
            f"{quoted(cell)} is ambiguous: it may be {first.day} {first:%B} or {second.day} {second:%B}; "
            f"write the date as {first} or {second}"
        )
    day = days.get(order or DAY_FIRST) or next(iter(days.values()))
    return day if since_midnight is None else as_moment(day) + since_midnight


def serial_date(cell: Cell) -> date | None:
    """A date from 2009 to 2064 that has lost its format, and shows a spreadsheet's count of days."""
    if not re.fullmatch(r"[45]\d{4}([.,]\d+)?", text := shown(cell)):
        return None
    moment = DAY_ZERO + timedelta(minutes=round(float(text.replace(",", ".")) * 24 * 60))
    return moment.date() if text.isdigit() else moment


def days_meant(text: str) -> list[date]:
    """Every day that the text may mean, the one with the day first before the other."""
    return list(dict.fromkeys(_days(_split(text)[0]).values()))


def is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and bool(days_meant(cell)))


def as_moment(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())


def moment_text(cell: Cell, day: date | None, kind: str) -> str:
    """The day that a cell was read as, spelt for a "date" or "clock" column. None raises `ValueError`."""
    if day is None:
        raise ValueError(f"{quoted(shown(cell))} is not {_WANTED[kind]}")
    return day.isoformat()[:10] if kind == "date" else as_moment(day).isoformat().removesuffix(":00")


def _split(text: str) -> tuple[str, timedelta | None]:
    """The text's date, and its time of day if it ends in a sound one."""
    text = _WEEKDAY.sub("", plain(text[:100]))
    clock = _TIME.search(text)
    if not clock:
        return text, None
    hours, minutes, seconds = int(clock[1]), int(clock[2] or 0), float(clock[3] or 0)
    is_half_day = clock[4] in ("am", "pm")
    if minutes > 59 or seconds >= 60 or (hours > 12 if is_half_day else hours * 60 + minutes > 24 * 60):
        return text, None
    if is_half_day:
        hours = hours % 12 + 12 * (clock[4] == "pm")
    return text[: clock.start()], timedelta(hours=hours, minutes=minutes, seconds=seconds)


def _days(text: str) -> dict[str, date]:
    """The days that the text may mean, by the order that it is read in."""
    spellings: dict[str, tuple[str, int, int]] = {}
    if parts := _YEAR_FIRST.fullmatch(text):
        spellings[MONTH_FIRST] = (parts[1], int(parts[3]), int(parts[4]))
    elif parts := _YEAR_LAST.fullmatch(text):
        spellings[DAY_FIRST] = (parts[4], int(parts[3]), int(parts[1]))
        if parts[2] != ".":  # those who write dots put the day first
            spellings[MONTH_FIRST] = (parts[4], int(parts[1]), int(parts[3]))
    elif parts := _DAY_AND_NAME.fullmatch(text) or _NAME_AND_DAY.fullmatch(text):
        spellings[DAY_FIRST] = (parts["year"], MONTHS.get(parts["month"], 0), int(parts["day"]))
    days = {}
    for order, (year, month, day) in spellings.items():
        with suppress(ValueError):
            days[order] = date(int(year) + 2000 * (len(year) == 2), month, day)
    return days
