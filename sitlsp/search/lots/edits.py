"""The edits that moves are made of. An edit changes a line's lots; the annealer prices the difference."""

from math import inf

from sitlsp.search.dice import below, chance
from sitlsp.search.jit import inlined, kernel
from sitlsp.search.lots.sheet import NOW, Sheet, changeover
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.sequence import open_gap

LEAST_UNITS = 1e-6
EARLIER, LATER = -1, 1


@inlined
def claim(sheet: Sheet, line: int) -> bool:
    """Marks a line as changed. A change may touch two lines."""
    control = sheet.control[0]
    if int(control.line) in (NONE, line):
        control.line = line
    elif int(control.other_line) in (NONE, line):
        control.other_line = line
    else:
        return False
    return True


@inlined
def _cell_start(sheet: Sheet, line: int, period: int) -> int:
    low, high = 0, int(sheet.lines[line].count)
    while low < high:
        middle = (low + high) >> 1
        if sheet.lots[NOW, line, middle].period < period:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def cell(sheet: Sheet, line: int, period: int) -> tuple[int, int]:
    """The positions of a line's lots in one period."""
    first = end = _cell_start(sheet, line, period)
    while end < sheet.lines[line].count and sheet.lots[NOW, line, end].period == period:
        end += 1
    return first, end


@inlined
def rate_before(sheet: Sheet, line: int, position: int) -> int:
    return sheet.lots[NOW, line, position - 1].rate if position > 0 else NONE


@kernel
def slack_hours(plant: Plant, sheet: Sheet, line: int, period: int) -> float:
    """A line's free hours in a period, below 0 for overtime."""
    first, end = cell(sheet, line, period)
    slack = sheet.hours[line, period]
    for position in range(first, end):
        lot = sheet.lots[NOW, line, position]
        slack -= changeover(plant, sheet, rate_before(sheet, line, position), lot.rate)[0]
        slack -= lot.units * sheet.rates[lot.rate].hours_per_unit
    return slack


@kernel
def find(sheet: Sheet, line: int, period: int, rate: int) -> int:
    first, end = cell(sheet, line, period)
    for position in range(first, end):
        if sheet.lots[NOW, line, position].rate == rate:
            return position
    return NONE


@inlined
def _cheapest_place(plant: Plant, sheet: Sheet, line: int, period: int, rate: int) -> int:
    first, end = cell(sheet, line, period)
    if chance(sheet.dice, 0.1):
        return first + below(sheet.dice, end - first + 1)
    best, least, ties = first, inf, 0
    for position in range(first, end + 1):
        before = rate_before(sheet, line, position)
        added = changeover(plant, sheet, before, rate)[1]
        if position < sheet.lines[line].count:
            after = sheet.lots[NOW, line, position].rate
            added += changeover(plant, sheet, rate, after)[1] - changeover(plant, sheet, before, after)[1]
        if added <= least:
            ties = ties + 1 if added == least else 1
            best, least = position if below(sheet.dice, ties) == 0 else best, added
    return best


@inlined
def _insert(sheet: Sheet, line: int, position: int, rate: int, period: int) -> bool:
    lots, own = sheet.lots[NOW, line], sheet.lines[line]
    if own.count >= len(lots) - 1:
        return False
    open_gap(lots, own.count, position)
    lots[position].rate, lots[position].period, lots[position].units = rate, period, 0.0
    own.count += 1
    return True


@kernel
def lot_for(plant: Plant, sheet: Sheet, rate: int, period: int) -> int:
    """The position of the rate's lot in a period, which starts empty if it is new. NONE if it cannot be."""
    line = plant.rates[rate].line
    if not claim(sheet, line):
        return NONE
    position = find(sheet, line, period, rate)
    if position == NONE or chance(sheet.dice, 0.02):
        position = _cheapest_place(plant, sheet, line, period, rate)
        return position if _insert(sheet, line, position, rate, period) else NONE
    return position


@kernel
def sweep(sheet: Sheet, line: int) -> None:
    """Drops a line's empty lots, and joins neighbours of one product and period."""
    lots, kept = sheet.lots[NOW, line], 0
    for position in range(sheet.lines[line].count):
        lot = lots[position]
        if kept > 0 and lots[kept - 1].rate == lot.rate and lots[kept - 1].period == lot.period:
            lots[kept - 1].units += lot.units
        elif lot.units > LEAST_UNITS:
            lots[kept] = lot
            kept += 1
    sheet.lines[line].count = kept


@inlined
def _spill(sheet: Sheet, line: int, period: int, direction: int, hours: float) -> bool:
    """Slides work of up to that many hours, from one lot at a period's edge, across that edge."""
    lots, (first, end) = sheet.lots[NOW, line], cell(sheet, line, period)
    if first == end:
        return False
    position = first if direction == EARLIER else end - 1
    lot = lots[position]
    units = hours / sheet.rates[lot.rate].hours_per_unit
    if units >= lot.units - LEAST_UNITS:
        lot.period += direction
        return True
    place = position if direction == EARLIER else position + 1
    if not _insert(sheet, line, place, lot.rate, period + direction):
        return False
    lots[place].units = units
    lots[place - direction].units -= units
    return True


@kernel
def ripple(plant: Plant, sheet: Sheet, line: int, period: int, direction: int) -> None:
    """Pushes a period's overtime into the next period in that direction, and on until it fits."""
    for _ in range(24):
        overtime = -slack_hours(plant, sheet, line, period)
        if overtime < 1e-9 or not 0 <= period + direction < len(sheet.stored):
            return
        while overtime > 1e-9 and _spill(sheet, line, period, direction, overtime):
            overtime = -slack_hours(plant, sheet, line, period)
        period += direction
