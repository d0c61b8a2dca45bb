"""What each line, tank and crew does, and when."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from sitlsp.analysis.closed_hours import routine_rests
from sitlsp.model.changeovers import changeovers
from sitlsp.model.crews import Call, calls_by_crew, crews_in_use
from sitlsp.model.fills import Fill, fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan
from sitlsp.model.windows import merge_windows, outside, shared, within

Kind = Literal[
    "bottling", "operating", "changeover", "wash", "preparing", "waiting", "feeding", "down", "closed"
]
# What each kind's hours are counted as.
USES = {"bottling": "working", "operating": "working", "feeding": "working", "wash": "washing"}
USES |= {"changeover": "changing", "preparing": "changing"}
USES |= {"waiting": "waiting", "down": "down", "closed": "closed"}
STOPS = ("down", "closed")


@dataclass(frozen=True)
class Activity:
    """One unbroken stretch on a line, in a tank or of a crew.

    A line's or tank's activities never overlap: while a changeover and a wash go on together, it is a wash.
    """

    resource: str
    kind: Kind
    start: float
    end: float
    syrup: str | None = None
    product: str | None = None  # for a changeover, and a wash during one, the one that follows
    before: str | None = None  # the product or syrup that a changeover or preparation comes from
    batch: str | None = None
    units: float = 0
    served: str | None = None  # for a crew: the line or tank
    seat: int = 0  # for a crew that serves several at once: which of them this is

    @property
    def hours(self) -> float:
        return self.end - self.start


def activities(instance: Instance, plan: Plan) -> list[Activity]:
    """What lines and tanks do in a valid plan. Each run is one `bottling`, in order on its line."""
    instance = instance.as_worked(plan)
    found = [*_stops(instance, [*instance.lines, *instance.tanks]), *_line_work(instance, plan)]
    found += _runs(instance, plan)
    for tank, fills in fills_by_tank(instance, plan).items():
        before = instance.tanks[tank].last_syrup
        for fill in fills:
            found += _batch_activities(instance, fill, before)
            before = fill.batch.syrup
    return [each for each in found if each.hours > HOURS_TOLERANCE or each.kind == "bottling"]


def crew_activities(instance: Instance, plan: Plan) -> list[Activity]:
    """The same for the crews that are in use. Activities in one seat never overlap."""
    instance = instance.as_worked(plan)
    found = list(_stops(instance, crews_in_use(instance)))
    bottling = campaign_stretches(_runs(instance, plan)) if "operators" in instance.rules_in_use else []
    line_work = [each for each in _line_work(instance, plan) if each.hours > HOURS_TOLERANCE]
    syrups = {batch.batch: batch.syrup for batch in plan.batches}
    for crew, calls in calls_by_crew(instance, plan).items():
        work = [each for each in line_work if instance.crew_of(each.resource) == crew]
        work += (_preparation(call, syrups[call.item]) for call in calls if call.work == "preparation")
        operated = (each for each in bottling if instance.lines[each.resource].operators == crew)
        work += (replace(each, kind="operating") for each in operated)
        seats: list[Activity] = []  # the latest in each
        for each in sorted(work, key=lambda each: each.start):
            free = [seat for seat, last in enumerate(seats) if last.end <= each.start + 2 * HOURS_TOLERANCE]
            seat = min(free, key=lambda seat: seats[seat].resource != each.resource, default=len(seats))
            seats[seat : seat + 1] = [each]
            found.append(replace(each, resource=crew, served=each.resource, seat=seat))
    return found


def _runs(instance: Instance, plan: Plan) -> Iterator[Activity]:
    for line, runs in plan.runs_by_line().items():
        for run in runs:
            syrup = instance.products[run.product].syrup
            yield Activity(
                line, "bottling", run.start, run.end, syrup, run.product, None, run.batch, run.units
            )


def _preparation(call: Call, syrup: str) -> Activity:
    return Activity(call.resource, "preparing", call.start, call.end, syrup, batch=call.item)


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


def _stops(instance: Instance, resources: list[str]) -> Iterator[Activity]:
    """Closed are the hours outside each one's shifts, and its downtime while the whole plant rests."""
    rests = routine_rests(instance)
    for name in resources:
        closed = merge_windows([*instance.closed[name], *shared(instance.downtime[name], rests)])
        yield from (Activity(name, "closed", *window) for window in closed)
        for stop in within(instance.downtime[name], 0, instance.horizon):
            yield from (Activity(name, "down", *window) for window in outside(closed, *stop))


def _line_work(instance: Instance, plan: Plan) -> list[Activity]:
    """Changeovers and washes."""
    washes = {
        line: [Activity(line, "wash", wash.start, wash.end) for wash in own]
        for line, own in plan.washes_by_line().items()
    }
    washing = {line: merge_windows((wash.start, wash.end) for wash in own) for line, own in washes.items()}
    found: list[Activity] = []
    for changeover in changeovers(instance, plan):
        line = changeover.run.line
        product = changeover.run.product
        own = washes.get(line, [])
        syrup = instance.products[product].syrup
        for start, end in changeover.stretches:
            alone = outside(washing.get(line, []), start, end)
            found += (
                Activity(line, "changeover", *part, syrup, product, changeover.before) for part in alone
            )
            first = bisect_left(own, start, key=lambda wash: wash.end)
            for position, wash in enumerate(
                own[first : bisect_left(own, end, key=lambda wash: wash.start)], first
            ):
                if min(end, wash.end) - max(start, wash.start) > HOURS_TOLERANCE:
                    own[position] = replace(wash, product=product, before=changeover.before)
    return found + [wash for own in washes.values() for wash in own]


def _batch_activities(instance: Instance, fill: Fill, before: str | None) -> Iterator[Activity]:
    batch = fill.batch
    whole = Activity(batch.tank, "waiting", batch.start, batch.ready, batch.syrup, batch=batch.batch)
    prepared = batch.ready if fill.is_opening else min(batch.ready, batch.start + fill.preparation.hours)
    yield replace(whole, kind="preparing", end=prepared, before=before)
    free = prepared
    for start, end in merge_windows((run.start, run.end + HOURS_TOLERANCE) for run in fill.runs):
        yield replace(whole, start=free, end=start)
        free = end - HOURS_TOLERANCE
        yield replace(whole, kind="feeding", start=start, end=free)
    if fill.keeps_remainder:
        yield replace(whole, start=free, end=instance.horizon)
