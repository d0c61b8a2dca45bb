"""Numbers as people type them: 1.250,50 and 1,250.50, R$ 450 and 5000 L, and hours as 0:30."""

import re
import unicodedata
from datetime import date, timedelta

from sitlsp.files.cells import units
from sitlsp.files.cells.names import shown
from sitlsp.files.containers.sheet import Cell, Measured, Padded, Unreadable
from sitlsp.model.cells import quoted

DASHES = ("-", "–", "—")
_CURRENCY = r"(?:R\$|US\$|[$€£¥]|BRL|USD|EUR|GBP)"
_WITH_UNIT = re.compile(
    rf"(?:({_CURRENCY}) ?)?([+-]?[\d.,][\d.,'’ ]*?(?:[eE][+-]?\d+)?) ?((?:[^\W\d_]|[$€£¥%/]).*|['’′])?"
)
_CLOCK = re.compile(r"(\d{1,6})(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?m(?:ins?)?| ?h(?:s|rs?)?)?", re.IGNORECASE)
_HALF_DAY = re.compile(r"(0?[1-9]|1[0-2])(:[0-5]\d(?::[0-5]\d)?) ?([AP])M", re.IGNORECASE)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class UnfitUnit(ValueError):
    def __init__(self, unit: str, measure: str) -> None:
        own = units.MEASURES[measure].own_unit
        advice = f"give the figures in {own}"
        super().__init__(f"is in {quoted(unit)}, which cannot be converted to {own}; {advice}")


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{thousands} '’])\d{{3}}(?:\1\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    fraction = rf"(?:[{decimal}]\d*)?"
    plain = rf"(?:\d+{fraction}|[{decimal}]\d+)(?:[eE][+-]?\d+)?"  # no one groups digits before an exponent
    return re.compile(rf"[+-]?(?:(?:{grouped}|{lakhs}){fraction}|{plain})", re.ASCII)


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def decimal_mark(text: str) -> str | None:
    """The decimal mark that the text proves, if it reads as a number in only one way."""
    marks = _readings(_parted(text)[0])
    return next(iter(marks)) if len(marks) == 1 else None


def two_readings(text: str) -> dict[str, float]:
    """By decimal mark, the smaller first. Empty unless the text is such as 1.500, which has two."""
    readings = _readings(_parted(text)[0])
    by_size = sorted(readings.items(), key=lambda each: abs(each[1]))
    return dict(by_size) if len(set(readings.values())) > 1 else {}


def reads_either_way(text: str) -> bool:
    return _EITHER_WAY.fullmatch(text.lstrip("+-")) is not None


def is_printed_fraction(text: str) -> bool:
    """Whether it is such as 1.125 and not 1.500: no program prints a fraction's last 0."""
    return reads_either_way(text) and "." in text and not text.endswith("0")


def looks_like_number(cell: Cell) -> bool:
    """As `is_figure`, but not text such as 2 L, which may as well be a name."""
    unit = _parted(cell)[1] if isinstance(cell, str) else ""
    return is_figure(cell) and units.read_unit(unit).keys() <= {"currency"}


def is_figure(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(_readings(_parted(cell)[0])) or clock_hours(cell) is not None
    return not isinstance(cell, date)


def clock_hours(cell: Cell) -> float | None:
    """The hours in a cell such as 0:30 or 1h30."""
    if isinstance(cell, timedelta):
        return cell.total_seconds() / 3600
    if isinstance(cell, str) and (clock := _HALF_DAY.fullmatch(cell)):  # an American CSV has 0:15 as 12:15 AM
        cell = f"{int(clock[1]) % 12 + 12 * (clock[3] in 'Pp')}{clock[2]}"
    if isinstance(cell, str) and (clock := _CLOCK.fullmatch(cell)):
        return (int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)) / 3600
    return None


def read_number(cell: Cell, measure: str, mark: str | None) -> float:
    """As `read_figure`, in the measure's own unit."""
    number, text = read_figure(cell, measure, mark)
    unit = units.read_unit(text)
    if not units.fits(unit, measure):
        raise UnfitUnit(text, measure)
    return units.converted(number, units.factor(unit, measure))


def read_figure(cell: Cell, measure: str, mark: str | None) -> tuple[float, str]:
    """The number, and the unit that the cell itself gives.

    `mark` is the file's decimal mark, if it has shown one. Raises `ValueError` with the cause.
    """
    if isinstance(cell, float):
        return cell, ""
    if isinstance(cell, Padded):
        return cell.number, ""
    if isinstance(cell, Measured):
        return cell.number, cell.unit
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if measure == "hours" and (hours := clock_hours(cell)) is not None:
        return hours, "h"
    if not isinstance(cell, str):
        raise ValueError(f"{shown(cell)} is a date or a time, not a number; check the cell's format")
    digits, unit = _parted(cell)
    return _settled(cell, _readings(digits), mark), unit


def _settled(text: str, readings: dict[str, float], mark: str | None) -> float:
    if not readings:
        raise ValueError(f"{quoted(text)} is not a number")
    low, high = min(readings.values(), key=abs), max(readings.values(), key=abs)
    if low == high:
        return low
    if mark is None:
        fraction = f"{low:g}" + "0" * reads_either_way(f"{low:g}")
        raise ValueError(
            f"{quoted(text)} is ambiguous: it may be {low:g} or {high:g}; write {fraction} or {high:g}"
        )
    return readings[mark]


def _parted(text: str) -> tuple[str, str]:
    """The text's figure, with plain digits and signs, and its unit, if that is a known one."""
    if not text.isascii() and not re.search(r"\d[²³¹⁰-₉]", text):
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    text = text.removeprefix("'")
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = f"-{text[1:-1]}"
    if len(text) < 100 and (parts := _WITH_UNIT.fullmatch(text)):
        unit = f"{parts[1] or ''} {parts[3] or ''}".strip()
        if units.names_unit(unit) and not re.match(r"/ ?\d", unit):  # 1/2 h is not 1 per 2 hours
            return parts[2], unit
    return text, ""


def _readings(text: str) -> dict[str, float]:
    """The number that the text spells with each decimal mark that fits it."""
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }
