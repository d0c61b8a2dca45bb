"""What its washes leave a line at best, for bounds and proofs. The checker does not use this."""

from math import ceil, inf

from sitlsp.model.instance import Instance, Line
from sitlsp.model.windows import outside


def most_covered(instance: Instance, line: Line) -> float:
    """The most working hours after one wash. Some best interval begins just as the line comes up."""
    starts = (start for start, _ in outside(instance.downtime[line.name], 0, instance.horizon))
    return max((instance.hours_up(line.name, at, at + line.wash_every_hours) for at in starts), default=0.0)


def covered_at_first(instance: Instance, line: Line) -> float:
    """The working hours that the wash before hour 0 still covers."""
    return instance.hours_up(line.name, 0, line.wash_every_hours - line.hours_since_wash)


def fewest_washes(instance: Instance, line: Line, bottling_hours: float) -> int:
    uncovered = bottling_hours - covered_at_first(instance, line)
    if line.wash_every_hours == inf or uncovered <= 0 or not (covered := most_covered(instance, line)):
        return 0
    return ceil(uncovered / covered - 1e-9)


def most_bottling_hours(instance: Instance, line: Line, until: float) -> float:
    """By the hour `until`, once the washes that so much bottling needs have had their time."""
    working = instance.hours_up(line.name, 0, until)
    first = covered_at_first(instance, line)
    if line.wash_every_hours == inf or working <= first:
        return working
    covered = most_covered(instance, line)
    rounds, rest = divmod(working - first, line.wash_hours + covered)
    return first + rounds * covered + max(0.0, rest - line.wash_hours)
