"""Passes delays forward through a plan, in which every line, tank and crew keeps its order of work.

Nothing is decided anew, as a fresh choice of tank may turn a minute into a day, or a delay into a gain.
So more delay never helps, and a delay only shrinks on its way, by the idle hours that it meets.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from sitlsp.model.changeovers import changeovers
from sitlsp.model.crews import calls_by_crew
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan, Run
from sitlsp.model.windows import Window, hours_in, merge_windows, outside

_AT_ONCE = 3  # steps of one line: a wash may go on beside a changeover, which comes in stretches


@dataclass(eq=False)
class Step:
    """A run, wash, stretch of a changeover, or preparation of a batch."""

    resource: str
    start: float
    end: float
    stops: list[Window]  # when it could not go on, if it ran late
    run: Run | None = None
    after: list["Step"] = field(default_factory=list, repr=False)  # those that it waits for

    def hours(self, start: float, end: float) -> float:
        return hours_in(outside(self.stops, start, end))


def steps_of(instance: Instance, plan: Plan) -> list[Step]:
    """Each comes after those that it waits for. The plan must be valid."""
    down = instance.as_worked(plan).downtime
    manned = {
        name: merge_windows([*down[name], *down.get(line.operators or "", ())])
        for name, line in instance.lines.items()
    }
    runs = {run: Step(run.line, run.start, run.end, manned[run.line], run) for run in plan.runs}
    setups = [(wash.line, wash.start, wash.end) for wash in plan.washes]
    setups += ((each.run.line, *part) for each in changeovers(instance, plan) for part in each.stretches)
    steps = [*runs.values(), *(Step(line, start, end, down[line]) for line, start, end in setups)]
    for line in instance.lines:
        _queue(sorted((step for step in steps if step.resource == line), key=_middle))
    draws = plan.runs_by_batch()
    for tank, batches in plan.batches_by_tank().items():
        before: list[Step] = []
        for batch in batches:
            steps.append(mixing := Step(tank, batch.start, batch.ready, down[tank], after=before))
            before = [runs[run] for run in draws[batch.batch]]
            for step in before:
                step.after.append(mixing)
    for seat in _seats(instance, plan, steps):
        _queue(seat)
    return sorted(steps, key=_middle)


def _middle(step: Step) -> float:
    return (step.start + step.end) / 2


def _queue(steps: list[Step]) -> None:
    for index, step in enumerate(steps):
        earlier = steps[max(0, index - _AT_ONCE) : index]
        step.after += (each for each in earlier if each.end <= step.start + 2 * HOURS_TOLERANCE)


def _seats(instance: Instance, plan: Plan, steps: list[Step]) -> Iterator[list[Step]]:
    """The work of each member of a crew. One stays with a line or tank until another needs them."""
    by_time = {(step.resource, step.start, step.end): step for step in steps}
    for crew, calls in calls_by_crew(instance, plan).items():
        seats: dict[int, list[Step]] = defaultdict(list)
        free_at = [-1.0] * min(instance.crews[crew].at_once, len(calls))
        for call in calls:
            own = (at for at, seat in seats.items() if seat[-1].resource == call.resource)
            at = next(own, free_at.index(min(free_at)))
            seats[at].append(by_time[call.resource, call.start, call.end])
            free_at[at] = max(free_at[at], call.end)
        yield from seats.values()


def delays(
    steps: list[Step], longer: Callable[[int, Step], np.ndarray]
) -> Iterator[tuple[Step, np.ndarray, np.ndarray]]:
    """Each step, with the working hours by which it starts later and takes `longer`, in each replay."""
    late: dict[Step, np.ndarray] = {}
    for index, step in enumerate(steps):
        extra = longer(index, step)
        lag = np.zeros_like(extra)
        for each in filter(late.__contains__, step.after):
            lag = np.maximum(lag, late[each] - each.hours(each.end, step.start))
        late[step] = lag + extra
        yield step, lag, extra
