"""Moves that change how much a job makes. Amounts are mostly drawn from the limits at hand."""

from math import ceil, floor

from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.forward.calendar import hour_after, worked_by
from sitlsp.search.forward.edits import (
    Work,
    add_units,
    free_hours,
    insert_job,
    job_near,
    last_period,
    least_stock,
    period_of,
    reset_traits,
    some_maker,
    touch,
)
from sitlsp.search.forward.jobs import forget_from
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

_LEAST_UNITS = 1e-3
_KIT_TRIES = 8


@inlined
def _whole(rate: Record, units: float, rounds_up: bool) -> float:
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


@inlined
def _spare_units(plant: ForwardPlant, state: State, work: Work, product: int, first: int, end: int) -> float:
    """Stock that those periods can do without."""
    safety = plant.products[product].safety_stock
    return least_stock(state, product, first, end) - (safety if chance(work.dice, 0.7) else 0.0)


@kernel
def _units_to_move(
    plant: ForwardPlant, state: State, work: Work, job: Record, period: int, room: float, fitting: float
) -> float:
    """How much of a job to make in that period, where a batch has `room` and a line `fitting` units."""
    rate = plant.rates[job.rate]
    own_period = last_period(plant, job)
    most = everything = max(job.units, job.made)
    may_lack = 0.4 if plant.products[rate.product].may_be_late else 0.03
    if period > own_period and not chance(work.dice, may_lack):
        most = min(most, _spare_units(plant, state, work, rate.product, own_period, period))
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
    elif luck < 0.84 and period < own_period:
        units, rounds_up = -_spare_units(plant, state, work, rate.product, period, own_period), True
    elif luck < 0.84:
        units = plant.demand[rate.product, period]
    else:
        units = most * uniform(work.dice) ** 3 + rate.step_units
    if min(units, most) >= everything - _LEAST_UNITS:
        return everything
    units = min(_whole(rate, units, rounds_up), _whole(rate, most, False))
    kit_units = plant.syrups[rate.syrup].step_litres / rate.litres_per_unit
    return (
        _in_kits(rate, units, kit_units)
        if kit_units and chance(work.dice, work.control[0].in_kits)
        else units
    )


@kernel
def _start_sooner(plant: ForwardPlant, work: Work, line: int, index: int, hours: float) -> None:
    """Releases the unbroken stretch of work that ends with this job so many working hours sooner."""
    own = plant.lines[line]
    while index >= 0 and not work.jobs[line, index].is_pinned:
        job = work.jobs[line, index]
        began = worked_by(plant.windows, own.first_window, own.end_window, job.start)
        release = hour_after(plant.windows, own.first_window, own.end_window, max(0.0, began - hours))
        if release < job.not_before:
            touch(work, line, index)
            job.not_before = release
        hours -= job.slack
        if hours <= 0:
            break
        index -= 1


@kernel
def _make_room(plant: ForwardPlant, state: State, work: Work, line: int, index: int, units: float) -> None:
    """After a job has grown by more than its line has free, another job nearby gives way."""
    dice = work.dice
    hours = units * plant.rates[work.jobs[line, index].rate].hours_per_unit
    lacking = hours - free_hours(plant, work, line, index)
    if not chance(dice, work.control[0].make_room):
        return
    if chance(dice, 0.2):
        _start_sooner(plant, work, line, index, lacking if lacking > 0 else hours)
        return
    other = index + below(dice, 13) - 6
    if other == index or not 0 <= other < work.counts[line] or work.jobs[line, other].is_pinned:
        return
    job = work.jobs[line, other]
    rate = plant.rates[job.rate]
    if lacking <= 0 and chance(dice, 0.7):
        return
    hours = lacking if lacking > 0 and chance(dice, 0.7) else hours
    units = min(_whole(rate, hours * rate.units_per_hour, True), max(job.units, job.made))
    to_line, to_index = job_near(plant, work, rate.product, job.start, 2 * below(dice, 2) - 1, line, other)
    if to_line != NONE:
        add_units(work, to_line, to_index, units)
        add_units(work, line, other, -units)


@inlined
def pass_units(plant: ForwardPlant, state: State, work: Work, line: int, index: int) -> None:
    """Passes some or all of a job's units to another job of its product."""
    job = work.jobs[line, index]
    side = 2 * below(work.dice, 2) - 1
    to_line, to_index = job_near(plant, work, plant.rates[job.rate].product, job.start, side, line, index)
    if to_line == NONE:
        return
    other = work.jobs[to_line, to_index]
    fitting = free_hours(plant, work, to_line, to_index) * plant.rates[other.rate].units_per_hour
    units = _units_to_move(plant, state, work, job, last_period(plant, other), other.room_units, fitting)
    if units < _LEAST_UNITS:
        return
    count = work.counts[line]
    add_units(work, to_line, to_index, units)
    add_units(work, line, index, -units)
    if to_line == line and to_index > index:
        to_index -= count - work.counts[line]
    _make_room(plant, state, work, to_line, to_index, units)


