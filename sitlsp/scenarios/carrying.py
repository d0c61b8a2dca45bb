"""Carries a plan over from one variant of a plant to another."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import count

from sitlsp.model.instance import Instance
from sitlsp.model.openings import with_opening_ready
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Plan
from sitlsp.search.start_state import cut_at


def carried(plan: Plan, source: Instance, target: Instance) -> Plan:
    """The same work in `target`, which it may or may not suit. It is `plan` itself where nothing differs.

    Runs keep their units between counts, and last as long as the target's speeds
    make them. So on a faster line the plan stays valid, at the same cost. A pin keeps its hours.
    """
    names, others = ([period.name for period in plant.periods] for plant in (source, target))
    is_stretched = names == others and source.periods != target.periods
    starts = [period.start for period in source.periods]

    def moved(moment: float) -> float:
        index = max(0, bisect_right(starts, moment + HOURS_TOLERANCE) - 1)
        return moment + (target.periods[index].start - starts[index]) if is_stretched else moment

    runs = []
    for run in plan.runs:
        own, rate = (plant.rates.get((run.line, run.product)) for plant in (source, target))
        speed = own.units_per_hour if own else 0.0
        if rate is None or not speed or (rate.units_per_hour == speed and not is_stretched):
            runs.append(run)
            continue
        cuts = (each.hour for each in source.counts[run.product] if run.start < each.hour < run.end)
        for piece in reduce(cut_at, cuts, Plan(runs=(run,))).runs:
            start, units = moved(piece.start), piece.units
            if piece.pinned:
                units *= rate.units_per_hour / speed
            hours = (piece.end - piece.start) * speed / rate.units_per_hour * units / piece.units
            changing = None if piece.changeover_start is None else moved(piece.changeover_start)
            runs.append(
                replace(piece, units=units, start=start, end=start + hours, changeover_start=changing)
            )
    batches = [replace(batch, start=moved(batch.start), ready=moved(batch.ready)) for batch in plan.batches]
    washes = [replace(wash, start=moved(wash.start), end=moved(wash.end)) for wash in plan.washes]
    bought = zip(plan.overtime, target.calendar.offers_for(plan.overtime), strict=True)
    overtime = tuple(shift for shift, offer in bought if offer)
    other = Plan((*batches, *_opening_batches(plan, source, target)), tuple(runs), tuple(washes), overtime)
    other = with_opening_ready(target, other)
    return plan if other == plan else other


def _opening_batches(plan: Plan, source: Instance, target: Instance) -> Iterator[Batch]:
    """What stands at hour 0 in the tanks that only the target has."""
    taken = {batch.batch for batch in plan.batches}
    names = (name for number in count(1) if (name := f"B{number}") not in taken)
    for tank in target.tanks.values():
        if tank.opening_litres and tank.name not in source.tanks:
            yield Batch(next(names), tank.name, str(tank.last_syrup), tank.opening_litres, 0.0, 0.0)


def resized(plan: Plan, source: Instance, target: Instance) -> Plan:
    """Each product's runs in proportion to what the target needs of it: no valid plan, but a nearer start."""
    factors = {
        name: target.needed_units(name) / needed
        for name in source.products
        if name in target.products and (needed := source.needed_units(name))
    }
    if all(factor == 1 for factor in factors.values()):
        return plan
    runs = (
        run if run.pinned else replace(run, units=run.units * factors.get(run.product, 1))
        for run in plan.runs
    )
    return replace(plan, runs=tuple(run for run in runs if run.units))
