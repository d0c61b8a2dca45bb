"""Pipes, whole amounts, washes, crews, overtime and operators. Closed hours are checked with downtime."""

from bisect import bisect_right
from collections.abc import Iterator
from math import inf

from sitlsp.model.breaches import (
    BrokenRule,
    batch_place,
    overlap,
    overtime_place,
    run_place,
    stop_met,
    wash_place,
)
from sitlsp.model.campaigns import campaigns
from sitlsp.model.changeovers import changeovers
from sitlsp.model.crews import Call, calls_by_crew
from sitlsp.model.fills import Fills
from sitlsp.model.instance import Crew, Instance, Line
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan, Run, RunsByTime, Wash
from sitlsp.model.windows import hours_in


def broken_floor_rules(instance: Instance, plan: Plan, fills: Fills) -> Iterator[BrokenRule]:
    yield from _pipes(instance, plan)
    yield from _whole_campaigns(instance, plan)
    yield from _whole_batches(instance, fills)
    runs = plan.runs_by_line()
    washes = plan.washes_by_line()
    for name, line in instance.lines.items():
        yield from _washes(instance, line, washes[name], runs[name])
        yield from _overdue_washes(line, washes[name], runs[name])
    yield from _changeover_starts(instance, plan)
    for crew, calls in calls_by_crew(instance, plan).items():
        yield from _crew(instance, instance.crews[crew], calls)
    for shift, offer in zip(plan.overtime, instance.calendar.offers_for(plan.overtime), strict=True):
        if offer is None:
            yield BrokenRule(25, overtime_place(shift), "no such shift is on offer, or it is bought twice")


def _pipes(instance: Instance, plan: Plan) -> Iterator[BrokenRule]:
    tank_of = {batch.batch: batch.tank for batch in plan.batches}
    for run in plan.runs:
        if not instance.has_pipe(tank := tank_of[run.batch], run.line):
            yield BrokenRule(16, run_place(run), f"draws from tank {tank}, which has no pipe to this line")


def _is_whole(amount: float, step: float) -> bool:
    return not step or abs(amount - max(1, round(amount / step, 0)) * step) <= AMOUNT_TOLERANCE


def _whole_campaigns(instance: Instance, plan: Plan) -> Iterator[BrokenRule]:
    for campaign in campaigns(instance, plan):
        step = instance.products[campaign.product].step_units
        earlier = instance.lines[campaign.line].campaign_units if campaign.is_continued else 0
        if not _is_whole(campaign.units + earlier, step):
            counted = f" with the {earlier:g} made before hour 0" if earlier else ""
            cause = f"the campaign makes {campaign.units + earlier:.10g} units{counted}"
            yield BrokenRule(17, run_place(campaign.runs[0]), f"{cause}, not whole steps of {step:g}")


def _whole_batches(instance: Instance, fills: Fills) -> Iterator[BrokenRule]:
    for own in fills.values():
        for batch in (fill.batch for fill in own if not fill.is_opening):
            if not _is_whole(batch.litres, step := instance.syrups[batch.syrup].step_litres):
                cause = f"{batch.litres:.10g} l is not whole kits of {step:g} l"
                yield BrokenRule(17, batch_place(batch), cause)


def _washes(instance: Instance, line: Line, washes: list[Wash], runs: list[Run]) -> Iterator[BrokenRule]:
    washed_at, by_time = -inf, RunsByTime(runs)
    for wash in washes:
        causes = []
        if line.wash_every_hours == inf:
            causes.append("the line has no wash_every_hours, and so no washes")
        if wash.end - wash.start < line.wash_hours - HOURS_TOLERANCE:
            causes.append(f"lasts {wash.end - wash.start:g} h, but a wash takes {line.wash_hours:g} h")
        if wash.start < -HOURS_TOLERANCE or wash.end > instance.horizon + HOURS_TOLERANCE:
            causes.append(f"lies outside the horizon, hours 0 to {instance.horizon:g}")
        if wash.start < washed_at - HOURS_TOLERANCE:
            causes.append(f"starts before the wash before it ends, at hour {washed_at:g}")
        if stop := stop_met(instance, line.name, wash.start, wash.end):
            causes.append(f"meets {stop[1]}")
        near = by_time.between(wash.start, wash.end)
        met = (run for run in near if overlap((run.start, run.end), (wash.start, wash.end)))
        causes += (f"meets the run of {run.product} at hour {run.start:g}" for run in met)
        yield from (BrokenRule(18, wash_place(wash), cause) for cause in causes)
        washed_at = wash.end


def _overdue_washes(line: Line, washes: list[Wash], runs: list[Run]) -> Iterator[BrokenRule]:
    ends = sorted(wash.end for wash in washes)
    for run in runs:
        done = bisect_right(ends, run.start + HOURS_TOLERANCE)
        due = (ends[done - 1] if done else -line.hours_since_wash) + line.wash_every_hours
        if run.end > due + HOURS_TOLERANCE:
            yield BrokenRule(18, run_place(run), f"ends at hour {run.end:g}, but a wash is due at {due:g}")


def _changeover_starts(instance: Instance, plan: Plan) -> Iterator[BrokenRule]:
    for changeover in changeovers(instance, plan):
        start = changeover.run.changeover_start
        hours = changeover.change.hours
        if start is None or not hours:
            continue
        if start < changeover.free_at - HOURS_TOLERANCE:
            cause = (
                f"its changeover starts at hour {start:g}, but the line is free from {changeover.free_at:g}"
            )
            yield BrokenRule(19, run_place(changeover.run), cause)
        elif hours_in(changeover.stretches) < hours - HOURS_TOLERANCE:
            cause = f"its changeover of {hours:g} h starts at hour {start:g}, too late to end in time"
            yield BrokenRule(19, run_place(changeover.run), cause)


def _crew(instance: Instance, crew: Crew, calls: list[Call]) -> Iterator[BrokenRule]:
    """`calls` are in order of their start. A line that is washed as it changes over is served once."""
    served_until: dict[str, float] = {}
    for call in calls:
        place = f"crew {crew.name}, {call.work} of {call.resource} at hour {call.start:g}"
        rule = 26 if call.work == "bottling" else 19
        if stop := stop_met(instance, crew.name, call.start, call.end):
            yield BrokenRule(rule, place, f"needs the crew during {stop[1]}")
        served_until = {name: end for name, end in served_until.items() if end > call.start + HOURS_TOLERANCE}
        others = [name for name in served_until if name != call.resource]
        if len(others) >= crew.at_once:
            cause = f"the crew serves {crew.at_once} at a time, and is busy with {', '.join(others)}"
            yield BrokenRule(rule, place, cause)
        served_until[call.resource] = max(call.end, served_until.get(call.resource, call.end))
