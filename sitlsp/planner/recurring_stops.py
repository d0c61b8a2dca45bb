"""Downtime that recurs all through a plant's horizon, such as weekends, and so goes on after it."""

from collections.abc import Iterator
from math import ceil

from sitlsp.model.cells import Row
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.model.windows import Window, merge_windows, outside, shared, within
from sitlsp.planner.period_end import tidy

_MOST_CYCLES = 20_000


def recurring_stops(instance: Instance, until: float) -> Iterator[Row]:
    """Downtime from the end of the horizon to a later hour, for the stops of every day, week or period."""
    lengths = {tidy(period.end - period.start) for period in instance.periods}
    cycles = [hours for hours in {24, WEEK_HOURS, *(lengths if len(lengths) == 1 else ())} if hours]
    by_resource = grouped((row["resource"], (row["start"], row["end"])) for row in instance.stated_downtime)
    for resource, stated in by_resource.items():
        later = merge_windows(
            (tidy(start + turn * cycle), tidy(end + turn * cycle))
            for cycle in cycles
            if until / cycle < _MOST_CYCLES
            for start, end in _in_every_cycle(stated, cycle, instance.horizon)
            for turn in range(int(instance.horizon // cycle), ceil(until / cycle))
        )
        for start, end in shared(later, outside(merge_windows(stated), instance.horizon, until)):
            if end - start > HOURS_TOLERANCE:
                yield {"resource": resource, "start": start, "end": end}


def _in_every_cycle(stated: list[Window], cycle: float, horizon: float) -> list[Window]:
    """The hours of a cycle that are down each time. A long shutdown may hide a stop, but is none itself."""
    down = merge_windows([*stated, (horizon, horizon + cycle)])
    short = merge_windows(window for window in stated if window[1] - window[0] < cycle)
    always: list[Window] = [(0.0, cycle)]
    once: list[Window] = []
    twice: list[Window] = []
    for begins in (turn * cycle for turn in range(ceil(horizon / cycle))):
        all_stops, short_stops = (
            [
                (tidy(start - begins), tidy(end - begins))
                for start, end in within(each, begins, begins + cycle)
            ]
            for each in (down, short)
        )
        always = shared(always, all_stops)
        twice = merge_windows([*twice, *shared(once, short_stops)])
        once = merge_windows([*once, *short_stops])
    return shared(always, twice)
