"""The moves on a list of jobs. Each returns the first job that it changed, or NONE, and the new count."""

from math import inf

from sitlsp.search.dice import Dice, below, chance, uniform
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.schedule.picking import (
    LINE,
    PRODUCT,
    SYRUP,
    change_trait,
    nearby_period,
    next_of_product,
    period_span,
    pick_alike,
    pick_line,
    pick_place,
    pick_tank,
)
from sitlsp.search.schedule.trades import trade_lines, trade_tanks
from sitlsp.search.sequence import close_gap, open_gap, relocate, swap_genes

_OWN_TANK = -2  # as the new tank of a group of jobs: each keeps the one it has


@kernel
def _insert_spare(dice: Dice, jobs: Records, count: int) -> int:
    """Puts the job in the scratch row at a place in its period, and returns that place."""
    spare = len(jobs) - 1
    place = pick_place(dice, jobs, count, jobs[spare], NONE)
    open_gap(jobs, count, place)
    jobs[place] = jobs[spare]
    jobs[place].position = NONE
    return place


@kernel
def _uncap_heir(dice: Dice, jobs: Records, count: int, job: Record, index: int) -> int:
    """Lets another job of the product, in this period or the one before, make what `job` gives up."""
    first, end = period_span(jobs, count, job.period)[0], period_span(jobs, count, job.period - 1)[1]
    heir = pick_alike(dice, jobs, first, end, job, PRODUCT, index)
    if heir == NONE or (jobs[heir].cap == inf and not jobs[heir].is_single):
        return index
    jobs[heir].cap, jobs[heir].is_single = jobs[heir].cap + job.placed, False
    return min(index, heir)


@inlined
def _pass_on(dice: Dice, jobs: Records, count: int, index: int) -> int:
    """Changes a job's amount, and lets its product's job before it in time make up the difference."""
    heir, job = next_of_product(jobs, count, index, 1), jobs[index]
    if heir == NONE:
        return NONE
    if chance(dice, 0.5):
        job.cap, job.is_exact, job.is_single = inf, False, False
        if chance(dice, 0.7):
            jobs[heir].cap, jobs[heir].is_exact, jobs[heir].is_single = inf, False, False
        return index
    units = (jobs[heir].placed if chance(dice, 0.5) else -job.placed) * 10 ** (-2 * uniform(dice))
    job.cap, job.is_exact = job.placed + units, units > 0 or job.is_exact
    jobs[heir].cap -= units
    return index


@inlined
def _add(
    plant: Plant, dice: Dice, jobs: Records, count: int, product: int, period: int, setup_cost: float
) -> tuple[int, int]:
    job = jobs[len(jobs) - 1]
    job.product, job.syrup, job.period = product, plant.products[product].syrup, period
    job.cap, job.patience, job.placed, job.last_units, job.tank = inf, 0.1 * setup_cost, 0.0, 0.0, NONE
    job.is_fresh = job.opens = job.is_single = job.tops_up = job.is_exact = job.keeps_pace = False
    job.roams, job.shares = chance(dice, 0.5), False
    pick_line(plant, dice, job)
    while chance(dice, 0.4):
        change_trait(plant, dice, job, setup_cost)
    place = _insert_spare(dice, jobs, count)
    later = next_of_product(jobs, count + 1, place, -1)
    if later != NONE and jobs[later].is_exact and chance(dice, 0.7):
        jobs[later].is_exact, place = False, later  # or it would leave the new job nothing to make
    return place, count + 1


@inlined
def _split(plant: Plant, dice: Dice, jobs: Records, count: int, index: int) -> tuple[int, int]:
    """Caps a job, and adds one for the rest in the same period or the one before."""
    job, spare = jobs[index], len(jobs) - 1
    jobs[spare] = job
    part, draw = jobs[spare], uniform(dice)
    tank = pick_tank(plant, dice, job.syrup)
    opening_units = plant.tanks[tank].opening_litres * plant.rates[job.rate].units_per_litre
    if opening_units > 0 and plant.tanks[tank].last_syrup == job.syrup:
        part.cap, part.tank, part.opens = min(opening_units, job.placed), tank, True
        job.cap = job.placed - part.cap
        place = period_span(jobs, count, job.period)[1] if chance(dice, 0.5) else index + 1
    else:
        job.cap = (
            job.placed - job.last_units
            if draw < 0.3 and job.placed > job.last_units
            else job.placed * uniform(dice)
        )
        part.cap = job.placed - job.cap if job.is_exact else part.cap
        part.period -= job.period > 0 and chance(dice, 0.2)
        if chance(dice, 0.6):
            pick_line(plant, dice, part)
        is_beside = part.period == job.period and chance(dice, 0.4)
        place = index + 1 if is_beside else max(index + 1, pick_place(dice, jobs, count, part, index))
    open_gap(jobs, count, place)
    jobs[place] = jobs[spare]
    jobs[place].position = NONE
    return index, count + 1


