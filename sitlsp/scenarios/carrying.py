"""Carries a plan over from one variant of a plant to another."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise
from math import isclose

from sitlsp.model.instance import Instance
from sitlsp.model.openings import with_opening_ready
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Plan, Run
from sitlsp.search.start_state import past_of


def carried(plan: Plan, source: Instance, target: Instance, hour: float = 0) -> Plan:
    """The same work in `target`, which it may or may not suit. It is `plan` itself where nothing differs.

    Runs keep their units between counts and before `hour`, and last as long as the target's speeds
    make them. So on a faster line the plan stays valid, at the same cost. A pin keeps its hours.
    """
    is_stretched = source.periods != target.periods
    starts = [period.start for period in source.periods]

    def moved(moment: float) -> float:
        index = max(0, bisect_right(starts, moment + HOURS_TOLERANCE) - 1)
        return moment + (target.periods[index].start - starts[index])

    runs = []
    for run in plan.runs:
        speed = source.rates[run.line, run.product].units_per_hour
        rate = target.rates.get((run.line, run.product))
        if rate is None or (rate.units_per_hour == speed and not is_stretched):
            runs.append(run)
            continue
        for piece in _pieces(run, sorted({hour, *(each.hour for each in source.counts[run.product])})):
            start, units = moved(piece.start), piece.units
            if piece.pinned and piece.end > hour + HOURS_TOLERANCE:
                units *= rate.units_per_hour / speed
            hours = (piece.end - piece.start) * speed / rate.units_per_hour * units / piece.units
            changing = None if piece.changeover_start is None else moved(piece.changeover_start)
            runs.append(
                replace(piece, units=units, start=start, end=start + hours, changeover_start=changing)
            )
    batches = [replace(batch, start=moved(batch.start), ready=moved(batch.ready)) for batch in plan.batches]
    batches = [_without_banned_dump(batch, source, target) for batch in batches]
    washes = [replace(wash, start=moved(wash.start), end=moved(wash.end)) for wash in plan.washes]
    bought = zip(plan.overtime, target.calendar.offers_for(plan.overtime), strict=True)
    overtime = tuple(shift for shift, offer in bought if offer)
    other = Plan((*batches, *_opening_batches(plan, source, target)), tuple(runs), tuple(washes), overtime)
    other = with_opening_ready(target, other)
    return plan if other == plan else other


def _without_banned_dump(batch: Batch, source: Instance, target: Instance) -> Batch:
    """A search that keeps the past would keep such a dump too."""
    is_opening = batch.start <= HOURS_TOLERANCE and source.tanks[batch.tank].opening_litres > 0
    was_allowed, is_allowed = (plant.syrups[batch.syrup].dump_cost is not None for plant in (source, target))
    return replace(batch, dumped_litres=0.0) if was_allowed and not (is_allowed or is_opening) else batch


def _pieces(run: Run, cuts: Sequence[float]) -> Iterator[Run]:
    inside = [cut for cut in cuts if run.start + HOURS_TOLERANCE < cut < run.end - HOURS_TOLERANCE]
    if not inside:
        yield run
        return
    for start, end in pairwise([run.start, *inside, run.end]):
        units = run.units * (end - start) / (run.end - run.start)
        changing = run.changeover_start if start == run.start else None
        yield replace(run, start=start, end=end, units=units, changeover_start=changing)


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
        if (needed := source.needed_units(name))
    }
    if all(factor == 1 for factor in factors.values()):
        return plan
    runs = (
        run if run.pinned else replace(run, units=run.units * factors.get(run.product, 1))
        for run in plan.runs
    )
    return replace(plan, runs=tuple(run for run in runs if run.units))


def without_batches(plan: Plan, names: set[str]) -> Plan:
    return Plan(
        tuple(batch for batch in plan.batches if batch.batch not in names),
        tuple(run for run in plan.runs if run.batch not in names),
        plan.washes,
        plan.overtime,
    )


def have_one_past(plant: Instance, first: Plan, second: Plan, hour: float) -> bool:
    """Whether two plans have begun the same batches by that hour, and bottled the same from them."""
    if not hour:
        return True
    one, other = _done(past_of(plant, first, hour)), _done(past_of(plant, second, hour))
    return one.keys() == other.keys() and all(isclose(one[key], other[key], abs_tol=0.1) for key in one)


def _done(past: Plan) -> dict[tuple[str, ...], float]:
    amounts: dict[tuple[str, ...], float] = defaultdict(float)
    for batch in past.batches:
        amounts[batch.batch, batch.tank] = batch.litres
    for run in past.runs:
        amounts[run.batch, run.line, run.product] += run.units
    return amounts
