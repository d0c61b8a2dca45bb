"""Books what the lines make, and prices the stock at each count.

A trial that differs from the present plan only in its stock need not be timed any further: the
difference is carried through the present plan's counts.
"""

from math import inf

from sitlsp.search.forward import ties
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State, is_learning
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.ledger import keeping, shortfall
from sitlsp.search.plant import NONE

# A smaller shortfall is no shortage, but has the search's price so that it is not sought.
_SHORT_UNITS = 1e-4
SAME_UNITS = 1e-7
_ROUNDING_HOURS = 1e-10


@kernel
def book(plant: ForwardPlant, state: State, line: int, until: float) -> None:
    """Books a running line's production up to that hour, which lies in the present period."""
    own = state.lines[line]
    tally = state.tally[0]
    if tally.period == len(plant.edges) - 1:
        return
    rate = plant.rates[own.rate]
    held = state.tanks[own.tank]
    hours = max(0.0, until - own.booked)
    units = hours * rate.units_per_hour
    if own.left_units - units < _ROUNDING_HOURS * rate.units_per_hour:
        units = own.left_units
    litres = units * rate.litres_per_unit
    tally.work += units * rate.unit_cost + litres * held.litre_cost
    tally.setup += litres * held.holding_cost * (tally.period - held.ready_period)
    if hours > 1e-5:
        held.last_period = tally.period
    if state.stock[rate.product] < 0:
        opens = plant.edges[tally.period]
        lateness = (own.booked + 0.5 * hours - opens) / (plant.edges[tally.period + 1] - opens)
        tally.ties += (
            lateness * ties.OVERDUE_HOUR * min(hours, -state.stock[rate.product] * rate.hours_per_unit)
        )
    state.stock[rate.product] += units
    if tally.day < len(plant.issued):
        state.today[own.rate] += units
    own.booked = max(own.booked, until)
    own.left_units -= units
    own.made_units += units
    own.draw_units += units
    own.run_units += units
    own.campaign_units += units
    own.period_units += units * tally.period


@inlined
def _book_lines(plant: ForwardPlant, state: State, until: float, product: int) -> None:
    """Those that are bottling that product, or any if it is NONE."""
    for line in range(len(state.lines)):
        own = state.lines[line]
        if own.is_running and (product == NONE or plant.rates[own.rate].product == product):
            book(plant, state, line, until)


@inlined
def _price_count(plant: ForwardPlant, state: State, count: Record, stock: float, sign: float) -> float:
    """Adds the cost of that stock to the tally, or takes it away. Returns the stock that is carried on."""
    tally = state.tally[0]
    lateness, unmet = shortfall(count, stock)
    holding, safety = keeping(count, stock)
    tally.work += sign * holding
    tally.lapses += sign * (lateness + safety)
    tally.trouble += sign * (lateness + safety)
    if unmet > 0:
        penalty = state.penalties[count.product]
        if state.prices[0].owing > 0 and count.gap > 0:
            tally.trouble += sign * unmet * penalty * state.prices[0].owing * count.gap
            tally.unmet_units += sign * unmet
            return stock
        tally.trouble += sign * (unmet * penalty + min(4 * unmet * penalty, state.prices[0].short_charge))
        if unmet > _SHORT_UNITS:
            tally.unmet_units += sign * unmet
            penalty = plant.products[count.product].shortage_cost
        tally.lapses += sign * unmet * penalty
    return stock + unmet


@inlined
def _price_overflow(plant: ForwardPlant, state: State, stored: float, sign: float) -> None:
    site = plant.site[0]
    overflow = sign * max(0.0, stored - site.warehouse_units)
    state.tally[0].lapses += overflow * site.overflow_cost
    state.tally[0].trouble += overflow * min(state.prices[0].penalty, site.overflow_cost)


