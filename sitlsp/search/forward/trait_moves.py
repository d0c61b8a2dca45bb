"""Moves that change a job's tanks, its release or its wash."""

from math import ceil, inf

from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.forward.calendar import hour_after, window_at, worked_by
from sitlsp.search.forward.edits import Work, free_hours, period_of, reset_traits, same_syrup_near, touch
from sitlsp.search.forward.jobs import (
    WASH_ALWAYS,
    WASH_IF_DUE,
    WASH_NEVER,
    choice_of,
    clear_timing,
    forget_from,
    remember,
    remembered_draws,
)
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.jit import inlined, kernel
from sitlsp.search.plant import NONE


@inlined
def _some_tank(plant: ForwardPlant, work: Work, rate: int) -> int:
    syrup = plant.syrups[plant.rates[rate].syrup]
    tank = NONE
    for _ in range(4):
        tank = plant.holders[syrup.first_holder + below(work.dice, syrup.end_holder - syrup.first_holder)]
        if plant.pipes[plant.rates[rate].line, tank]:
            break
    return tank


@inlined
def _in_minutes(hours: float) -> float:
    """Random times are whole minutes, or the search would creep into the tolerances."""
    return ceil(60 * hours) / 60


@inlined
def _some_hours(plant: ForwardPlant, work: Work) -> float:
    """A stretch of time that spans a few of a line's jobs."""
    job_hours = plant.site[0].horizon * len(work.counts) / max(1, work.control[0].jobs)
    return job_hours * 12 * uniform(work.dice) ** 2


@kernel
def change_tank(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    dice = work.dice
    job = work.jobs[line, index]
    draw = below(dice, remembered_draws(job))
    choice = 2 * _some_tank(plant, work, job.rate) + chance(dice, 0.2)
    if chance(dice, work.control[0].kin):
        other_line, other_index = same_syrup_near(plant, work, line, index)
        if other_line != NONE:
            other = work.jobs[other_line, other_index]
            is_before = other.start < job.start
            draw = 0 if is_before else max(0, remembered_draws(job) - 1)
            choice = choice_of(other, max(0, remembered_draws(other) - 1) if is_before else 0) & ~1
            choice = max(NONE, choice)
    if choice != choice_of(job, draw):
        touch(work, line, index)
        remember(job, draw, choice)
        if chance(dice, 0.3):
            forget_from(job, draw + 1)
        if chance(dice, 0.2):
            job.patience = inf


@inlined
def swap_tanks(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    """Two tanks trade their work, from this job on or for a while. Or one syrup moves to another tank."""
    dice = work.dice
    job = work.jobs[line, index]
    one = choice_of(job, below(dice, remembered_draws(job))) >> 1
    other = _some_tank(plant, work, job.rate)
    if one < 0 or one == other:
        return
    start = job.start
    end = inf if chance(dice, 0.3) else start + _some_hours(plant, work)
    only = plant.rates[job.rate].syrup if chance(dice, 0.25) else NONE
    for each_line in range(len(work.counts)):
        for position in range(work.counts[each_line]):
            each = work.jobs[each_line, position]
            if each.start > end:
                break
            if each.start >= start and (only == NONE or only == plant.rates[each.rate].syrup):
                for draw in range(remembered_draws(each)):
                    choice = choice_of(each, draw)
                    if choice >> 1 == one or choice >> 1 == other:
                        touch(work, each_line, position)
                        remember(each, draw, 2 * (one + other - (choice >> 1)) + (choice & 1))


@inlined
def forget_tanks(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    """The jobs of a while, on this line and on some others, choose their tanks anew."""
    start = work.jobs[line, index].start
    end = start + 0.5 * _some_hours(plant, work)
    for each_line in range(len(work.counts)):
        if each_line == line or chance(work.dice, 3 / len(work.counts)):
            for position in range(work.counts[each_line]):
                if start <= work.jobs[each_line, position].start <= end:
                    touch(work, each_line, position)
                    forget_from(work.jobs[each_line, position], 0)


@kernel
def change_release(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    dice = work.dice
    job = work.jobs[line, index]
    first, end = plant.lines[line].first_window, plant.lines[line].end_window
    period = period_of(plant.edges, job.start)
    began = worked_by(plant.windows, first, end, job.start)
    hours = job.units * plant.rates[job.rate].hours_per_unit
    luck = uniform(dice)
    if luck < 0.2:
        release = plant.edges[period]
    elif luck < 0.4:
        release = plant.edges[max(0, period - 1)]
    elif luck < 0.55:
        release = plant.edges[period + 1]
    elif luck < 0.62:
        release = plant.windows[min(window_at(plant.windows, first, end, job.start) + 1, end - 1)].start
    elif luck < 0.72:
        free = free_hours(plant, work, line, index)
        release = hour_after(plant.windows, first, end, began + free * min(1.0, 2 * uniform(dice)))
    elif luck < 0.8:  # so that it ends with its period
        until = worked_by(plant.windows, first, end, plant.edges[period_of(plant.edges, job.end - 1e-6) + 1])
        release = hour_after(plant.windows, first, end, max(0.0, until - hours))
    else:
        shift = _in_minutes((hours + 1) * uniform(dice) ** 2) * (2 * below(dice, 2) - 1)
        release = hour_after(plant.windows, first, end, max(0.0, began + shift))
    if release == job.not_before or release >= plant.site[0].horizon:
        return
    touch(work, line, index)
    if release < job.not_before:
        for position in range(index + 1, min(work.counts[line], index + int(8 * uniform(dice) ** 2) + 1)):
            if not work.jobs[line, position].is_pinned:
                work.jobs[line, position].not_before = min(work.jobs[line, position].not_before, release)
    job.not_before = release
    clear_timing(job)


@kernel
def change_wash(work: Work, line: int, index: int) -> None:
    """A wash that is asked for here may stand in for one that a neighbour asked for."""
    dice = work.dice
    job = work.jobs[line, index]
    first = max(0, index - 3)
    touch(work, line, first)
    job.wash = (job.wash + 1 + below(dice, 2)) % 3
    job.wash_lead = 0.0
    if job.wash == WASH_ALWAYS and chance(dice, 0.7):
        for position in range(first, min(work.counts[line], index + 4)):
            if position != index and work.jobs[line, position].wash == WASH_ALWAYS:
                work.jobs[line, position].wash = WASH_IF_DUE if chance(dice, 0.5) else WASH_NEVER


@inlined
def change_trait(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    dice = work.dice
    job = work.jobs[line, index]
    luck = uniform(dice)
    touch(work, line, index)
    if luck < 0.3:
        reset_traits(plant, work, job)
    elif luck < 0.6:
        job.patience = 4 * work.control[0].patience * uniform(dice) ** 2
    elif luck < 0.8 or len(plant.crews) == 0:
        job.tops_up = not job.tops_up
    elif luck < 0.93:
        job.ready_lead = _in_minutes(0.3 * _some_hours(plant, work))
    else:
        job.change_after = job.start - _in_minutes(2 * uniform(dice))
