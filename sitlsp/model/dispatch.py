"""A valid plan as lists of work: for each line by day or shift, for the syrup room, and the overtime."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise
from math import ceil
from typing import Literal

from sitlsp.model.calendar import Offer
from sitlsp.model.campaigns import Campaign, campaigns, unbroken
from sitlsp.model.changeovers import changeovers
from sitlsp.model.fills import Fill, fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.shifts import shift_windows

DRAFT = "Draft"  # on all that is printed of a plan that is not issued
_MINUTE = 1 / 60  # no run is cut so that less than this lies in a day or shift
_MOST_DAYS = 800  # a longer horizon is listed by period


@dataclass(frozen=True)
class LineTask:
    """One row of a line's list. A run that crosses the end of a day or shift has a row in each."""

    line: str
    work: Literal["changeover", "wash", "bottle"]
    start: float
    end: float
    product: str | None = None
    before: str | None = None  # the product that a changeover comes from
    units: int = 0  # whole, and rounded so that a campaign's rows add up to it
    campaign_units: int = 0  # of the whole campaign, on its first row only
    tank: str | None = None
    batch: str | None = None


@dataclass(frozen=True)
class Shift:
    """A line's work in one shift, or in one day where it has no shifts."""

    line: str
    start: float
    tasks: list[LineTask]
    is_overtime: bool


@dataclass(frozen=True)
class Mix:
    """One row of the syrup room's list."""

    fill: Fill
    before: str | None  # the other syrup that the tank must first be cleaned of
    kits: int | None
    feeds: list[str]


def line_shifts(instance: Instance, plan: Plan) -> dict[str, list[Shift]]:
    """For every line, the days or shifts in which it has work."""
    instance = instance.as_worked(plan)
    starts = {line: shift_starts(instance, line) for line in instance.lines}
    bought = {(shift.resource, max(0.0, shift.start)) for shift in plan.overtime}
    tasks = [LineTask(wash.line, "wash", wash.start, wash.end) for wash in plan.washes]
    for changeover in changeovers(instance, plan):
        run = changeover.run
        stretches = changeover.stretches or [(run.start, run.start)]
        tasks += (
            LineTask(run.line, "changeover", *hours, run.product, changeover.before) for hours in stretches
        )
    tank_of = {batch.batch: batch.tank for batch in plan.batches}
    for campaign in campaigns(instance, plan):
        tasks += _bottling(campaign, starts[campaign.line], tank_of)
    shifts: dict[str, list[Shift]] = {line: [] for line in instance.lines}
    for task in sorted(tasks, key=lambda task: (round(task.start, 4), task.work == "bottle", task.end)):
        own = shifts[task.line]
        start = starts[task.line][bisect_right(starts[task.line], task.start + _MINUTE) - 1]
        if not own or own[-1].start != start:
            own.append(Shift(task.line, start, [], (task.line, start) in bought))
        own[-1].tasks.append(task)
    return shifts


def shift_starts(instance: Instance, line: str) -> list[float]:
    """The hours at which a new part of the line's list begins, from hour 0."""
    zero = instance.start
    if zero and instance.shifts[line]:
        windows = (
            window for row in instance.shifts[line] for window in shift_windows(row, zero, instance.horizon)
        )
        bought = (max(0.0, shift.start) for shift in instance.bought if shift.resource == line)
        return sorted({0.0, *bought, *(start for start, _ in windows)})
    if instance.horizon > 24 * _MOST_DAYS:
        return [period.start for period in instance.periods]
    past_midnight = (zero - zero.replace(hour=0, minute=0, second=0)) / timedelta(hours=1) if zero else 0
    return [
        max(0.0, 24 * day - past_midnight) for day in range(ceil((instance.horizon + past_midnight) / 24))
    ]


def _bottling(campaign: Campaign, starts: list[float], tank_of: dict[str, str]) -> Iterator[LineTask]:
    made = 0.0
    listed = 0
    for run in unbroken(campaign.runs, _MINUTE):  # a search or a roll may have cut a run in two
        cuts = starts[bisect_right(starts, run.start + _MINUTE) : bisect_left(starts, run.end - _MINUTE)]
        for start, end in pairwise([run.start, *cuts, run.end]):
            if units := round(made + run.units_by(end)) - listed:
                place, whole = (tank_of[run.batch], run.batch), 0 if listed else round(campaign.units)
                yield LineTask(run.line, "bottle", start, end, run.product, None, units, whole, *place)
                listed += units
        made += run.units


def call_ins(instance: Instance, plan: Plan) -> list[Offer]:
    """The shifts that the plan buys, by date."""
    offers = filter(None, instance.calendar.offers_for(plan.overtime))
    return sorted(offers, key=lambda offer: (offer.shift.start, offer.shift.end))


def mixes(instance: Instance, plan: Plan) -> list[Mix]:
    """Every batch, in the order in which they are started."""
    found = []
    for tank, fills in fills_by_tank(instance, plan).items():
        held = instance.tanks[tank].last_syrup
        for fill in fills:
            step = instance.syrups[fill.batch.syrup].step_litres
            kits = round(fill.batch.litres / step) if step and not fill.is_opening else None
            feeds = list(dict.fromkeys(run.line for run in sorted(fill.runs, key=lambda run: run.start)))
            found.append(Mix(fill, held if held != fill.batch.syrup else None, kits, feeds))
            held = fill.batch.syrup
    return sorted(found, key=lambda mix: (mix.fill.batch.start, mix.fill.batch.ready))
