"""Chooses the next change to the lists of jobs."""

from math import inf

from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.forward.amount_moves import change_product, cover_shortage, pass_units, resize, split_off
from sitlsp.search.forward.edits import (
    Work,
    period_of,
    reset_traits,
    touch,
)
from sitlsp.search.forward.jobs import clear_timing
from sitlsp.search.forward.order_moves import align_job, cut_job, join_jobs, shift_stretch, swap_stretches
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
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
    *("tank", "swap_tanks", "forget_tanks", "wash", "trait", "cover"),  # these leave a pin as it is
    *("shift", "swap", "pass", "split", "resize", "product", "cut", "join", "release", "align"),
)
_TANK, _SWAP_TANKS, _FORGET_TANKS, _WASH, _TRAIT, _COVER = range(6)
_SHIFT, _SWAP, _PASS, _SPLIT, _RESIZE, _PRODUCT, _CUT, _JOIN, _RELEASE, _ALIGN = range(6, len(MOVES))
SWEEPS = 4
_OFFENDER_CHANCE = 0.2  # that a move is aimed at a job which breaks a rule


@inlined
def keeps_amounts(control: Record) -> bool:
    return control.progress < control.amounts_from


@kernel
def _move(plant: ForwardPlant, state: State, work: Work, line: int, index: int) -> None:
    luck = uniform(work.dice)
    kind = 0
    while work.move_odds[kind] < luck:
        kind += 1
    if keeps_amounts(work.control[0]) and kind in (_COVER, _PASS, _SPLIT, _RESIZE, _PRODUCT):
        return
    if kind == _COVER or work.counts[line] == 0:
        if work.control[0].trouble > 0:
            cover_shortage(plant, state, work)
        return
    if work.jobs[line, index].is_held or (kind > _COVER and work.jobs[line, index].is_pinned):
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
        shift_stretch(work, line, index)
    elif kind == _ALIGN:
        align_job(plant, work, line, index)
    elif kind == _SWAP:
        swap_stretches(work, line, index)
    elif kind == _PASS:
        pass_units(plant, state, work, line, index)
    elif kind == _SPLIT:
        split_off(plant, state, work, line, index)
    elif kind == _RESIZE:
        resize(plant, state, work, line, index)
    elif kind == _PRODUCT:
        change_product(plant, work, line, index)
    elif kind == _JOIN:
        join_jobs(work, line, index)
    elif kind == _RELEASE:
        change_release(plant, work, line, index)


@inlined
def propose(plant: ForwardPlant, state: State, work: Work) -> None:
    """One move, or a few that lie close together."""
    control = work.control[0]
    line = 0
    index = below(work.dice, control.jobs)
    while index >= work.counts[line] and line + 1 < len(work.counts):
        index -= work.counts[line]
        line += 1
    if control.offender_line != NONE and chance(work.dice, _OFFENDER_CHANCE):
        line = control.offender_line
        index = control.offender_job + below(work.dice, 3) - 1
    while True:
        _move(plant, state, work, line, max(0, min(work.counts[line] - 1, index)))
        if not chance(work.dice, control.second_move):
            return
        index += below(work.dice, 7) - 3


@inlined
def loosen(plant: ForwardPlant, work: Work) -> None:
    """Frees the next job of a given plan from its exact times. Sweeps over all jobs try less each time."""
    control = work.control[0]
    line, index = control.sweep_line, control.sweep_job
    if index < work.counts[line] and not work.jobs[line, index].is_pinned:
        job = work.jobs[line, index]
        if control.sweep_pass < SWEEPS - 1:
            touch(work, line, index)
            job.not_before = min(job.not_before, plant.edges[period_of(plant.edges, job.start + 1e-6)])
            clear_timing(job)
            if control.sweep_pass % 2 == 0:
                reset_traits(plant, work, job)
        elif index > 0 and abs(job.period - work.jobs[line, index - 1].period) < 0.5:
            join_jobs(work, line, index - 1)
    control.sweep_job += 1
    if control.sweep_job >= work.counts[line]:
        control.sweep_job = 0
        control.sweep_line = (line + 1) % len(work.counts)
        control.sweep_pass += control.sweep_line == 0
