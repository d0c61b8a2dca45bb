"""Which tank a run draws from, and what its batches cost.

A batch is prepared only when a line turns to it, and backdated to be ready just in time. Its size is
settled last: what was drawn, raised to the tank's minimum and to whole steps.
"""

from math import ceil, inf

from sitlsp.search.forward import ties
from sitlsp.search.forward.calendar import (
    NEVER,
    TINY_HOURS,
    book_crew,
    earliest_start,
    latest_end,
    period_at,
    window_near,
)
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import RECORD, State, blame
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

JOIN = -2.0  # in place of a new batch's ready time
TINY_LITRES = 1e-5
SPARE_LITRES = 1e-4  # less is rounding
LEAST_RUN_HOURS = 1e-6
_SAME_MOMENT_HOURS = 1e-5
_SWITCH_SHARE = 0.3  # of a refill: the price put on a batch that the job outlasts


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
def _preparation(plant: ForwardPlant, state: State, tank: int, syrup: int) -> Record:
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
    preparation = _preparation(plant, state, tank, syrup)
    tally.setup += preparation.cost
    tally.ties += ties.SETUP_HOUR * preparation.hours
    if own.crew != NONE:
        book_crew(state.loads, own.crew, ready - preparation.hours, ready)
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
    held.is_standing = False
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
def _new_batch(
    plant: ForwardPlant, state: State, tank: int, syrup: int, hour: float, lead: float
) -> tuple[float, float, float]:
    """For a batch wanted at `hour`: when it can be drawn, when it is ready, and when its tank goes down."""
    own = plant.tanks[tank]
    hours = _preparation(plant, state, tank, syrup).hours
    life = plant.syrups[syrup].shelf_life - 2 * LEAST_RUN_HOURS
    at = window_near(plant.windows, own.first_window, state.tanks[tank].window, hour)
    while plant.windows[at].start < inf:
        window = plant.windows[at]
        low = max(state.tanks[tank].free_at, window.start, hour - hours - life)
        ready = max(low + hours, hour - lead)
        if own.crew != NONE:
            ready = latest_end(plant, state, at, own.end_window, own.crew, low, hour - lead, hours)
            if ready == NEVER:
                low = max(low, hour - lead - hours)
                ready = earliest_start(plant, state, at, own.end_window, own.crew, low, hours) + hours
        if max(ready, hour) + LEAST_RUN_HOURS < window.end:
            return max(ready, hour), ready, window.end
        at += 1
    return inf, inf, inf


@inlined
def _leaving_price(plant: ForwardPlant, state: State, held: Record) -> float:
    """What it costs to give up a tank's batch now."""
    if held.batch == NONE or held.drawers > 0:
        return 0.0
    spare = spare_litres(held)
    if spare > 0 and (held.must_draw or not held.may_dump):
        return inf
    return spare * (plant.syrups[held.syrup].dump_cost + held.litre_cost)


@inlined
def _sharers(plant: ForwardPlant, state: State, tank: int, syrup: int) -> int:
    count = 0
    for line in range(len(state.lines)):
        count += state.lines[line].syrup == syrup and plant.pipes[line, tank]
    return count


@inlined
def _litre_price(
    plant: ForwardPlant, state: State, rate: Record, tank: int, start: float, ready: float, closes: float
) -> float:
    """An estimate of what each litre costs that the job would get from this tank, with its wait."""
    own = state.lines[rate.line]
    held = state.tanks[tank]
    kind = plant.syrups[rate.syrup]
    prices = state.prices[0]
    if ready == JOIN:
        most = room_litres(held, own.time)
        until = held.until
        price = held.litre_cost + held.holding_cost * (state.tally[0].period - held.ready_period)
        fixed = 0.0
        if held.drawers == 0 and spare_litres(held) > 0:  # those litres are paid for, or even in the way
            price -= min(1.0, spare_litres(held) / min(most, own.left_units * rate.litres_per_unit)) * (
                held.litre_cost + (kind.dump_cost if held.may_dump else prices.penalty)
            )
    else:
        most = plant.fills[tank, rate.syrup].max_litres
        until = min(ready + kind.shelf_life, closes)
        price = plant.fills[tank, rate.syrup].litre_cost
        leaving = _leaving_price(plant, state, held)
        fixed = _preparation(plant, state, tank, rate.syrup).cost
        fixed += leaving if leaving < inf else prices.penalty * spare_litres(held) + prices.setup_cost
    wait = hours_until(plant, state, rate.line, start)
    hours = hours_until(plant, state, rate.line, until) - wait
    if hours <= 0:
        return inf
    fixed += prices.wait_price * wait
    reach = hours * rate.units_per_hour * rate.litres_per_unit
    wanted = own.left_units * rate.litres_per_unit
    litres = min(wanted, most, reach)
    if litres < wanted - TINY_LITRES:
        fixed += _SWITCH_SHARE * plant.tank_changes[plant.tanks[tank].kind, rate.syrup, rate.syrup].cost
        fixed += 1e-3 * prices.setup_cost
    if ready != JOIN and plant.tanks[tank].min_litres > litres:
        drawn = min(wanted + own.ahead_litres, reach) * max(1, _sharers(plant, state, tank, rate.syrup))
        waste = price + (kind.dump_cost if kind.may_dump else prices.penalty)
        fixed += max(0.0, plant.tanks[tank].min_litres - drawn) * waste * min(1.0, litres / drawn)
    return price + fixed / litres


