"""A time axis on which nights and weekends are folded to a narrow strip."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from sitlsp.analysis import words
from sitlsp.analysis.closed_hours import any_line_up
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.windows import Window, merge_windows, outside

_SHORTEST_FOLD_HOURS = 3
_NIGHT_WIDTH, _WEEKEND_WIDTH = 0.4, 1.0  # in hours of the axis
_MOST_DAYS = 400  # on a longer horizon nothing is folded: every day needs a tick of its own
_MOST_HOUR_TICKS = 1200
_DAY_LABEL_PX, _HOUR_LABEL_PX = 72, 50


class Tick(NamedTuple):
    place: float  # on the folded axis
    label: str
    is_day: bool
    least_px_per_hour: float  # zoomed out further than this, its label has no room


def folds(instance: Instance, plan: Plan) -> list[Window]:
    """The long stretches in which no line can work and no batch is being prepared."""
    if not words.SHORT_HORIZON_HOURS < instance.horizon <= 24 * _MOST_DAYS:
        return []
    open_hours = any_line_up(instance.as_worked(plan))
    busy = merge_windows([*open_hours, *((batch.start, batch.ready) for batch in plan.batches)])
    still = outside(busy, 0, instance.horizon) if busy else []
    return [(start, end) for start, end in still if end - start >= _SHORTEST_FOLD_HOURS]


class FoldedAxis:
    def __init__(self, instance: Instance, folded: Sequence[Window]) -> None:
        self._instance = instance
        self.folded = folded
        self._hours = [0.0]
        self._places = [0.0]
        for start, end in folded:
            place = self._places[-1] + start - self._hours[-1]
            self._hours += start, end
            self._places += place, place + (_NIGHT_WIDTH if end - start < 24 else _WEEKEND_WIDTH)

    def place(self, hour: float) -> float:
        """Where an hour of the plan lies on the axis. With no folds, that is the hour itself."""
        index = max(0, bisect_right(self._hours, hour) - 1)
        past = hour - self._hours[index]
        if index % 2:  # inside a fold
            past *= (self._places[index + 1] - self._places[index]) / (
                self._hours[index + 1] - self._hours[index]
            )
        return self._places[index] + past

    def ticks(self, window: Window) -> list[Tick]:
        """Every day, and the hours of all days or, where those are too many, of those in the window."""
        days = list(self._days())
        places = [*(self.place(start) for start, _ in days), self.place(self._instance.horizon)]
        has_all_hours = places[-1] <= _MOST_HOUR_TICKS
        ticks = []
        for index, (start, end) in enumerate(days):
            # Every second day has room for its label where not all have, then every fourth, and so on.
            stride = index & -index or len(days)
            room = places[min(index + stride, len(days))] - places[index]
            ticks.append(Tick(places[index], words.day(self._instance, start), True, _DAY_LABEL_PX / room))
            if has_all_hours or window[0] <= start < min(window[1], window[0] + _MOST_HOUR_TICKS):
                ticks += self._hour_ticks(start, end)
        return ticks

    def _past_midnight(self) -> float:
        zero = self._instance.start
        return zero.hour + zero.minute / 60 + zero.second / 3600 if zero else 0

    def _days(self) -> Iterator[Window]:
        """The stretches that are not folded, cut at each midnight."""
        offset = self._past_midnight()
        for start, end in outside(self.folded, 0, self._instance.horizon):
            days = range(ceil((start + offset) / 24 + 1e-6), ceil((end + offset) / 24 - 1e-6))
            yield from pairwise([start, *(24 * day - offset for day in days), end])

    def _hour_ticks(self, start: float, end: float) -> Iterator[Tick]:
        offset = self._past_midnight()
        for clock in range(int(start + offset + 1e-6) + 1, ceil(end + offset - 1e-6)):
            hour = clock - offset
            stride = next(hours for hours in (12, 6, 3, 1) if clock % hours == 0)
            least_px = max(_HOUR_LABEL_PX / min(stride, end - hour), _DAY_LABEL_PX / (hour - start))
            yield Tick(self.place(hour), words.time_of_day(self._instance, hour), False, least_px)
