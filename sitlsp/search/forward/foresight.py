"""What the lines will want of each tank next, and how long a job that has to choose one can wait.

Without it a job takes the tank that is cheapest now, and pours away the batch that another line was
about to share. Nearly every change of order would then look dearer than it is. And at one price of
waiting, either a full line falls short, or an idle one changes a tank over to save an hour.
"""

from math import inf

from sitlsp.search.forward.calendar import worked_by
from sitlsp.search.forward.jobs import JOINS, choice_of, grade_of, remembered_draws, tank_of
from sitlsp.search.forward.lists import Lists, count_of, job_at
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

_JOBS_AHEAD = 3  # on each line
_FREE_SHARE = 0.35  # of a line's free hours, as its later jobs wait too
_FREE_WAIT, _LATE_WAIT = 0.4, 6.0  # factors on the price of waiting: for every hour, and for those beyond


@inlined
def _claim(state: State, choice: int, syrup: int, hour: float) -> None:
    claim = state.claims[tank_of(choice)]
    if hour < claim.hour:
        claim.hour = hour
        claim.syrup = syrup
        claim.joins = grade_of(choice) == JOINS


@inlined
def _claim_draws(state: State, job: Record, syrup: int, first: int, start: float, hours: float) -> None:
    """The job's draws from the `first` on are taken to be evenly spread over those hours."""
    draws = remembered_draws(job)
    for draw in range(first, draws):
        _claim(state, choice_of(job, draw), syrup, start + hours * (draw - first) / draws)


@inlined
def _free_hours(plant: ForwardPlant, state: State, lists: Lists, line: int) -> float:
    """What is left of the line's period after its bottling and changeovers."""
    own, rules = state.lines[line], plant.lines[line]
    closes = plant.edges[min(state.tally[0].period + 1, len(plant.edges) - 1)]
    hours = worked_by(plant.windows, rules.first_window, rules.end_window, closes)
    hours -= worked_by(plant.windows, rules.first_window, rules.end_window, own.time)
    rate = plant.rates[job_at(lists, line, own.job).rate]
    hours -= own.left_units * rate.hours_per_unit
    for position in range(own.job + 1, count_of(lists, line)):
        job = job_at(lists, line, position)
        if job.start >= closes - 1e-6:
            break
        hours -= plant.line_changes[rate.row + plant.rates[job.rate].column].hours
        rate = plant.rates[job.rate]
        inside = min(1.0, (closes - job.start) / max(1e-6, job.end - job.start))
        hours -= inside * job.units * rate.hours_per_unit
    return max(0.0, hours)


@inlined
def wait_cost(state: State, hours: float) -> float:
    prices = state.prices[0]
    if prices.free_hours < inf:
        hours = _FREE_WAIT * hours + _LATE_WAIT * max(0.0, hours - _FREE_SHARE * prices.free_hours)
    return prices.hour_price * hours


@kernel
def foresee(plant: ForwardPlant, state: State, lists: Lists, chooser: int, looks_ahead: bool) -> None:
    """Fills the claims and the free hours. It reads nothing of a job that a timing has already written to."""
    prices, own_price = state.prices[0], job_at(lists, chooser, state.lines[chooser].job).wait_price
    prices.hour_price = own_price if own_price > 0 and not looks_ahead else prices.wait_price
    prices.free_hours = _free_hours(plant, state, lists, chooser) if looks_ahead else inf
    for tank in range(len(state.claims)):
        state.claims[tank].hour = inf
    for syrup in range(len(state.wanted_at)):
        state.wanted_at[syrup] = inf
    for line in range(len(state.lines) if looks_ahead else 0):
        own = state.lines[line]
        busy_until = own.time
        if own.syrup != NONE:
            job = job_at(lists, line, own.job)
            hours = own.left_units * plant.rates[job.rate].hours_per_unit
            busy_until = max(own.time, (own.booked if own.is_running else own.time) + hours)
            if line != chooser:
                if own.awaits != NONE:
                    _claim(state, own.awaits, own.syrup, own.time)
                elif not own.is_running and choice_of(job, own.draws) == NONE:
                    state.wanted_at[own.syrup] = min(state.wanted_at[own.syrup], own.time)
                _claim_draws(state, job, own.syrup, own.draws + (own.awaits != NONE), own.time, hours)
        for position in range(own.job + 1, min(count_of(lists, line), own.job + 1 + _JOBS_AHEAD)):
            job = job_at(lists, line, position)
            syrup = plant.rates[job.rate].syrup
            start = max(busy_until, job.start)
            if choice_of(job, 0) == NONE:
                state.wanted_at[syrup] = min(state.wanted_at[syrup], start)
            _claim_draws(state, job, syrup, 0, start, job.end - job.start)
    for tank in range(len(state.claims)):
        held, claim = state.tanks[tank], state.claims[tank]
        if held.syrup != NONE and state.wanted_at[held.syrup] < claim.hour:
            claim.hour = state.wanted_at[held.syrup]
            claim.syrup = held.syrup
            claim.joins = (
                held.batch != NONE and claim.hour < held.until and held.drawn_litres < held.most_litres
            )


@inlined
def harm(plant: ForwardPlant, state: State, tank: int, syrup: int, end: float, keeps_until: float) -> float:
    """What a new batch, drawn until `end`, adds to the cost of the tank's next draw. It may be a saving."""
    claim, held = state.claims[tank], state.tanks[tank]
    if claim.hour == inf:
        return 0.0
    kind = plant.tanks[tank].kind
    before = plant.tank_changes[kind, claim.syrup if held.syrup == NONE else held.syrup, claim.syrup].cost
    if claim.joins and claim.syrup == held.syrup:
        before = 0.0
    after = plant.tank_changes[kind, syrup, claim.syrup]
    if claim.syrup == syrup and claim.hour < keeps_until:
        return -before
    delay = max(0.0, end + after.hours - claim.hour)
    return after.cost - before + min(2 * state.prices[0].hour_price * delay, 0.5 * after.cost)
