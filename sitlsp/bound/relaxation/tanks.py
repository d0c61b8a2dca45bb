"""A group of tanks in the relaxation: its batches, the litres in them, and its hours.

A batch belongs to the period of its first draw. Any plan stays valid, and gets no dearer, if each batch is
ready only then, and is no larger than its minimum or what is drawn from it. So only such plans need fit.
With kits, that size is rounded up to whole ones. A crew only has to have the hours, then or earlier.
"""

from dataclasses import dataclass, field
from math import inf

import numpy as np

from sitlsp.bound.relaxation.crews import Duty
from sitlsp.bound.relaxation.frame import Frame
from sitlsp.bound.relaxation.freshness import oldest_periods
from sitlsp.bound.relaxation.grid import syrup_holding_cost
from sitlsp.bound.relaxation.groups import Group
from sitlsp.bound.relaxation.hours import limit_hours
from sitlsp.bound.relaxation.setups import Step, add_setups, change_arcs
from sitlsp.linear.program import Program, Terms, terms
from sitlsp.model.instance import Instance, Syrup
from sitlsp.model.matrices import COST, HOURS
from sitlsp.model.steps import batch_limits, rounded_up

_MOST_FRESH_PERIODS = 8  # a longer shelf life limits little, and its rows would grow with the horizon


@dataclass(frozen=True)
class Supply:
    """One syrup in one group, by period."""

    syrup: str
    tanks: list[str]
    steps: list[Step]
    node: int
    most_drawn: float  # litres, from one batch
    dumped: list[int]
    kept: list[int]  # litres in the tanks as the period begins, and at the end of the last
    carried: list[int]  # the same, of the batches that are drawn again
    batches: list[int] = field(default_factory=list)
    drawn: list[int] = field(default_factory=list)
    busy: list[int] = field(default_factory=list)  # tank hours in which a line draws


def add_group(frame: Frame, group: Group) -> tuple[list[Supply], Duty]:
    program, instance = frame.program, frame.instance
    usable, periods = len(group.syrups), range(len(instance.periods))
    refills = group.matrix[np.diag_indices(usable)]
    # Every batch pays for a refill, and a change of syrup pays the difference.
    arcs = change_arcs(group.matrix - refills, usable, frame.detail.most_direct)
    steps = add_setups(program, arcs, group.at_first, usable, len(periods))
    tanks_up = _tanks_up(instance, group)
    supplies = [_add_supply(frame, group, steps, node, tanks_up) for node in range(usable)]
    working: list[Terms] = [[] for _ in periods]
    preparing = [list(step.hours) for step in steps]
    for supply, refill in zip(supplies, refills.tolist(), strict=True):
        for t in periods:
            program.charge([(supply.batches[t], refill[COST])])
            preparing[t].append((supply.batches[t], refill[HOURS]))
            working[t].append((supply.busy[t], 1))
        if len(group.tanks) > 1:
            _limit_by_setups(program, instance, supply, group.matrix[:, supply.node, HOURS].min())
    names, crews = [tank.name for tank in group.tanks], {tank.crew for tank in group.tanks}
    most_ahead = len(names) * group.matrix[:, :, HOURS].max()
    limit_hours(program, working, preparing, frame.hours.of(names), most_ahead)
    return supplies, Duty(crews.pop() if len(crews) == 1 else None, names, preparing, most_ahead)


