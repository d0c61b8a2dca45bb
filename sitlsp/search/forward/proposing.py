"""Chooses the next change to the lists of jobs."""

from math import inf

from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.forward.amount_moves import change_product, pass_units, resize, split_off
from sitlsp.search.forward.edits import Work, period_of, reset_traits
from sitlsp.search.forward.jobs import CHANGES, choice_of, clear_timing, grade_of
from sitlsp.search.forward.lists import count_of, edited, job_at
from sitlsp.search.forward.order_moves import (
    align_job,
    cut_job,
    join_jobs,
    shift_stretch,
    swap_stretches,
    trade_stretches,
)
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.shortage_moves import cover_shortage, hurry, job_before, some_shortage
from sitlsp.search.forward.state import PRESENT, State
from sitlsp.search.forward.trait_moves import (
    change_release,
    change_tank,
    change_trait,
    change_wash,
    forget_tanks,
    swap_tanks,
)
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

MOVES = (
    *("tank", "swap_tanks", "forget_tanks", "wash", "trait"),  # these leave a pin as it is
    *("shift", "swap", "trade", "align", "cut", "join", "release"),
    *("pass", "split", "resize", "product", "cover", "hurry"),  # these change the lots
)
_TANK, _SWAP_TANKS, _FORGET_TANKS, _WASH, _TRAIT, _SHIFT, _SWAP, _TRADE, _ALIGN, _CUT, _JOIN, _RELEASE = (
    range(12)
)
_PASS, _SPLIT, _RESIZE, _PRODUCT, _COVER, _HURRY = range(12, len(MOVES))
SWEEPS = 4
_OFFENDER_CHANCE = 0.2  # that a move is aimed at a job which breaks a rule
_SHORTAGE_CHANCE = 0.15  # or at one that is in the way of a shortage
_SECOND_MOVE_CHANCE = 0.12


@inlined
def keeps_amounts(control: Record) -> bool:
    return control.progress < control.amounts_from


@inlined
def _some_kind(work: Work) -> int:
    luck = uniform(work.dice) * work.odds[len(MOVES) - 1]
    kind = 0
    for each in range(len(MOVES) - 1):
        kind += work.odds[each] <= luck
    return kind


@kernel
def _move(plant: ForwardPlant, state: State, work: Work, kind: int, line: int, index: int) -> None:
    if _PASS <= kind < _HURRY and keeps_amounts(work.control[0]):
        return
    if kind >= _COVER or count_of(work.lists, line) == 0:
        short = some_shortage(plant, state, work) if state.rows.tallies[PRESENT].trouble > 1e-6 else NONE
        if short != NONE and kind == _HURRY:
            hurry(plant, state, work, short)
        elif short != NONE and work.odds[_COVER] > work.odds[_COVER - 1]:
            cover_shortage(plant, state, work, short)
        return
    job = job_at(work.lists, line, index)
    if job.is_held or (kind > _TRAIT and job.is_pinned):
        return
    if kind == _CUT and cut_job(plant, work, line, index):
        index += 1
        kind = _TANK if chance(work.dice, 0.5) else _RELEASE if chance(work.dice, 0.7) else _WASH
    if kind == _TANK:
        change_tank(plant, work, line, index)
    elif kind == _SWAP_TANKS:
        swap_tanks(plant, work, line, index)
    elif kind == _FORGET_TANKS:
        forget_tanks(plant, work, line, index)
    elif kind == _WASH and plant.lines[line].wash_every < inf:
        change_wash(work, line, index)
    elif kind == _TRAIT:
        change_trait(plant, work, line, index)
    elif kind == _SHIFT:
        shift_stretch(plant, work, line, index)
    elif kind == _ALIGN:
        align_job(plant, work, line, index)
    elif kind == _SWAP:
        swap_stretches(work, line, index)
    elif kind == _TRADE:
        trade_stretches(plant, work, line, index)
    elif kind == _PASS:
        pass_units(plant, state, work, line, index)
    elif kind == _SPLIT:
        split_off(plant, state, work, line, index)
    elif kind == _RESIZE:
        resize(plant, state, work, line, index)
    elif kind == _PRODUCT:
        change_product(plant, work, line, index)
    elif kind == _JOIN:
        join_jobs(work.lists, line, index)
    elif kind == _RELEASE:
        change_release(plant, work, line, index)


@inlined
def _some_job(plant: ForwardPlant, state: State, work: Work) -> tuple[int, int]:
    """Any, but more often one that breaks a rule or is in the way of a shortage. It may be out of range."""
    control = work.control[0]
    if control.offender_line != NONE and chance(work.dice, _OFFENDER_CHANCE):
        return control.offender_line, control.offender_job + below(work.dice, 3) - 1
    if state.rows.tallies[PRESENT].unmet_units > 1e-5 and chance(work.dice, _SHORTAGE_CHANCE):
        short = some_shortage(plant, state, work)
        if short != NONE:
            return job_before(plant, work, short)
    for _ in range(3):  # a job that needs its tank changed over has more to gain
        line, index = 0, below(work.dice, control.jobs)
        while index >= count_of(work.lists, line) and line + 1 < len(plant.lines):
            index -= count_of(work.lists, line)
            line += 1
        if grade_of(choice_of(job_at(work.lists, line, index), 0)) >= CHANGES or not chance(work.dice, 0.5):
            break
    return line, index


@inlined
def propose(plant: ForwardPlant, state: State, work: Work) -> None:
    """One move, or a few that lie close together."""
    line, index = _some_job(plant, state, work)
    kind = _some_kind(work)
    while True:
        _move(plant, state, work, kind, line, max(0, min(count_of(work.lists, line) - 1, index)))
        if not chance(work.dice, _SECOND_MOVE_CHANCE):
            return
        kind = _some_kind(work)
        index += below(work.dice, 7) - 3


@inlined
def loosen(plant: ForwardPlant, work: Work) -> None:
    """Frees the next job of a given plan from its exact times. Sweeps over all jobs try less each time."""
    control, lists = work.control[0], work.lists
    line, index = control.sweep_line, control.sweep_job
    if index < count_of(lists, line) and not job_at(lists, line, index).is_pinned:
        if control.sweep_pass < SWEEPS - 1:
            job = edited(lists, line, index)
            job.not_before = min(job.not_before, plant.grid[period_of(plant.grid, job.start + 1e-6)])
            clear_timing(job)
            if control.sweep_pass % 2 == 0:
                reset_traits(plant, work, job)
        elif (
            index > 0 and abs(job_at(lists, line, index).period - job_at(lists, line, index - 1).period) < 0.5
        ):
            join_jobs(lists, line, index - 1)
    control.sweep_job += 1
    if control.sweep_job >= count_of(lists, line):
        control.sweep_job = 0
        control.sweep_line = (line + 1) % len(plant.lines)
        control.sweep_pass += control.sweep_line == 0
