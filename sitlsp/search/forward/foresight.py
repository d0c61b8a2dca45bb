"""What the lines will want of each tank next, for a job that has to choose one.

Without it a job takes the tank that is cheapest now, and pours away the batch that another line was
about to share. Nearly every change of order would then look dearer than it is.
"""

from math import inf

from sitlsp.search.forward.jobs import JOINS, choice_of, grade_of, remembered_draws, tank_of
from sitlsp.search.forward.lists import Lists, count_of, job_at
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

_JOBS_AHEAD = 3  # on each line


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


@kernel
def foresee(plant: ForwardPlant, state: State, lists: Lists, chooser: int, looks_ahead: bool) -> None:
    """Fills the claims. It reads nothing of a job that a timing has already written to."""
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
    return after.cost - before + min(2 * state.prices[0].wait_price * delay, 0.5 * after.cost)
