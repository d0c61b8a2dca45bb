"""Moves that reorder a line's jobs, trade them with another line, cut a job in two, or join two."""

from math import inf

from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.forward.edits import (
    Work,
    add_units,
    change_cost,
    last_slot,
    period_of,
    position_at,
    same_syrup_near,
    some_maker,
)
from sitlsp.search.forward.jobs import (
    JOINS,
    WASH_IF_DUE,
    choice_of,
    clear_timing,
    forget_from,
    grade_of,
    in_same_tank,
    last_choice,
    remember,
    remembered_draws,
    tank_of,
)
from sitlsp.search.forward.lists import (
    Lists,
    count_of,
    edited,
    has_room,
    insert_copy,
    job_at,
    remove,
    reverse,
)
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE, rate_on

_MOST_TRIES = 16  # for the end of a stretch
_FEW_JOBS = 20  # a line with no more may trade them all


@kernel
def _send(work: Work, line: int, first: int, end: int, place: Record) -> None:
    """Gives moved jobs the release of the job that was in their new place, which is at about that hour."""
    forgets = chance(work.dice, 0.6)
    release, period, hour = place.not_before, place.period, place.start
    for position in range(first, end):
        if not job_at(work.lists, line, position).is_pinned:
            job = edited(work.lists, line, position)
            job.not_before = release
            job.period = period
            job.end += hour - job.start
            job.start = hour
            clear_timing(job)
            if forgets:
                forget_from(job, 0)


@inlined
def _length(work: Work, usual: int) -> int:
    most = usual if chance(work.dice, 0.9) else 5 * usual
    return 1 + int(most * uniform(work.dice) ** 2)


@inlined
def _link_cost(plant: ForwardPlant, lists: Lists, line: int, before: int, after: int) -> float:
    """Of the changeover between the jobs at two positions, which may lie past the line's ends."""
    if after == count_of(lists, line):
        return 0.0
    rate = job_at(lists, line, before).rate if before >= 0 else NONE
    return change_cost(plant, rate, job_at(lists, line, after).rate)


@inlined
def _cheap_stretches(plant: ForwardPlant, work: Work, line: int, first: int, span: int) -> tuple[int, int]:
    """Where a stretch that begins there ends, and the next one. Each cut is the best of a few."""
    lists, count = work.lists, count_of(work.lists, line)
    tries = 1 + int(_MOST_TRIES * uniform(work.dice) ** 2)
    middle, least = first, inf
    for _ in range(tries):
        other = min(count - 1, first + _length(work, span))
        cost = _link_cost(plant, lists, line, first - 1, other) - _link_cost(
            plant, lists, line, other - 1, other
        )
        if cost < least:
            middle, least = other, cost
    end, least = count, inf
    for _ in range(tries):
        other = min(count, middle + _length(work, 16 - span))
        cost = _link_cost(plant, lists, line, other - 1, first) + _link_cost(
            plant, lists, line, middle - 1, other
        )
        cost -= _link_cost(plant, lists, line, other - 1, other)
        if cost < least:
            end, least = other, cost
    return middle, end


@inlined
def shift_stretch(plant: ForwardPlant, work: Work, line: int, first: int) -> None:
    """Lets a short stretch of jobs pass the stretch before or after it."""
    dice, lists = work.dice, work.lists
    count = count_of(lists, line)
    if first + 1 == count:
        return
    goes_later = chance(dice, 0.5)
    middle, end = _cheap_stretches(plant, work, line, first, 4 if goes_later else 12)
    length, passed = (middle - first, end - middle) if goes_later else (end - middle, middle - first)
    # A period's last place and the next one's first are the same position, but not the same release.
    neighbour = end - 1 if goes_later else first
    if chance(dice, 0.3):
        neighbour = min(end, count - 1) if goes_later else max(first - 1, 0)
    place = job_at(lists, line, neighbour)
    first_release = job_at(lists, line, first).not_before
    moved = end - length if goes_later else first
    reverse(lists, line, first, end)
    if chance(dice, 0.8):
        reverse(lists, line, moved, moved + length)
    others = first if goes_later else first + length
    reverse(lists, line, others, others + passed)
    _send(work, line, moved, moved + length, place)
    for position in range(first, end if chance(dice, 0.3) else 0):
        job = job_at(lists, line, position)
        if job.not_before > first_release and not job.is_pinned:
            edited(lists, line, position).not_before = first_release


@kernel
def move_job(work: Work, line: int, index: int, before: int) -> int:
    """Puts a job before the one at that position, and returns its new one."""
    place = before - (before > index)
    if place != index:
        first, last = min(place, index), max(place, index)
        neighbour = job_at(work.lists, line, place)
        reverse(work.lists, line, first, last + 1)
        if chance(work.dice, 0.8):
            reverse(work.lists, line, first + (place < index), last + (place < index))
        _send(work, line, place, place + 1, neighbour)
    return place


