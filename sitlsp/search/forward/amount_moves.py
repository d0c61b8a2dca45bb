"""Moves that change how much a job makes. Amounts are mostly drawn from the limits at hand."""

from math import ceil, floor, inf

from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.forward.edits import (
    LEAST_UNITS,
    Work,
    add_units,
    free_hours,
    insert_job,
    job_near,
    last_slot,
    reset_traits,
    some_maker,
    start_sooner,
)
from sitlsp.search.forward.jobs import forget_from
from sitlsp.search.forward.lists import count_of, edited, job_at
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

_KIT_TRIES = 8


@inlined
def in_steps(rate: Record, units: float, rounds_up: bool) -> float:
    if rate.step_units == 0:
        return units
    steps = units / rate.step_units
    return (ceil(steps - 1e-6) if rounds_up else floor(steps + 1e-6)) * rate.step_units


@inlined
def _in_kits(rate: Record, units: float, kit_units: float) -> float:
    """A little less, so as to move nearly whole kits. Other amounts leave syrup over in two batches."""
    if rate.step_units == 0:
        return floor(units / kit_units + 1e-6) * kit_units
    best = units
    least = kit_units
    for fewer in range(_KIT_TRIES):
        tried = units - fewer * rate.step_units
        off = abs(tried - floor(tried / kit_units + 0.5) * kit_units)
        if tried > 0 and off < least - 1e-6:
            best, least = tried, off
    return best


@kernel
def _count_from(plant: ForwardPlant, product: int, hour: float) -> int:
    """The product's first count that has what is made by that hour. The last, if none has."""
    first, last = plant.products[product].first_count, plant.products[product].end_count - 1
    while first < last:
        middle = (first + last) >> 1
        if plant.counts[middle].hour > hour - 1e-6:
            last = middle
        else:
            first = middle + 1
    return first


@kernel
def _spare_units(plant: ForwardPlant, state: State, work: Work, first: int, end: int) -> float:
    """Stock that those counts can do without. It is below 0 where they are short."""
    keeps_safety = chance(work.dice, 0.7)
    least = inf
    for index in range(first, end):
        least = min(least, state.stocks[index] - keeps_safety * plant.counts[index].safety_level)
    return least


@kernel
def _units_to_move(
    plant: ForwardPlant, state: State, work: Work, job: Record, hour: float, room: float, fitting: float
) -> float:
    """How much of a job to make by that hour instead, where a batch has `room` and a line `fitting` units."""
    rate = plant.rates[job.rate]
    own_count, count = _count_from(plant, rate.product, job.end), _count_from(plant, rate.product, hour)
    most = everything = max(job.units, job.made)
    may_lack = 0.4 if plant.products[rate.product].may_be_late else 0.03
    if count > own_count and not chance(work.dice, may_lack):
        most = min(most, _spare_units(plant, state, work, own_count, count))
    luck = uniform(work.dice)
    rounds_up = False
    if luck < 0.4:
        units = most
    elif luck < 0.52:
        units, rounds_up = job.last_units, True
    elif luck < 0.62:
        units = room
    elif luck < 0.74:
        units = fitting
    elif luck < 0.84 and count < own_count:
        units, rounds_up = -_spare_units(plant, state, work, count, own_count), True
    elif luck < 0.84:
        units = plant.counts[count].due
    else:
        units = most * uniform(work.dice) ** 3 + rate.step_units
    if min(units, most) >= everything - LEAST_UNITS:
        return everything
    units = min(in_steps(rate, units, rounds_up), in_steps(rate, most, False))
    kit_units = plant.syrups[rate.syrup].step_litres / rate.litres_per_unit
    return _in_kits(rate, units, kit_units) if kit_units and chance(work.dice, 0.7) else units


@kernel
def make_room(plant: ForwardPlant, work: Work, line: int, index: int, units: float) -> None:
    """After a job has grown by more than its line has free, another job nearby gives way."""
    dice = work.dice
    hours = units * plant.rates[job_at(work.lists, line, index).rate].hours_per_unit
    lacking = hours - free_hours(plant, work.lists, line, index)
    if not chance(dice, 0.4):
        return
    if chance(dice, 0.2):
        start_sooner(plant, work.lists, line, index, lacking if lacking > 0 else hours)
        return
    other = index + below(dice, 13) - 6
    if (
        other == index
        or not 0 <= other < count_of(work.lists, line)
        or job_at(work.lists, line, other).is_pinned
    ):
        return
    job = job_at(work.lists, line, other)
    rate = plant.rates[job.rate]
    if lacking <= 0 and chance(dice, 0.7):
        return
    hours = lacking if lacking > 0 and chance(dice, 0.7) else hours
    units = min(in_steps(rate, hours * rate.units_per_hour, True), max(job.units, job.made))
    side = -1 if chance(dice, 0.7) else 1  # later units are mostly short
    to_line, to_position = job_near(plant, work, rate.product, job.start, side, line, other)
    if to_line != NONE:
        add_units(work.lists, to_line, to_position, units)
        add_units(work.lists, line, other, -units)


