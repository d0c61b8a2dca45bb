"""A line's washes in the relaxation.

A wash belongs to the period in which the work after it starts, as a changeover does. One that no work
follows before the next wash is left out, which makes a plan no dearer.
"""

from math import inf

from sitlsp.bound.relaxation.setups import Step
from sitlsp.linear.program import Program, Terms
from sitlsp.model.instance import Instance, Line
from sitlsp.model.washes import covered_at_first, most_covered
from sitlsp.model.windows import outside


def add_washes(
    program: Program, instance: Instance, line: Line, steps: list[Step], working: list[Terms]
) -> list[int]:
    """Returns the number of washes in each period. Every hour of work must be covered by one."""
    if line.wash_every_hours == inf:
        return []
    covered = most_covered(instance, line)
    most_carried = _most_carried(instance, line)
    carried = [program.variable(high=hours) for hours in most_carried]
    washes = []
    for t, step in enumerate(steps):
        washes.append(program.variable(line.wash_cost, integer=True))
        program.at_most([*working[t], (carried[t + 1], 1), (carried[t], -1), (washes[t], -covered)], 0)
        if not most_carried[t]:
            for visit in step.visits:
                program.at_most([(visit, 1), (washes[t], -1)], 0)
    return washes


def _most_carried(instance: Instance, line: Line) -> list[float]:
    """At hour 0 and at each period's end, the most working hours that an earlier wash still covers."""
    washed_by = -line.hours_since_wash
    hours = [covered_at_first(instance, line)]
    for period in instance.periods:
        if working := outside(instance.downtime[line.name], period.start, period.end):
            washed_by = working[-1][1]
        hours.append(instance.hours_up(line.name, period.end, washed_by + line.wash_every_hours))
    return hours
