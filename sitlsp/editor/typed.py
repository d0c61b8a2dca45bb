"""Cells as the editor shows and takes them.

They are all text, because a browser's number box takes 0,35 for 35.
"""

from collections.abc import Hashable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from sitlsp.files.cells.calendar import Calendar
from sitlsp.files.cells.dates import as_moment, moment_text, read_date
from sitlsp.files.cells.numbers import (
    decimal_mark,
    is_printed_fraction,
    read_figure,
    read_number,
    reads_either_way,
)
from sitlsp.files.cells.shifts import read_days, read_time
from sitlsp.files.cells.units import measure_of, read_unit
from sitlsp.files.cells.values import read_flag
from sitlsp.files.containers.quoting import tidy
from sitlsp.model.cells import quoted
from sitlsp.model.faults import InputError
from sitlsp.model.schema import Column

_HOURS_OF_A_DATE = ("start", "end", "due")
_LARGEST = 1e12
_NO_CALENDAR = Calendar()


def shown(cell: Any, column: Column, start: datetime | None = None) -> str | None:
    """`start` is the plant's, with which downtime and orders show as dates."""
    if cell is None or isinstance(cell, str):
        return cell.replace("T", " ") if cell and column.kind == "clock" and cell[0].isdigit() else cell
    if column.kind == "flag":
        return "yes" if cell else "no"
    if start and column.name in _HOURS_OF_A_DATE:
        try:
            return f"{start + timedelta(seconds=round(cell * 3600)):%a %Y-%m-%d %H:%M:%S}".removesuffix(":00")
        except (OverflowError, ValueError):
            pass
    return f"{cell:.12g}"


def mark_of(texts: Sequence[str], are_whole: bool = False) -> str | None:
    """The decimal mark of cells that came together. Where they `are_whole` as a rule, 12,500 is 12500."""
    marks = {mark for text in texts if (mark := decimal_mark(text))}
    unclear = [text for text in texts if reads_either_way(text)]
    if not marks and are_whole and not (len(texts) == 1 and is_printed_fraction(texts[0])):
        marks = {"." if "," in text else "," for text in unclear}
    return marks.pop() if len(marks) == 1 else None


class Marks:
    """A grid reports all of its edits each time. The new ones came together, and settle each other."""

    def __init__(self, are_whole: bool = False) -> None:
        self._are_whole = are_whole
        self._settled: dict[tuple[Hashable, str], str | None] = {}

    @property
    def have_decided(self) -> bool:
        """Whether a cell such as 12,500 was given one of its two meanings."""
        return any(mark and reads_either_way(text) for (_, text), mark in self._settled.items())

    def settle(self, texts: Mapping[Any, str | None]) -> dict[Any, str | None]:
        """The decimal mark for each cell that has a text."""
        filled = [(cell, tidy(text)) for cell, text in texts.items() if text]
        new = [entry for entry in filled if entry not in self._settled]
        self._settled |= dict.fromkeys(new, mark_of([text for _, text in new], self._are_whole))
        return {cell: self._settled[cell, text] for cell, text in filled}


def taken(
    text: str | None,
    column: Column,
    mark: str | None = None,
    calendar: Calendar = _NO_CALENDAR,
    product: str | None = None,
) -> Any:
    """The value of what was typed, None if nothing was, or else the text itself, so that it is not lost.

    An order with a date alone is due with the last truck for its `product`.
    """
    if not text or not tidy(text):
        return None
    if column.refers_to:  # picked from a list, and so to be kept exactly
        return text
    try:
        return _read(tidy(text), column, mark, calendar, product)
    except ValueError:
        return text


def typed_number(text: str, place: str, *, is_amount: bool = True) -> float:
    """A number typed alone. An amount, of goods or money, is shown as 13,500, so 13.500 is that too.

    Raises `InputError`, which names the place.
    """
    text = tidy(text).removesuffix("%").strip()
    mark = ("." if "," in text else ",") if is_amount else None
    try:
        number, unit = read_figure(text, "units", mark or ("." if is_printed_fraction(text) else None))
        if read_unit(unit).keys() - {"currency"}:
            raise ValueError(f"{quoted(text)} has a unit; type the number alone")
        if not 0 <= number <= _LARGEST:
            raise ValueError(f"{quoted(text)} is {'negative' if number < 0 else 'too large a number'}")
    except ValueError as error:
        raise InputError(f"{place}: {error if text else 'needs a number'}") from None
    return number


def why_unread(text: str, column: Column, start: datetime | None) -> str | None:
    try:
        _read(tidy(text), column, None, Calendar(start), None)
    except ValueError as error:
        return str(error)
    return None


def _read(text: str, column: Column, mark: str | None, calendar: Calendar, product: str | None) -> Any:
    if column.kind == "name":
        return text
    if column.kind in ("days", "time"):
        return read_days(text) if column.kind == "days" else read_time(text)
    if column.kind == "flag":
        return read_flag(text)
    day = read_date(text, None) if column.name in _HOURS_OF_A_DATE or column.kind == "date" else None
    if column.kind in ("date", "clock"):
        return moment_text(text, day, column.kind)
    if day is None:
        mark = mark or ("." if is_printed_fraction(text) else None)
        number = read_number(text, measure_of(column.name), mark)
        if abs(number) == float("inf"):
            raise ValueError(f"{quoted(text)} is too large a number")
        return number
    if calendar.start is None:
        raise ValueError("is a date, but the plant has no start; set one in settings and type it again")
    if column.name == "due":
        day = day if isinstance(day, datetime) else calendar.last_truck(day, product)
    elif as_moment(day) < calendar.start:
        raise ValueError(f"{quoted(text)} is before the plant's start")
    return (as_moment(day) - calendar.start).total_seconds() / 3600
