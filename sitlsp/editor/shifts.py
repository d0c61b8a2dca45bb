"""A weekly shift pattern, as the downtime between its shifts."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, time
from math import ceil

from sitlsp.editor.draft import Draft, start_of
from sitlsp.files import limits
from sitlsp.model.faults import InputError
from sitlsp.model.windows import Window, merge_windows

_DAY_SECONDS = 86_400


@dataclass(frozen=True)
class ShiftPattern:
    """Work begins at `opens` on each of `days` (0 is Monday), and lasts until it is next `closes`."""

    days: Collection[int]
    opens: time
    closes: time

    def downtime(self, start: datetime | None, horizon: float) -> list[Window]:
        """The hours outside the shifts. With no `start`, hour 0 is Monday at 00:00."""
        weekday, since_midnight = (start.weekday(), _seconds(start.time())) if start else (0, 0)
        length = (_seconds(self.closes) - _seconds(self.opens)) % _DAY_SECONDS or _DAY_SECONDS
        # From the day before the start, whose night shift may still be on.
        days = (day for day in range(-1, ceil(horizon / 24) + 1) if (weekday + day) % 7 in self.days)
        openings = (day * _DAY_SECONDS + _seconds(self.opens) - since_midnight for day in days)
        shifts = merge_windows((opening / 3600, (opening + length) / 3600) for opening in openings)
        edges = [0.0, *(min(max(edge, 0.0), horizon) for shift in shifts for edge in shift), horizon]
        return merge_windows(zip(edges[::2], edges[1::2], strict=True))


def _seconds(clock: time) -> int:
    return clock.hour * 3600 + clock.minute * 60 + clock.second


def with_shifts(draft: Draft, lines: Collection[str], pattern: ShiftPattern, keeps_old: bool) -> Draft:
    """The draft with those lines down outside the shifts. Raises `InputError` where it cannot be."""
    lengths = [row.get("hours") for row in draft["periods"]]
    if not lengths or not all(isinstance(hours, int | float) and hours > 0 for hours in lengths):
        raise InputError("give every period its hours first")
    if "start" in draft and start_of(draft) is None:
        raise InputError("mend the plant's start in the settings first")
    if not lines or not pattern.days:
        raise InputError("choose at least one line and one day")
    limits.check_rows("downtime", int(min(sum(lengths), 1e12) / 24) * len(lines))
    windows = pattern.downtime(start_of(draft), sum(lengths))
    kept = [row for row in draft.get("downtime", ()) if keeps_old or row.get("resource") not in lines]
    present = {(row.get("resource"), row.get("start"), row.get("end")) for row in kept}
    wanted = ((line, *window) for line in lines for window in windows)
    added = [
        dict(zip(("resource", "start", "end"), row, strict=True)) for row in wanted if row not in present
    ]
    return draft | {"downtime": kept + added}
