"""What each line and tank does, and when."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from sitlsp.model.fills import Fill, fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan, Run
from sitlsp.model.windows import Window, merge_windows

Kind = Literal["bottling", "changeover", "preparing", "waiting", "feeding", "down"]


@dataclass(frozen=True)
class Activity:
    """One unbroken stretch on a line or in a tank. A resource's activities never overlap."""

    resource: str
    kind: Kind
    start: float
    end: float
    syrup: str | None = None
    product: str | None = None  # for a changeover, the one that follows
    before: str | None = None  # the product or syrup that a changeover or preparation comes from
    batch: str | None = None
    units: float = 0

    @property
    def hours(self) -> float:
        return self.end - self.start


def activities(instance: Instance, plan: Plan) -> list[Activity]:
    """Everything but idle time, for a valid plan. Each run is one `bottling`, in order on its line."""
    found = list(_downtime(instance))
    for line, runs in plan.runs_by_line().items():
        found += _line_activities(instance, line, runs)
    for tank, fills in fills_by_tank(instance, plan).items():
        before = instance.tanks[tank].last_syrup
        for fill in fills:
            found += _batch_activities(instance, fill, before)
            before = fill.batch.syrup
    return [each for each in found if each.hours > HOURS_TOLERANCE or each.kind == "bottling"]


def campaign_stretches(found: Iterable[Activity]) -> list[Activity]:
    """A line's runs of one product, joined where one follows another at once."""
    joined: list[Activity] = []
    for run in (each for each in found if each.kind == "bottling"):
        last = joined[-1] if joined else None
        same = last is not None and (last.resource, last.product) == (run.resource, run.product)
        if last and same and run.start - last.end <= 10 * HOURS_TOLERANCE:
            joined[-1] = replace(last, end=run.end, units=last.units + run.units)
        else:
            joined.append(replace(run, batch=None))
    return joined


def _downtime(instance: Instance) -> Iterator[Activity]:
    for resource, windows in instance.downtime.items():
        for start, end in windows:
            yield Activity(resource, "down", start, min(end, instance.horizon))


def _line_activities(instance: Instance, line: str, runs: list[Run]) -> Iterator[Activity]:
    before = instance.lines[line].last_product
    for run in runs:
        syrup = instance.products[run.product].syrup
        hours = instance.line_change(line, before, run.product).hours
        for start, end in _working_hours_before(run.start, hours, instance.downtime[line]):
            yield Activity(line, "changeover", start, end, syrup, run.product, before)
        yield Activity(line, "bottling", run.start, run.end, syrup, run.product, None, run.batch, run.units)
        before = run.product


def _working_hours_before(end: float, hours: float, downtime: list[Window]) -> Iterator[Window]:
    """The last `hours` of working time before `end`: a changeover is done late, and pauses in downtime."""
    for down, back in reversed(downtime):
        if down >= end - HOURS_TOLERANCE:
            continue
        if end - back >= hours - HOURS_TOLERANCE:
            break
        if back < end:
            yield back, end
            hours -= end - back
        end = down
    yield max(0.0, end - hours), end


def _batch_activities(instance: Instance, fill: Fill, before: str | None) -> Iterator[Activity]:
    batch = fill.batch
    whole = Activity(batch.tank, "waiting", batch.start, batch.ready, batch.syrup, batch=batch.batch)
    prepared = min(batch.ready, batch.start + fill.preparation.hours)
    yield replace(whole, kind="preparing", end=prepared, before=before)
    free = prepared
    for start, end in merge_windows((run.start, run.end + HOURS_TOLERANCE) for run in fill.runs):
        yield replace(whole, start=free, end=start)
        free = end - HOURS_TOLERANCE
        yield replace(whole, kind="feeding", start=start, end=free)
    if fill.keeps_remainder:
        yield replace(whole, start=free, end=instance.horizon)
