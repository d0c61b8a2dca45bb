"""Cells as the editor shows and takes them.

They are all text, because a browser's number box takes 0,35 for 35.
"""

from datetime import datetime, timedelta
from typing import Any

from sitlsp.files.cells.dates import as_moment, read_date
from sitlsp.files.cells.names import tidy
from sitlsp.files.cells.numbers import is_printed_fraction, read_number
from sitlsp.files.cells.units import measure_of
from sitlsp.model.cells import quoted
from sitlsp.model.schema import Column

_HOURS_OF_A_DATE = ("start", "end")


def shown(cell: Any, column: Column, start: datetime | None = None) -> str | None:
    """`start` is the plant's, with which downtime shows as dates."""
    if cell is None or isinstance(cell, str):
        return cell.replace("T", " ") if cell and column.kind == "clock" and cell[0].isdigit() else cell
    if start and column.name in _HOURS_OF_A_DATE:
        try:
            return f"{start + timedelta(seconds=round(cell * 3600)):%a %Y-%m-%d %H:%M:%S}".removesuffix(":00")
        except (OverflowError, ValueError):
            pass
    return f"{cell:.12g}"


def taken(text: str | None, column: Column, start: datetime | None = None) -> Any:
    """The value of what was typed, None if nothing was, or else the text itself, so that it is not lost."""
    if not tidy(text or ""):
        return None
    if column.refers_to:  # picked from a list, and so to be kept exactly
        return text
    try:
        return _read(tidy(text or ""), column, start)
    except ValueError:
        return text


def why_unread(text: str, column: Column, start: datetime | None) -> str | None:
    try:
        _read(tidy(text), column, start)
    except ValueError as error:
        return str(error)
    return None


def _read(text: str, column: Column, start: datetime | None) -> Any:
    if column.kind in ("name", "days", "time"):
        return text
    day = read_date(text, None) if column.name in _HOURS_OF_A_DATE else None
    if column.kind == "clock":
        if day is None:
            raise ValueError(f"{quoted(text)} is not a date and time such as 2027-01-04 06:00")
        return as_moment(day).isoformat().removesuffix(":00")
    if day is None:
        number = read_number(text, measure_of(column.name), "." if is_printed_fraction(text) else None)
        if abs(number) == float("inf"):
            raise ValueError(f"{quoted(text)} is too large a number")
        return number
    if start is None:
        raise ValueError("is a date, but the plant has no start; set one in settings and type it again")
    if as_moment(day) < start:
        raise ValueError(f"{quoted(text)} is before the plant's start")
    return (as_moment(day) - start).total_seconds() / 3600
