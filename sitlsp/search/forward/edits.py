"""The edits that moves are made of, and what the moves ask about the present plan."""

from typing import NamedTuple

from sitlsp.search.cooling import COOLING_FIELDS
from sitlsp.search.dice import Dice, below, chance, uniform
from sitlsp.search.forward.calendar import hour_after, worked_by
from sitlsp.search.forward.jobs import WASH_IF_DUE, clear_timing, forget_from
from sitlsp.search.forward.lists import (
    UNTOUCHED,
    Lists,
    count_of,
    edited,
    has_room,
    insert_copy,
    job_at,
    remove,
)
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
from sitlsp.search.jit import Floats, Ints, Record, Records, inlined, kernel, record_type
from sitlsp.search.plant import NONE

# Up to `ceiling`, these are a `Round`'s settings. Then come the figures of the present and the best plan.
# `mismatch` is the most by which a score has differed from that of a whole timing.
CONTROL = record_type(
    f"{COOLING_FIELDS} patience wait_price amounts_from progress presses_from short_charge job_charge "
    "change_weight anchor_chance short_price ceiling "
    "score total best_score best_total best_unmet best_wait_price mismatch",
    "jobs steps_left offender_line offender_job sweep_line sweep_job sweep_pass",
    "owes stays_early audits",
)
LEAST_UNITS = 1e-3
_NEAR_JOBS = 12  # on each side of an hour


class Work(NamedTuple):
    control: Records
    dice: Dice
    lists: Lists
    best: Records  # [line, position]
    best_counts: Ints
    odds: Floats  # the running sum of the moves' weights
    pressures: Floats  # by product: a factor on its penalty


@kernel
def add_units(lists: Lists, line: int, position: int, units: float) -> None:
    """Adds to what a job really makes, or takes from it. A job that is left with none goes."""
    job = job_at(lists, line, position)
    units += max(job.units, job.made)
    if units < LEAST_UNITS:
        remove(lists, line, position)
    else:
        job = edited(lists, line, position)
        job.units = job.made = units


@kernel
def period_of(edges: Floats, hour: float) -> int:
    first = 0
    last = len(edges) - 2
    while first < last:
        middle = (first + last) >> 1
        if edges[middle + 1] > hour:
            last = middle
        else:
            first = middle + 1
    return first


@inlined
def last_slot(plant: ForwardPlant, job: Record) -> int:
    return period_of(plant.grid, job.end - 1e-6)


@kernel
def position_at(lists: Lists, line: int, hour: float) -> int:
    """Of the line's first job that ends after that hour."""
    first, end = 0, count_of(lists, line)
    while first < end:
        middle = (first + end) >> 1
        if job_at(lists, line, middle).end > hour:
            end = middle
        else:
            first = middle + 1
    return first


@inlined
def job_hours(plant: ForwardPlant, work: Work) -> float:
    """The mean time from one of a line's jobs to the next."""
    return plant.site[0].horizon * len(plant.lines) / max(1, work.control[0].jobs)


@inlined
def reset_traits(plant: ForwardPlant, work: Work, job: Record) -> None:
    clear_timing(job)
    job.patience = work.control[0].patience
    job.wait_price = 0.0
    job.wash = WASH_IF_DUE
    job.tops_up = not plant.syrups[plant.rates[job.rate].syrup].may_dump


@inlined
def change_cost(plant: ForwardPlant, before: int, after: int) -> float:
    """`before` is NONE at the line's start."""
    if before == NONE:
        return plant.rates[after].first_cost
    return plant.line_changes[plant.rates[before].row + plant.rates[after].column].cost


@kernel
def cheapest_place(plant: ForwardPlant, state: State, work: Work, rate: int, first: int, last: int) -> int:
    """The position, from `first` to `last`, at which a job of that rate adds about the least changeovers."""
    lists, line = work.lists, plant.rates[rate].line
    noise = state.prices[0].setup_cost * (0.3 if chance(work.dice, 0.8) else 3.0)
    best, least = first, 0.0
    for position in range(first, last + 1):
        before = job_at(lists, line, position - 1).rate if position > 0 else NONE
        cost = change_cost(plant, before, rate) + noise * uniform(work.dice)
        if position < count_of(lists, line):
            after = job_at(lists, line, position).rate
            cost += change_cost(plant, rate, after) - change_cost(plant, before, after)
        if position == first or cost < least:
            best, least = position, cost
    return best