def _add_supply(frame: Frame, group: Group, steps: list[Step], node: int, tanks_up: list[int]) -> Supply:
    program, instance = frame.program, frame.instance
    syrup = instance.syrups[group.syrups[node]]
    litres_per_hour = frame.litres_per_hour.get(syrup.name, 0.0)
    drawable = litres_per_hour * min(syrup.shelf_life_hours, instance.horizon)
    least, size = _batch_sizes(group, syrup, drawable)
    opening = [tank.opening_litres for tank in group.tanks if tank.last_syrup == syrup.name]
    most_kept = max([size, *opening])
    at_first = program.variable(low=sum(opening), high=sum(opening))
    oldest, mixings = oldest_periods(instance, group.tanks, syrup, frame.work[syrup.name]), []
    dumped = add_dumping(program, syrup, sum(opening), len(steps))
    tanks = [tank.name for tank in group.tanks]
    supply = Supply(syrup.name, tanks, steps, node, min(size, drawable), dumped, [at_first], [at_first])
    for t, (step, period) in enumerate(zip(steps, instance.periods, strict=True)):
        batches = _add_batch_count(program, group, node, period.end - period.start, least)
        mixed = program.variable(group.litre_costs[node])
        drawn, busy = program.variable(), program.variable()
        kept = program.variable(syrup_holding_cost(instance, syrup.name, t), high=most_kept * tanks_up[t])
        program.at_most([(mixed, 1), (batches, -size)], 0)
        program.at_least([(mixed, 1), (batches, -least)], 0)
        program.at_least([(batches, 1), (step.entries[node], -1)], 0)
        program.at_least([(batches, 1), (step.visits[node], -1)], 0)
        program.equal([(supply.kept[t], 1), (mixed, 1), (drawn, -1), (dumped[t], -1), (kept, -1)], 0)
        program.at_most([(kept, 1), (step.closing[node], -most_kept)], 0)
        most = litres_per_hour * (period.end - period.start)
        program.at_most([(drawn, 1), (supply.carried[t], -1), (step.visits[node], -most)], 0)
        program.at_most([(drawn, 1), (busy, -litres_per_hour)], 0)
        supply.batches.append(batches)
        supply.drawn.append(drawn)
        supply.busy.append(busy)
        supply.kept.append(kept)
        mixings.append(mixed)
        _add_carried(program, supply, None if oldest[t] is None else mixings[oldest[t] :])
    return supply


def _add_carried(program: Program, supply: Supply, fresh: list[int] | None) -> None:
    """Only the `fresh` litres can be drawn later. The others that are kept stay to the end, as remainders."""
    kept = supply.kept[-1]
    if not program.highs[kept] or fresh is None or len(fresh) > _MOST_FRESH_PERIODS:
        carried = (
            program.variable(high=program.highs[kept]) if supply.carried[-1] != supply.kept[-2] else kept
        )
    else:
        carried = program.variable(high=inf if fresh else 0)
        program.at_most([(carried, 1), *terms(fresh, -1)], 0)
    if carried != kept:
        left_before = [(supply.kept[-2], 1), (supply.carried[-1], -1)]
        program.at_most([*left_before, (kept, -1), (carried, 1)], 0)
    supply.carried.append(carried)


def _batch_sizes(group: Group, syrup: Syrup, drawable: float) -> tuple[float, float]:
    """The smallest batch that any of the tanks takes, and the largest that any has use for."""
    limits = [batch_limits(tank, syrup) for tank in group.tanks]
    fitting = [(least, most) for least, most in limits if least <= most] or [(0.0, 0.0)]
    useful = rounded_up(drawable, syrup.step_litres)
    return min(least for least, _ in fitting), max(min(most, max(least, useful)) for least, most in fitting)


def _add_batch_count(program: Program, group: Group, node: int, hours: float, least: float) -> int:
    """In one tank, a preparation lies between any two first draws. Free batches need not be whole."""
    preparations = group.matrix[:, node]
    if shortest := preparations[:, HOURS].min():
        return program.variable(high=len(group.tanks) * (hours // shortest + 2), integer=True)
    return program.variable(integer=bool(preparations.any() or least))


def add_dumping(program: Program, syrup: Syrup, opening_litres: float, periods: int) -> list[int]:
    most = opening_litres if syrup.dump_cost is None else inf
    dumped = [program.variable(syrup.dump_cost or 0, high=most) for _ in range(periods)]
    if 0 < most < inf:
        program.at_most([(litres, 1) for litres in dumped], most)
    return dumped


def _tanks_up(instance: Instance, group: Group) -> list[int]:
    """How many tanks can hold syrup at each period's end: those not down then, or just before."""
    ends = np.array([period.end for period in instance.periods])
    up = np.full(len(ends), len(group.tanks))
    for tank in group.tanks:
        for down, back in instance.downtime[tank.name]:
            up -= (down < ends - 1e-4) & (ends <= back)
    return up.tolist()


def _limit_by_setups(program: Program, instance: Instance, supply: Supply, quickest_hours: float) -> None:
    """A syrup has only the hours of the tanks that hold it, and in each a preparation begun before."""
    for t, (step, period) in enumerate(zip(supply.steps, instance.periods, strict=True)):
        holders = [step.opening[supply.node], step.entries[supply.node]]
        hours = period.end - period.start + (quickest_hours if t else 0)
        program.at_most(
            [(supply.busy[t], 1), (supply.batches[t], quickest_hours), *terms(holders, -hours)], 0
        )