@inlined
def pass_units(plant: ForwardPlant, state: State, work: Work, line: int, index: int) -> None:
    """Passes some or all of a job's units to another job of its product."""
    job = job_at(work.lists, line, index)
    side = 2 * below(work.dice, 2) - 1
    to_line, to_position = job_near(plant, work, plant.rates[job.rate].product, job.start, side, line, index)
    if to_line == NONE:
        return
    other = job_at(work.lists, to_line, to_position)
    fitting = free_hours(plant, work.lists, to_line, to_position) * plant.rates[other.rate].units_per_hour
    units = _units_to_move(plant, state, work, job, other.end, other.room_units, fitting)
    if units < LEAST_UNITS:
        return
    count = count_of(work.lists, line)
    add_units(work.lists, to_line, to_position, units)
    add_units(work.lists, line, index, -units)
    if to_line == line and to_position > index:
        to_position -= count - count_of(work.lists, line)
    make_room(plant, work, to_line, to_position, units)


@inlined
def split_off(plant: ForwardPlant, state: State, work: Work, line: int, index: int) -> None:
    """Makes some or all of a job's units in a new job, on any line and in a slot nearby."""
    dice = work.dice
    job = job_at(work.lists, line, index)
    rate = plant.rates[job.rate]
    slots = len(plant.grid) - 1
    distance = 0 if chance(dice, 0.3) else 1 + int(uniform(dice) ** 2 * (1 + min(slots, 40) / 4))
    slot = last_slot(plant, job) + distance * (1 if chance(dice, 0.6) else -1)
    if not 0 <= slot < slots or plant.grid[slot + 1] <= plant.grid[0]:
        return
    units = _units_to_move(plant, state, work, job, plant.grid[slot + 1], rate.min_units, rate.batch_units)
    if units >= LEAST_UNITS:
        maker = some_maker(plant, work, rate.product)
        add_units(work.lists, line, index, -units)
        at = insert_job(plant, state, work, maker, slot, units)
        if at != NONE:
            make_room(plant, work, plant.rates[maker].line, at, units)


@inlined
def resize(plant: ForwardPlant, state: State, work: Work, line: int, index: int) -> None:
    """Makes more or less in all."""
    job = job_at(work.lists, line, index)
    rate = plant.rates[job.rate]
    luck = uniform(work.dice)
    if job.made < job.units - LEAST_UNITS and luck < 0.5:
        units = in_steps(rate, job.made, False) - job.units
    elif luck < 0.7:
        first, end = _count_from(plant, rate.product, job.end), plant.products[rate.product].end_count
        spare = _spare_units(plant, state, work, first, end)
        units = -in_steps(rate, spare, False)
    elif luck < 0.75:
        units = -max(job.units, job.made)
    elif luck < 0.8:
        units = -in_steps(rate, job.last_units, True)
    elif luck < 0.85:
        units = in_steps(rate, job.room_units, False)
    elif luck < 0.9:
        units = in_steps(rate, free_hours(plant, work.lists, line, index) * rate.units_per_hour, False)
    else:
        units = in_steps(rate, job.units * uniform(work.dice) ** 4, True) * (2 * below(work.dice, 2) - 1)
    if abs(units) > 1e-5:
        add_units(work.lists, line, index, units)


@inlined
def change_product(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    """Gives a job's hours to another product, as suits a plant that works in fixed batches."""
    own = plant.lines[line]
    job = edited(work.lists, line, index)
    hours = max(job.units, job.made) * plant.rates[job.rate].hours_per_unit
    job.rate = own.first_rate + below(work.dice, own.end_rate - own.first_rate)
    job.units = job.made = hours * plant.rates[job.rate].units_per_hour
    forget_from(job, 0)
    reset_traits(plant, work, job)