@kernel
def insert_job(plant: ForwardPlant, state: State, work: Work, rate: int, slot: int, units: float) -> int:
    """Adds units in a slot, where their changeovers cost about the least. Returns their job, or NONE."""
    lists, line = work.lists, plant.rates[rate].line
    if not has_room(lists, line):
        return NONE
    count, opens, closes = count_of(lists, line), plant.grid[slot], plant.grid[slot + 1]
    first = last = position_at(lists, line, opens)
    while last < count and job_at(lists, line, last).start < closes:
        last += 1
    best = cheapest_place(plant, state, work, rate, first, last)
    for position in range(max(0, best - 1), min(count, best + 1)):
        job = job_at(lists, line, position)
        if job.rate == rate and not job.is_pinned and last_slot(plant, job) == slot:
            add_units(lists, line, position, units)
            return position
    start = max(opens, job_at(lists, line, best - 1).end if best > 0 else 0.0)
    job = insert_copy(lists, line, best)
    job.not_before = min(opens, job.not_before) if best < count else opens
    job.rate = rate
    job.units = job.made = job.last_units = units
    job.start = job.end = min(start + 2e-6, closes)
    job.period = period_of(plant.edges, opens)
    job.room_units = job.slack = job.waited = job.earliest = 0.0
    job.is_pinned = job.is_exact = job.is_held = False
    forget_from(job, 0)
    reset_traits(plant, work, job)
    return best


@kernel
def job_near(
    plant: ForwardPlant, work: Work, product: int, hour: float, side: int, but_line: int, but_position: int
) -> tuple[int, int]:
    """The line and position of one of a product's jobs near that hour, mostly on that side of it."""
    own, horizon = plant.products[product], plant.site[0].horizon
    blur = 2 * horizon / (len(plant.edges) - 1)
    best_line = best_position = NONE
    least = 0.0
    for maker in range(own.first_maker, own.end_maker):
        rate = plant.makers[maker]
        line = plant.rates[rate].line
        middle = position_at(work.lists, line, hour)
        for direction in range(-1, 2, 2):
            position, found = middle + min(0, direction), 0
            while 0 <= position < count_of(work.lists, line) and found < 2 + (direction == side):
                job = job_at(work.lists, line, position)
                if job.rate == rate and not job.is_pinned and (line != but_line or position != but_position):
                    found += 1
                    distance = abs(job.start - hour) * (0.5 + uniform(work.dice)) + blur * uniform(work.dice)
                    distance += horizon if (job.start - hour) * side < 0 else 0.0
                    if best_line == NONE or distance < least:
                        best_line, best_position, least = line, position, distance
                position += direction
    return best_line, best_position


@kernel
def same_syrup_near(plant: ForwardPlant, work: Work, line: int, position: int) -> tuple[int, int]:
    """The line and position of another job of this one's syrup, near it in time."""
    lists, job = work.lists, job_at(work.lists, line, position)
    syrup = plant.rates[job.rate].syrup
    blur = 8 * job_hours(plant, work)
    best_line = best_position = NONE
    least = 0.0
    for each_line in range(len(plant.lines)):
        middle = position_at(lists, each_line, job.start)
        for at in range(max(0, middle - _NEAR_JOBS), min(count_of(lists, each_line), middle + _NEAR_JOBS)):
            each = job_at(lists, each_line, at)
            if plant.rates[each.rate].syrup == syrup and (each_line != line or at != position):
                distance = abs(each.start - job.start) + blur * uniform(work.dice)
                if best_line == NONE or distance < least:
                    best_line, best_position, least = each_line, at, distance
    return best_line, best_position


@inlined
def some_maker(plant: ForwardPlant, work: Work, product: int) -> int:
    own = plant.products[product]
    return plant.makers[own.first_maker + below(work.dice, own.end_maker - own.first_maker)]


@kernel
def free_hours(plant: ForwardPlant, lists: Lists, line: int, position: int) -> float:
    """Working hours by which that job could grow before a later one's release no longer holds the line."""
    count = count_of(lists, line)
    for later in range(position + 1, count):
        if job_at(lists, line, later).slack > 1e-6:
            return job_at(lists, line, later).slack
    own = plant.lines[line]
    done = worked_by(plant.windows, own.first_window, own.end_window, job_at(lists, line, count - 1).end)
    return plant.windows[own.end_window - 1].worked - done


@kernel
def start_sooner(plant: ForwardPlant, lists: Lists, line: int, position: int, hours: float) -> None:
    """Releases the unbroken stretch of work that ends with this job so many working hours sooner."""
    own = plant.lines[line]
    while position >= 0 and hours > 0 and not job_at(lists, line, position).is_pinned:
        job = job_at(lists, line, position)
        began = worked_by(plant.windows, own.first_window, own.end_window, job.start)
        release = hour_after(plant.windows, own.first_window, own.end_window, max(0.0, began - hours))
        if release < job.not_before:
            edited(lists, line, position).not_before = release
        hours -= job.slack
        position -= 1


@kernel
def anchor_next_jobs(lists: Lists) -> None:
    """Releases the job after each line's edits no sooner than it starts now.

    Time that a move saves then stays where it is, as a gap. Otherwise all later jobs would move up, and lose
    the batches that they share with other lines. The gaps in turn end the delays of later moves.
    """
    for line in range(len(lists.edits)):
        edit = lists.edits[line]
        if edit.first != UNTOUCHED and edit.end < edit.count:
            job = job_at(lists, line, edit.end)
            if job.start > job.not_before and not job.is_pinned:
                edited(lists, line, edit.end).not_before = job.start
                edit.end += 1
