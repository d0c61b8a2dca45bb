"""Puts runs and batches on the board, and adds up what they cost."""

from math import inf

from sitlsp.search.board import MOST_RUNS, Board, blame
from sitlsp.search.jit import Record, inlined
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.room import (
    JOIN,
    LEAST_AMOUNT,
    LEAST_HOURS,
    OPENING,
    ROUNDING_HOURS,
    tank_free_until,
    uptime_until,
)

_SHORT = 1e-6  # litres or units by which a minimum may be missed through rounding
_FLAT_VIOLATION = 20.0  # so that a nearly valid plan still scores clearly worse than a valid one


@inlined
def _spare_cost(plant: Plant, board: Board, tank: int, litres: float, may_dump: bool) -> float:
    """Keeps or dumps the litres of a batch that no run draws, whichever is allowed and cheaper."""
    held = board.tanks[tank]
    syrup = plant.syrups[held.syrup]
    kept = syrup.holding_cost * (len(board.stored) - held.period) if held.may_keep else inf
    dumped = syrup.dump_cost + syrup.holding_cost * (held.last_period - held.period) if may_dump else inf
    if board.status[0].recording:
        batch = board.batches[held.batch]
        batch.spare_litres, batch.is_dumped = litres, dumped < kept
    if min(kept, dumped) == inf:
        blame(board, held.gene, litres + _FLAT_VIOLATION)
        return 0.0
    return litres * min(kept, dumped)


@inlined
def _close_batch(plant: Plant, board: Board, tank: int, preparation_cost: float) -> None:
    held = board.tanks[tank]
    cost, missing = preparation_cost, plant.tanks[tank].min_litres - held.litres
    if missing > _SHORT:
        cost += missing * plant.fills[tank, held.syrup].litre_cost
        cost += _spare_cost(plant, board, tank, missing, plant.syrups[held.syrup].may_dump)
    board.tally[0].cost += cost


@inlined
def open_batch(plant: Plant, board: Board, tank: int, syrup: int, way: int, end: float, period: int) -> None:
    """Closes the tank's batch and begins the one before it, whose last draw is to end at `end`."""
    own, held, tally = plant.tanks[tank], board.tanks[tank], board.tally[0]
    latest = tank_free_until(plant, board, tank, syrup)
    is_last = held.syrup == NONE
    if not is_last:
        _close_batch(plant, board, tank, plant.tank_changes[own.kind, syrup, held.syrup].cost)
    held.clear_from, held.floor = 0.0, plant.fills[tank, syrup].earliest_ready
    if way == OPENING:
        held.capacity, held.floor = own.opening_litres, own.opening_ready
        latest = min(latest, own.opening_until)
        is_last = is_last and own.first_window == own.end_window
    else:
        held.capacity = own.max_litres
        for window in range(own.end_window - 1, own.first_window - 1, -1):
            if plant.windows[window].start < end:
                break
            latest, is_last = min(latest, plant.windows[window].start), False
        clear_from = uptime_until(plant.windows, own, end)[1]
        if clear_from >= 0:
            held.clear_from = clear_from
            held.floor = max(held.floor, clear_from + plant.fills[tank, syrup].reserve_hours)
    held.syrup, held.litres, held.ready, held.latest = syrup, 0.0, inf, latest
    held.period, held.last_period, held.may_keep, held.is_opening = period, period, is_last, way == OPENING
    held.batch = tally.batches
    tally.batches += 1
    if board.status[0].recording:
        batch = board.batches[held.batch]
        batch.tank, batch.syrup, batch.is_opening, batch.spare_litres = tank, syrup, way == OPENING, 0.0


@inlined
def _close_campaign(board: Board, state: Record, least_units: float) -> None:
    if least_units - state.campaign_units > _SHORT:
        blame(board, state.gene, least_units - state.campaign_units + _FLAT_VIOLATION)


@inlined
def campaign_lacks(plant: Plant, board: Board, rate_index: int) -> float:
    """Units that this product's campaign on the line needs to reach its minimum."""
    rate = plant.rates[rate_index]
    state = board.lines[rate.line]
    return rate.min_units - (state.campaign_units if state.rate == rate_index else 0.0)


