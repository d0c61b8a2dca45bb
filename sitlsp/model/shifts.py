"""What comes round each week: days and clock times as text, and the hours of shifts and trucks."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from math import ceil

from sitlsp.model.windows import Window, merge_windows, outside

_FULL_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
DAY_NAMES = tuple(name[:3] for name in _FULL_NAMES)
_DAY_NUMBERS = {name[:end].casefold(): day for day, name in enumerate(_FULL_NAMES) for end in range(3, 10)}
_DAY_SECONDS = 86_400
WEEK_HOURS = 168


def read_days(text: str) -> set[int]:
    """The days of "Mon-Wed,Sat", where 0 is Monday. A range may pass Sunday. Raises `ValueError`."""
    days: set[int] = set()
    for part in text.split(","):
        ends = [_DAY_NUMBERS.get(name.strip().casefold(), -1) for name in re.split("[-–]", part)]
        if len(ends) > 2 or -1 in ends:
            raise ValueError("is not days of the week such as Mon-Fri or Mon,Wed")
        days.update((ends[0] + ahead) % 7 for ahead in range((ends[-1] - ends[0]) % 7 + 1))
    return days


def days_text(days: Iterable[int]) -> str:
    """The reverse of `read_days`, with a range wherever three days or more follow each other."""
    chosen = set(days)
    if len(chosen) == 7:
        return "Mon-Sun"
    parts = []
    for first in sorted(day for day in chosen if (day - 1) % 7 not in chosen):
        length = next(ahead for ahead in range(1, 8) if (first + ahead) % 7 not in chosen)
        names = [DAY_NAMES[(first + ahead) % 7] for ahead in range(length)]
        parts += [f"{names[0]}-{names[-1]}"] if length > 2 else names
    return ",".join(parts)


def read_minutes(text: str) -> int:
    """The minutes after midnight of "06:30". The day's end may be written 24:00. Raises `ValueError`."""
    match = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])(:00)?", text.strip())
    if not match or (minutes := 60 * int(match[1]) + int(match[2])) > 24 * 60:
        raise ValueError("is not a time of day such as 06:00")
    return minutes


def minutes_text(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _seconds_to(row: Mapping[str, str], time: str, start: datetime, horizon: float) -> Iterator[int]:
    """From the start to each time that a row's clock time comes round on its days.

    They are whole, so that a shift which ends as the next begins leaves no sliver between them. They begin
    on the day before the start, whose night shift may still be on.
    """
    days, today = read_days(row["days"]), start.toordinal()
    first = max(-1, date.fromisoformat(row["first_day"]).toordinal() - today) if "first_day" in row else -1
    last = min(ceil(horizon / 24), date.fromisoformat(row.get("last_day", "9999-12-31")).toordinal() - today)
    at = 60 * read_minutes(row[time]) - (3600 * start.hour + 60 * start.minute + start.second)
    return (at + day * _DAY_SECONDS for day in range(first, last + 1) if (start.weekday() + day) % 7 in days)


def _hour(seconds: int, start: datetime) -> float:
    return seconds / 3600 - start.microsecond / 3.6e9  # a plant that was rolled may start inside a second


def shipping_hours(row: Mapping[str, str], start: datetime, horizon: float) -> list[float]:
    """Each time that the trucks of one row of `shipping` leave. The first and last may be outside."""
    return [_hour(at, start) for at in _seconds_to(row, "at", start, horizon)]


def whole_shifts(row: Mapping[str, str], start: datetime, horizon: float) -> list[Window]:
    """Each time that one row of `shifts` or `overtime` meets the horizon, in order."""
    length = 60 * (read_minutes(row["to"]) - read_minutes(row["from"])) % _DAY_SECONDS or _DAY_SECONDS
    windows = (
        (_hour(at, start), _hour(at + length, start)) for at in _seconds_to(row, "from", start, horizon)
    )
    return [(begins, ends) for begins, ends in windows if ends > 0 and begins < horizon]


def shift_windows(row: Mapping[str, str], start: datetime, horizon: float) -> list[Window]:
    """The same, cut off at the horizon's ends."""
    return [(max(0.0, begins), min(horizon, ends)) for begins, ends in whole_shifts(row, start, horizon)]


def closed_hours(rows: Iterable[Mapping[str, str]], start: datetime, horizon: float) -> list[Window]:
    """The parts of the horizon outside all of these shifts."""
    worked = merge_windows(window for row in rows for window in shift_windows(row, start, horizon))
    return outside(worked, 0.0, horizon)
