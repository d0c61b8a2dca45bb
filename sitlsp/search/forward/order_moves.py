"""Moves that change the order of a line's jobs, cut a job in two, or join two."""

from sitlsp.search.dice import chance, uniform
from sitlsp.search.forward.edits import (
    Work,
    add_units,
    has_room,
    last_period,
    open_gap,
    period_of,
    same_syrup_near,
    touch,
)
from sitlsp.search.forward.jobs import (
    WASH_IF_DUE,
    choice_of,
    clear_timing,
    forget_from,
    remember,
    remembered_draws,
)
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.plant import NONE


@kernel
def _reverse(jobs: Records, first: int, end: int) -> None:
    scratch = len(jobs) - 1
    for step in range((end - first) >> 1):
        jobs[scratch] = jobs[first + step]
        jobs[first + step] = jobs[end - 1 - step]
        jobs[end - 1 - step] = jobs[scratch]


@kernel
def _send(work: Work, line: int, first: int, end: int, release: float, period: float) -> None:
    """Gives moved jobs the release of their new place."""
    forgets = chance(work.dice, 0.3)
    for index in range(first, end):
        job = work.jobs[line, index]
        if not job.is_pinned:
            job.not_before = release
            job.period = period
            clear_timing(job)
            if forgets:
                forget_from(job, 0)


@inlined
def _length(work: Work, usual: int) -> int:
    most = usual if chance(work.dice, 0.9) else 5 * usual
    return 1 + int(most * uniform(work.dice) ** 2)


@inlined
def shift_stretch(work: Work, line: int, index: int) -> None:
    """Lets a stretch of jobs pass the stretch before or after it."""
    dice = work.dice
    jobs = work.jobs[line]
    count = work.counts[line]
    length = _length(work, 4)
    passed = _length(work, 12)
    goes_later = chance(dice, 0.5)
    first = index if goes_later else index - passed
    end = first + length + passed
    if first < 0 or end > count:
        return
    touch(work, line, first)
    # A period's last place and the next one's first are the same position, but not the same release.
    neighbour = end - 1 if goes_later else first
    if chance(dice, 0.3):
        neighbour = min(end, count - 1) if goes_later else max(first - 1, 0)
    release = jobs[neighbour].not_before
    period = jobs[neighbour].period
    first_release = jobs[first].not_before
    moved = end - length if goes_later else first
    _reverse(jobs, first, end)
    if chance(dice, 0.8):
        _reverse(jobs, moved, moved + length)
    others = first if goes_later else first + length
    _reverse(jobs, others, others + passed)
    _send(work, line, moved, moved + length, release, period)
    if chance(dice, 0.3):
        for position in range(first, end):
            if not jobs[position].is_pinned:
                jobs[position].not_before = min(jobs[position].not_before, first_release)


@inlined
def align_job(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    """Moves a job to the time of another with its syrup, so that they can share a batch or a tank."""
    dice = work.dice
    other_line, other_index = same_syrup_near(plant, work, line, index)
    if other_line == NONE:
        return
    other = work.jobs[other_line, other_index]
    jobs = work.jobs[line]
    hour = other.start + (other.end - other.start) * (2 * uniform(dice) - 0.5)
    choice = choice_of(other, 0 if hour < other.start else max(0, remembered_draws(other) - 1))
    place = 0
    while place < work.counts[line] and jobs[place].start + jobs[place].end < 2 * hour:
        place += 1
    place -= place > index
    if place == index:
        return
    first, last = min(place, index), max(place, index)
    touch(work, line, first)
    release, period = jobs[place].not_before, jobs[place].period
    _reverse(jobs, first, last + 1)
    if chance(dice, 0.8):
        _reverse(jobs, first + (place < index), last + (place < index))
    _send(work, line, place, place + 1, release, period)
    forget_from(jobs[place], 0)
    if choice != NONE and chance(dice, 0.6):
        remember(jobs[place], 0, choice & ~1)


@inlined
def swap_stretches(work: Work, line: int, index: int) -> None:
    """Two stretches trade places, and those between them stay."""
    jobs = work.jobs[line]
    one = _length(work, 2)
    between = _length(work, 12) - 1
    other = _length(work, 2)
    end = index + one + between + other
    if end > work.counts[line]:
        return
    touch(work, line, index)
    early_release, early_period = jobs[index].not_before, jobs[index].period
    late_release, late_period = jobs[end - other].not_before, jobs[end - other].period
    _reverse(jobs, index, end)
    _reverse(jobs, index, index + other)
    if chance(work.dice, 0.8):
        _reverse(jobs, index + other, end - one)
    _reverse(jobs, end - one, end)
    _send(work, line, index, index + other, early_release, early_period)
    _send(work, line, end - one, end, late_release, late_period)


@inlined
def _is_raised(job: Record) -> bool:
    """Cutting or joining such a job would pass what it makes for what the planner asked."""
    return job.is_exact and job.made > job.units + 1e-3


@inlined
def cut_job(plant: ForwardPlant, work: Work, line: int, index: int) -> bool:
    """Cuts a job at its last batch, at a period's end or anywhere, so that each part has its own traits."""
    job = work.jobs[line, index]
    luck = uniform(work.dice)
    units = max(job.units, job.made)
    tail = job.last_units if luck < 0.3 else units * uniform(work.dice)
    period = last_period(plant, job)
    if luck > 0.6 and period_of(plant.edges, job.start) < period:
        tail = (job.end - plant.edges[period]) * plant.rates[job.rate].units_per_hour
    if not 1e-3 < tail < units - 1e-3 or not has_room(work, line) or _is_raised(job):
        return False
    open_gap(work, line, index)
    add_units(work, line, index, -tail)
    second = work.jobs[line, index + 1]
    second.units = second.made = tail
    second.start = max(job.start, job.end - tail * plant.rates[job.rate].hours_per_unit)
    second.slack = 0.0
    second.wash = WASH_IF_DUE
    forget_from(second, 0)
    if luck < 0.3:
        remember(second, 0, choice_of(job, max(0, remembered_draws(job) - 1)))
    clear_timing(second)
    return True


@inlined
def join_jobs(work: Work, line: int, index: int) -> None:
    """Joins a job and the next, if they make the same product."""
    if index + 1 >= work.counts[line]:
        return
    job = work.jobs[line, index]
    second = work.jobs[line, index + 1]
    if job.rate != second.rate or job.row != second.row or job.is_pinned or second.is_pinned:
        return
    if _is_raised(job) or _is_raised(second):
        return
    units = max(second.units, second.made)
    add_units(work, line, index, units)
    job.period += (second.period - job.period) * units / job.units
    job.tops_up = second.tops_up
    draws = remembered_draws(job)
    goes_on = int(
        draws > 0 and job.room_units > 1e-3 and choice_of(second, 0) == choice_of(job, draws - 1) & ~1
    )
    for draw in range(goes_on, remembered_draws(second)):
        remember(job, draws + draw - goes_on, choice_of(second, draw))
    add_units(work, line, index + 1, -units)
