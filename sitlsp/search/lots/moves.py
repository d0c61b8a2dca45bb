"""The moves on a lot ledger. Amounts are mostly drawn from the limits at hand, where good plans lie."""

from math import ceil, inf

from sitlsp.search.dice import below, chance, uniform
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.lots.edits import (
    EARLIER,
    LATER,
    cell,
    claim,
    find,
    lot_for,
    rate_before,
    ripple,
    slack_hours,
    sweep,
)
from sitlsp.search.lots.ledger import NOW, Ledger, changeover
from sitlsp.search.lots.trading import trade
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.sequence import swap_genes


@inlined
def _reverse(ledger: Ledger, line: int, first: int, end: int) -> None:
    for step in range((end - first) // 2):
        swap_genes(ledger.lots[NOW, line], first + step, end - 1 - step)


@inlined
def _link_cost(plant: Plant, ledger: Ledger, line: int, after: int, position: int) -> float:
    """The changeover from the lot before position `after` to the lot at `position`."""
    if position >= ledger.lines[line].count:
        return 0.0
    return changeover(plant, ledger, rate_before(ledger, line, after), ledger.lots[NOW, line, position].rate)[
        1
    ]


@kernel
def _reorder(plant: Plant, ledger: Ledger, line: int, position: int) -> None:
    """Two neighbouring stretches of a period's lots trade places; the last cut is the best of several."""
    first, end = cell(ledger, line, ledger.lots[NOW, line, position].period)
    if end - position < 2:
        position = first
        if end - first < 2:
            return
    middle, tries = NONE, 1 + below(ledger.dice, 1 + (end - position) // 2)
    for _ in range(tries):
        other = position + 1 + below(ledger.dice, end - position - 1)
        if middle == NONE or _link_cost(plant, ledger, line, position, other) < _link_cost(
            plant, ledger, line, position, middle
        ):
            middle = other
    stop, least = end, inf
    for _ in range(1 + below(ledger.dice, 2 * (end - middle))):
        other = middle + 1 + below(ledger.dice, end - middle)
        cost = _link_cost(plant, ledger, line, other, position) + _link_cost(
            plant, ledger, line, middle, other
        )
        cost -= _link_cost(plant, ledger, line, other, other)
        if cost < least:
            stop, least = other, cost
    _reverse(ledger, line, position, stop)
    if chance(ledger.dice, 0.9):
        _reverse(ledger, line, position, position + stop - middle)
        _reverse(ledger, line, position + stop - middle, stop)


@kernel
def _stock_range(plant: Plant, ledger: Ledger, product: int, first: int, end: int) -> float:
    """The least that stock is above its safety level at the ends of these periods; below 0 if short."""
    own = plant.products[product]
    position, least = own.opening_stock, inf
    for period in range(end):
        position += ledger.made[product, period] - plant.demand[product, period]
        if period >= first:
            least = min(least, position)
        position = position if own.may_be_late else max(0.0, position)
    return least - (own.safety_stock if chance(ledger.dice, 0.8) else 0.0)


@inlined
def _pick_period(ledger: Ledger, product: int, period: int) -> int:
    """This period, one nearby, or the product's next or previous with a lot."""
    periods, draw = len(ledger.stored), uniform(ledger.dice)
    direction = EARLIER if chance(ledger.dice, 0.5) else LATER
    direction = direction if 0 <= period + direction < periods else -direction
    if periods == 1 or draw < 0.2:
        return period
    if draw < 0.6:
        other = period + direction
        while 0 < other < periods - 1 and ledger.made[product, other] < 1e-6:
            other += direction
        return other if draw < 0.52 else other - direction if other != period + direction else other
    return min(periods - 1, max(0, period + direction * int(min(periods, 16) ** (uniform(ledger.dice) ** 2))))


@inlined
def _pick_rate(plant: Plant, ledger: Ledger, product: int, period: int, avoided: int) -> int:
    """One of a product's rates, preferring one that has a lot in the period."""
    own, rate = plant.products[product], NONE
    for _ in range(min(3, own.end_maker - own.first_maker)):
        rate = plant.makers[own.first_maker + below(ledger.dice, own.end_maker - own.first_maker)]
        if rate != avoided and (
            chance(ledger.dice, 0.3) or find(ledger, plant.rates[rate].line, period, rate) != NONE
        ):
            break
    return rate


@inlined
def _random_share(ledger: Ledger) -> float:
    return 10 ** (-2.5 * uniform(ledger.dice) ** 1.5)


@inlined
def _pick_units(plant: Plant, ledger: Ledger, lot: Record, rate: int, period: int) -> float:
    """How much of a lot to move to that rate and period."""
    own, draw = plant.rates[lot.rate], uniform(ledger.dice)
    units = lot.units
    if draw < 0.1:
        units = -slack_hours(plant, ledger, own.line, lot.period) / ledger.rates[lot.rate].hours_per_unit
    elif draw < 0.2:
        batches = ledger.blends[own.syrup, lot.period].batches
        units = (batches - ceil(batches - 1e-9) + 1) / ledger.rates[lot.rate].batch_share
    elif draw < 0.25:
        batches = ledger.blends[own.syrup, period].batches
        units = (ceil(batches - 1e-9) - batches) / ledger.rates[rate].batch_share
    elif draw < 0.3:
        units = lot.units - own.min_units if chance(ledger.dice, 0.5) else plant.rates[rate].min_units
    elif draw < 0.45 and period < lot.period:
        units = -_stock_range(plant, ledger, own.product, period, lot.period)
    if units <= 1e-6 or draw > 0.85:
        units = lot.units * _random_share(ledger) if chance(ledger.dice, 0.5) else lot.units
    if period > lot.period and chance(ledger.dice, 0.9):
        surplus = _stock_range(plant, ledger, own.product, lot.period, period)
        units = (
            min(units, surplus) if surplus > 1e-6 or not plant.products[own.product].may_be_late else units
        )
    return min(units, lot.units)


@kernel
def _carry(
    plant: Plant, ledger: Ledger, line: int, position: int, rate: int, period: int, units: float, fits: bool
) -> float:
    """Moves units of a lot to a rate and period; with `fits`, no more than has room. Returns the units."""
    lots = ledger.lots[NOW, line]
    old_rate, old_period, count = lots[position].rate, lots[position].period, ledger.lines[line].count
    if units <= 1e-6 or (rate == old_rate and period == old_period) or not claim(ledger, line):
        return 0.0
    target, target_line = lot_for(plant, ledger, rate, period), plant.rates[rate].line
    if target == NONE:
        return 0.0
    position += ledger.lines[line].count > count and target <= position
    if fits:
        units = min(
            units,
            max(0.0, slack_hours(plant, ledger, target_line, period)) / ledger.rates[rate].hours_per_unit,
        )
    lots[position].units -= units
    ledger.lots[NOW, target_line, target].units += units
    return units


@inlined
def _carry_back(
    plant: Plant, ledger: Ledger, line: int, period: int, kept_rate: int, to_line: int, to_period: int
) -> None:
    """Makes room in a period with overtime by moving another product to where the room was left."""
    first, end = cell(ledger, line, period)
    for _ in range(3):
        position = first + below(ledger.dice, end - first)
        lot = ledger.lots[NOW, line, position]
        product = plant.products[plant.rates[lot.rate].product]
        for maker in range(product.first_maker, product.end_maker if lot.rate != kept_rate else 0):
            if plant.rates[plant.makers[maker]].line == to_line:
                over = -slack_hours(plant, ledger, line, period) / ledger.rates[lot.rate].hours_per_unit
                units = lot.units if chance(ledger.dice, 0.25) else min(lot.units, over)
                _carry(plant, ledger, line, position, plant.makers[maker], to_period, units, False)
                return


@kernel
def _trim(plant: Plant, ledger: Ledger, line: int, period: int, kept_rate: int) -> None:
    """Cuts a period's overtime from one of its other lots, or gives its free hours to one."""
    sweep(ledger, line)
    first, end = cell(ledger, line, period)
    for _ in range(3 if end > first else 0):
        lot = ledger.lots[NOW, line, first + below(ledger.dice, end - first)]
        if lot.rate != kept_rate:
            lot.units = max(
                0.0,
                lot.units + slack_hours(plant, ledger, line, period) / ledger.rates[lot.rate].hours_per_unit,
            )
            return


@kernel
def _transfer(plant: Plant, ledger: Ledger, line: int, position: int) -> None:
    lot, dice = ledger.lots[NOW, line, position], ledger.dice
    product, old_period = plant.rates[lot.rate].product, int(lot.period)
    period = _pick_period(ledger, product, old_period)
    rate = _pick_rate(plant, ledger, product, period, lot.rate if period == old_period else NONE)
    target_line, draw = plant.rates[rate].line, uniform(dice)
    if (
        _carry(
            plant,
            ledger,
            line,
            position,
            rate,
            period,
            _pick_units(plant, ledger, lot, rate, period),
            draw < 0.25,
        )
        == 0
    ):
        return
    sweep(ledger, line)
    if slack_hours(plant, ledger, target_line, period) < -1e-9:
        if draw < 0.6:
            _carry_back(plant, ledger, target_line, period, rate, line, old_period)
            sweep(ledger, target_line)
            period, target_line = (old_period, line) if chance(dice, 0.5) else (period, target_line)
            ripple(plant, ledger, target_line, period, EARLIER if chance(dice, 0.7) else LATER)
        elif draw < 0.9:
            is_later = old_period > period if target_line == line else chance(dice, 0.3)
            ripple(plant, ledger, target_line, period, LATER if is_later else EARLIER)
        elif draw < 0.95:
            _trim(plant, ledger, target_line, period, rate)


@kernel
def _resize(plant: Plant, ledger: Ledger, rate: int, period: int, position: int) -> None:
    """Makes more or less of a product in all, and settles the line's hours."""
    line, product, draw = plant.rates[rate].line, plant.rates[rate].product, uniform(ledger.dice)
    lot, periods = ledger.lots[NOW, line, position], len(ledger.stored)
    if draw < 0.45:
        end = (
            periods if chance(ledger.dice, 0.5) else period + 1 + below(ledger.dice, min(4, periods - period))
        )
        change = -_stock_range(plant, ledger, product, period, end)
    elif draw < 0.65:
        change = slack_hours(plant, ledger, line, period) / ledger.rates[rate].hours_per_unit
    elif draw < 0.72:
        change = plant.rates[rate].min_units - lot.units
    elif draw < 0.78:
        change = -lot.units
    else:
        size = lot.units if lot.units > 0 else ledger.hours[line, period] / ledger.rates[rate].hours_per_unit
        change = size * _random_share(ledger) * (1 if chance(ledger.dice, 0.5) or lot.units == 0 else -1)
    lot.units = max(0.0, lot.units + change)
    slack, draw = slack_hours(plant, ledger, line, period), uniform(ledger.dice)
    if slack < 0 and draw < 0.25:
        lot.units = max(0.0, lot.units + slack / ledger.rates[rate].hours_per_unit)
    elif slack < 0 and draw < 0.6:
        ripple(plant, ledger, line, period, EARLIER if chance(ledger.dice, 0.5) else LATER)
    elif slack < 0 or (change < 0 and draw < 0.4):
        _trim(plant, ledger, line, period, rate)


@inlined
def _move_syrup(plant: Plant, ledger: Ledger, line: int, position: int) -> None:
    """Moves a syrup's lots out of a period together, as only that saves its batch. Two lines at most."""
    lot = ledger.lots[NOW, line, position]
    syrup, period = plant.rates[lot.rate].syrup, int(lot.period)
    target = _pick_period(ledger, plant.rates[lot.rate].product, period)
    for rate in range(len(plant.rates) if target != period else 0):
        own = plant.rates[rate]
        if own.syrup == syrup and ledger.made[own.product, period] > 1e-6:
            position = find(ledger, own.line, period, rate)
            if position != NONE:
                units = ledger.lots[NOW, own.line, position].units
                if target > period:
                    units = min(units, _stock_range(plant, ledger, own.product, period, target))
                _carry(plant, ledger, own.line, position, rate, target, units, False)


@kernel
def mutate(plant: Plant, ledger: Ledger) -> bool:
    """Applies a random move. Returns whether it only changed the order of lots."""
    rate, draw = below(ledger.dice, len(plant.rates)), uniform(ledger.dice)
    line = plant.rates[rate].line
    claim(ledger, line)
    position = below(ledger.dice, ledger.lines[line].count)
    if ledger.lines[line].count == 0 or draw < 0.05:
        period = below(ledger.dice, len(ledger.stored))
        position = lot_for(plant, ledger, rate, period)
        if position != NONE:
            _resize(plant, ledger, rate, period, position)
    elif draw < 0.17:
        lot = ledger.lots[NOW, line, position]
        _resize(plant, ledger, lot.rate, lot.period, position)
    elif draw < 0.2:
        _move_syrup(plant, ledger, line, position)
    elif draw < 0.25:
        trade(plant, ledger, line, position)
    elif draw < 0.72:
        _transfer(plant, ledger, line, position)
    else:
        _reorder(plant, ledger, line, position)
        return True
    return False
