"""Times and prices each line's jobs, event by event, from a checkpoint on."""

from math import inf

from sitlsp.search.board import MOST_RUNS
from sitlsp.search.forward import ties
from sitlsp.search.forward.batches import close_batch, room_litres, spare_litres
from sitlsp.search.forward.calendar import worked_by
from sitlsp.search.forward.checkpoints import add_the_rest, carry_forward, has_rejoined, restore, save
from sitlsp.search.forward.jobs import forget_from
from sitlsp.search.forward.ledger import close_day, close_period, weigh_surplus
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.runs import TINY_UNITS, close_campaign, lacking_units, stop_run, try_run
from sitlsp.search.forward.setups import set_up
from sitlsp.search.forward.state import TRIAL, State, blame
from sitlsp.search.jit import Ints, Records, inlined, kernel
from sitlsp.search.plant import NONE

_TOP_UP_SHARE = 0.1  # a unit more than a planner asked for weighs this much of a unit less
_NEAR_END_HOURS = 2e-5  # the checker counts what starts this close to a period's end for the next period


@inlined
def _next_line(state: State) -> int:
    """The line with the earliest event. Runs that end go first, as they may free a tank."""
    first = 0
    for line in range(1, len(state.lines)):
        time = state.lines[line].time
        if time < state.lines[first].time or (
            time == state.lines[first].time and state.lines[line].is_running
        ):
            first = line
    return first


@inlined
def _ends_campaign(jobs: Records, count: int, line: int, index: int) -> bool:
    return index + 1 == count or jobs[line, index + 1].rate != jobs[line, index].rate


@inlined
def _price_inexact(state: State, units: float) -> None:
    if units > 1e-4:
        state.tally[0].inexact_units += units
        state.tally[0].unplaced += units * state.prices[0].penalty


@inlined
def _top_up(plant: ForwardPlant, state: State, jobs: Records, count: int, line: int) -> None:
    """Lets a finished job bottle what its last batch would have to spare, unless the next job can."""
    own = state.lines[line]
    held = state.tanks[own.tank]
    rate = plant.rates[own.rate]
    if own.ahead_litres > 0 or held.drawers > 0 or held.batch != own.batch:
        return
    units = spare_litres(held) / rate.litres_per_unit
    if units > 0 and _ends_campaign(jobs, count, line, own.job):
        units += lacking_units(rate, own.campaign_units + units, own.least_units)
    if jobs[line, own.job].is_exact:
        if held.may_dump:
            return
        _price_inexact(state, _TOP_UP_SHARE * units)
    own.left_units = units
    own.is_topping_up = True


@inlined
def _end_job(plant: ForwardPlant, state: State, jobs: Records, line: int) -> None:
    own = state.lines[line]
    job = jobs[line, own.job]
    rate = plant.rates[job.rate]
    horizon = plant.site[0].horizon
    if not own.is_topping_up:
        state.tally[0].unplaced += own.left_units * (rate.unit_price + 1e-3 * state.prices[0].penalty)
        if job.is_exact:
            _price_inexact(state, own.left_units)
    if job.is_pinned:
        delay = own.free_at - job.not_before - own.made_units * rate.hours_per_unit if own.draws else 0.0
        missed = own.left_units + (delay * rate.units_per_hour if delay > 2e-6 else 0.0)
        if missed > 1e-4:
            blame(state, line, own.job, missed, False)
    if state.prices[0].mode == TRIAL:
        return
    forget_from(job, own.draws + (own.awaits != NONE))
    job.made = own.made_units
    job.waited = own.waited
    if own.made_units > 0:
        job.end = own.free_at
        job.period = own.period_units / own.made_units
        job.last_units = own.draw_units
        held = state.tanks[own.tank]
        job.room_units = room_litres(held, own.free_at) / rate.litres_per_unit
    else:
        job.start = job.end = min(own.time, horizon)
        job.period = min(state.tally[0].period, len(plant.edges) - 2)
        job.last_units = job.room_units = 0.0


@inlined
def _begin_job(plant: ForwardPlant, state: State, jobs: Records, count: int, line: int) -> None:
    """The last job of a campaign makes what that lacks of its minimum and of whole steps."""
    own = state.lines[line]
    job = jobs[line, own.job]
    rate = plant.rates[job.rate]
    own.left_units = job.units
    if _ends_campaign(jobs, count, line, own.job):
        if job.rate == own.rate:
            own.left_units += lacking_units(rate, own.campaign_units + job.units, own.least_units)
        else:
            own.left_units += lacking_units(rate, job.units, rate.min_units)
    own.made_units = own.period_units = own.ahead_litres = own.waited = 0.0
    own.draws = 0
    own.tank = own.awaits = NONE
    own.syrup = rate.syrup
    own.is_topping_up = False
    if own.job + 1 < count:
        following = jobs[line, own.job + 1]
        spoils_at = max(own.time, job.not_before) + plant.syrups[rate.syrup].shelf_life
        if plant.rates[following.rate].syrup == rate.syrup and following.not_before < spoils_at:
            own.ahead_litres = following.units * plant.rates[following.rate].litres_per_unit
    is_set_at = set_up(plant, state, job) if own.time < inf else inf
    if state.prices[0].mode != TRIAL:
        first, end = plant.lines[line].first_window, plant.lines[line].end_window
        job.slack = worked_by(plant.windows, first, end, job.not_before)
        job.slack = max(0.0, job.slack - worked_by(plant.windows, first, end, is_set_at))


