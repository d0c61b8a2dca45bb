"""Anneals the lists of jobs. Every plan that it keeps as its best is valid."""

from math import inf, log

from sitlsp.search.cooling import allowance, cool
from sitlsp.search.dice import uniform
from sitlsp.search.forward.edits import (
    UNTOUCHED,
    Work,
    change_cost,
    copy_lists,
    end_edits,
)
from sitlsp.search.forward.jobs import is_same_job
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.proposing import SWEEPS, keeps_amounts, loosen, propose
from sitlsp.search.forward.state import LEARN, RECORD, TRIAL, State
from sitlsp.search.forward.timing import time_jobs
from sitlsp.search.jit import Record, Records, entry, inlined, kernel
from sitlsp.search.plant import NONE

_STEPS_AT_ONE_TEMPERATURE = 1024
_WRONGLY_REJOINED = 3.0  # temperatures
_SAME_COST = 1e-3  # setup costs
_NO_VIOLATION = 1e-7  # what rounding leaves of one
_WORTH_KEEPING = 0.02  # in temperatures: a smaller gain on the best plan waits for the next whole timing
_INEXACT_PRICE = 1e9  # of a unit by which a planner's amounts are missed: above any real price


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
def _appraise(plant: ForwardPlant, work: Work) -> tuple[float, int]:
    """The edits' nominal cost, and the jobs that they add."""
    cost = 0.0
    added = 0
    for line in range(len(work.edits)):
        edit = work.edits[line]
        if edit.first != UNTOUCHED:
            before = work.jobs[line, edit.first - 1].rate if edit.first > 0 else NONE
            cost += _nominal_cost(plant, work.jobs[line], before, edit.first, work.counts[line])
            cost -= _nominal_cost(plant, work.kept[line], before, edit.first, edit.count)
            added += work.counts[line] - edit.count
    return cost, added


@inlined
def _note_changes(state: State, work: Work) -> int:
    """Returns the last checkpoint that the edits leave true, or NONE if they change nothing."""
    checkpoint = len(state.saved.hours) - 2
    is_changed = False
    for line in range(len(work.edits)):
        edit = work.edits[line]
        change = state.changes[line]
        change.end = change.added = 0
        if edit.first == UNTOUCHED:
            continue
        first, end, old_end = edit.first, work.counts[line], edit.count
        while first < min(end, old_end) and is_same_job(
            work.jobs[line, end - 1], work.kept[line, old_end - 1]
        ):
            end -= 1
            old_end -= 1
        while first < min(end, old_end) and is_same_job(work.jobs[line, first], work.kept[line, first]):
            first += 1
        if first < max(end, old_end):
            is_changed = True
            change.end = end
            change.added = end - old_end
            while checkpoint > 0 and state.saved.lines[checkpoint, line].job + 1 >= first:
                checkpoint -= 1
    return checkpoint if is_changed else NONE


@inlined
def _total(state: State) -> float:
    return state.tally[0].work + state.tally[0].setup + state.tally[0].lapses


@inlined
def _merit(state: State) -> float:
    """What the best plan is chosen by."""
    tally = state.tally[0]
    prices = state.prices[0]
    merit = _total(state) + prices.tie_weight * tally.ties + prices.move_price * tally.moved_units
    return merit + (_INEXACT_PRICE * tally.inexact_units if tally.inexact_units > _NO_VIOLATION else 0.0)


@kernel
def _keep_if_best(state: State, work: Work) -> None:
    """Only after a timing of the whole plan."""
    control = work.control[0]
    tally = state.tally[0]
    total = _total(state)
    if (
        tally.violation == 0
        and total <= control.ceiling
        and _merit(state) < control.best_score - 1e-13 * total
    ):
        control.best_score = _merit(state)
        control.best_total = total
        control.best_unmet = tally.unmet_units
        control.best_penalty = state.prices[0].penalty
        control.best_wait_price = state.prices[0].wait_price
        copy_lists(work.jobs, work.counts, work.best, work.best_counts)


@kernel
def _learn(plant: ForwardPlant, state: State, work: Work, checkpoint: int, may_rejoin: bool) -> None:
    """Times the present plan again, to note its checkpoints and what the moves need to know."""
    control = work.control[0]
    tally = state.tally[0]
    state.prices[0].mode = RECORD if len(state.batches) else LEARN
    control.score = time_jobs(plant, state, work.jobs, work.counts, checkpoint, may_rejoin)
    control.total = _total(state)
    control.idle_hours = tally.idle_hours
    control.trouble = max(0.0, tally.trouble)
    if tally.offender_line != NONE or tally.violation < _NO_VIOLATION:
        control.offender_line = tally.offender_line
        control.offender_job = tally.offender_job
    control.jobs = 0
    for line in range(len(work.counts)):
        control.jobs += work.counts[line]


