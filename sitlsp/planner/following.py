"""Completes a planner's own schedule with times, batches and washes."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import inf
from time import perf_counter

from sitlsp.analysis import words
from sitlsp.files.own_plans import Brought
from sitlsp.files.tables.schedule_rows import ScheduleRow
from sitlsp.methods.result import Result, Search
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.planner.amounts import amount_fault, why_not_made
from sitlsp.planner.retiming import Outcome, Retimer, asked_job, outcomes

_HEAT = 0.15  # in setup costs
_STEPS = (20_000, 2_000)  # so many, and so many for each row
_SEARCH_SHARE = 0.85  # of the time; the rest takes back idle waits
_ROUNDING_UNITS = 0.01


def own_result(
    instance: Instance, brought: Brought, seconds: float | None, evaluations: int | None = None
) -> Result:
    """A valid plan is taken as it stands. The notes have the file's `warnings` and the rows' `misfits`."""
    notes = {"warnings": [str(warning) for warning in brought.schedule.warnings], "misfits": []}
    if brought.plan is not None:
        return Result.checked(instance, brought.plan, Search(words.OWN_METHOD, notes=notes))
    retimer = Retimer(instance, may_wait=True)
    plan, notes["misfits"] = _followed(instance, brought.schedule.rows, retimer, seconds or inf, evaluations)
    search = Search(
        words.OWN_METHOD, seconds=perf_counter() - retimer.began, evaluations=retimer.steps, notes=notes
    )
    return Result.checked(instance, plan, search)


def _followed(
    instance: Instance, rows: Sequence[ScheduleRow], retimer: Retimer, seconds: float, steps: int | None
) -> tuple[Plan, list[str]]:
    groups = _groups([row for row in rows if (row.line, row.product) in retimer.rates], instance)
    jobs = []
    for index, group in enumerate(groups):
        line, product, _, hour, _ = group[0]
        jobs.append(asked_job(line, product, sum(row.units for row in group), hour, index))
    steps = steps or _STEPS[0] + _STEPS[1] * len(groups)
    best = retimer.improved(jobs, _HEAT, steps, _SEARCH_SHARE * seconds)
    if best is None:
        raise InputError("no valid plan was found that follows this schedule")
    best = retimer.without_idle_waits(best, (1 - _SEARCH_SHARE) * seconds)
    left_out = [
        (
            row.number,
            f"{_named(instance, [row])} is left out: {why_not_made(instance, row.line, row.product)}.",
        )
        for row in rows
        if (row.line, row.product) not in retimer.rates
    ]
    made = outcomes(best)
    misfits = [*left_out, *_misfits(instance, groups, [made[index] for index in range(len(groups))])]
    return retimer.plan_of(best), [sentence for _, sentence in sorted(misfits)]


def _groups(rows: list[ScheduleRow], instance: Instance) -> list[list[ScheduleRow]]:
    """Line by line. Rows that follow each other with one product and one earliest hour are one job."""
    order = {line: index for index, line in enumerate(instance.lines)}
    by_line = sorted(rows, key=lambda row: order[row.line])
    return [list(group) for _, group in groupby(by_line, lambda row: (row.line, row.product, row.not_before))]


def _named(instance: Instance, rows: list[ScheduleRow]) -> str:
    numbers = f"Row {rows[0].number}" if len(rows) == 1 else f"Rows {rows[0].number} to {rows[-1].number}"
    amount = words.units(instance, sum(row.units for row in rows))
    return f"{numbers} ({amount} of {words.labels(instance)[rows[0].product]} on {rows[0].line})"


def _misfits(
    instance: Instance, groups: list[list[ScheduleRow]], made: list[Outcome]
) -> Iterator[tuple[int, str]]:
    """Campaign by campaign, as the rules on amounts hold for those."""
    lines_begun = set()
    for (line, product), parts in groupby(zip(groups, made, strict=True), lambda pair: pair[0][0][:2]):
        pairs = list(parts)
        rows = [row for group, _ in pairs for row in group]
        asked, units = sum(row.units for row in rows), sum(outcome.units for _, outcome in pairs)
        fault = amount_fault(instance, line, product, asked, is_first=line not in lines_begun)
        lines_begun.add(line)
        if units > asked + _ROUNDING_UNITS:
            cause = fault or "the rest of its last batch may not be dumped"
            yield rows[0].number, f"{_named(instance, rows)} is raised to {words.amount(units)}: {cause}."
        elif units < asked - _ROUNDING_UNITS:
            fate = f"is cut to {words.amount(units)}" if units else "is left out"
            cause = "no hours with syrup were found for " + ("the rest" if units else "it")
            yield rows[0].number, f"{_named(instance, rows)} {fate}: {cause} before the last period ends."
