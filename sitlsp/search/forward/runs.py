"""Starts and stops runs. Lines that draw from one batch at once empty it together."""

from sitlsp.search.forward import ties
from sitlsp.search.forward.batches import JOIN, LEAST_RUN_HOURS, TINY_LITRES, can_join, open_batch
from sitlsp.search.forward.calendar import NEVER, STEPS_IN_AN_HOUR, TINY_HOURS, book_crew, on_grid, worked_by
from sitlsp.search.forward.campaigns import enter_campaign
from sitlsp.search.forward.choosing import choose_tank
from sitlsp.search.forward.jobs import tank_of
from sitlsp.search.forward.lists import Lists
from sitlsp.search.forward.operators import release_operators, staffed_until
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.setups import wash
from sitlsp.search.forward.state import RECORD, State, is_learning
from sitlsp.search.forward.stock import book
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

TINY_UNITS = 2e-5
_STEPS_IN_A_LITRE = 1e7
_LEAST_HOURS_BEFORE_WASH = 1e-3
_SLIVER_HOURS = 1e-7  # what a job overruns a limit by no more is rounding, and is not made


@kernel
def _change_flow(state: State, tank: int, hour: float, flow: float, drawers: int) -> None:
    """One line begins or ends its draw, which moves the moment when the batch is empty for the others."""
    held = state.tanks[tank]
    held.drawn_litres += held.flow * (hour - held.clock)
    held.clock = held.free_at = hour
    held.drawers += drawers
    if held.drawers == 0:
        held.flow = 0.0
        held.drawn_litres = on_grid(held.drawn_litres, _STEPS_IN_A_LITRE)
        return
    held.flow += flow
    room = held.most_litres - held.drawn_litres
    empty_at = hour + room / held.flow if room > TINY_LITRES else hour
    for line in range(len(state.lines)):
        own = state.lines[line]
        if own.is_running and own.tank == tank:
            own.time = min(own.finish, empty_at)
            held.free_at = max(held.free_at, own.time)


@inlined
def stop_run(plant: ForwardPlant, state: State, line: int) -> None:
    own = state.lines[line]
    rate = plant.rates[own.rate]
    tally = state.tally[0]
    book(plant, state, line, own.time)
    if own.time - own.free_at < ties.SHORT_RUN_HOURS:
        tally.ties += ties.INTERRUPTION
    if state.prices[0].mode == RECORD:
        run = state.runs[tally.runs]
        run.rate = own.rate
        run.batch = state.tanks[own.tank].batch
        run.start = own.free_at
        run.end = own.time
        run.units = own.run_units
        run.change_start = own.change_start
    tally.runs += 1
    if plant.lines[line].operators != NONE and own.time < own.finish:
        release_operators(plant, state, line)
    own.is_running = False
    own.change_start = NEVER
    own.free_at = own.time
    _change_flow(state, own.tank, own.time, -rate.units_per_hour * rate.litres_per_unit, -1)


@inlined
def _has_stood(plant: ForwardPlant, own: Record, line: int) -> bool:
    """Whether the line was idle in its working hours since its last run or wash."""
    idle_from = max(own.free_at, own.washed_at) + ties.SHORTEST_BREAK_HOURS
    if own.window > plant.lines[line].first_window and idle_from < plant.windows[own.window - 1].end:
        return True
    return own.time > max(idle_from, plant.windows[own.window].start + ties.SHORTEST_BREAK_HOURS)


@inlined
def _hours_since_run(plant: ForwardPlant, state: State, line: int) -> float:
    """The line's working hours since its last run, or since the period began."""
    own = state.lines[line]
    window = plant.windows[own.window]
    since = max(own.free_at, plant.edges[state.tally[0].period])
    if since >= window.start:
        return own.time - since
    before = worked_by(plant.windows, plant.lines[line].first_window, own.window + 1, since)
    return window.worked + own.time - window.start - before


@inlined
def _begin_draw(plant: ForwardPlant, state: State, job: Record, tank: int, ready: float) -> None:
    rate = plant.rates[job.rate]
    own = state.lines[rate.line]
    if ready != JOIN:
        open_batch(plant, state, tank, rate.syrup, ready, own.time)
    if own.draws == 0 and is_learning(state):
        job.start = own.time
    own.tank = tank
    own.awaits = NONE
    own.draws += 1
    own.draw_units = 0.0


@inlined
def _is_open(plant: ForwardPlant, own: Record) -> bool:
    """Whether the line can run now. If not, its time moves on to when it can."""
    while plant.windows[own.window].end <= own.time + LEAST_RUN_HOURS:
        own.window += 1
    if plant.windows[own.window].start <= own.time:
        return True
    own.time = plant.windows[own.window].start
    return False


@inlined
def try_run(plant: ForwardPlant, state: State, lists: Lists, job: Record) -> bool:
    """Starts a run of the line's job, or moves its time on to the next try. False if the job cannot go on."""
    rate = plant.rates[job.rate]
    own = state.lines[rate.line]
    if not _is_open(plant, own):
        return True
    operators, limit = plant.lines[rate.line].operators, plant.windows[own.window].end
    if operators != NONE:
        limit = staffed_until(plant, state, rate.line)
        if limit == NEVER:
            return True
    tank = own.tank
    ready = JOIN
    goes_on = tank != NONE and can_join(state.tanks[tank], rate.syrup, own.time)
    if not goes_on:
        if own.is_topping_up:
            return False
        choice, start, ready = choose_tank(plant, state, lists, job)
        if choice == NONE:
            return False
        own.awaits = choice
        tank = tank_of(choice)
        if ready != JOIN and state.tanks[tank].drawers > 0:
            own.time = max(start, state.tanks[tank].free_at)
            return True
        if start > own.time + TINY_HOURS:
            own.time = start
            return True
    every = plant.lines[rate.line].wash_every
    hours = own.left_units * rate.hours_per_unit
    if own.washed_at + every < own.time + min(hours, _LEAST_HOURS_BEFORE_WASH, every) - TINY_HOURS:
        wash(plant, state, rate.line, own.time)
        own.time = max(own.time, own.washed_at)
        return True  # even a wash that lies before now may have taken the crew that the batch counted on
    if not goes_on:
        _begin_draw(plant, state, job, tank, ready)
    if job.rate == own.rate and own.has_run and _has_stood(plant, own, rate.line):
        state.tally[0].ties += ties.INTERRUPTION
    enter_campaign(plant, state, rate.line, job.rate)
    state.tally[0].idle_hours += _hours_since_run(plant, state, rate.line)
    held = state.tanks[tank]
    held.line = rate.line
    held.job = own.job
    held.must_draw = False
    own.is_running = True
    own.free_at = own.booked = own.time
    own.run_units = 0.0
    limit = min(limit, own.washed_at + every, held.until)
    own.finish = min(max(own.time, on_grid(own.time + hours, STEPS_IN_AN_HOUR)), limit)
    if operators != NONE:
        book_crew(state.loads, operators, own.time, own.finish, 1)
    if limit < own.time + hours <= limit + _SLIVER_HOURS:
        own.left_units = (limit - own.time) * rate.units_per_hour
    _change_flow(state, tank, own.time, rate.units_per_hour * rate.litres_per_unit, 1)
    return True