@inlined
def _step(plant: ForwardPlant, state: State, jobs: Records, count: int, line: int) -> bool:
    """Handles the line's event. False once it has no job left."""
    own = state.lines[line]
    now = own.time
    if own.is_running:
        stop_run(plant, state, line)
        if own.left_units <= TINY_UNITS and jobs[line, own.job].tops_up and not own.is_topping_up:
            _top_up(plant, state, jobs, count, line)
    if state.tally[0].runs + state.tally[0].washes >= MOST_RUNS:
        own.time = inf
    is_done = own.left_units <= TINY_UNITS or own.time == inf
    while True:
        if is_done:
            if own.job != NONE:
                _end_job(plant, state, jobs, line)
            own.job += 1
            if own.job == count:
                return False
            _begin_job(plant, state, jobs, count, line)
            if now < own.time < inf:
                return True
        is_done = own.time == inf or own.left_units <= TINY_UNITS
        if not is_done:
            edge = plant.edges[min(state.tally[0].period + 1, len(plant.edges) - 1)]
            if now < edge < now + _NEAR_END_HOURS:
                own.time = edge
                return True
            is_done = not try_run(plant, state, jobs[line, own.job]) or own.time == inf
        if not is_done:
            return True


@inlined
def _pass_ends(plant: ForwardPlant, state: State, hour: float) -> bool:
    """Closes the periods and days that end by that hour. False where a trial looks hopeless."""
    tally = state.tally[0]
    prices = state.prices[0]
    while tally.period < len(plant.edges) - 1:
        edge = plant.edges[tally.period + 1]
        midnight = inf
        if tally.day < len(plant.issued):
            midnight = min(plant.site[0].first_day_end + 24.0 * tally.day, plant.site[0].horizon)
        if min(edge, midnight) > hour:
            break
        if midnight <= edge:
            close_day(plant, state, midnight)
            continue
        close_period(plant, state)
        if prices.mode != TRIAL:
            state.burdens[tally.period] = tally.setup + tally.trouble
        elif tally.setup + tally.trouble - state.burdens[tally.period] > prices.leeway:
            return False
    return True


@inlined
def _finish(plant: ForwardPlant, state: State, counts: Ints) -> None:
    for line in range(len(state.lines)):
        close_campaign(plant, state, line, counts[line] - 1)
    for tank in range(len(state.tanks)):
        close_batch(plant, state, tank, True)
    weigh_surplus(plant, state)


@kernel
def time_jobs(
    plant: ForwardPlant, state: State, jobs: Records, counts: Ints, checkpoint: int, may_rejoin: bool
) -> float:
    """Returns the score: the total with the search's penalties. It is infinite for a trial given up."""
    restore(state, checkpoint)
    tally = state.tally[0]
    prices = state.prices[0]
    checkpoint += 1
    while True:
        line = _next_line(state)
        hour = state.lines[line].time
        if not _pass_ends(plant, state, min(hour, state.saved.hours[checkpoint])):
            return inf
        if hour < state.saved.hours[checkpoint]:
            if not _step(plant, state, jobs, counts[line], line):
                state.lines[line].time = inf
                state.lines[line].syrup = NONE
            continue
        is_end = checkpoint == len(state.saved.hours) - 1
        if is_end:
            _finish(plant, state, counts)
        elif may_rejoin and has_rejoined(state, checkpoint, plant.edges[tally.period]):
            if prices.mode != TRIAL:
                carry_forward(state, checkpoint)
            add_the_rest(state, checkpoint)
            break
        if prices.mode != TRIAL:
            save(state, checkpoint)
        elif not is_end:
            was = state.saved.tallies[checkpoint]
            if tally.setup + tally.trouble - was.setup - was.trouble > prices.leeway + prices.cut_margin:
                return inf
        if is_end:
            break
        checkpoint += 1
    tally.ties += ties.IDLE_HOUR * tally.idle_hours
    return tally.work + tally.setup + tally.trouble + tally.unplaced + prices.tie_weight * tally.ties
