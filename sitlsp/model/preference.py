"""Which of two plans of equal cost is the better. With no prices, nearly all plans cost the same."""

from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

from sitlsp.model.campaigns import campaigns
from sitlsp.model.changeovers import changeovers
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan, Run, RunsByTime
from sitlsp.model.stock import Counted, count_ledger
from sitlsp.model.windows import hours_in, merge_windows, outside

SHORT_RUN_HOURS = 1 / 6
_SHORTEST_BREAK_HOURS = 1 / 60
Ledger = dict[str, list[Counted]]


class Preference(NamedTuple):
    """Compared as a tuple, the smaller is the better. Figures are rounded, so that noise decides nothing."""

    surplus_units: float  # made, and left at the end over the safety level
    overtime_hours: float
    setup_hours: float  # of changeovers, washes and preparation, each counted in full
    overdue_unit_hours: float  # each late unit, times the hours from its due time until it is made
    interruptions: int  # breaks inside campaigns, and runs under ten minutes
    hours_to_finish: float  # each line's working hours up to its last run of each period


def preference(instance: Instance, plan: Plan) -> Preference:
    """For a valid plan."""
    instance, ledger = instance.as_worked(plan), count_ledger(instance, plan)
    return Preference(
        round(surplus_units(ledger), 2),
        round(sum(shift.end - shift.start for shift in plan.overtime), 4),
        round(_setup_hours(instance, plan), 4),
        round(_overdue_unit_hours(plan, ledger), 1),
        _breaks(instance, plan) + sum(r.end - r.start < SHORT_RUN_HOURS - HOURS_TOLERANCE for r in plan.runs),
        round(hours_to_finish(instance, plan), 4),
    )


def surplus_units(ledger: Ledger) -> float:
    """Opening stock that nobody orders is no surplus: the plan did not make it."""
    surplus = 0.0
    for counts in ledger.values():
        spare = max(0.0, counts[-1].stock - counts[-1].at.safety_level)
        surplus += min(spare, sum(each.made for each in counts))
    return surplus


def _setup_hours(instance: Instance, plan: Plan) -> float:
    changing = sum(changeover.change.hours for changeover in changeovers(instance, plan))
    washing = sum(instance.lines[wash.line].wash_hours for wash in plan.washes)
    preparing = sum(
        fill.preparation.hours for fills in fills_by_tank(instance, plan).values() for fill in fills
    )
    return changing + washing + preparing


def _overdue_unit_hours(plan: Plan, ledger: Ledger) -> float:
    total = 0.0
    by_product = grouped((run.product, run) for run in sorted(plan.runs, key=lambda run: run.start))
    for name, counts in ledger.items():
        runs = RunsByTime(by_product[name])
        for each, following in pairwise(counts):
            if each.owed:
                hours = each.at.hour, following.at.hour
                total += _waiting(each.owed, runs.between(*hours), *hours)
    return total


def _waiting(owed: float, runs: list[Run], first: float, last: float) -> float:
    """The area under what is still owed, as these runs make it good between two counts."""
    edges = (hour for run in runs for hour in (run.start, run.end) if first < hour < last)
    hours = sorted({first, last, *edges})
    left = [owed - sum(run.units_by(hour) - run.units_by(first) for run in runs) for hour in hours]
    area = 0.0
    for (start, before), (end, after) in pairwise(zip(hours, left, strict=True)):
        if after >= 0:
            area += (end - start) * (before + after) / 2
        elif before > 0:
            area += (end - start) * before / (before - after) * before / 2
    return area


def _breaks(instance: Instance, plan: Plan) -> int:
    """Times that a line stands inside a campaign, though it is neither down nor being washed."""
    washes = plan.washes_by_line()
    excused = {
        line: merge_windows([*instance.downtime[line], *((wash.start, wash.end) for wash in washes[line])])
        for line in instance.lines
    }
    return sum(
        hours_in(outside(excused[campaign.line], before.end, after.start)) > _SHORTEST_BREAK_HOURS
        for campaign in campaigns(instance, plan)
        for before, after in pairwise(campaign.runs)
    )


def hours_to_finish(instance: Instance, plan: Plan) -> float:
    total = 0.0
    for line, runs in plan.runs_by_line().items():
        starts = [run.start for run in runs]
        for period in instance.periods:
            if begun := bisect_left(starts, period.end - HOURS_TOLERANCE):
                finish = min(period.end, runs[begun - 1].end)
                total += hours_in(outside(instance.downtime[line], period.start, finish))
    return total
