"""The last step of a steady search: puts the old plan's runs back, to the minute, where that costs little.

The search itself only keeps units on their line and day, and freely shifts work within a day.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice, pairwise
from math import inf
from time import perf_counter

from sitlsp.methods.hybrid.problem import Problem
from sitlsp.model.checker import check
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Plan
from sitlsp.model.windows import Window
from sitlsp.search.dice import new_dice
from sitlsp.search.forward.settled import Job
from sitlsp.search.forward.timer import Round
from sitlsp.search.start_state import cut_at
from sitlsp.timetable.pins import missed_pins

_WEEK_HOURS = 168
_MOST_TRIALS = 60
_RUN_PRICE = 0.2  # setup costs that a restored run may cost
_BATCH_WORTH = 0.1  # in runs, so that a batch gets its old time back even where no run has moved
_REPAIR_STEPS = 16_384
_SLICE_STEPS = 512
_REPAIR_HEATS = (0.1, 0.01)  # in setup costs
_LEAD_HOURS = 4  # before the first delay, in which a repair may change jobs too


def restored(problem: Problem, old: Plan, plan: Plan, seconds: float | None) -> Plan:
    """`plan` is valid. So is the result, which leaves no more unmet and keeps the pins."""
    restoring = _Restoring(problem, old, plan, inf if seconds is None else seconds)
    if not problem.is_free_past_fence and not restoring.repair(only_first_line=True):
        restoring.repair(only_first_line=False)
    for lines, window in islice(_stretches(problem), _MOST_TRIALS):
        restoring.splice(lines, window)
    return restoring.plan


class _Restoring:
    def __init__(self, problem: Problem, old: Plan, plan: Plan, seconds: float) -> None:
        self.plan = plan
        self._problem = problem
        self._old = old
        firm = replace(old, runs=tuple(run for run in old.runs if run.start < problem.firm))
        self._old_runs, self._old_batches = _exact_runs(firm), _exact_batches(firm)
        self._verdict = check(problem.instance, plan)
        self._began = perf_counter()
        self._seconds = seconds
        self._timer = problem.timer(new_dice(1, 0))

    def repair(self, only_first_line: bool) -> bool:
        """Anneals the old plan from its first delay to the end of that week, and holds the rest."""
        problem, timer, scales = self._problem, self._timer, self._problem.scales
        overtime = problem.shifts.with_kept(self._old.overtime)
        timer.begin(timer.jobs_of(self._old), Round(overtime=overtime))
        jobs = timer.unpacked(timer.present_jobs())
        delayed = min(filter(self._is_delayed, jobs), key=lambda job: job.not_before, default=None)
        if delayed is None:
            return False
        first = delayed.not_before
        last = next((end for _, end in _weeks(problem) if end > first), inf)
        lines = {job.line for job in jobs if job.not_before == first and self._is_delayed(job)}

        def is_held(job: Job) -> bool:
            is_far = job.end < first - _LEAD_HOURS or job.not_before >= last
            return is_far or (only_first_line and job.line not in lines)

        hot, cold = (heat * scales.setup_cost for heat in _REPAIR_HEATS)
        penalty = max(scales.penalties[1], 10 * problem.move_price)
        round_ = Round((hot, cold), (penalty, penalty), overtime=overtime, move_price=problem.move_price)
        timer.begin(timer.packed(replace(job, is_held=is_held(job)) for job in jobs), round_)
        for step in range(0, _REPAIR_STEPS, _SLICE_STEPS):
            if self._share_used() < 0.7:
                timer.advance(_SLICE_STEPS, step / _REPAIR_STEPS, step / _REPAIR_STEPS)
        return self._consider()

    def _is_delayed(self, job: Job) -> bool:
        hours = job.units / self._problem.instance.rates[job.line, job.product].units_per_hour
        return abs(job.end - job.not_before - hours) > 1e-3

    def splice(self, lines: Collection[str], window: Window) -> None:
        if (
            self._share_used() < 1
            and self._gain(spliced := _spliced(self.plan, self._old, lines, window)) > 0
        ):
            overtime = self._problem.shifts.with_kept((*self.plan.overtime, *self._old.overtime))
            self._timer.begin(self._timer.jobs_of(spliced), Round(overtime=overtime))
            self._consider()

    def _share_used(self) -> float:
        return (perf_counter() - self._began) / self._seconds

    def _gain(self, plan: Plan) -> float:
        """How much more of the old plan it has, in runs."""
        return self._likeness(plan) - self._likeness(self.plan)

    def _likeness(self, plan: Plan) -> float:
        batches = len(self._old_batches & _exact_batches(plan))
        return len(self._old_runs & _exact_runs(plan)) + _BATCH_WORTH * batches

    def _consider(self) -> bool:
        """Takes the timer's best plan if that has more of the old runs, at a price that they are worth."""
        problem, timer = self._problem, self._timer
        if timer.best[0] == inf:
            return False
        trial = problem.shifts.trimmed(timer.plan_of(timer.best_jobs()))
        if (gain := self._gain(trial)) <= 0 or missed_pins(trial, problem.pins):
            return False
        found = check(problem.instance, trial)
        extra = found.cost.total - self._verdict.cost.total
        extra += problem.change_price(trial) - problem.change_price(self.plan)
        is_cheap = extra <= max(1.0, _RUN_PRICE * gain) * problem.scales.setup_cost
        if not (found.valid and is_cheap and found.unmet_units <= self._verdict.unmet_units + 1e-6):
            return False
        self.plan, self._verdict = trial, found
        return True


