"""Completes a planner's own schedule with times, batches and washes. No row is put off by choice."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from math import inf
from time import perf_counter
from typing import NamedTuple

from sitlsp.analysis import words
from sitlsp.files.own_plans import Brought
from sitlsp.files.tables.schedule_rows import ScheduleRow
from sitlsp.methods.hybrid.shifts import Shifts
from sitlsp.methods.preparing import prepare
from sitlsp.methods.result import Result, Search
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance, Period
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Overtime, Plan
from sitlsp.planner.amounts import amount_fault, why_not_made
from sitlsp.planner.retiming import Outcome, Retimer, asked_job, outcomes

_HEAT = 0.15  # in setup costs
_STEPS = (40_000, 4_000)  # so many, and so many for each row
_SEARCH_SHARE = 0.75  # of an attempt's time; the rest takes back waits and overtime
_ROUNDING_UNITS = 0.01
_LATE_SHARE = 0.01  # of the default shortage price: dearer than any tank, and cheaper than a cut
_MAKING = ("product", "syrup", "litres_per_unit", "step_units", "pack")


class _Task(NamedTuple):
    """Rows that follow each other with one product and one earliest hour."""

    rows: list[ScheduleRow]
    line: str
    product: str
    units: float
    not_before: float
    period: Period | None  # none where the rows say nothing of time

    @property
    def until(self) -> float:
        return self.period.end if self.period else inf


class _Attempt(NamedTuple):
    """The first three rank attempts, in this order."""

    lacking: float
    raised: float
    hours_late: float
    made: list[Outcome]  # by task
    plan: Plan


def own_result(
    instance: Instance, brought: Brought, seconds: float | None, evaluations: int | None = None
) -> Result:
    """A valid plan is taken as it stands. The notes have the file's `warnings` and the rows' `misfits`."""
    notes = {"warnings": [str(warning) for warning in brought.schedule.warnings], "misfits": []}
    if brought.plan is not None:
        return Result.checked(instance, brought.plan, Search(words.OWN_METHOD, notes=notes))
    prepare()
    rows, began = brought.schedule.rows, perf_counter()
    possible = {(rate.line, rate.product) for rate in instance.fed_rates}
    tasks = _tasks([row for row in rows if row[:2] in possible], instance)
    follower = _Follower(instance, tasks, began + (seconds or inf), evaluations)
    best = follower.best()
    misfits = [
        ([row], f"is left out: {why_not_made(instance, *row[:2])}") for row in rows if row[:2] not in possible
    ]
    misfits += _misfits(instance, tasks, best.made)
    misfits.sort(key=lambda misfit: misfit[0][0].number)
    notes["misfits"] = [f"{_named(instance, own)} {fate}." for own, fate in misfits]
    search = Search(words.OWN_METHOD, seconds=perf_counter() - began, evaluations=follower.steps, notes=notes)
    return Result.checked(instance, best.plan, search)


def _tasks(rows: list[ScheduleRow], instance: Instance) -> list[_Task]:
    """Line by line."""
    order = {line: index for index, line in enumerate(instance.lines)}
    by_line, tasks = sorted(rows, key=lambda row: order[row.line]), []
    for (line, product, hour), group in groupby(by_line, lambda row: (row.line, row.product, row.not_before)):
        own = list(group)
        periods = (
            each for each in instance.periods if own[-1].is_dated and each.end > hour + HOURS_TOLERANCE
        )
        tasks.append(_Task(own, line, product, sum(row.units for row in own), hour, next(periods, None)))
    return tasks


def _pressed(instance: Instance, tasks: list[_Task]) -> Instance:
    """The plant with nothing to gain by delay: stock is free, and what falls due is the schedule itself.

    A row is due at its period's end, or when the real demand needs it, if that is sooner.
    """
    orders = []
    for name, counts in instance.counts.items():
        own = [task for task in tasks if task.product == name]
        ordered, opening = 0.0, instance.products[name].opening_stock
        for count, due in zip(counts, accumulate(count.due for count in counts), strict=True):
            may_begin = sum(task.units for task in own if task.not_before < count.hour)
            must_end = sum(task.units for task in own if min(task.until, instance.horizon) <= count.hour)
            if (units := max(must_end, min(may_begin, due - opening)) - ordered) > AMOUNT_TOLERANCE:
                orders.append({"product": name, "due": count.hour, "units": units})
                ordered += units
    tables, late = instance.to_dict(), {"late_cost": _LATE_SHARE * instance.default_shortage_cost}
    products = [{key: row[key] for key in _MAKING if key in row} | late for row in tables["products"]]
    for key in ("shipping", "shortage_cost", "warehouse_units", "overflow_cost"):
        tables.pop(key, None)
    return Instance(tables | {"products": products, "demand": [], "orders": orders})


class _Follower:
    def __init__(self, instance: Instance, tasks: list[_Task], deadline: float, steps: int | None) -> None:
        self._plant, self._tasks, self._deadline = _pressed(instance, tasks), tasks, deadline
        self._most_steps = steps or _STEPS[0] + _STEPS[1] * len(tasks)
        self.steps = 0

    def best(self) -> _Attempt:
        """Overtime, and then waiting, are tried only where the rows are not kept without them."""
        found = self._attempt(0.5, (), may_wait=False)
        if found and (overtime := self._overtime_for(found[0].made)):
            found += self._attempt(0.7, overtime, may_wait=False)
        best = min(found, key=lambda each: each[:3], default=None)
        if best is None or best.lacking or best.raised:
            found += self._attempt(1, best.plan.overtime if best else (), may_wait=True)
        if not found:
            raise InputError(
                "no valid plan was found that follows this schedule; it may need a longer search"
            )
        return min(found, key=lambda each: each[:3])

    def _attempt(self, share: float, overtime: Sequence[Overtime], may_wait: bool) -> list[_Attempt]:
        """With that share of what is left. Empty where it finds no valid plan."""
        retimer = Retimer(self._plant, may_wait=may_wait, overtime=overtime)
        seconds = max(0.05, share * (self._deadline - perf_counter()))
        jobs = [asked_job(*task[1:5], index) for index, task in enumerate(self._tasks)]
        steps = max(2, round(share * (self._most_steps - self.steps)))
        best = retimer.improved(jobs, _HEAT, steps, _SEARCH_SHARE * seconds)
        self.steps += retimer.steps
        if best is None:
            return []
        best = retimer.without_extras(best, (1 - _SEARCH_SHARE) * seconds)
        by_row = outcomes(best)
        pairs = [(task, by_row[index]) for index, task in enumerate(self._tasks)]
        lacking = sum(max(0.0, task.units - made.units) for task, made in pairs)
        raised = sum(max(0.0, made.units - task.units) for task, made in pairs)
        late = sum(max(0.0, made.end - task.until) for task, made in pairs)
        made = [made for _, made in pairs]
        return [_Attempt(round(lacking, 2), round(raised, 2), round(late, 2), made, retimer.plan_of(best))]

    def _overtime_for(self, made: list[Outcome]) -> list[Overtime]:
        """All that a line can use in the hours of its rows that are cut or late."""
        spans = [
            (task.line, task.period.start if task.period else 0.0, inf if is_cut else task.until)
            for task, outcome in zip(self._tasks, made, strict=True)
            if (is_cut := outcome.units < task.units - _ROUNDING_UNITS)
            or outcome.end > task.until + HOURS_TOLERANCE
        ]
        return [
            shift
            for each in Shifts(self._plant, 0, (), 0.0).bundles
            if any(line == each.line and start <= each.gained[0][0] < end for line, start, end in spans)
            for shift in each.shifts
        ]


def _named(instance: Instance, rows: list[ScheduleRow]) -> str:
    numbers = f"Row {rows[0].number}" if len(rows) == 1 else f"Rows {rows[0].number} to {rows[-1].number}"
    amount = words.units(instance, sum(row.units for row in rows))
    return f"{numbers} ({amount} of {words.labels(instance)[rows[0].product]} on {rows[0].line})"


def _misfits(
    instance: Instance, tasks: list[_Task], made: list[Outcome]
) -> Iterator[tuple[list[ScheduleRow], str]]:
    """Amounts go campaign by campaign, as their rules do."""
    for task, outcome in zip(tasks, made, strict=True):
        if task.period and outcome.end > task.until + HOURS_TOLERANCE:
            yield task.rows, f"runs past {task.period.name}, until {words.moment(instance, outcome.end)}"
    lines_begun = set()
    for (line, product), parts in groupby(zip(tasks, made, strict=True), lambda pair: pair[0][1:3]):
        pairs = list(parts)
        rows = [row for task, _ in pairs for row in task.rows]
        asked, units = sum(row.units for row in rows), sum(outcome.units for _, outcome in pairs)
        fault = amount_fault(instance, line, product, asked, is_first=line not in lines_begun)
        lines_begun.add(line)
        to = f"to {words.count(units)}" if words.whole(units) != words.whole(asked) else "by less than one"
        if units > asked + _ROUNDING_UNITS:
            yield rows, f"is raised {to}: {fault or 'the rest of its last batch may not be dumped'}"
        elif units < asked - _ROUNDING_UNITS:
            cause = "no hours with syrup were found in time. It may fit, but that needs a longer search"
            if _is_overfull(instance, [task for task in tasks if task.line == line]):
                cause = f"{line} has too few hours for its rows before the last period ends"
            yield rows, f"{f'is cut {to}' if units else 'is left out'}: {cause}"


def _is_overfull(instance: Instance, tasks: list[_Task]) -> bool:
    """Whether it is proven that one line's tasks do not fit, with all overtime and syrup always at hand."""
    at_most, hours, after = instance.at_most(), 0.0, tasks[-1].product
    for _, line, product, units, hour, _ in reversed(tasks):
        hours += units / instance.rates[line, product].units_per_hour
        hours += instance.line_change(line, product, after).hours
        if hours > at_most.hours_up(line, min(hour, instance.horizon), instance.horizon) + HOURS_TOLERANCE:
            return True
        after = product
    return False
