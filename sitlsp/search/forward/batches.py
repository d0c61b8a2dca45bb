"""When a tank can have a batch ready, and what its batches cost.

A batch is prepared only when a line turns to it, and backdated to be ready just in time. Its size is
settled last: what was drawn, raised to the tank's minimum and to whole steps.
"""

from math import ceil, inf

from sitlsp.search.forward import ties
from sitlsp.search.forward.calendar import (
    NEVER,
    book_crew,
    earliest_start,
    latest_end,
    period_at,
    window_near,
)
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import RECORD, State, blame, look_back
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

JOIN = -2.0  # in place of a new batch's ready time
TINY_LITRES = 1e-5
SPARE_LITRES = 1e-4  # less is rounding
LEAST_RUN_HOURS = 1e-6
SAME_MOMENT_HOURS = 1e-5


@inlined
def room_litres(held: Record, hour: float) -> float:
    return held.most_litres - held.drawn_litres - held.flow * (hour - held.clock)


@inlined
def can_join(held: Record, syrup: int, hour: float) -> bool:
    return (
        held.syrup == syrup
        and held.until > max(hour, held.ready) + LEAST_RUN_HOURS
        and room_litres(held, hour) > TINY_LITRES
    )


@inlined
def spare_litres(held: Record) -> float:
    """What the batch must hold beyond what was drawn."""
    litres = max(held.drawn_litres, held.least_litres)
    if held.step_litres > 0:
        litres = ceil((litres - SPARE_LITRES) / held.step_litres) * held.step_litres
    spare = litres - held.drawn_litres
    return spare if spare > SPARE_LITRES else 0.0


@inlined
def preparation_for(plant: ForwardPlant, state: State, tank: int, syrup: int) -> Record:
    before = state.tanks[tank].syrup
    return plant.tank_changes[plant.tanks[tank].kind, syrup if before == NONE else before, syrup]


@kernel
def close_batch(plant: ForwardPlant, state: State, tank: int, is_last: bool) -> None:
    """Keeps or dumps what no run drew, whichever is allowed and cheaper."""
    held = state.tanks[tank]
    if held.batch == NONE:
        return
    spare = spare_litres(held)
    if spare == 0:
        # What is missing within the tolerance must be no saving.
        state.tally[0].setup += 2 * held.litre_cost * max(0.0, held.least_litres - held.drawn_litres - 1e-7)
        return
    kept = dumped = inf
    if is_last and held.may_keep:
        kept = held.holding_cost * (len(plant.edges) - 1 - held.ready_period)
    if held.may_dump:
        dumped = plant.syrups[held.syrup].dump_cost + held.holding_cost * (
            held.last_period - held.ready_period
        )
    if min(kept, dumped) == inf or held.must_draw:
        blame(state, held.line, held.job, spare, True)
        return
    state.tally[0].setup += spare * (held.litre_cost + min(kept, dumped))
    if state.prices[0].mode == RECORD:
        state.batches[held.batch].spare_litres = spare
        state.batches[held.batch].is_dumped = dumped < kept


@inlined
def open_batch(plant: ForwardPlant, state: State, tank: int, syrup: int, ready: float, hour: float) -> None:
    """Replaces the tank's batch with one whose first draw is at `hour`."""
    own = plant.tanks[tank]
    held = state.tanks[tank]
    kind = plant.syrups[syrup]
    tally = state.tally[0]
    close_batch(plant, state, tank, False)
    for line in range(len(state.lines)):
        if state.lines[line].tank == tank:
            state.lines[line].tank = NONE
    preparation = preparation_for(plant, state, tank, syrup)
    tally.setup += preparation.cost
    tally.ties += ties.SETUP_HOUR * preparation.hours
    if own.crew != NONE:
        book_crew(state.loads, own.crew, ready - preparation.hours, ready, 1)
    held.window = window_near(plant.windows, own.first_window, held.window, hour)
    closes = plant.windows[held.window].end
    held.syrup = syrup
    held.batch = tally.batches
    held.drawn_litres = 0.0
    held.least_litres = own.min_litres
    held.most_litres = plant.fills[tank, syrup].max_litres
    held.step_litres = kind.step_litres
    held.litre_cost = plant.fills[tank, syrup].litre_cost
    held.holding_cost = kind.holding_cost
    held.ready = ready
    held.first_draw = hour
    held.until = min(ready + kind.shelf_life, closes)
    held.ready_period = held.last_period = period_at(plant.edges, tally.period, ready)
    held.may_dump = kind.may_dump
    held.may_keep = closes >= plant.site[0].horizon
    tally.batches += 1
    if state.prices[0].mode == RECORD:
        batch = state.batches[held.batch]
        batch.tank = tank
        batch.syrup = syrup
        batch.start = ready - preparation.hours
        batch.ready = ready


@inlined
def new_batch(
    plant: ForwardPlant, state: State, tank: int, syrup: int, hour: float, lead: float
) -> tuple[float, float, float]:
    """For a batch wanted at `hour`: when it can be drawn, when it is ready, and when its tank goes down."""
    own = plant.tanks[tank]
    hours = preparation_for(plant, state, tank, syrup).hours
    life = plant.syrups[syrup].shelf_life - 2 * LEAST_RUN_HOURS
    at = window_near(plant.windows, own.first_window, state.tanks[tank].window, hour)
    look_back(state, hour - lead - hours)
    while plant.windows[at].start < inf:
        window = plant.windows[at]
        low = max(state.tanks[tank].free_at, window.start, hour - hours - life)
        ready = max(low + hours, hour - lead)
        if own.crew != NONE:
            ready = latest_end(plant, state, at, own.end_window, own.crew, low, hour - lead, hours)
            look_back(state, low if ready == NEVER else ready - hours)
            if ready == NEVER:
                low = max(low, hour - lead - hours)
                ready = earliest_start(plant, state, at, own.end_window, own.crew, low, hours) + hours
        if max(ready, hour) + LEAST_RUN_HOURS < window.end:
            return max(ready, hour), ready, window.end
        at += 1
    return inf, inf, inf


@inlined
def leaving_price(plant: ForwardPlant, held: Record) -> float:
    """What it costs to give up a tank's batch now. It is infinite where that breaks a rule."""
    if held.batch == NONE or held.drawers > 0:
        return 0.0
    spare = spare_litres(held)
    if spare > 0 and (held.must_draw or not held.may_dump):
        return inf
    return spare * (plant.syrups[held.syrup].dump_cost + held.litre_cost)