@kernel
def _time_whole(plant: ForwardPlant, state: State, work: Work, may_go_back: bool) -> None:
    """Goes back to the last whole timing, if a trial since then was wrongly taken to rejoin."""
    control = work.control[0]
    believed = control.score
    _learn(plant, state, work, 0, False)
    if may_go_back and control.score > believed + _WRONGLY_REJOINED * control.temperature:
        copy_lists(work.sure, work.sure_counts, work.jobs, work.counts)
        _learn(plant, state, work, 0, False)
    else:
        copy_lists(work.jobs, work.counts, work.sure, work.sure_counts)
    _keep_if_best(state, work)


@inlined
def _try_edits(plant: ForwardPlant, state: State, work: Work, checkpoint: int, limit: float) -> bool:
    """Makes the edited plan the present one, if it scores no more than `limit` over it.

    Most moves cost nothing either way. Unchecked, they would let the work drift late in each period.
    """
    control = work.control[0]
    prices = state.prices[0]
    prices.mode = TRIAL
    score = time_jobs(plant, state, work.jobs, work.counts, checkpoint, True)
    is_accepted = score <= control.score + limit and _total(state) <= max(control.ceiling, control.total)
    if is_accepted and abs(score - control.score) < _SAME_COST * prices.setup_cost:
        is_accepted = state.tally[0].idle_hours - control.idle_hours < 1e-6 - control.drift * log(
            1.0 - uniform(work.dice)
        )
    seems_best = score < inf and state.tally[0].violation < _NO_VIOLATION and _total(state) <= control.ceiling
    seems_best = seems_best and _merit(state) < control.best_score - _WORTH_KEEPING * control.temperature
    if is_accepted:
        _learn(plant, state, work, checkpoint, True)
        if seems_best:
            _time_whole(plant, state, work, True)
    elif seems_best:
        prices.leeway = inf
        time_jobs(plant, state, work.jobs, work.counts, 0, False)
        _keep_if_best(state, work)
    return is_accepted


@inlined
def _step(plant: ForwardPlant, state: State, work: Work) -> None:
    """Most moves are refused on their nominal cost, by a random margin, without being timed."""
    control = work.control[0]
    prices = state.prices[0]
    is_loosening = control.sweep_pass < SWEEPS
    if is_loosening:
        loosen(plant, work)
    else:
        propose(plant, state, work)
    cost, added = _appraise(plant, work)
    limit = allowance(control, work.dice) - control.temperature * control.job_charge * added
    if is_loosening:
        limit = 0.1 * control.last_temperature
        cost = 0.0
    leeway = limit - cost + control.trouble * uniform(work.dice) ** 2
    if keeps_amounts(control) and cost > limit:
        leeway = -inf
    is_accepted = False
    if leeway > control.luck * prices.setup_cost * log(1.0 - uniform(work.dice)):
        prices.leeway = leeway + control.margin * prices.setup_cost
        checkpoint = _note_changes(state, work)
        is_accepted = checkpoint != NONE and _try_edits(plant, state, work, checkpoint, limit)
    end_edits(work, not is_accepted)


@inlined
def _reprice_waiting(state: State, control: Record) -> bool:
    """A line's hour is worth little until demand goes unmet. Returns whether its price has changed."""
    prices = state.prices[0]
    before = prices.wait_price
    factor = control.haste if state.tally[0].unmet_units > 0 else control.calm
    prices.wait_price = min(control.most_haste * control.wait_price, max(control.wait_price, factor * before))
    return prices.wait_price != before


@entry
def anneal(plant: ForwardPlant, state: State, work: Work, steps: int, progress: float, until: float) -> None:
    """With no steps it only times the present plan."""
    control = work.control[0]
    for step in range(max(1, steps)):
        if step % _STEPS_AT_ONE_TEMPERATURE == 0:
            if steps:
                _time_whole(plant, state, work, True)
            control.progress = progress + (until - progress) * step / max(1, steps)
            cool(control, control.progress)
            state.prices[0].penalty = control.penalty
            if (
                steps == 0
                or _reprice_waiting(state, control)
                or control.trouble > 0
                or state.tally[0].unplaced > 0
            ):
                _time_whole(plant, state, work, False)
        if step < steps:
            _step(plant, state, work)
