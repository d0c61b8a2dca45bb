"""Which tank a line draws from next.

A job remembers its tanks, which keeps a move's effect local. It chooses anew only where it remembers
none, or where that tank has become worse than when it was chosen.
"""

from math import inf

from sitlsp.search.forward.batches import (
    JOIN,
    SAME_MOMENT_HOURS,
    TINY_LITRES,
    can_join,
    leaving_price,
    new_batch,
    preparation_for,
    room_litres,
    spare_litres,
)
from sitlsp.search.forward.calendar import TINY_HOURS, window_near
from sitlsp.search.forward.foresight import foresee, harm, wait_cost
from sitlsp.search.forward.jobs import (
    CHANGES,
    JOINS,
    REFILLS,
    REMEMBERED_DRAWS,
    WASTES,
    choice_of,
    grade_of,
    new_choice,
    refuses_to_join,
    remember,
    tank_of,
)
from sitlsp.search.forward.lists import Lists
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State, is_learning, look_back
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

_HARM_SHARE = 0.6  # of what a choice costs a later job, which may still go elsewhere
_SWITCH_SHARE = 0.3  # of a refill: the price put on a batch that the job outlasts


@inlined
def _hours_until(plant: ForwardPlant, state: State, line: int, hour: float) -> float:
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
    wanted = own.left_units * rate.litres_per_unit
    if ready == JOIN:
        most = room_litres(held, own.time)
        until = held.until
        price = held.litre_cost + held.holding_cost * (state.tally[0].period - held.ready_period)
        fixed = 0.0
        if held.drawers == 0 and spare_litres(held) > 0:  # those litres are paid for, or even in the way
            price -= min(1.0, spare_litres(held) / min(most, wanted)) * (
                held.litre_cost + (kind.dump_cost if held.may_dump else prices.waste_price)
            )
    else:
        most = plant.fills[tank, rate.syrup].max_litres
        until = min(ready + kind.shelf_life, closes)
        price = plant.fills[tank, rate.syrup].litre_cost
        leaving = leaving_price(plant, held)
        fixed = preparation_for(plant, state, tank, rate.syrup).cost
        fixed += leaving if leaving < inf else prices.waste_price * spare_litres(held) + prices.setup_cost
    wait = _hours_until(plant, state, rate.line, start)
    hours = _hours_until(plant, state, rate.line, until) - wait
    if hours <= 0:
        return inf
    fixed += wait_cost(state, wait)
    flow = rate.units_per_hour * rate.litres_per_unit
    litres = min(wanted, most, hours * flow)
    if litres < wanted - TINY_LITRES:
        fixed += _SWITCH_SHARE * plant.tank_changes[plant.tanks[tank].kind, rate.syrup, rate.syrup].cost
        fixed += 1e-3 * prices.setup_cost
    if ready == JOIN:
        return price + fixed / litres
    fixed += _HARM_SHARE * harm(
        plant, state, tank, rate.syrup, start + litres / flow, until if litres < most else 0.0
    )
    if plant.tanks[tank].min_litres > litres:
        drawn = min(wanted + own.ahead_litres, hours * flow) * max(
            1, _sharers(plant, state, tank, rate.syrup)
        )
        waste = price + (kind.dump_cost if kind.may_dump else prices.waste_price)
        fixed += max(0.0, plant.tanks[tank].min_litres - drawn) * waste * min(1.0, litres / drawn)
    return price + fixed / litres


@inlined
def _least_price(plant: ForwardPlant, state: State, rate: Record, tank: int) -> float:
    """About the least that `_litre_price` gives for a new batch, without looking for a time to prepare it."""
    own = state.lines[rate.line]
    fill = plant.fills[tank, rate.syrup]
    preparation = preparation_for(plant, state, tank, rate.syrup)
    look_back(state, own.time - preparation.hours)
    ready = min(state.tanks[tank].free_at + preparation.hours, plant.windows[own.window].end)
    fixed = preparation.cost + wait_cost(state, max(0.0, ready - own.time))
    fixed += _HARM_SHARE * harm(plant, state, tank, rate.syrup, own.time, inf)
    return fill.litre_cost + fixed / min(fill.max_litres, own.left_units * rate.litres_per_unit)


@inlined
def _option(
    plant: ForwardPlant, state: State, job: Record, tank: int, refuses: bool
) -> tuple[int, float, float, float]:
    """The choice of that tank, when it can be drawn, when it is ready or JOIN, and when it goes down."""
    rate = plant.rates[job.rate]
    own, held = state.lines[rate.line], state.tanks[tank]
    is_open = can_join(held, rate.syrup, own.time)
    # A batch that another line began at this very moment is as new as the job asks.
    if is_open and (not refuses or own.time - held.first_draw < SAME_MOMENT_HOURS):
        return new_choice(tank, JOINS, refuses), max(own.time, held.ready), JOIN, inf
    if plant.fills[tank, rate.syrup].max_litres == 0:
        return NONE, inf, inf, inf
    lead = job.ready_lead if own.draws == 0 else 0.0
    start, ready, closes = new_batch(plant, state, tank, rate.syrup, own.time, lead)
    grade = WASTES if leaving_price(plant, held) == inf else REFILLS if held.syrup == rate.syrup else CHANGES
    return new_choice(tank, grade, refuses and is_open), start, ready, closes


@kernel
def _cheapest(plant: ForwardPlant, state: State, job: Record) -> tuple[int, float, float]:
    rate = plant.rates[job.rate]
    kind = plant.syrups[rate.syrup]
    best, best_start, best_ready, least = NONE, inf, inf, inf
    for holder in range(kind.first_holder, kind.end_holder):
        tank = plant.holders[holder]
        if not plant.pipes[rate.line, tank]:
            continue
        is_open = can_join(state.tanks[tank], rate.syrup, state.lines[rate.line].time)
        for refusal in range(1 + is_open):
            if refusal == is_open and least < inf and _least_price(plant, state, rate, tank) >= least:
                continue
            choice, start, ready, closes = _option(plant, state, job, tank, refusal == 1)
            price = _litre_price(plant, state, rate, tank, start, ready, closes) if start < inf else inf
            if price < least:
                best, best_start, best_ready, least = choice, start, ready, price
    return best, best_start, best_ready


@inlined
def choose_tank(plant: ForwardPlant, state: State, lists: Lists, job: Record) -> tuple[int, float, float]:
    """The choice for the line's next draw, when that can start, and when its batch is ready, or JOIN.

    Only a choice that the job will remember looks ahead. Any other is made again in each timing, and must
    come out the same whatever a move does to later jobs.
    """
    line = plant.rates[job.rate].line
    own = state.lines[line]
    is_first_try = own.awaits == NONE
    remembered = choice_of(job, own.draws) if is_first_try else own.awaits
    choice, start, ready, wait = NONE, inf, inf, inf
    if remembered != NONE and plant.pipes[line, tank_of(remembered)]:
        choice, start, ready, _ = _option(plant, state, job, tank_of(remembered), refuses_to_join(remembered))
    if start < inf and grade_of(choice) <= grade_of(remembered):
        wait = _hours_until(plant, state, line, start)
    if wait == inf or wait > job.patience + TINY_HOURS + (job.waited if is_first_try else 0.0):
        foresee(plant, state, lists, line, is_first_try and own.draws < REMEMBERED_DRAWS)
        choice, start, ready = _cheapest(plant, state, job)
        wait = _hours_until(plant, state, line, start)
    if is_first_try and choice != NONE:
        own.waited = max(own.waited, wait)
        if is_learning(state):
            remember(job, own.draws, choice)
    return choice, start, ready