@inlined
def _next_count(plant: ForwardPlant, at: int) -> tuple[float, int]:
    """The hour and period of the count at that place in time."""
    if at == len(plant.dated):
        return inf, len(plant.edges) - 1
    return plant.counts[plant.dated[at]].hour, plant.counts[plant.dated[at]].period


@inlined
def _count_all_due(plant: ForwardPlant, state: State, hour: float) -> None:
    tally = state.tally[0]
    stored, is_end = 0.0, hour == plant.edges[tally.period + 1]
    if is_end:  # every product is counted then
        _book_lines(plant, state, hour, NONE)
    while _next_count(plant, tally.count) == (hour, tally.period):
        index = plant.dated[tally.count]
        count = plant.counts[index]
        if not is_end:
            _book_lines(plant, state, hour, count.product)
        stock = state.stock[count.product] - count.due
        if is_learning(state):
            state.stocks[index] = stock
        state.stock[count.product] = _price_count(plant, state, count, stock, 1.0)
        stored += max(0.0, stock) * count.is_end
        tally.count += 1
    if is_end:
        _price_overflow(plant, state, stored, 1.0)
        if is_learning(state):
            state.stored[tally.period] = stored
        tally.period += 1


@inlined
def _close_day(plant: ForwardPlant, state: State) -> None:
    """Prices the units that the issued plan made on this day and line, and this one does not."""
    tally = state.tally[0]
    moved = 0.0
    for rate in range(len(state.today)):
        moved += max(0.0, plant.issued[tally.day, rate] - state.today[rate])
        state.today[rate] = 0.0
    tally.moved_units += moved
    tally.trouble += moved * state.prices[0].move_price
    tally.day += 1


@kernel
def count_until(plant: ForwardPlant, state: State, hour: float) -> None:
    """Takes the counts, and closes the days, that fall by that hour."""
    tally, site = state.tally[0], plant.site[0]
    while True:
        midnight = inf
        if tally.day < len(plant.issued):
            midnight = min(site.first_day_end + 24.0 * tally.day, site.horizon)
        tally.quiet_until = min(midnight, _next_count(plant, tally.count)[0])
        if tally.quiet_until > hour or tally.quiet_until == inf:
            return
        if midnight == tally.quiet_until:
            _book_lines(plant, state, midnight, NONE)
            _close_day(plant, state)
        else:
            _count_all_due(plant, state, tally.quiet_until)


@inlined
def carry_offsets(plant: ForwardPlant, state: State, first: int, end: int) -> int:
    """Adds to the tally what the offsets change in those counts. Returns how many products they leave."""
    settled, more_stored = 0, 0.0
    for at in range(first, end):
        index = plant.dated[at]
        count = plant.counts[index]
        if state.offsets[count.product] != 0:
            old = state.stocks[index]
            new = old + state.offsets[count.product]
            offset = _price_count(plant, state, count, new, 1.0) - _price_count(
                plant, state, count, old, -1.0
            )
            state.offsets[count.product] = offset if abs(offset) > SAME_UNITS else 0.0
            settled += abs(offset) <= SAME_UNITS
            if is_learning(state):
                state.stocks[index] = new
            if count.is_end:
                more_stored += max(0.0, new) - max(0.0, old)
        if more_stored != 0 and _next_count(plant, at + 1)[1] > count.period:
            _price_overflow(plant, state, state.stored[count.period], -1.0)
            _price_overflow(plant, state, state.stored[count.period] + more_stored, 1.0)
            if is_learning(state):
                state.stored[count.period] += more_stored
            more_stored = 0.0
    return settled


@inlined
def weigh_surplus(plant: ForwardPlant, state: State) -> None:
    for product in range(len(plant.products)):
        own = plant.products[product]
        if own.end_maker > own.first_maker:
            surplus = max(0.0, state.stock[product] - plant.counts[own.end_count - 1].safety_level)
            hours = surplus * plant.rates[plant.makers[own.first_maker]].hours_per_unit
            state.tally[0].ties += ties.SURPLUS_HOUR * hours
