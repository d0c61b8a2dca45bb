"""Moves that are aimed at a shortage: make more in time, or get the units that come too late in sooner."""

from math import inf

from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.forward.amount_moves import in_steps, make_room
from sitlsp.search.forward.edits import (
    LEAST_UNITS,
    Work,
    add_units,
    cheapest_place,
    insert_job,
    job_near,
    period_of,
    position_at,
    some_maker,
    start_sooner,
)
from sitlsp.search.forward.lists import count_of, job_at
from sitlsp.search.forward.order_moves import move_job
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import PRESENT, State
from sitlsp.search.jit import inlined, kernel
from sitlsp.search.plant import NONE


@kernel
def some_shortage(plant: ForwardPlant, state: State, work: Work) -> int:
    """A coming count at which stock is under 0, or under its safety level. NONE where there is none."""
    counts = plant.counts
    only_short = state.rows.tallies[PRESENT].unmet_units > 1e-5 and chance(work.dice, 0.7)
    index = below(work.dice, len(counts))
    for _ in range(len(counts)):
        index = index + 1 if index + 1 < len(counts) else 0
        if state.stocks[index] < (0.0 if only_short else counts[index].safety_level) - 1e-4:
            own = plant.products[counts[index].product]
            if own.end_maker > own.first_maker and counts[index].hour > plant.site[0].hour:
                return index
    return NONE


@inlined
def job_before(plant: ForwardPlant, work: Work, index: int) -> tuple[int, int]:
    """The line and position of a job that takes hours which that count's product could use."""
    count = plant.counts[index]
    line = plant.rates[some_maker(plant, work, count.product)].line
    return line, position_at(work.lists, line, count.hour) + 1 - int(24 * uniform(work.dice) ** 2)


@inlined
def _short_units(plant: ForwardPlant, state: State, work: Work, index: int) -> float:
    """At that count, and now and then at the next ones too."""
    count = plant.counts[index]
    units = -state.stocks[index]
    if units <= 0 or chance(work.dice, 0.5):
        units += count.safety_level
    goes_on = count.writes_off and state.prices[0].owing == 0 and chance(work.dice, 0.3)
    for later in range(index + 1, plant.products[count.product].end_count if goes_on else 0):
        if state.stocks[later] >= 0 or chance(work.dice, 0.15):
            break
        units -= state.stocks[later]
    return units * uniform(work.dice) if chance(work.dice, 0.2) else units


@inlined
def cover_shortage(plant: ForwardPlant, state: State, work: Work, index: int) -> None:
    """Makes what is short in time: more in an earlier job, or in a new one."""
    dice, lists, count = work.dice, work.lists, plant.counts[index]
    units = _short_units(plant, state, work, index)
    line, position = job_near(plant, work, count.product, count.hour, -1, NONE, NONE)
    if line != NONE and job_at(lists, line, position).start < count.hour and chance(dice, 0.7):
        units = in_steps(plant.rates[job_at(lists, line, position).rate], units, True)
        add_units(lists, line, position, units)
    else:
        maker, slot = some_maker(plant, work, count.product), period_of(plant.grid, count.hour - 1e-6)
        while slot > 0 and chance(dice, 0.4):
            slot -= 1
        line = plant.rates[maker].line
        units = in_steps(plant.rates[maker], max(units, LEAST_UNITS), True)
        slot = max(slot, period_of(plant.grid, plant.grid[0]))
        position = insert_job(plant, state, work, maker, slot, units)
    if position == NONE or count_of(lists, line) == 0:
        return
    is_made = state.stocks[plant.products[count.product].end_count - 1] > -LEAST_UNITS
    if chance(
        dice, 0.9 if is_made and state.prices[0].owing > 0 else 0.4
    ):  # the units were made, but too late
        from_line, late = job_near(plant, work, count.product, count.hour, 1, line, position)
        if from_line != NONE and job_at(lists, from_line, late).end > count.hour:
            add_units(lists, from_line, late, -units)
    make_room(plant, work, line, min(position, count_of(lists, line) - 1), units)


@inlined
def hurry(plant: ForwardPlant, state: State, work: Work, index: int) -> None:
    """A job that ends too late passes those before it, or one of them gives way, or they all start sooner."""
    dice, lists, count = work.dice, work.lists, plant.counts[index]
    line, position = job_near(plant, work, count.product, count.hour, 2 * below(dice, 2) - 1, NONE, NONE)
    if line == NONE or job_at(lists, line, position).end <= count.hour:
        return
    job = job_at(lists, line, position)
    hours = job.end - count.hour
    hours = (
        min(hours, -state.stocks[index] * plant.rates[job.rate].hours_per_unit)
        if chance(dice, 0.3)
        else hours
    )
    reach, luck = 1 + int(24 * uniform(dice) ** 2), uniform(dice)
    if luck < 0.4 and position > 0:
        last = min(position - 1, position_at(lists, line, count.hour))
        place = cheapest_place(plant, state, work, job.rate, max(0, last - reach), last)
        position = move_job(work, line, position, place)
    elif luck < 0.7 and position >= reach:
        last = min(count_of(lists, line), position + 1 + int(24 * uniform(dice) ** 2))
        blocker = job_at(lists, line, position - reach)
        move_job(
            work, line, position - reach, cheapest_place(plant, state, work, blocker.rate, position + 1, last)
        )
        position -= 1
    if luck >= 0.7 or chance(dice, 0.5):
        start_sooner(plant, lists, line, position, inf if chance(dice, 0.1) else hours)
