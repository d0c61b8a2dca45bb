"""The rules that a plan must keep, numbered as in docs/model.md."""

import math
from collections import Counter
from collections.abc import Iterator

from sitlsp.model.breaches import (
    Breach,
    BrokenRule,
    batch_place,
    overtime_place,
    run_place,
    stop_met,
    wash_place,
)
from sitlsp.model.campaigns import campaigns
from sitlsp.model.fills import Fill, Fills
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan, Run


def misfits(instance: Instance, plan: Plan) -> Iterator[BrokenRule]:
    """Rule 1. While it is broken, the other rules and the costs have no meaning."""
    names = Counter(batch.batch for batch in plan.batches)
    for name, count in names.items():
        if count > 1:
            yield BrokenRule(1, f"batch {name}", f"{count} batches have this name")
    for batch in plan.batches:
        if not all(map(math.isfinite, (batch.litres, batch.start, batch.ready, batch.dumped_litres))):
            yield BrokenRule(1, batch_place(batch), "a number is not finite")
        if (batch.tank, batch.syrup) not in instance.litre_costs:
            yield BrokenRule(1, batch_place(batch), f"the plant has no such tank for {batch.syrup}")
    for run in plan.runs:
        if not all(map(math.isfinite, (run.units, run.start, run.end, run.changeover_start or 0))):
            yield BrokenRule(1, run_place(run), "a number is not finite")
        if (run.line, run.product) not in instance.rates:
            yield BrokenRule(1, run_place(run), "the plant has no rate for this line and product")
        if run.batch not in names:
            yield BrokenRule(1, run_place(run), f"draws from batch {run.batch}, which is not in the plan")
    for wash in plan.washes:
        if not all(map(math.isfinite, (wash.start, wash.end))):
            yield BrokenRule(1, wash_place(wash), "a number is not finite")
        if wash.line not in instance.lines:
            yield BrokenRule(1, wash_place(wash), "the plant has no such line")
    for shift in plan.overtime:
        if not all(map(math.isfinite, (shift.start, shift.end))):
            yield BrokenRule(1, overtime_place(shift), "a number is not finite")


def broken_rules(instance: Instance, plan: Plan, fills: Fills) -> Iterator[BrokenRule]:
    """Rules 2 to 12 and 15, for a plan that keeps rule 1."""
    for line, runs in plan.runs_by_line().items():
        yield from _line_timing(instance, line, runs)
    yield from _campaigns(instance, plan)
    for tank, own in fills.items():
        yield from _tank(instance, tank, own)


def _line_timing(instance: Instance, line: str, runs: list[Run]) -> Iterator[BrokenRule]:
    product, free_at = instance.lines[line].last_product, 0.0
    lag = 0.0  # how far behind a line that was granted no tolerance would be by now
    for run in runs:
        place, speed = run_place(run), instance.rates[line, run.product].units_per_hour
        needed = instance.line_change(line, product, run.product).hours
        pause = run.start - free_at - instance.hours_down(line, free_at, run.start)
        hurry = run.units / speed - (run.end - run.start)
        forgiven = HOURS_TOLERANCE + AMOUNT_TOLERANCE / speed
        lag = max(0.0, lag + needed - pause) + hurry
        if run.units <= 0:
            yield BrokenRule(2, place, f"makes {run.units:g} units; a run makes more than 0")
        elif abs(hurry) > forgiven:
            cause = f"lasts {run.end - run.start:g} h, but {run.units:g} units take {run.units / speed:g} h"
            yield BrokenRule(2, place, cause)
        elif pause < needed - HOURS_TOLERANCE or lag > forgiven + HOURS_TOLERANCE:
            yield BrokenRule(3, place, _why_too_soon(pause, needed, free_at))
            lag = 0.0
        if run.start < -HOURS_TOLERANCE or run.end > instance.horizon + HOURS_TOLERANCE:
            yield BrokenRule(2, place, f"lies outside the horizon, hours 0 to {instance.horizon:g}")
        if stop := stop_met(instance, line, run.start, run.end):
            yield BrokenRule(stop[0], place, f"runs during {stop[1]}")
        product, free_at = run.product, run.end


def _why_too_soon(pause: float, needed: float, free_at: float) -> str:
    if pause < -HOURS_TOLERANCE:
        return f"starts before the line is free, at hour {free_at:g}"
    if pause < needed - HOURS_TOLERANCE:
        return f"has {pause:g} h for a changeover of {needed:g} h"
    return "the runs up to here are each a little too close or too short, and together exceed the tolerance"