@inlined
def align_job(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    """Moves a job to the time of another with its syrup, so that they can share a batch or a tank."""
    dice, lists = work.dice, work.lists
    other_line, other_position = same_syrup_near(plant, work, line, index)
    if other_line == NONE:
        return
    other = job_at(lists, other_line, other_position)
    hour = other.start + (other.end - other.start) * (2 * uniform(dice) - 0.5)
    is_together = other_line != line and chance(dice, 0.25)
    hour = other.start if is_together else hour
    choice = choice_of(other, 0) if hour <= other.start else last_choice(other)
    before = position_at(lists, line, hour)
    if before < count_of(lists, line):
        before += job_at(lists, line, before).start + job_at(lists, line, before).end < 2 * hour
    place = move_job(work, line, index, before)
    if is_together or place != index:
        job = edited(lists, line, place)
        forget_from(job, 0)
        if is_together or chance(dice, 0.6):
            remember(job, 0, in_same_tank(choice))
        if is_together:
            job.not_before = hour


@inlined
def swap_stretches(work: Work, line: int, index: int) -> None:
    """Two stretches trade places, and those between them stay."""
    lists = work.lists
    one = _length(work, 2)
    between = _length(work, 12) - 1
    other = _length(work, 2)
    end = index + one + between + other
    if end > count_of(lists, line):
        return
    early, late = job_at(lists, line, index), job_at(lists, line, end - other)
    reverse(lists, line, index, end)
    reverse(lists, line, index, index + other)
    if chance(work.dice, 0.8):
        reverse(lists, line, index + other, end - one)
    reverse(lists, line, end - one, end)
    _send(work, line, index, index + other, early)
    _send(work, line, end - one, end, late)


@kernel
def _hand_over(
    plant: ForwardPlant, lists: Lists, giver: int, given: tuple[int, int], line: int, place: int
) -> int:
    """Copies a stretch of the giver's jobs to that place of a line. Returns how many it could."""
    for step in range(given[1] - given[0]):
        job = job_at(lists, giver, given[0] + step)
        rate = rate_on(plant, job.rate, line)
        if rate == NONE or job.is_pinned or job.is_held or not has_room(lists, line):
            return step
        insert_copy(lists, line, place + step)
        lists.jobs[line, lists.order[line, place + step]] = job
        job_at(lists, line, place + step).rate = rate
    return given[1] - given[0]


@inlined
def trade_stretches(plant: ForwardPlant, work: Work, line: int, first: int) -> None:
    """Two lines trade their jobs of about the same hours, which keep their tanks. One may have none."""
    dice, lists = work.dice, work.lists
    job = job_at(lists, line, first)
    other = plant.rates[some_maker(plant, work, plant.rates[job.rate].product)].line
    if other == line:
        return
    end = min(count_of(lists, line), first + _length(work, 4))
    start_hour, end_hour = job.start, job_at(lists, line, end - 1).end
    theirs = position_at(lists, other, start_hour + (job.end - start_hour) * 0.5 * uniform(dice))
    their_end = (
        theirs if chance(dice, 0.25) else max(theirs, position_at(lists, other, end_hour)) + below(dice, 2)
    )
    their_end = min(their_end, count_of(lists, other))
    if count_of(lists, line) <= _FEW_JOBS and chance(dice, 0.4):  # in parts, each would cost a changeover
        end, their_end = count_of(lists, line), count_of(lists, other)
        if chance(dice, 0.5):
            first = theirs = 0
    given = _hand_over(plant, lists, line, (first, end), other, their_end)
    taken = _hand_over(plant, lists, other, (theirs, their_end if given else theirs), line, first + given)
    for _ in range(given):
        remove(lists, line, first)
    for _ in range(taken):
        remove(lists, other, theirs)


@inlined
def _is_raised(job: Record) -> bool:
    """Cutting or joining such a job would pass what it makes for what the planner asked."""
    return job.is_exact and job.made > job.units + 1e-3


@inlined
def cut_job(plant: ForwardPlant, work: Work, line: int, index: int) -> bool:
    """Cuts a job at its last batch, at a slot's end or anywhere, so that each part has its own traits."""
    job = job_at(work.lists, line, index)
    luck = uniform(work.dice)
    units = max(job.units, job.made)
    tail = job.last_units if luck < 0.3 else units * uniform(work.dice)
    slot = last_slot(plant, job)
    if luck > 0.6 and period_of(plant.grid, job.start) < slot:
        tail = (job.end - plant.grid[slot]) * plant.rates[job.rate].units_per_hour
    if not 1e-3 < tail < units - 1e-3 or not has_room(work.lists, line) or _is_raised(job):
        return False
    insert_copy(work.lists, line, index)
    add_units(work.lists, line, index, -tail)
    second = edited(work.lists, line, index + 1)
    second.units = second.made = tail
    second.start = max(job.start, job.end - tail * plant.rates[job.rate].hours_per_unit)
    second.slack = 0.0
    second.wash = WASH_IF_DUE
    choice = last_choice(second)
    forget_from(second, 0)
    if luck < 0.3:
        remember(second, 0, choice)
    clear_timing(second)
    return True


@inlined
def join_jobs(lists: Lists, line: int, index: int) -> None:
    """Joins a job and the next, if they make the same product."""
    if index + 1 >= count_of(lists, line):
        return
    job = job_at(lists, line, index)
    second = job_at(lists, line, index + 1)
    if job.rate != second.rate or job.row != second.row or job.is_pinned or second.is_pinned:
        return
    if _is_raised(job) or _is_raised(second):
        return
    units = max(second.units, second.made)
    add_units(lists, line, index, units)
    job = job_at(lists, line, index)
    job.period += (second.period - job.period) * units / job.units
    job.tops_up = second.tops_up
    job.end = second.end
    draws, first = remembered_draws(job), choice_of(second, 0)
    goes_on = int(draws > 0 and grade_of(first) == JOINS and tank_of(first) == tank_of(last_choice(job)))
    for draw in range(goes_on, remembered_draws(second)):
        remember(job, draws + draw - goes_on, choice_of(second, draw))
    remove(lists, line, index + 1)