@inlined
def _share(plant: Plant, dice: Dice, jobs: Records, count: int, index: int) -> tuple[int, int]:
    """Puts a new batch before a job, which its line draws together with another line."""
    spare = len(jobs) - 1
    first, end = period_span(jobs, count, jobs[index].period)
    other = pick_alike(dice, jobs, first, end, jobs[index], SYRUP, NONE)
    jobs[spare] = jobs[other if chance(dice, 0.6) else index]
    if jobs[spare].line == jobs[index].line:
        pick_line(plant, dice, jobs[spare])
    if jobs[spare].line == jobs[index].line:
        return NONE, count
    jobs[spare].cap, jobs[spare].is_exact, jobs[spare].is_single, jobs[spare].shares = inf, False, True, False
    adds = 2 if chance(dice, 0.6) else 1
    for _ in range(adds):
        open_gap(jobs, count, index)
        count += 1
    jobs[index + 1] = jobs[spare]
    jobs[index + 1].position = NONE
    jobs[index].shares = True
    if adds == 2:
        jobs[index + 2].tank = NONE
    return index, count


@inlined
def _shift(plant: Plant, dice: Dice, jobs: Records, count: int, index: int, changes_period: bool) -> int:
    spare = len(jobs) - 1
    jobs[spare] = jobs[index]
    job = jobs[spare]
    if changes_period:
        job.period = nearby_period(plant, dice, job.period)
    if chance(dice, 0.25):
        pick_line(plant, dice, job)
    place = pick_place(dice, jobs, count, job, index)
    jobs[index] = job
    return min(index, relocate(jobs, index, place))


@inlined
def _swap(dice: Dice, jobs: Records, count: int, index: int) -> int:
    """Two jobs of one line trade places, and often tanks."""
    first, end = period_span(jobs, count, jobs[index].period)
    other = pick_alike(dice, jobs, first, end, jobs[index], LINE, index)
    if other == NONE:
        return NONE
    swap_genes(jobs, index, other)
    if chance(dice, 0.6):
        jobs[index].tank = jobs[other].tank = NONE
    return min(index, other)


@inlined
def _change_lines(plant: Plant, dice: Dice, jobs: Records, count: int, index: int) -> int:
    """A job goes to another line, and one of that line's goes elsewhere."""
    first, end = period_span(jobs, count, jobs[index].period)
    line = jobs[index].line
    pick_line(plant, dice, jobs[index])
    if jobs[index].line == line:
        return NONE
    for _ in range(4):
        other = pick_alike(dice, jobs, first, end, jobs[index], LINE, index)
        if other != NONE:
            pick_line(plant, dice, jobs[other])
            if jobs[other].line != jobs[index].line:
                return min(index, other)
    return index


@inlined
def _is_in_group(job: Record, line: int, syrup: int, tank: int) -> bool:
    return (
        (line == NONE or job.line == line)
        and (syrup == NONE or job.syrup == syrup)
        and (tank == NONE or job.tank == tank)
    )


@inlined
def _give_tank(job: Record, tank: int) -> None:
    job.tank, job.other_tank = job.tank if tank == _OWN_TANK else tank, NONE


@kernel
def _gather(
    jobs: Records, first: int, end: int, place: int, line: int, syrup: int, tank: int, new_tank: int
) -> int:
    """Moves a group's jobs from a stretch to `place`, in their order. Returns the first job changed."""
    changed, target = place, place
    for index in range(min(end, place) - 1, first - 1, -1):
        if _is_in_group(jobs[index], line, syrup, tank):
            target, changed = relocate(jobs, index, target), index
            _give_tank(jobs[target], new_tank)
    target = place
    for index in range(max(first, place), end):
        if _is_in_group(jobs[index], line, syrup, tank):
            target = relocate(jobs, index, target)
            _give_tank(jobs[target], new_tank)
            target += 1
    return changed


