"""Times and prices the jobs, event by event. Each starts once its line, a tank and the crews allow."""

from math import inf

from sitlsp.search.board import MOST_RUNS
from sitlsp.search.forward import ties
from sitlsp.search.forward.batches import close_batch, room_litres, spare_litres
from sitlsp.search.forward.calendar import worked_by
from sitlsp.search.forward.campaigns import close_campaign, lacking_units
from sitlsp.search.forward.checkpoints import (
    add_sums,
    clear_sums,
    copy_row,
    next_to_time,
    open_segment,
    skip_ahead,
)
from sitlsp.search.forward.jobs import forget_from
from sitlsp.search.forward.lists import Lists, count_of, job_at
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.runs import TINY_UNITS, stop_run, try_run
from sitlsp.search.forward.setups import set_up
from sitlsp.search.forward.state import NOW, PRESENT, START, TOTALS, State, blame, is_learning, look_back
from sitlsp.search.forward.stock import count_until, weigh_surplus
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

_TOP_UP_SHARE = 0.1  # a unit more than a planner asked for weighs this much of a unit less
_NEAR_END_HOURS = 2e-5  # the checker counts what starts this close to a count for the next


@inlined
def _next_line(state: State) -> int:
    """The line with the earliest event. Runs that end go first, as they may free a tank."""
    first = 0
    for line in range(1, len(state.lines)):
        own, best = state.lines[line], state.lines[first]
        if own.time < best.time or (
            own.time == best.time and (own.is_running or (own.rank < best.rank and not best.is_running))
        ):
            first = line
    return first


@inlined
def _lacking_after(plant: ForwardPlant, state: State, lists: Lists, line: int, units: float) -> float:
    """What the campaign lacks once the line's job has made so many more units, if it ends with that job."""
    own = state.lines[line]
    rate = job_at(lists, line, own.job).rate
    after = job_at(lists, line, own.job + 1).rate if own.job + 1 < count_of(lists, line) else NONE
    return lacking_units(plant, own, rate, units, after) if after != rate else 0.0


@inlined
def _price_inexact(state: State, units: float) -> None:
    if units > 1e-4:
        state.tally[0].inexact_units += units
        state.tally[0].unplaced += units * state.prices[0].penalty


@kernel
def _top_up(plant: ForwardPlant, state: State, lists: Lists, line: int) -> None:
    """Lets a finished job bottle what its last batch would have to spare, unless the next job can."""
    own = state.lines[line]
    held = state.tanks[own.tank]
    if own.ahead_litres > 0 or held.drawers > 0:
        return
    units = spare_litres(held) / plant.rates[own.rate].litres_per_unit
    if units > 0:
        units += _lacking_after(plant, state, lists, line, units)
    if job_at(lists, line, own.job).is_exact:
        if held.may_dump:
            return
        _price_inexact(state, _TOP_UP_SHARE * units)
    own.left_units = units
    own.is_topping_up = True


@inlined
def _end_job(plant: ForwardPlant, state: State, job: Record) -> None:
    rate = plant.rates[job.rate]
    own = state.lines[rate.line]
    if not own.is_topping_up:
        state.tally[0].unplaced += own.left_units * (rate.unit_price + 1e-3 * state.prices[0].penalty)
        if job.is_exact:
            _price_inexact(state, own.left_units)
    if job.is_pinned:
        look_back(state, own.free_at)
        delay = own.free_at - job.not_before - own.made_units * rate.hours_per_unit if own.draws else 0.0
        missed = own.left_units + (delay * rate.units_per_hour if delay > 2e-6 else 0.0)
        if missed > 1e-4:
            blame(state, rate.line, own.job, missed, False)
    if not is_learning(state):
        return
    forget_from(job, own.draws + (own.awaits != NONE))
    job.made = own.made_units
    job.waited = own.waited
    job.last_units = job.room_units = 0.0
    if own.made_units > 0:
        job.end = own.free_at
        job.period = own.period_units / own.made_units
        job.last_units = own.draw_units
        if own.tank != NONE:
            job.room_units = room_litres(state.tanks[own.tank], own.free_at) / rate.litres_per_unit
    else:
        job.start = job.end = min(own.time, plant.site[0].horizon)
        job.period = min(state.tally[0].period, len(plant.edges) - 2)