def _weeks(problem: Problem) -> list[Window]:
    """What is left, and firm, of each stretch of whole periods that lasts about a week."""
    instance, hour = problem.instance, problem.start_state.hour
    edges = [0.0]
    for period in instance.periods:
        if period.end - edges[-1] >= min(_WEEK_HOURS, instance.horizon / 4) or period.end == instance.horizon:
            edges.append(period.end)
    weeks = ((max(hour, start), min(end, problem.firm)) for start, end in pairwise(edges))
    return [(start, end) for start, end in weeks if end > start]


def _stretches(problem: Problem) -> Iterator[tuple[Collection[str], Window]]:
    """Week by week: all lines from then on, then all in that week, then each line alone."""
    instance, weeks = problem.instance, _weeks(problem)
    yield from ((instance.lines, (start, weeks[-1][1])) for start, _ in weeks)
    yield from ((instance.lines, week) for week in weeks)
    yield from (([line], week) for week in weeks for line in instance.lines)


def _exact_runs(plan: Plan) -> set[tuple[str, str, str | None, float]]:
    tanks = {batch.batch: batch.tank for batch in plan.batches}
    return {(run.line, run.product, tanks.get(run.batch), round(run.start, 2)) for run in plan.runs}


def _exact_batches(plan: Plan) -> set[tuple[str, str, float]]:
    drawn = {run.batch for run in plan.runs}
    return {(each.tank, each.syrup, round(each.ready, 2)) for each in plan.batches if each.batch in drawn}


def _spliced(plan: Plan, old: Plan, lines: Collection[str], window: Window) -> Plan:
    """The plan with the old one's work on those lines in those hours. A batch that both have stays one."""

    def is_inside(line: str, start: float) -> bool:
        return line in lines and window[0] - HOURS_TOLERANCE <= start < window[1] - HOURS_TOLERANCE

    def key(batch: Batch) -> tuple[str, str, float]:
        return batch.tank, batch.syrup, round(batch.ready, 3)

    same = {key(batch): batch.batch for batch in plan.batches}
    names = {batch.batch: same.get(key(batch), f"old {batch.batch}") for batch in old.batches}
    ours, theirs = (cut_at(cut_at(each, window[0]), window[1]) for each in (plan, old))
    return Plan(
        (*plan.batches, *(replace(b, batch=names[b.batch]) for b in old.batches if key(b) not in same)),
        (
            *(run for run in ours.runs if not is_inside(run.line, run.start)),
            *(
                replace(run, batch=names.get(run.batch, ""))
                for run in theirs.runs
                if is_inside(run.line, run.start)
            ),
        ),
        (
            *(wash for wash in plan.washes if not is_inside(wash.line, wash.start)),
            *(wash for wash in old.washes if is_inside(wash.line, wash.start)),
        ),
    )