@inlined
def split_off(plant: ForwardPlant, state: State, work: Work, line: int, index: int) -> None:
    """Makes some or all of a job's units in a new job, on any line and in a period nearby."""
    dice = work.dice
    job = work.jobs[line, index]
    rate = plant.rates[job.rate]
    periods = len(plant.edges) - 1
    distance = 0 if chance(dice, 0.3) else 1 + int(uniform(dice) ** 2 * (1 + min(periods, 40) / 4))
    period = last_period(plant, job) + distance * (1 if chance(dice, 0.6) else -1)
    if not 0 <= period < periods or plant.edges[period + 1] <= plant.edges[0]:
        return
    units = _units_to_move(plant, state, work, job, period, rate.min_units, rate.batch_units)
    if units >= _LEAST_UNITS:
        maker = some_maker(plant, work, rate.product)
        add_units(work, line, index, -units)
        at = insert_job(plant, state, work, maker, period, units)
        if at != NONE:
            _make_room(plant, state, work, plant.rates[maker].line, at, units)


@inlined
def resize(plant: ForwardPlant, state: State, work: Work, line: int, index: int) -> None:
    """Makes more or less in all."""
    job = work.jobs[line, index]
    rate = plant.rates[job.rate]
    luck = uniform(work.dice)
    if job.made < job.units - _LEAST_UNITS and luck < 0.5:
        units = _whole(rate, job.made, False) - job.units
    elif luck < 0.7:
        spare = _spare_units(plant, state, work, rate.product, last_period(plant, job), len(plant.edges) - 1)
        units = -_whole(rate, spare, False)
    elif luck < 0.75:
        units = -max(job.units, job.made)
    elif luck < 0.8:
        units = -_whole(rate, job.last_units, True)
    elif luck < 0.85:
        units = _whole(rate, job.room_units, False)
    elif luck < 0.9:
        units = _whole(rate, free_hours(plant, work, line, index) * rate.units_per_hour, False)
    else:
        units = _whole(rate, job.units * uniform(work.dice) ** 4, True) * (2 * below(work.dice, 2) - 1)
    if abs(units) > 1e-5:
        add_units(work, line, index, units)


@inlined
def change_product(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    """Gives a job's hours to another product, as suits a plant that works in fixed batches."""
    own = plant.lines[line]
    touch(work, line, index)
    job = work.jobs[line, index]
    hours = max(job.units, job.made) * plant.rates[job.rate].hours_per_unit
    job.rate = own.first_rate + below(work.dice, own.end_rate - own.first_rate)
    job.units = job.made = hours * plant.rates[job.rate].units_per_hour
    forget_from(job, 0)
    reset_traits(plant, work, job)


@inlined
def _some_shortage(plant: ForwardPlant, state: State, work: Work) -> tuple[int, int]:
    """A product and period whose stock ends under 0, or under its safety stock."""
    products, periods = state.stocks.shape
    product = below(work.dice, products)
    for _ in range(products):
        product = product + 1 if product + 1 < products else 0
        own = plant.products[product]
        found = NONE
        seen = 0
        for period in range(periods if own.end_maker > own.first_maker else 0):
            if state.stocks[product, period] < own.safety_stock - 1e-4:
                seen += 1
                found = period if below(work.dice, seen) == 0 else found
        if found != NONE:
            return product, found
    return NONE, NONE


@inlined
def cover_shortage(plant: ForwardPlant, state: State, work: Work) -> None:
    """Makes what is short in time: more in an earlier job, or in a new one."""
    dice = work.dice
    product, period = _some_shortage(plant, state, work)
    if product == NONE:
        return
    units = -state.stocks[product, period]
    if units <= 0 or chance(dice, 0.5):
        units += plant.products[product].safety_stock
    due = plant.edges[period + 1]
    for later in range(period + 1, len(plant.edges) - 1 if chance(dice, 0.3) else 0):
        if state.stocks[product, later] >= 0 or plant.products[product].may_be_late or chance(dice, 0.15):
            break
        units -= state.stocks[product, later]
    if chance(dice, 0.2):
        units *= uniform(dice)
    line, index = job_near(plant, work, product, due, -1, NONE, NONE)
    if line != NONE and work.jobs[line, index].start < due and chance(dice, 0.7):
        units = _whole(plant.rates[work.jobs[line, index].rate], units, True)
        add_units(work, line, index, units)
    else:
        maker = some_maker(plant, work, product)
        while period > 0 and chance(dice, 0.4):
            period -= 1
        line = plant.rates[maker].line
        units = _whole(plant.rates[maker], max(units, _LEAST_UNITS), True)
        period = max(period, period_of(plant.edges, plant.edges[0]))
        index = insert_job(plant, state, work, maker, period, units)
    if index == NONE or work.counts[line] == 0:
        return
    if chance(dice, 0.4):  # the units were made, but too late
        from_line, from_index = job_near(plant, work, product, due, 1, line, index)
        if from_line != NONE and work.jobs[from_line, from_index].end > due:
            add_units(work, from_line, from_index, -units)
    _make_room(plant, state, work, line, min(index, work.counts[line] - 1), units)