@inlined
def hours_until(plant: ForwardPlant, state: State, line: int, hour: float) -> float:
    """The line's working hours from now to then."""
    own = state.lines[line]
    window = plant.windows[own.window]
    if hour <= window.end:
        return hour - own.time
    last = plant.lines[line].end_window - 1
    later = plant.windows[last if hour == inf else window_near(plant.windows, own.window, own.window, hour)]
    worked = later.worked + (hour - later.start if hour > later.start else 0.0)
    return worked - window.worked - (own.time - window.start)


@inlined
def _least_price(plant: ForwardPlant, state: State, rate: Record, tank: int) -> float:
    """What `_litre_price` gives at the least for a new batch, without looking for a time to prepare it."""
    own = state.lines[rate.line]
    fill = plant.fills[tank, rate.syrup]
    preparation = _preparation(plant, state, tank, rate.syrup)
    ready = min(state.tanks[tank].free_at + preparation.hours, plant.windows[own.window].end)
    fixed = preparation.cost + state.prices[0].wait_price * max(0.0, ready - own.time)
    return fill.litre_cost + fixed / min(fill.max_litres, own.left_units * rate.litres_per_unit)


@inlined
def choose_tank(plant: ForwardPlant, state: State, job: Record, remembered: int) -> tuple[int, float, float]:
    """The choice for the line's next draw, when that can start, and when its batch is ready, or JOIN.

    The remembered choice stands if it breaks no rule and the job has the patience. Else the cheapest wins.
    """
    rate = plant.rates[job.rate]
    own = state.lines[rate.line]
    kind = plant.syrups[rate.syrup]
    lead = job.ready_lead if own.draws == 0 else 0.0
    patience = job.patience + TINY_HOURS + (job.waited if own.awaits == NONE else 0.0)
    best, best_start, best_ready = NONE, inf, inf
    least = inf
    for option in range(2 * kind.first_holder - (remembered != NONE), 2 * kind.end_holder):
        is_remembered = option < 2 * kind.first_holder
        tank = remembered >> 1 if is_remembered else plant.holders[option >> 1]
        held = state.tanks[tank]
        refuses = (remembered if is_remembered else option) & 1
        is_open = can_join(held, rate.syrup, own.time)
        if not plant.pipes[rate.line, tank] or (refuses and not is_open and not is_remembered):
            continue
        # A batch that another line began at this very moment is as new as the job asks.
        if is_open and (not refuses or own.time - held.first_draw < _SAME_MOMENT_HOURS):
            start, ready, closes = max(own.time, held.ready), JOIN, inf
        elif plant.fills[tank, rate.syrup].max_litres > 0 and (
            least == inf or _least_price(plant, state, rate, tank) < least
        ):
            start, ready, closes = _new_batch(plant, state, tank, rate.syrup, own.time, lead)
        else:
            continue
        if start == inf:
            continue
        choice = 2 * tank + (refuses and is_open)
        if not is_remembered:
            price = _litre_price(plant, state, rate, tank, start, ready, closes)
            if price < least:
                best, best_start, best_ready = choice, start, ready
                least = price
        elif hours_until(plant, state, rate.line, start) <= patience and (
            ready == JOIN or _leaving_price(plant, state, held) < inf
        ):
            return choice, start, ready
    return best, best_start, best_ready