def _campaigns(instance: Instance, plan: Plan) -> Iterator[BrokenRule]:
    for campaign in campaigns(instance, plan):
        least = instance.rates[campaign.line, campaign.product].min_units
        if not campaign.is_continued and campaign.units < least - AMOUNT_TOLERANCE:
            cause = f"the campaign makes {campaign.units:g} units, under its minimum of {least:g}"
            yield BrokenRule(10, run_place(campaign.runs[0]), cause)


def _tank(instance: Instance, tank: str, fills: list[Fill]) -> Iterator[BrokenRule]:
    if instance.tanks[tank].opening_litres and not fills:
        yield BrokenRule(12, f"tank {tank}", "the plan does not list its opening batch")
    empty_at = 0.0
    for fill in fills:
        batch = fill.batch
        breaches = [*(_opening_batch if fill.is_opening else _new_batch)(instance, fill)]
        if math.isinf(empty_at):
            breaches.append((6, "follows a batch that is never drawn to the last litre"))
        elif batch.start < empty_at - HOURS_TOLERANCE:
            breaches.append((6, f"starts at hour {batch.start:g}, but the tank is free from {empty_at:g}"))
        breaches += _draws(instance, fill)
        empty_at = math.inf if fill.keeps_remainder else fill.last_draw
        if stop := stop_met(instance, tank, batch.start, min(empty_at, instance.horizon)):
            breaches.append((stop[0], f"is in the tank during {stop[1]}"))
        yield from (BrokenRule(rule, batch_place(batch), cause) for rule, cause in breaches)


def _opening_batch(instance: Instance, fill: Fill) -> Iterator[Breach]:
    batch, tank = fill.batch, instance.tanks[fill.batch.tank]
    ready = tank.opening_ready_hours if fill.runs else 0
    if (
        batch.syrup != tank.last_syrup
        or abs(batch.litres - tank.opening_litres) > AMOUNT_TOLERANCE
        or max(abs(batch.start), abs(batch.ready - ready)) > HOURS_TOLERANCE
    ):
        opening = f"{tank.opening_litres:g} l of {tank.last_syrup}"
        yield 12, f"the first batch must be the opening {opening}, with start 0 and ready {ready:g}"


def _new_batch(instance: Instance, fill: Fill) -> Iterator[Breach]:
    batch, tank = fill.batch, instance.tanks[fill.batch.tank]
    within = tank.min_litres - AMOUNT_TOLERANCE <= batch.litres <= tank.max_litres + AMOUNT_TOLERANCE
    if batch.litres <= 0 or not within:
        yield 4, f"{batch.litres:g} l is outside the tank's {tank.min_litres:g} to {tank.max_litres:g} l"
    if batch.ready - batch.start < fill.preparation.hours - HOURS_TOLERANCE:
        yield 5, f"has {batch.ready - batch.start:g} h for a preparation of {fill.preparation.hours:g} h"
    if not fill.runs:
        yield 7, "no run draws from it"
    if batch.dumped_litres > AMOUNT_TOLERANCE and instance.syrups[batch.syrup].dump_cost is None:
        yield 11, f"dumps {batch.dumped_litres:g} l, but {batch.syrup} has no dump_cost"


def _draws(instance: Instance, fill: Fill) -> Iterator[Breach]:
    batch = fill.batch
    if batch.dumped_litres < 0:
        yield 7, "dumps a negative amount"
    if fill.left_litres < -AMOUNT_TOLERANCE:
        yield 7, f"is overdrawn by {-fill.left_litres:g} l"
    age = instance.tanks[batch.tank].opening_age_hours if fill.is_opening else 0
    spoils_at = batch.ready + instance.syrups[batch.syrup].shelf_life_hours - age
    for run in fill.runs:
        if instance.products[run.product].syrup != batch.syrup:
            yield 7, f"holds {batch.syrup}, which is not the syrup of {run.product} on line {run.line}"
        if run.start < batch.ready - HOURS_TOLERANCE:
            yield 7, f"is ready at hour {batch.ready:g}, but line {run.line} draws from {run.start:g}"
        if run.end > spoils_at + HOURS_TOLERANCE:
            yield 9, f"keeps until hour {spoils_at:g}, but line {run.line} draws until {run.end:g}"
