"""Weekly shifts: their days and clock times as text, and the hours that they leave closed."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from math import ceil

from sitlsp.model.windows import Window, merge_windows, outside

_FULL_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
DAY_NAMES = tuple(name[:3] for name in _FULL_NAMES)
_DAY_NUMBERS = {name[:end].casefold(): day for day, name in enumerate(_FULL_NAMES) for end in range(3, 10)}
_DAY_SECONDS = 86_400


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


def shift_windows(row: Mapping[str, str], start: datetime, horizon: float) -> list[Window]:
    """Each time that one row of `shifts` is worked inside the horizon, in order."""
    days = read_days(row["days"])
    opens = 60 * read_minutes(row["from"])
    length = (60 * read_minutes(row["to"]) - opens) % _DAY_SECONDS or _DAY_SECONDS
    # Whole seconds, so that a shift which ends as the next begins leaves no sliver between them.
    first = opens - (3600 * start.hour + 60 * start.minute + start.second)
    # From the day before the start, whose night shift may still be on.
    worked = (day for day in range(-1, ceil(horizon / 24) + 1) if (start.weekday() + day) % 7 in days)
    openings = (first + day * _DAY_SECONDS for day in worked)
    late = start.microsecond / 3.6e9  # a plant that was rolled past odd hours starts inside a second
    windows = ((max(0.0, at / 3600 - late), min(horizon, (at + length) / 3600 - late)) for at in openings)
    return [(begins, ends) for begins, ends in windows if ends > begins]


def closed_hours(rows: Iterable[Mapping[str, str]], start: datetime, horizon: float) -> list[Window]:
    """The parts of the horizon outside all of these shifts."""
    worked = merge_windows(window for row in rows for window in shift_windows(row, start, horizon))
    return outside(worked, 0.0, horizon)
