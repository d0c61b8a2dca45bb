"""Times of day and days of the week as people and spreadsheets type them: 6h, 0.25, Seg a Sex."""

import re
from collections.abc import Iterable
from datetime import datetime

from sitlsp.files.cells.names import plain, shown
from sitlsp.files.cells.numbers import clock_hours
from sitlsp.files.containers.sheet import Cell, Unreadable
from sitlsp.model.cells import quoted
from sitlsp.model.period_names import WEEKDAYS
from sitlsp.model.shifts import DAY_NAMES, minutes_text

AS_DAY_FRACTION = "is read as a spreadsheet's number for a time: 0.25 is 06:00"
_DAYS = {name: DAY_NAMES[day] for name, day in WEEKDAYS.items()}
_DAYS |= {name[:2].lower(): name for name in DAY_NAMES}
_DAYS |= {f"{day + 2}a": DAY_NAMES[day] for day in range(5)}  # 2ª is Monday
_PHRASES = {
    "mon-fri": r"weekdays|work(ing )?days|dias uteis|^m ?- ?f$",
    "sat-sun": r"weekends?|fi(m|ns|nal|nais) de semana",
    "mon-sun": r"daily|every ?day|all( days| week)?$|todos( os dias)?|todo dia|diari(o|amente)",
    "": r"[- ]feiras?|^(from|de) |\.",
    "-": r" ?[-–—] ?| (to|through|thru|a|ate) ",
    ",": r" ?[,;/&+] ?(and |e )?| (and|e) | ",
}
_NAMED_HOURS = {"noon": 12, "meio-dia": 12, "meio dia": 12, "midnight": 0, "meia-noite": 0, "meia noite": 0}
_BARE = re.compile(r"\d*[.,]?\d+")
_WHOLE_HOUR = re.compile(r"(\d\d?) ?(?:h|hs|hrs?|horas?|hours?|([ap])\.?m\.?)?")
_WITH_MINUTES = re.compile(r"(\d\d?)[.,]([0-5]0|15|45)|(\d\d?)([0-5]\d) ?h?")  # 6.30 and 0630


def read_days(cell: Cell) -> str:
    """As the model spells them, or else as they were typed, for the model to refuse."""
    text = plain(shown(cell))
    for spelt, pattern in _PHRASES.items():
        text = re.sub(pattern, spelt, text)
    parts = [
        [_DAYS.get(name) or _DAYS.get(name.removesuffix("s"), "") for name in part.split("-")]
        for part in text.split(",")
    ]
    if not all(map(all, parts)):
        return shown(cell)
    return ",".join(("-" if len(names) == 2 else ",").join(names) for names in parts)


def are_day_fractions(cells: Iterable[Cell]) -> bool:
    """Whether the bare numbers among a row's times have lost their format, so that 0.25 is 06:00."""
    numbers = [number for number in map(_bare_number, cells) if number is not None]
    return any(0 < number < 1 for number in numbers) and max(numbers) < 2


def _bare_number(cell: Cell) -> float | None:
    text = shown(cell)
    return float(text.replace(",", ".")) if _BARE.fullmatch(text) else None


def hour_of_day(cell: Cell, is_fraction: bool = False) -> float:
    """The hours after midnight. Raises `ValueError` with the cause."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if is_fraction and (number := _bare_number(cell)) is not None:
        return round(number * 24 * 60) / 60
    hours = _typed_hour(cell)
    if hours is None or not 0 <= hours <= (24 if isinstance(cell, str | float) else 48):
        raise ValueError(f"{quoted(shown(cell))} is not a time of day such as 06:00")
    return hours


def _typed_hour(cell: Cell) -> float | None:
    if isinstance(cell, datetime):  # a time that has been given a spreadsheet's first day
        return cell.hour + cell.minute / 60 if cell.year <= 1904 else None
    if (hours := clock_hours(cell)) is not None:
        return hours
    text = plain(shown(cell))
    if whole := _WHOLE_HOUR.fullmatch(text):
        return int(whole[1]) % 12 + 12 * (whole[2] == "p") if whole[2] else int(whole[1])
    if parts := _WITH_MINUTES.fullmatch(text):
        is_half = parts[2] == "50"
        return int(parts[1] or parts[3]) + (0.5 if is_half else int(parts[2] or parts[4]) / 60)
    number = _bare_number(cell)
    if number is not None and (number * 4).is_integer():  # 6.3 may be 06:18 or 06:30
        return number
    return _NAMED_HOURS.get(text)


def read_time(cell: Cell, is_fraction: bool = False) -> str:
    """As the model spells it. Raises `ValueError` with the cause."""
    minutes = round(hour_of_day(cell, is_fraction) * 60)
    return minutes_text(minutes if minutes == 24 * 60 else minutes % (24 * 60))
