"""Chooses the next change to the lots. Amounts are mostly drawn from the limits at hand, as in good plans."""

from math import ceil

from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.lots.edits import (
    EARLIER,
    LATER,
    LEAST_UNITS,
    find,
    lot_for,
    ripple,
    slack_hours,
    spare_stock,
    sweep,
)
from sitlsp.search.lots.order_moves import reorder, trade
from sitlsp.search.lots.sheet import NOW, Sheet, count_in, edit
from sitlsp.search.plant import NONE, Plant, rate_on

CHANGED, REORDERED, FAILED = range(3)


@inlined
def _pick_period(sheet: Sheet, product: int, period: int) -> int:
    """This period, one nearby, or the product's next or previous with a lot.

    More often it is a later one: units can always be made sooner, so at even odds they would pile up early.
    """
    periods, draw = len(sheet.stored), uniform(sheet.dice)
    direction = EARLIER if chance(sheet.dice, 0.4) else LATER
    direction = direction if 0 <= period + direction < periods else -direction
    if periods == 1 or draw < 0.2:
        return period
    if draw < 0.5:
        other = period + direction
        while 0 < other < periods - 1 and sheet.made[product, other] < LEAST_UNITS:
            other += direction
        return other if draw < 0.44 or other == period + direction else other - direction
    return min(
        periods - 1, max(0, period + direction * (1 + int(min(periods, 15) * uniform(sheet.dice) ** 4)))
    )


@inlined
def _pick_rate(plant: Plant, sheet: Sheet, product: int, period: int, avoided: int) -> int:
    """One of a product's rates, preferring one that has a lot in the period."""
    own, rate = plant.products[product], NONE
    for _ in range(min(3, own.end_maker - own.first_maker)):
        rate = plant.makers[own.first_maker + below(sheet.dice, own.end_maker - own.first_maker)]
        if rate != avoided and (
            chance(sheet.dice, 0.3) or find(sheet, plant.rates[rate].line, period, rate) != NONE
        ):
            break
    return rate


@inlined
def _random_share(sheet: Sheet) -> float:
    return 0.003 + 0.997 * uniform(sheet.dice) ** 3


@inlined
def _may_wait(plant: Plant, sheet: Sheet, product: int, units: float, period: int, until: int) -> float:
    """So many of these units can be made in that other period instead. Now and then, all may."""
    if until <= period or chance(sheet.dice, 0.05):
        return units
    spare = spare_stock(plant, sheet, product, period, until)
    return min(units, spare) if spare > LEAST_UNITS or not plant.products[product].may_be_late else units


@inlined
def _pick_units(plant: Plant, sheet: Sheet, lot: Record, old_period: int, rate: int, period: int) -> float:
    """How much of a lot to move to that rate and period."""
    own, draw = plant.rates[lot.rate], uniform(sheet.dice)
    units = lot.units
    if draw < 0.1:
        units = -slack_hours(plant, sheet, own.line, old_period) / sheet.rates[lot.rate].hours_per_unit
    elif draw < 0.2:
        batches = sheet.blends[own.syrup, old_period].batches
        units = (batches - ceil(batches - 1e-9) + 1) / sheet.rates[lot.rate].batch_share
    elif draw < 0.25:
        batches = sheet.blends[own.syrup, period].batches
        units = (ceil(batches - 1e-9) - batches) / sheet.rates[rate].batch_share
    elif draw < 0.3:
        units = lot.units - own.min_units if chance(sheet.dice, 0.5) else plant.rates[rate].min_units
    elif draw < 0.45 and period < old_period:
        units = -spare_stock(plant, sheet, own.product, period, old_period)
    if units <= LEAST_UNITS or draw > 0.85:
        units = lot.units * _random_share(sheet) if chance(sheet.dice, 0.5) else lot.units
    return _may_wait(plant, sheet, own.product, min(units, lot.units), old_period, period)


@kernel
def _carry(
    plant: Plant, sheet: Sheet, lot: Record, old_period: int, rate: int, period: int, units: float
) -> int:
    """Moves units of a lot to a rate and period. Returns their new place, or NONE if none were moved."""
    if units <= LEAST_UNITS or (rate == lot.rate and period == old_period):
        return NONE
    line = plant.rates[rate].line
    is_same_cell = period == old_period and line == plant.rates[lot.rate].line
    place = NONE if is_same_cell else lot_for(plant, sheet, rate, period)
    if place != NONE:
        edit(sheet, plant.rates[lot.rate].line, old_period)
        lot.units -= units
        sheet.lots[NOW, line, period, place].units += units
    return place


