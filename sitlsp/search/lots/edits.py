"""The edits that moves are made of. An edit changes a line's lots; the annealer prices the difference."""

from math import inf

from sitlsp.search.dice import below, chance
from sitlsp.search.jit import inlined, kernel
from sitlsp.search.lots.ledger import NOW, Ledger, changeover
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.sequence import open_gap

LEAST_UNITS = 1e-6
EARLIER, LATER = -1, 1


@inlined
def claim(ledger: Ledger, line: int) -> bool:
    """Marks a line as changed. A change may touch two lines."""
    control = ledger.control[0]
    if int(control.line) in (NONE, line):
        control.line = line
    elif int(control.other_line) in (NONE, line):
        control.other_line = line
    else:
        return False
    return True


@inlined
def _cell_start(ledger: Ledger, line: int, period: int) -> int:
    low, high = 0, int(ledger.lines[line].count)
    while low < high:
        middle = (low + high) >> 1
        if ledger.lots[NOW, line, middle].period < period:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def cell(ledger: Ledger, line: int, period: int) -> tuple[int, int]:
    """The positions of a line's lots in one period."""
    first = end = _cell_start(ledger, line, period)
    while end < ledger.lines[line].count and ledger.lots[NOW, line, end].period == period:
        end += 1
    return first, end


@inlined
def rate_before(ledger: Ledger, line: int, position: int) -> int:
    return ledger.lots[NOW, line, position - 1].rate if position > 0 else NONE


@kernel
def slack_hours(plant: Plant, ledger: Ledger, line: int, period: int) -> float:
    """A line's free hours in a period, below 0 for overtime."""
    first, end = cell(ledger, line, period)
    slack = ledger.hours[line, period]
    for position in range(first, end):
        lot = ledger.lots[NOW, line, position]
        slack -= changeover(plant, ledger, rate_before(ledger, line, position), lot.rate)[0]
        slack -= lot.units * ledger.rates[lot.rate].hours_per_unit
    return slack


@kernel
def find(ledger: Ledger, line: int, period: int, rate: int) -> int:
    first, end = cell(ledger, line, period)
    for position in range(first, end):
        if ledger.lots[NOW, line, position].rate == rate:
            return position
    return NONE


@inlined
def _cheapest_place(plant: Plant, ledger: Ledger, line: int, period: int, rate: int) -> int:
    first, end = cell(ledger, line, period)
    if chance(ledger.dice, 0.1):
        return first + below(ledger.dice, end - first + 1)
    best, least, ties = first, inf, 0
    for position in range(first, end + 1):
        before = rate_before(ledger, line, position)
        added = changeover(plant, ledger, before, rate)[1]
        if position < ledger.lines[line].count:
            after = ledger.lots[NOW, line, position].rate
            added += changeover(plant, ledger, rate, after)[1] - changeover(plant, ledger, before, after)[1]
        if added <= least:
            ties = ties + 1 if added == least else 1
            best, least = position if below(ledger.dice, ties) == 0 else best, added
    return best


@inlined
def _insert(ledger: Ledger, line: int, position: int, rate: int, period: int) -> bool:
    lots, own = ledger.lots[NOW, line], ledger.lines[line]
    if own.count >= len(lots) - 1:
        return False
    open_gap(lots, own.count, position)
    lots[position].rate, lots[position].period, lots[position].units = rate, period, 0.0
    own.count += 1
    return True


@kernel
def lot_for(plant: Plant, ledger: Ledger, rate: int, period: int) -> int:
    """The position of the rate's lot in a period, which starts empty if it is new. NONE if it cannot be."""
    line = plant.rates[rate].line
    if not claim(ledger, line):
        return NONE
    position = find(ledger, line, period, rate)
    if position == NONE or chance(ledger.dice, 0.02):
        position = _cheapest_place(plant, ledger, line, period, rate)
        return position if _insert(ledger, line, position, rate, period) else NONE
    return position


@kernel
def sweep(ledger: Ledger, line: int) -> None:
    """Drops a line's empty lots, and joins neighbours of one product and period."""
    lots, kept = ledger.lots[NOW, line], 0
    for position in range(ledger.lines[line].count):
        lot = lots[position]
        if kept > 0 and lots[kept - 1].rate == lot.rate and lots[kept - 1].period == lot.period:
            lots[kept - 1].units += lot.units
        elif lot.units > LEAST_UNITS:
            lots[kept] = lot
            kept += 1
    ledger.lines[line].count = kept


@inlined
def _spill(ledger: Ledger, line: int, period: int, direction: int, hours: float) -> bool:
    """Slides work of up to that many hours, from one lot at a period's edge, across that edge."""
    lots, (first, end) = ledger.lots[NOW, line], cell(ledger, line, period)
    if first == end:
        return False
    position = first if direction == EARLIER else end - 1
    lot = lots[position]
    units = hours / ledger.rates[lot.rate].hours_per_unit
    if units >= lot.units - LEAST_UNITS:
        lot.period += direction
        return True
    place = position if direction == EARLIER else position + 1
    if not _insert(ledger, line, place, lot.rate, period + direction):
        return False
    lots[place].units = units
    lots[place - direction].units -= units
    return True


@kernel
def ripple(plant: Plant, ledger: Ledger, line: int, period: int, direction: int) -> None:
    """Pushes a period's overtime into the next period in that direction, and on until it fits."""
    for _ in range(24):
        overtime = -slack_hours(plant, ledger, line, period)
        if overtime < 1e-9 or not 0 <= period + direction < len(ledger.stored):
            return
        while overtime > 1e-9 and _spill(ledger, line, period, direction, overtime):
            overtime = -slack_hours(plant, ledger, line, period)
        period += direction