@inlined
def _move_group(plant: Plant, dice: Dice, jobs: Records, count: int, index: int) -> int:
    """Moves together a syrup's jobs in a period, or those of them in one tank, or a stretch of one line."""
    job = jobs[index]
    first, end = period_span(jobs, count, job.period)
    line, syrup, tank, draw = NONE, int(job.syrup), int(job.tank), uniform(dice)
    new_tank = (
        NONE if chance(dice, 0.5) else _OWN_TANK if chance(dice, 0.5) else pick_tank(plant, dice, syrup)
    )
    place = first + below(dice, end - first + 1) if chance(dice, 0.7) else first if chance(dice, 0.5) else end
    if draw < 0.35:
        other = pick_alike(dice, jobs, first, end, job, LINE, index)
        if other == NONE:
            return NONE
        line, syrup, tank, new_tank = int(job.line), NONE, NONE, NONE if new_tank == NONE else _OWN_TANK
        first, end = min(index, other), max(index, other) + 1
    elif draw < 0.55:
        tank = NONE
    elif draw < 0.75:
        other = pick_alike(dice, jobs, first, end, job, SYRUP, index)
        if other != NONE:
            place, new_tank = other + below(dice, 2), int(jobs[other].tank)
    return _gather(jobs, first, end, place, line, syrup, tank, new_tank)


@inlined
def _change_tank(plant: Plant, dice: Dice, jobs: Records, count: int, index: int) -> int:
    """A syrup's jobs in one tank and period go to another tank, where they stand."""
    syrup, tank = jobs[index].syrup, jobs[index].tank
    first, end = period_span(jobs, count, jobs[index].period)
    other = pick_alike(dice, jobs, 0, count, jobs[index], SYRUP, index)
    new_tank = jobs[other].tank if other != NONE and chance(dice, 0.5) else pick_tank(plant, dice, syrup)
    if new_tank == tank:
        return NONE
    for position in range(end - 1, first - 1, -1):
        if jobs[position].syrup == syrup and jobs[position].tank == tank:
            jobs[position].tank, jobs[position].other_tank, index = new_tank, NONE, position
    return index


@inlined
def _drop_syrup(jobs: Records, count: int, index: int) -> tuple[int, int]:
    """Drops a syrup's jobs in a period, so that earlier jobs make their units."""
    syrup, period = jobs[index].syrup, jobs[index].period
    first, end = period_span(jobs, count, period)
    kept = first
    for position in range(first, count):
        if position >= end or jobs[position].syrup != syrup:
            jobs[kept] = jobs[position]
            kept += 1
    return first, kept


@kernel
def mutate(
    plant: Plant,
    dice: Dice,
    jobs: Records,
    count: int,
    index: int,
    product: int,
    period: int,
    setup_cost: float,
) -> tuple[int, int]:
    """Applies a random move to the job at `index`, or adds a job for `product` in `period`."""
    draw, has_room = uniform(dice), count < len(jobs) - 3
    if count == 0 or draw < 0.07:
        own = plant.products[product]
        can_add = has_room and own.end_maker > own.first_maker
        return _add(plant, dice, jobs, count, product, period, setup_cost) if can_add else (NONE, count)
    if draw < 0.13:
        first = _uncap_heir(dice, jobs, count, jobs[index], index) if chance(dice, 0.7) else index
        close_gap(jobs, count, index)
        return first, count - 1
    if draw < 0.19:
        return (
            _split(plant, dice, jobs, count, index) if has_room and jobs[index].placed > 0 else (NONE, count)
        )
    if draw < 0.23:
        return _share(plant, dice, jobs, count, index) if has_room else (NONE, count)
    if draw < 0.45:
        return _shift(plant, dice, jobs, count, index, draw > 0.42), count
    if draw < 0.51:
        return _swap(dice, jobs, count, index), count
    if draw < 0.54:
        return _change_lines(plant, dice, jobs, count, index), count
    if draw < 0.66:
        return _move_group(plant, dice, jobs, count, index), count
    if draw < 0.71:
        return _change_tank(plant, dice, jobs, count, index), count
    if draw < 0.77:
        return trade_tanks(plant, dice, jobs, count, index), count
    if draw < 0.775:
        return _drop_syrup(jobs, count, index)
    if draw < 0.805:
        return _pass_on(dice, jobs, count, index), count
    if draw < 0.845:
        return trade_lines(plant, dice, jobs, count, index), count
    change_trait(plant, dice, jobs[index], setup_cost)
    return index, count
