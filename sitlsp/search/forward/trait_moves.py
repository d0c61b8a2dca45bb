"""Moves that change a job's tanks, its release or its wash."""

from math import ceil, inf

from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.forward.calendar import hour_after, window_at, worked_by
from sitlsp.search.forward.edits import (
    Work,
    free_hours,
    job_hours,
    last_slot,
    period_of,
    position_at,
    reset_traits,
    same_syrup_near,
)
from sitlsp.search.forward.jobs import (
    CHANGES,
    WASH_ALWAYS,
    WASH_IF_DUE,
    WASH_NEVER,
    choice_of,
    clear_timing,
    forget_from,
    grade_of,
    in_same_tank,
    last_choice,
    new_choice,
    refuses_to_join,
    remember,
    remembered_draws,
    tank_of,
)
from sitlsp.search.forward.lists import count_of, edited, job_at
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.jit import Record, inlined, kernel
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
    return job_hours(plant, work) * 12 * uniform(work.dice) ** 2


@kernel
def change_tank(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    """To any tank, or to that of a job nearby with the same syrup."""
    dice = work.dice
    job = job_at(work.lists, line, index)
    draw = below(dice, remembered_draws(job))
    choice = new_choice(_some_tank(plant, work, job.rate), CHANGES, chance(dice, 0.2))
    if chance(dice, 0.4):
        other_line, other_position = same_syrup_near(plant, work, line, index)
        if other_line != NONE:
            other = job_at(work.lists, other_line, other_position)
            is_before = other.start < job.start
            draw = 0 if is_before else max(0, remembered_draws(job) - 1)
            choice = in_same_tank(last_choice(other) if is_before else choice_of(other, 0))
    old = choice_of(job, draw)
    if tank_of(choice) != tank_of(old) or refuses_to_join(choice) != refuses_to_join(old):
        job = edited(work.lists, line, index)
        remember(job, draw, choice)
        if chance(dice, 0.3) or choice == NONE:  # a timing would fill a gap, and so revive the later choices
            forget_from(job, draw + 1)
        if chance(dice, 0.2):
            job.patience = inf


@inlined
def _draw_hour(job: Record, draw: int) -> float:
    """Roughly, were its draws evenly spread."""
    return job.start + (job.end - job.start) * draw / max(1, remembered_draws(job))


@inlined
def swap_tanks(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    """Two tanks trade their work, from this job on or for a while. Or one syrup moves to another tank.

    Mostly the other tank is one that has held the job's syrup, so that a tank's changeover is saved.
    """
    dice, lists = work.dice, work.lists
    job = job_at(lists, line, index)
    draw, other = below(dice, remembered_draws(job)), _some_tank(plant, work, job.rate)
    if chance(dice, 0.6):
        kin_line, kin_position = same_syrup_near(plant, work, line, index)
        kin = job_at(lists, kin_line, kin_position) if kin_line != NONE else job
        if kin.start > job.start:
            job, kin = kin, job
        draw = 0 if kin_line != NONE else draw
        other = tank_of(choice_of(kin, max(0, remembered_draws(kin) - 1 - (uniform(dice) < 0.2))))
    one = tank_of(choice_of(job, draw))
    if one < 0 or other < 0 or one == other:
        return
    start = _draw_hour(job, draw) - 1e-6
    end = inf if chance(dice, 0.5) else start + _some_hours(plant, work)
    only = plant.rates[job.rate].syrup if chance(dice, 0.2) else NONE
    for each_line in range(len(plant.lines)):
        for position in range(position_at(lists, each_line, start), count_of(lists, each_line)):
            each = job_at(lists, each_line, position)
            if each.start > end:
                break
            if only != NONE and only != plant.rates[each.rate].syrup:
                continue
            for draw in range(remembered_draws(each)):
                choice = choice_of(each, draw)
                if (tank_of(choice) == one or tank_of(choice) == other) and _draw_hour(each, draw) >= start:
                    grade = max(grade_of(choice), CHANGES)
                    choice = new_choice(one + other - tank_of(choice), grade, refuses_to_join(choice))
                    remember(edited(lists, each_line, position), draw, choice)


@inlined
def forget_tanks(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    """The jobs of a while, on this line and on some others, choose their tanks anew."""
    lists = work.lists
    start = job_at(lists, line, index).start
    end = start + 0.5 * _some_hours(plant, work)
    for each_line in range(len(plant.lines)):
        if each_line == line or chance(work.dice, 3 / len(plant.lines)):
            for position in range(position_at(lists, each_line, start), count_of(lists, each_line)):
                if job_at(lists, each_line, position).start > end:
                    break
                if job_at(lists, each_line, position).start >= start:
                    forget_from(edited(lists, each_line, position), 0)


@kernel
def change_release(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    dice = work.dice
    job = job_at(work.lists, line, index)
    first, end = plant.lines[line].first_window, plant.lines[line].end_window
    slot = period_of(plant.grid, job.start)
    began = worked_by(plant.windows, first, end, job.start)
    hours = job.units * plant.rates[job.rate].hours_per_unit
    luck = uniform(dice)
    if luck < 0.2:
        release = plant.grid[slot]
    elif luck < 0.4:
        release = plant.grid[max(0, slot - 1)]
    elif luck < 0.55:
        release = plant.grid[slot + 1]
    elif luck < 0.62:
        release = plant.windows[min(window_at(plant.windows, first, end, job.start) + 1, end - 1)].start
    elif luck < 0.72:
        free = free_hours(plant, work.lists, line, index)
        release = hour_after(plant.windows, first, end, began + free * min(1.0, 2 * uniform(dice)))
    elif luck < 0.8:  # so that it ends with its slot
        until = worked_by(plant.windows, first, end, plant.grid[last_slot(plant, job) + 1])
        release = hour_after(plant.windows, first, end, max(0.0, until - hours))
    else:
        shift = _in_minutes((hours + 1) * uniform(dice) ** 2) * (2 * below(dice, 2) - 1)
        release = hour_after(plant.windows, first, end, max(0.0, began + shift))
    if release == job.not_before or release >= plant.site[0].horizon:
        return
    if release < job.not_before:
        last = min(count_of(work.lists, line), index + int(8 * uniform(dice) ** 2) + 1)
        for position in range(index + 1, last):
            other = job_at(work.lists, line, position)
            if other.not_before > release and not other.is_pinned:
                edited(work.lists, line, position).not_before = release
    job = edited(work.lists, line, index)
    job.not_before = release
    clear_timing(job)


@kernel
def change_wash(work: Work, line: int, index: int) -> None:
    """A wash that is asked for here may stand in for one that a neighbour asked for."""
    dice = work.dice
    job = edited(work.lists, line, index)
    job.wash = (job.wash + 1 + below(dice, 2)) % 3
    job.wash_lead = 0.0
    if job.wash == WASH_ALWAYS and chance(dice, 0.7):
        for position in range(max(0, index - 3), min(count_of(work.lists, line), index + 4)):
            if position != index and job_at(work.lists, line, position).wash == WASH_ALWAYS:
                edited(work.lists, line, position).wash = WASH_IF_DUE if chance(dice, 0.5) else WASH_NEVER


@inlined
def change_trait(plant: ForwardPlant, work: Work, line: int, index: int) -> None:
    dice = work.dice
    job = edited(work.lists, line, index)
    luck = uniform(dice)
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
