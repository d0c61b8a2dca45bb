"""The last pass over a plan: of the many timings that cost the same, one that a foreman would accept."""

from dataclasses import replace
from itertools import count

from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan
from sitlsp.model.preference import hours_to_finish
from sitlsp.timetable.moves import join
from sitlsp.timetable.opening import open_plan, was_started
from sitlsp.timetable.pieces import Timetable
from sitlsp.timetable.solving import Clock, is_linear, is_no_dearer, solve_timetable, total_cost
from sitlsp.timetable.tidy_figures import tidiness
from sitlsp.timetable.tidy_program import FINISH_WEIGHT, WEIGHTS, TidyProgram
from sitlsp.timetable.tidy_steps import STEPS

__all__ = ["renamed", "tidiness", "tidy"]


def tidy(instance: Instance, plan: Plan, *, keep_until: float = 0, seconds: float | None = None) -> Plan:
    """A valid plan, no dearer than the given valid one, with fewer gaps, slivers and hours of standing syrup.

    What the plan did before `keep_until` stays as it is. However few the `seconds`, runs are joined,
    batches are prepared as late as they can be, and those not kept are numbered in order of time.
    """
    if not is_linear(instance, plan):
        return renamed(plan, keep_until)
    clock, total = Clock(seconds), total_cost(instance, plan)
    timetable = open_plan(instance, plan, keep_until)
    join(timetable)
    for better in reversed(_ever_tidier(timetable, clock)):
        if is_no_dearer(instance, better, total, "the tidying"):
            return renamed(better, keep_until)
    return renamed(plan, keep_until)


def _ever_tidier(timetable: Timetable, clock: Clock) -> list[Plan]:
    """Each step rearranges a copy of the best timetable, and stands if that is tidier once timed anew."""
    plans = [timetable.to_plan()]
    least = _blemish(timetable.instance, plans[0])
    for step in STEPS:
        trial = step(timetable.copy(), clock) if clock.seconds_left else None
        if trial and (solved := solve_timetable(trial, TidyProgram, clock)):
            plan = solved.timetable.to_plan()
            if (blemish := _blemish(timetable.instance, plan)) <= least + HOURS_TOLERANCE:
                timetable, least = solved.timetable, blemish
                plans.append(plan)
    return plans


def _blemish(instance: Instance, plan: Plan) -> float:
    blemish = sum(WEIGHTS[name] * figure for name, figure in tidiness(instance, plan).items())
    return blemish + FINISH_WEIGHT * hours_to_finish(instance, plan)


def renamed(plan: Plan, keep_until: float) -> Plan:
    """Batches are numbered as their preparation starts, and runs listed as they start."""
    batches = sorted(plan.batches, key=lambda batch: (batch.start, batch.ready))
    names = {batch.batch: batch.batch for batch in batches if was_started(batch, keep_until)}
    taken = set(names)
    unused = (name for number in count(1) if (name := f"B{number}") not in taken)
    names |= {batch.batch: next(unused) for batch in batches if batch.batch not in taken}
    return Plan(
        tuple(replace(batch, batch=names[batch.batch]) for batch in batches),
        tuple(replace(run, batch=names[run.batch]) for run in sorted(plan.runs, key=lambda run: run.start)),
        plan.washes,
    )
