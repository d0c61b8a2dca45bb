"""The edits that moves are made of, and what the moves ask about the lots."""

from math import inf

from sitlsp.search.dice import below, chance
from sitlsp.search.jit import inlined, kernel
from sitlsp.search.lots.overtime import free_crew_hours
from sitlsp.search.lots.sheet import NOW, Sheet, changeover, count_in, edit
from sitlsp.search.plant import NONE, Plant

LEAST_UNITS = 1e-6
EARLIER, LATER = -1, 1
_LONGEST_RIPPLE = 24  # periods


@inlined
def rate_before(sheet: Sheet, line: int, period: int, place: int) -> int:
    """Of the lot before that place, in whatever period. NONE at the line's opening."""
    while place == 0 and period > 0:
        period -= 1
        place = count_in(sheet, line, period)
    return sheet.lots[NOW, line, period, place - 1].rate if place > 0 else NONE


@inlined
def rate_from(sheet: Sheet, line: int, period: int, place: int) -> int:
    """Of the lot at that place, or of the next in a later period. NONE at the line's end."""
    while place == count_in(sheet, line, period) and period < len(sheet.stored):
        period, place = period + 1, 0
    return sheet.lots[NOW, line, period, place].rate if period < len(sheet.stored) else NONE


@inlined
def link_cost(plant: Plant, sheet: Sheet, before: int, after: int) -> float:
    return 0.0 if after == NONE else changeover(plant, sheet, before, after)[1]


@kernel
def slack_hours(plant: Plant, sheet: Sheet, line: int, period: int) -> float:
    """A line's free hours in a period, with the shifts that it has bought. They may be below 0."""
    slack, before = (
        sheet.hours[line, period] + sheet.bought[line, period],
        rate_before(sheet, line, period, 0),
    )
    for place in range(count_in(sheet, line, period)):
        lot = sheet.lots[NOW, line, period, place]
        hours = changeover(plant, sheet, before, lot.rate)[0]
        if place == 0 and not (period > 0 and sheet.cells[NOW, line, period - 1].is_edited):
            hours = max(0.0, hours - sheet.cells[NOW, line, period].spare)
        slack -= hours + lot.units * sheet.rates[lot.rate].hours_per_unit
        before = lot.rate
    crew = sheet.lines[line].crew
    return slack if crew == NONE else min(slack, free_crew_hours(sheet, crew, period))


@inlined
def find(sheet: Sheet, line: int, period: int, rate: int) -> int:
    for place in range(count_in(sheet, line, period)):
        if sheet.lots[NOW, line, period, place].rate == rate:
            return place
    return NONE


@inlined
def _cheapest_place(plant: Plant, sheet: Sheet, line: int, period: int, rate: int) -> int:
    count = count_in(sheet, line, period)
    if count == 0 or chance(sheet.dice, 0.1):
        return below(sheet.dice, count + 1)
    best, least, ties, before = 0, inf, 0, rate_before(sheet, line, period, 0)
    for place in range(count + 1):
        after = rate_from(sheet, line, period, place)
        added = link_cost(plant, sheet, before, rate) + link_cost(plant, sheet, rate, after)
        added -= link_cost(plant, sheet, before, after)
        if added <= least:
            ties = ties + 1 if added == least else 1
            best, least = place if ties == 1 or below(sheet.dice, ties) == 0 else best, added
        before = after
    return best


@inlined
def insert(sheet: Sheet, line: int, period: int, place: int, rate: int, units: float) -> bool:
    """False where the cell is full."""
    cell = sheet.cells[NOW, line, period]
    if cell.count >= sheet.lots.shape[3] - 1:
        return False
    edit(sheet, line, period)
    for later in range(cell.count, place, -1):
        sheet.lots[NOW, line, period, later] = sheet.lots[NOW, line, period, later - 1]
    sheet.lots[NOW, line, period, place].rate = rate
    sheet.lots[NOW, line, period, place].units = units
    cell.count += 1
    return True


@kernel
def lot_for(plant: Plant, sheet: Sheet, rate: int, period: int) -> int:
    """The place of the rate's lot in a period, which starts empty if it is new. NONE if it cannot be."""
    line = plant.rates[rate].line
    edit(sheet, line, period)
    place = find(sheet, line, period, rate)
    if place == NONE or chance(sheet.dice, 0.02):
        place = _cheapest_place(plant, sheet, line, period, rate)
        return place if insert(sheet, line, period, place, rate, 0.0) else NONE
    return place


@inlined
def sweep(sheet: Sheet, line: int, period: int) -> None:
    """Drops a cell's empty lots, and joins neighbours of one product."""
    kept = 0
    for place in range(count_in(sheet, line, period)):
        lot = sheet.lots[NOW, line, period, place]
        if kept > 0 and sheet.lots[NOW, line, period, kept - 1].rate == lot.rate:
            sheet.lots[NOW, line, period, kept - 1].units += lot.units
        elif lot.units > LEAST_UNITS:
            sheet.lots[NOW, line, period, kept] = lot
            kept += 1
    sheet.cells[NOW, line, period].count = kept


@inlined
def _spill(sheet: Sheet, line: int, period: int, direction: int, hours: float) -> bool:
    """Slides work of up to that many hours, from one lot at a period's edge, across that edge."""
    count = count_in(sheet, line, period)
    if count == 0:
        return False
    lot = sheet.lots[NOW, line, period, 0 if direction == EARLIER else count - 1]
    units = min(lot.units, hours / sheet.rates[lot.rate].hours_per_unit)
    place = count_in(sheet, line, period + direction) if direction == EARLIER else 0
    if not insert(sheet, line, period + direction, place, lot.rate, units):
        return False
    edit(sheet, line, period)
    lot.units -= units
    if lot.units > LEAST_UNITS:
        return False
    sweep(sheet, line, period)
    return True


@kernel
def ripple(plant: Plant, sheet: Sheet, line: int, period: int, direction: int) -> None:
    """Pushes a period's overrun into the next period in that direction, and on until it fits."""
    for _ in range(_LONGEST_RIPPLE):
        overrun = -slack_hours(plant, sheet, line, period)
        if overrun < 1e-9 or not 0 <= period + direction < len(sheet.stored):
            return
        while overrun > 1e-9 and _spill(sheet, line, period, direction, overrun):
            overrun = -slack_hours(plant, sheet, line, period)
        period += direction
        sweep(sheet, line, period)


@kernel
def spare_stock(plant: Plant, sheet: Sheet, product: int, first: int, end: int) -> float:
    """The least that stock is above its safety level in these periods; below 0 if short."""
    keeps_safety, least = chance(sheet.dice, 0.8), inf
    for index in range(sheet.first_counts[product, first], sheet.first_counts[product, end]):
        least = min(least, sheet.stocks[index] - keeps_safety * plant.counts[index].safety_level)
    return least