@inlined
def units_for(
    plant: Plant, board: Board, rate: Record, tank: int, way: int, hours: float, wanted: float, top_up: bool
) -> float:
    """The size of a run that has `hours`. With `top_up`, it grows until its batch is at the minimum."""
    own, held = plant.tanks[tank], board.tanks[tank]
    litres, capacity, least = 0.0, own.max_litres, own.min_litres
    if way == JOIN:
        litres, capacity = held.litres, held.capacity
    elif way == OPENING:
        capacity = own.opening_litres
    if way == OPENING or (way == JOIN and held.is_opening):
        least = 0.0
    most = min((capacity - litres) * rate.units_per_litre, hours * rate.units_per_hour)
    if board.tally[0].runs >= MOST_RUNS:
        return 0.0
    if not top_up:
        return min(wanted, most)
    lacking, next_least = (least - litres) * rate.units_per_litre, own.min_litres * rate.units_per_litre
    if 0 < wanted - most < next_least and wanted - next_least >= max(lacking, LEAST_AMOUNT):
        return wanted - next_least  # leaves enough for the batch before
    return min(max(wanted, lacking), most)


@inlined
def place(
    plant: Plant,
    board: Board,
    gene: int,
    rate_index: int,
    period: int,
    tank: int,
    way: int,
    end: float,
    units: float,
) -> None:
    rate, tally = plant.rates[rate_index], board.tally[0]
    line, held, syrup = board.lines[rate.line], board.tanks[tank], plant.syrups[rate.syrup]
    if way != JOIN:
        open_batch(plant, board, tank, rate.syrup, way, end, period)
    start, litres = end - units * rate.hours_per_unit, units * rate.litres_per_unit
    cost = units * rate.unit_cost + syrup.holding_cost * held.litres * (held.period - period)
    if not held.is_opening:
        cost += litres * plant.fills[tank, rate.syrup].litre_cost
        held.floor = max(held.floor, end - syrup.shelf_life)
        held.latest = min(held.latest, start + syrup.shelf_life)
    held.litres += litres
    held.ready = min(held.ready, start, plant.edges[period + 1] - LEAST_HOURS / 2)
    held.period, held.gene = period, gene
    if line.rate != rate_index:
        if line.rate != NONE:
            cost += plant.line_changes[rate.row + line.column].cost
            _close_campaign(board, line, plant.rates[line.rate].min_units)
        line.rate, line.column, line.campaign_units = rate_index, rate.column, 0.0
    line.start, line.gene = start, gene
    line.campaign_units += units
    board.made[rate.product, period] += units
    if board.status[0].recording:
        run = board.runs[tally.runs]
        run.rate, run.batch, run.units, run.start, run.end = rate_index, held.batch, units, start, end
    tally.runs += 1
    tally.cost += cost


@inlined
def finish_line(plant: Plant, board: Board, line: int) -> None:
    """Joins the line's first run to the state in which the line opens."""
    own, state = plant.lines[line], board.lines[line]
    if state.rate != NONE and state.rate != own.opening_rate:
        rate = plant.rates[state.rate]
        board.tally[0].cost += rate.first_cost
        _close_campaign(board, state, rate.min_units)
        if state.start < rate.first_start - ROUNDING_HOURS:
            blame(board, state.gene, (rate.first_start - state.start) / rate.hours_per_unit + _FLAT_VIOLATION)


@inlined
def finish_tank(plant: Plant, board: Board, tank: int) -> None:
    """Joins the tank's first batch to the state in which the tank opens, and settles its opening batch."""
    own, held = plant.tanks[tank], board.tanks[tank]
    if held.syrup != NONE and not held.is_opening:
        fill = plant.fills[tank, held.syrup]
        if held.ready - fill.first_hours < held.clear_from - ROUNDING_HOURS:
            blame(board, held.gene, held.litres + _FLAT_VIOLATION)
        _close_batch(plant, board, tank, fill.first_cost)
    if own.opening_litres <= 0:
        return
    if not held.is_opening:
        held.may_keep = held.syrup == NONE and own.first_window == own.end_window
        held.syrup, held.litres, held.gene = own.last_syrup, 0.0, NONE
        held.period, held.last_period, held.batch = 0, 0, board.tally[0].batches
        board.tally[0].batches += 1
        if board.status[0].recording:
            batch = board.batches[held.batch]
            batch.tank, batch.syrup, batch.is_opening, batch.spare_litres = tank, held.syrup, True, 0.0
    cost = plant.syrups[held.syrup].holding_cost * own.opening_litres * held.period
    if own.opening_litres - held.litres > _SHORT:
        cost += _spare_cost(plant, board, tank, own.opening_litres - held.litres, True)
    board.tally[0].cost += cost
