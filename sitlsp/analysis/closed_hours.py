"""Which stops are nights and weekends. Many plants give those as downtime, and not as shifts."""

from sitlsp.model.instance import Instance
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.model.windows import Window, merge_windows, outside, shared

_DAY_HOURS = 24


def routine_rests(instance: Instance) -> list[Window]:
    """The hours in which no line works, as also a week before or after. A short horizon goes by days."""
    horizon = instance.horizon
    cycle = WEEK_HOURS if horizon >= 2 * WEEK_HOURS else _DAY_HOURS
    if cycle == _DAY_HOURS and len(instance.lines) == 1:  # a long breakdown would look the same
        return []
    still = outside(any_line_up(instance), 0, horizon)
    repeated = merge_windows(
        (start + shift, end + shift) for start, end in still for shift in (-cycle, cycle)
    )
    return shared(still, repeated)


def any_line_up(instance: Instance) -> list[Window]:
    up = (outside(instance.downtime[line], 0, instance.horizon) for line in instance.lines)
    return merge_windows(window for own in up for window in own)