@inlined
def _begin_job(plant: ForwardPlant, state: State, lists: Lists, line: int) -> None:
    """The last job of a campaign makes what that lacks."""
    own = state.lines[line]
    job = job_at(lists, line, own.job)
    rate = plant.rates[job.rate]
    own.left_units = job.units + _lacking_after(plant, state, lists, line, job.units)
    own.made_units = own.period_units = own.ahead_litres = own.waited = 0.0
    own.draws = 0
    own.rank = job.not_before if plant.lines[line].operators != NONE else 0.0
    own.tank = own.awaits = NONE
    own.syrup = rate.syrup
    own.is_topping_up = False
    if own.job + 1 < count_of(lists, line):
        following = job_at(lists, line, own.job + 1)
        spoils_at = max(own.time, job.not_before) + plant.syrups[rate.syrup].shelf_life
        if plant.rates[following.rate].syrup == rate.syrup and following.not_before < spoils_at:
            own.ahead_litres = following.units * plant.rates[following.rate].litres_per_unit
    is_set_at = set_up(plant, state, job) if own.time < inf else inf
    if is_learning(state):
        first, end = plant.lines[line].first_window, plant.lines[line].end_window
        if job.wait_price == 0:
            job.wait_price = state.prices[0].wait_price
        job.slack = 0.0
        if job.not_before > is_set_at:
            job.slack = worked_by(plant.windows, first, end, job.not_before)
            job.slack -= worked_by(plant.windows, first, end, is_set_at)


@inlined
def _step(plant: ForwardPlant, state: State, lists: Lists, line: int) -> None:
    """Handles the line's event, and leaves its time at the next. That is infinite once it has no job left."""
    own = state.lines[line]
    now, own.lacks_operators = own.time, False
    if own.is_running:
        stop_run(plant, state, line)
        if own.left_units <= TINY_UNITS and job_at(lists, line, own.job).tops_up and not own.is_topping_up:
            _top_up(plant, state, lists, line)
    if state.tally[0].runs + state.tally[0].washes >= MOST_RUNS:
        own.time = inf
    is_done = own.left_units <= TINY_UNITS or own.time == inf
    while True:
        if is_done:
            if own.job != NONE:
                _end_job(plant, state, job_at(lists, line, own.job))
            own.job += 1
            if own.job == count_of(lists, line):
                close_campaign(plant, state, line, NONE)
                own.time = inf
                own.syrup = NONE
                return
            _begin_job(plant, state, lists, line)
            if now < own.time < inf:
                return
        is_done = own.time == inf or own.left_units <= TINY_UNITS
        if not is_done:
            edge = state.tally[0].quiet_until
            if now < edge < now + _NEAR_END_HOURS:
                own.time = edge
                return
            is_done = not try_run(plant, state, lists, job_at(lists, line, own.job)) or own.time == inf
        if not is_done:
            return


@inlined
def _time_segment(plant: ForwardPlant, state: State, lists: Lists, until: float) -> None:
    open_segment(state)
    while True:
        line = _next_line(state)
        hour = min(state.lines[line].time, until)
        if hour >= state.tally[0].quiet_until:
            count_until(plant, state, hour)
        if hour == until:
            break
        _step(plant, state, lists, line)
    if until == inf:
        for tank in range(len(state.tanks)):
            close_batch(plant, state, tank, True)
        weigh_surplus(plant, state)


@inlined
def ties_of(sums: Record) -> float:
    return sums.ties + ties.IDLE_HOUR * sums.idle_hours


@kernel
def time_jobs(plant: ForwardPlant, state: State, lists: Lists, is_whole: bool) -> float:
    """Returns the score: the total with the search's penalties. It is infinite for a trial given up.

    Unless it `is_whole`, the lists are the present plan's with edits, and only what those reach is timed.
    The sums are left in the row TOTALS. A timing that learns makes these lists the present plan.
    """
    prices, totals, present = state.prices[0], state.rows.tallies[TOTALS], state.rows.tallies[PRESENT]
    checkpoint, last = START, len(state.checkpoints) - 1
    totals.offender_line = NONE
    clear_sums(state, TOTALS)
    if not is_whole:
        add_sums(state, PRESENT, TOTALS, 1.0)
        checkpoint = next_to_time(plant, state, lists, START, START)
    copy_row(state, checkpoint, NOW)
    while checkpoint < last:
        checkpoint += 1
        _time_segment(plant, state, lists, state.checkpoints[checkpoint].hour)
        add_sums(state, NOW, TOTALS, 1.0)
        timed = checkpoint
        if not is_whole:
            add_sums(state, checkpoint, TOTALS, -1.0)
            behind = totals.setup + totals.trouble - present.setup - present.trouble
            if not is_learning(state) and behind > prices.leeway + state.checkpoints[checkpoint].margin:
                return inf
            if checkpoint < last:
                checkpoint = skip_ahead(plant, state, lists, checkpoint)
        if is_learning(state) and checkpoint == timed:
            copy_row(state, NOW, checkpoint)
    if is_learning(state):
        clear_sums(state, PRESENT)
        add_sums(state, TOTALS, PRESENT, 1.0)
    return totals.work + totals.setup + totals.trouble + totals.unplaced + prices.tie_weight * ties_of(totals)