@inlined
def _some_other_lot(sheet: Sheet, line: int, period: int, rate: int) -> Record:
    """Of a cell that has lots. It is of that rate only if a few tries find no other."""
    for _ in range(3):
        lot = sheet.lots[NOW, line, period, below(sheet.dice, count_in(sheet, line, period))]
        if lot.rate != rate:
            break
    return lot


@kernel
def _trim(plant: Plant, sheet: Sheet, line: int, period: int, kept_rate: int) -> None:
    """Cuts a period's overrun from one of its other lots, or gives its free hours to one."""
    sweep(sheet, line, period)
    if count_in(sheet, line, period) > 0:
        lot = _some_other_lot(sheet, line, period, kept_rate)
        units = slack_hours(plant, sheet, line, period) / sheet.rates[lot.rate].hours_per_unit
        lot.units = max(0.0, lot.units + units * (lot.rate != kept_rate))


@kernel
def _make_room(plant: Plant, sheet: Sheet, rate: int, period: int, old_line: int, old_period: int) -> None:
    """Where units of a rate have overfilled a cell, others go to the room that they left, or slide."""
    dice, line, draw = sheet.dice, plant.rates[rate].line, uniform(sheet.dice)
    sweep(sheet, old_line, old_period)
    overrun = -slack_hours(plant, sheet, line, period)
    if overrun < 1e-9:
        return
    if draw < 0.58:
        lot = _some_other_lot(sheet, line, period, rate)
        back = rate_on(plant, lot.rate, old_line)
        if lot.rate != rate and back != NONE:
            units = lot.units if chance(dice, 0.25) else overrun / sheet.rates[lot.rate].hours_per_unit
            _carry(plant, sheet, lot, period, back, old_period, min(units, lot.units))
            sweep(sheet, line, period)
        period, line = (old_period, old_line) if chance(dice, 0.5) else (period, line)
        ripple(plant, sheet, line, period, EARLIER if chance(dice, 0.7) else LATER)
    elif draw < 0.9:
        is_later = old_period > period if old_line == line else chance(dice, 0.3)
        ripple(plant, sheet, line, period, LATER if is_later else EARLIER)
    elif draw < 0.95:
        _trim(plant, sheet, line, period, rate)


@inlined
def _transfer(plant: Plant, sheet: Sheet, line: int, old_period: int, place: int) -> None:
    """Moves some or all of a lot to another period or line."""
    lot = sheet.lots[NOW, line, old_period, place]
    product = plant.rates[lot.rate].product
    period = _pick_period(sheet, product, old_period)
    rate = _pick_rate(plant, sheet, product, period, lot.rate if period == old_period else NONE)
    units = _pick_units(plant, sheet, lot, old_period, rate, period)
    place = _carry(plant, sheet, lot, old_period, rate, period, units)
    if place == NONE:
        return
    if chance(sheet.dice, 0.25):  # only as much as fits
        overrun = max(0.0, -slack_hours(plant, sheet, plant.rates[rate].line, period))
        back = min(units, overrun / sheet.rates[rate].hours_per_unit)
        sheet.lots[NOW, plant.rates[rate].line, period, place].units -= back
        lot.units += back
    else:
        _make_room(plant, sheet, rate, period, line, old_period)


@inlined
def _transfer_stretch(plant: Plant, sheet: Sheet, line: int, old_period: int, first: int) -> None:
    """Moves neighbouring lots together, as only that saves the change to their pack size."""
    own = sheet.lots[NOW, line, old_period]
    period = _pick_period(sheet, plant.rates[own[first].rate].product, old_period)
    to_line = plant.rates[_pick_rate(plant, sheet, plant.rates[own[first].rate].product, period, NONE)].line
    first, moved = max(0, first - below(sheet.dice, 3)), NONE
    for place in range(first, min(count_in(sheet, line, old_period), first + 2 + below(sheet.dice, 4))):
        lot, rate = own[place], rate_on(plant, own[place].rate, to_line)
        units = _may_wait(plant, sheet, plant.rates[lot.rate].product, lot.units, old_period, period)
        if rate != NONE and _carry(plant, sheet, lot, old_period, rate, period, units) != NONE:
            moved = rate
    if moved != NONE:
        _make_room(plant, sheet, moved, period, line, old_period)


