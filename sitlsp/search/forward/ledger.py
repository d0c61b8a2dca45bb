"""Books what the lines make, and prices the stock at each period's end."""

from sitlsp.search.forward import ties
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import TRIAL, State
from sitlsp.search.jit import inlined, kernel
from sitlsp.search.pricing import unmet_penalty

# A shortfall between these two is no shortage, but has a price so that the search does not seek it.
_NOISE_UNITS = 1e-7
_SHORT_UNITS = 1e-4


@kernel
def book(plant: ForwardPlant, state: State, line: int, until: float) -> None:
    """Books a running line's production up to that hour, which lies in the present period."""
    own = state.lines[line]
    hours = until - own.booked
    if hours <= 0 or state.tally[0].period == len(plant.edges) - 1:
        return
    rate = plant.rates[own.rate]
    held = state.tanks[own.tank]
    tally = state.tally[0]
    units = min(own.left_units, hours * rate.units_per_hour)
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
    if len(state.today):
        state.today[own.rate] += units
    own.booked = until
    own.left_units -= units
    own.made_units += units
    own.draw_units += units
    own.campaign_units += units
    own.period_units += units * tally.period


@inlined
def _book_all(plant: ForwardPlant, state: State, until: float) -> None:
    for line in range(len(state.lines)):
        if state.lines[line].is_running:
            book(plant, state, line, until)


@inlined
def close_period(plant: ForwardPlant, state: State) -> None:
    tally = state.tally[0]
    prices = state.prices[0]
    period = tally.period
    _book_all(plant, state, plant.edges[period + 1])
    is_last = period == len(plant.edges) - 2
    holding = lapses = stored = 0.0
    for product in range(len(plant.products)):
        own = plant.products[product]
        stock = state.stock[product] - plant.demand[product, period]
        if prices.mode != TRIAL:
            state.stocks[product, period] = stock
        if stock < -_SHORT_UNITS:
            lapses -= stock * own.late_cost
            if is_last or not own.may_be_late:
                tally.unmet_units -= stock
                tally.lapses -= stock * own.shortage_cost
                tally.trouble -= stock * unmet_penalty(own, prices.penalty)
                stock = 0.0
        elif stock < -_NOISE_UNITS:
            lapses -= stock * min(prices.penalty, own.shortage_cost)
        state.stock[product] = stock
        stock = max(0.0, stock)
        holding += stock * own.holding_cost
        lapses += max(0.0, own.safety_stock - stock) * own.safety_cost
        stored += stock
    site = plant.site[0]
    overflow = max(0.0, stored - site.warehouse_units)
    tally.work += holding
    tally.lapses += lapses + overflow * site.overflow_cost
    tally.trouble += lapses + overflow * min(prices.penalty, site.overflow_cost)
    tally.period += 1


@inlined
def close_day(plant: ForwardPlant, state: State, hour: float) -> None:
    """Prices the units that the issued plan made on this day and line, and this one does not."""
    tally = state.tally[0]
    _book_all(plant, state, hour)
    moved = 0.0
    for rate in range(len(state.today)):
        moved += max(0.0, plant.issued[tally.day, rate] - state.today[rate])
        state.today[rate] = 0.0
    tally.moved_units += moved
    tally.trouble += moved * state.prices[0].move_price
    tally.day += 1


@inlined
def weigh_surplus(plant: ForwardPlant, state: State) -> None:
    for product in range(len(plant.products)):
        own = plant.products[product]
        if own.end_maker > own.first_maker:
            surplus = max(0.0, state.stock[product] - own.safety_stock)
            hours = surplus * plant.rates[plant.makers[own.first_maker]].hours_per_unit
            state.tally[0].ties += ties.SURPLUS_HOUR * hours
