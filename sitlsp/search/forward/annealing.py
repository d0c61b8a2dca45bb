"""Anneals the lists of jobs. Every plan that it keeps as its best is valid."""

from math import inf, log

from sitlsp.search.cooling import allowance, cool
from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.forward.amount_moves import change_product, cover_shortage, pass_units, resize, split_off
from sitlsp.search.forward.edits import (
    UNTOUCHED,
    Work,
    change_cost,
    end_edits,
    period_of,
    reset_traits,
    touch,
)
from sitlsp.search.forward.jobs import clear_timing
from sitlsp.search.forward.order_moves import cut_job, join_jobs, shift_stretch, swap_stretches
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import CHECKPOINTS, LEARN, RECORD, TRIAL, State
from sitlsp.search.forward.timing import time_jobs
from sitlsp.search.forward.trait_moves import (
    change_release,
    change_tank,
    change_trait,
    change_wash,
    forget_tanks,
    swap_tanks,
)
from sitlsp.search.jit import Records, entry, inlined, kernel
from sitlsp.search.plant import NONE

MOVES = (
    *("tank", "swap_tanks", "forget_tanks", "wash", "trait", "cover"),  # these leave a pin as it is
    *("shift", "swap", "pass", "split", "resize", "product", "cut", "join", "release"),
)
_TANK, _SWAP_TANKS, _FORGET_TANKS, _WASH, _TRAIT, _COVER = range(6)
_SHIFT, _SWAP, _PASS, _SPLIT, _RESIZE, _PRODUCT, _CUT, _JOIN, _RELEASE = range(6, len(MOVES))
SWEEPS = 4
_STEPS_AT_ONE_TEMPERATURE = 512
_INEXACT_PRICE = 1e9  # of a unit by which a planner's amounts are missed: above any real price
_OFFENDER_CHANCE = 0.2  # that a move is aimed at a job which breaks a rule


@kernel
def _move(plant: ForwardPlant, state: State, work: Work, line: int, index: int) -> None:
    luck = uniform(work.dice)
    kind = 0
    while work.move_odds[kind] < luck:
        kind += 1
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
def _propose(plant: ForwardPlant, state: State, work: Work) -> None:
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
def _loosen(plant: ForwardPlant, work: Work) -> None:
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


@kernel
def _nominal_cost(plant: ForwardPlant, jobs: Records, before: int, first: int, end: int) -> float:
    """Changeovers, production and holding to the horizon, were each job to stay in its period."""
    cost = 0.0
    periods = len(plant.edges) - 1
    for index in range(first, end):
        job = jobs[index]
        rate = plant.rates[job.rate]
        cost += change_cost(plant, before, job.rate)
        cost += max(job.units, job.made) * (rate.unit_price + rate.holding_cost * (periods - job.period))
        before = job.rate
    return cost


@inlined
def _appraise(plant: ForwardPlant, state: State, work: Work) -> tuple[float, int, int]:
    """The edits' nominal cost, the jobs that they add, and the last checkpoint that they leave true."""
    cost = 0.0
    added = 0
    checkpoint = state.prices[0].saved - 1
    is_edited = False
    for line in range(len(work.edits)):
        edit = work.edits[line]
        if edit.first != UNTOUCHED:
            is_edited = True
            before = work.jobs[line, edit.first - 1].rate if edit.first > 0 else NONE
            cost += _nominal_cost(plant, work.jobs[line], before, edit.first, work.counts[line])
            cost -= _nominal_cost(plant, work.kept[line], before, edit.first, edit.count)
            added += work.counts[line] - edit.count
            while checkpoint > 0 and state.jobs_at[checkpoint, line] + 1 >= edit.first:
                checkpoint -= 1
    return cost, added, checkpoint if is_edited else NONE


@inlined
def _total(state: State) -> float:
    return state.tally[0].work + state.tally[0].setup + state.tally[0].lapses


@kernel
def _keep_if_best(state: State, work: Work) -> None:
    control = work.control[0]
    tally = state.tally[0]
    prices = state.prices[0]
    total = _total(state)
    score = total + prices.tie_weight * tally.ties + prices.move_price * tally.moved_units
    score += _INEXACT_PRICE * tally.inexact_units
    if tally.violation == 0 and total <= control.ceiling and score < control.best_score - 1e-13 * total:
        control.best_score = score
        control.best_total = total
        control.best_unmet = tally.unmet_units
        for line in range(len(work.counts)):
            work.best_counts[line] = work.counts[line]
            for index in range(work.counts[line]):
                work.best[line, index] = work.jobs[line, index]


@kernel
def _learn(plant: ForwardPlant, state: State, work: Work, checkpoint: int) -> None:
    """Times the present plan again, to note its checkpoints and what the moves need to know."""
    control = work.control[0]
    tally = state.tally[0]
    prices = state.prices[0]
    prices.mode = RECORD if len(state.batches) else LEARN
    control.score = time_jobs(plant, state, work.jobs, work.counts, checkpoint)
    control.trouble = tally.trouble
    control.offender_line = tally.offender_line
    control.offender_job = tally.offender_job
    control.jobs = 0
    for line in range(len(work.counts)):
        control.jobs += work.counts[line]
    _keep_if_best(state, work)


@inlined
def _step(plant: ForwardPlant, state: State, work: Work) -> None:
    """Most moves are refused on their nominal cost, by a random margin, without being timed."""
    control = work.control[0]
    prices = state.prices[0]
    is_loosening = control.sweep_pass < SWEEPS
    if is_loosening:
        _loosen(plant, work)
    else:
        _propose(plant, state, work)
    cost, added, checkpoint = _appraise(plant, state, work)
    limit = allowance(control, work.dice) - control.temperature * control.job_charge * added
    if is_loosening:
        limit = 0.1 * control.last_temperature
        cost = 0.0
    leeway = limit - cost + control.trouble * uniform(work.dice) ** 2
    is_accepted = False
    if checkpoint != NONE and leeway > control.luck * prices.setup_cost * log(1.0 - uniform(work.dice)):
        prices.mode = TRIAL
        prices.leeway = leeway + control.margin * prices.setup_cost
        score = time_jobs(plant, state, work.jobs, work.counts, checkpoint)
        is_accepted = score <= control.score + limit and _total(state) <= control.ceiling
        control.timings += 1
        if is_accepted:
            control.accepted += 1
            _learn(plant, state, work, checkpoint)
        elif score < inf:
            _keep_if_best(state, work)
    end_edits(work, not is_accepted)


@entry
def anneal(plant: ForwardPlant, state: State, work: Work, steps: int, progress: float, until: float) -> None:
    """With no steps it only times the present plan."""
    control = work.control[0]
    prices = state.prices[0]
    for step in range(max(1, steps)):
        if step % _STEPS_AT_ONE_TEMPERATURE == 0:
            cool(control, progress + (until - progress) * step / max(1, steps))
            prices.penalty = control.penalty
            _learn(plant, state, work, 0)
            prices.stride = max(3, state.tally[0].runs // (CHECKPOINTS - 2) + 1)
        if step < steps:
            _step(plant, state, work)