@inlined
def _transfer_syrup(plant: Plant, sheet: Sheet, line: int, old_period: int, place: int) -> None:
    """Moves a syrup's lots out of a period together, as only that saves its batch."""
    rate = plant.rates[sheet.lots[NOW, line, old_period, place].rate]
    period, dice = _pick_period(sheet, rate.product, old_period), sheet.dice
    for each_line in range(len(sheet.lines) if period != old_period else 0):
        moved = NONE
        for each in range(count_in(sheet, each_line, old_period)):
            lot = sheet.lots[NOW, each_line, old_period, each]
            if plant.rates[lot.rate].syrup == rate.syrup:
                units = _may_wait(plant, sheet, plant.rates[lot.rate].product, lot.units, old_period, period)
                if _carry(plant, sheet, lot, old_period, lot.rate, period, units) != NONE:
                    moved = lot.rate
        if moved != NONE and chance(dice, 0.7):
            _make_room(plant, sheet, moved, period, each_line, old_period)


@inlined
def _resize(plant: Plant, sheet: Sheet, line: int, period: int, place: int) -> None:
    """Makes more or less of a product in all, and settles the line's hours."""
    dice, lot, periods = sheet.dice, sheet.lots[NOW, line, period, place], len(sheet.stored)
    rate, draw = lot.rate, uniform(dice)
    units_per_hour = 1 / sheet.rates[rate].hours_per_unit
    if draw < 0.45:
        end = periods if chance(dice, 0.5) else period + 1 + below(dice, min(4, periods - period))
        change = -spare_stock(plant, sheet, plant.rates[rate].product, period, end)
    elif draw < 0.65:
        change = slack_hours(plant, sheet, line, period) * units_per_hour
    elif draw < 0.72:
        change = plant.rates[rate].min_units - lot.units
    elif draw < 0.78:
        change = -lot.units
    else:
        size = lot.units if lot.units > 0 else sheet.hours[line, period] * units_per_hour
        change = size * _random_share(sheet) * (1 if chance(dice, 0.5) or lot.units == 0 else -1)
    edit(sheet, line, period)
    lot.units = max(0.0, lot.units + change)
    slack, draw = slack_hours(plant, sheet, line, period), uniform(dice)
    if slack < 0 and draw < 0.25:
        lot.units = max(0.0, lot.units + slack * units_per_hour)
    elif slack < 0 and draw < 0.6:
        ripple(plant, sheet, line, period, EARLIER if chance(dice, 0.5) else LATER)
    elif slack < 0 or (change < 0 and draw < 0.4):
        _trim(plant, sheet, line, period, rate)


@inlined
def mutate(plant: Plant, sheet: Sheet) -> int:
    """Makes a random move, and returns what came of it."""
    dice = sheet.dice
    for _ in range(6):
        rate, period = below(dice, len(plant.rates)), below(dice, len(sheet.stored))
        line = plant.rates[rate].line
        count = count_in(sheet, line, period)
        if count > 1 or (count == 1 and chance(dice, 0.7)):
            break
    place, draw = below(dice, count), uniform(dice)
    if count == 0 or draw < 0.04:
        period = below(dice, len(sheet.stored))
        place, draw = lot_for(plant, sheet, rate, period), 0.0
    if place == NONE:
        return FAILED
    if draw < 0.14:
        _resize(plant, sheet, line, period, place)
    elif draw < 0.18:
        _transfer_syrup(plant, sheet, line, period, place)
    elif draw < 0.22:
        return CHANGED if trade(plant, sheet, line, period, place) else FAILED
    elif draw < 0.28:
        _transfer_stretch(plant, sheet, line, period, place)
    elif draw > 0.75 and count > 1:
        reorder(plant, sheet, line, period, place)
        return REORDERED
    else:
        _transfer(plant, sheet, line, period, place)
    return CHANGED
