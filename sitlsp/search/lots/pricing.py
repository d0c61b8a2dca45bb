"""Prices a change to the lots on just the cells, counts and syrups that it reaches.

Pricing leaves the figures as they are, as nine changes in ten are refused.
"""

from math import ceil

from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.ledger import keeping, shortfall
from sitlsp.search.lots.overtime import crew_cost, lacking_cost
from sitlsp.search.lots.sheet import BEFORE, NOW, Sheet, changeover, count_in
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.pricing import unmet_penalty

_SAME = 1e-9


@inlined
def _price_cell(plant: Plant, sheet: Sheet, line: int, period: int) -> None:
    """Changeovers, production and the hours that it lacks, with a penalty on campaigns too small."""
    cell, following = sheet.cells[NOW, line, period], sheet.cells[NOW, line, period + 1]
    rate, owed, slack, cost, lacking = cell.rate, cell.owed, sheet.hours[line, period], 0.0, 0.0
    bottling = 0.0
    for place in range(cell.count):
        lot = sheet.lots[NOW, line, period, place]
        hours, price = changeover(plant, sheet, rate, lot.rate)
        if lot.rate != (plant.lines[line].opening_rate if rate == NONE else rate):
            lacking += owed
            owed = plant.rates[lot.rate].min_units
        if place == 0:  # a period's first changeover may use the hours that were left before it
            hours = max(0.0, hours - cell.spare)
        rate = lot.rate
        slack -= hours + lot.units * sheet.rates[rate].hours_per_unit
        bottling += lot.units * sheet.rates[rate].running_hours
        cost += price + lot.units * sheet.rates[rate].unit_cost
        owed = max(0.0, owed - lot.units)
    if period + 1 == len(sheet.stored):
        lacking += owed
    if slack < 0:
        cost += lacking_cost(sheet, line, period, -slack, sheet.lines[line].top_speed)[0]
    cell.over = max(0.0, -slack)
    cell.bottling = bottling - cell.over
    cell.cost = cost + sheet.control[0].penalty * lacking
    following.rate, following.owed = rate, owed
    following.spare = max(0.0, slack) + (cell.spare if cell.count == 0 else 0.0)
    following.spare = min(following.spare, sheet.lines[line].longest_hours)


@inlined
def price_line(plant: Plant, sheet: Sheet, line: int) -> float:
    """What the edits add to a line's cost. They reach on until a cell begins as it did."""
    own, change = sheet.lines[line], 0.0
    for period in range(own.first, len(sheet.stored)):
        cell, was = sheet.cells[NOW, line, period], sheet.cells[BEFORE, line, period]
        if cell.is_edited or cell.rate != was.rate or cell.spare != was.spare or cell.owed != was.owed:
            _price_cell(plant, sheet, line, period)
            change += cell.cost - was.cost
            own.end = max(own.end, period + 1)
        elif period >= own.end:
            break
    return change


@inlined
def _is_drawn(blend: Record) -> bool:
    return blend.litres + blend.more_litres > 1e-6


@inlined
def _blend_cost(blend: Record) -> float:
    if not _is_drawn(blend):
        return 0.0
    cost = blend.batch_cost * ceil(blend.batches + blend.more_batches - _SAME)
    return cost + max(0.0, blend.least_litres - blend.litres - blend.more_litres) * blend.spare_litre_cost


@inlined
def _return_cost(blend: Record, last: int, period: int) -> float:
    """A syrup that was last drawn in that period has kept a tank since, or enters one again."""
    if last < 0 and not blend.has_tank:
        return blend.entry_cost
    return min(blend.entry_cost, blend.rent * (period - last))


@inlined
def _entry_cost(sheet: Sheet, syrup: int, period: int) -> float:
    """What drawing a syrup in this period too adds to the tanks' changeovers."""
    blend, last, following = sheet.blends[syrup, period], period - 1, period + 1
    while last >= 0 and not _is_drawn(sheet.blends[syrup, last]):
        last -= 1
    while following < len(sheet.stored) and not _is_drawn(sheet.blends[syrup, following]):
        following += 1
    cost = _return_cost(blend, last, period)
    if following < len(sheet.stored):
        cost += _return_cost(blend, period, following) - _return_cost(blend, last, following)
    return cost


@kernel
def _book(plant: Plant, sheet: Sheet, rate: int, period: int, units: float) -> float:
    """Notes more or fewer units of a rate. Returns what they add to their syrup's cost."""
    own, control = plant.rates[rate], sheet.control[0]
    product, blend = sheet.products[own.product], sheet.blends[own.syrup, period]
    if product.end == 0:
        sheet.touched_products[control.products] = own.product
        control.products += 1
        product.first = period
    product.first, product.end = min(product.first, period), max(product.end, period + 1)
    sheet.more_made[own.product, period] += units
    before, was_drawn = _blend_cost(blend), _is_drawn(blend)
    blend.more_litres += units * own.litres_per_unit
    blend.more_batches += units * sheet.rates[rate].batch_share
    if _is_drawn(blend) != was_drawn:
        before += _entry_cost(sheet, own.syrup, period) * (1 if was_drawn else -1)
    return _blend_cost(blend) - before


@inlined
def book_cell(plant: Plant, sheet: Sheet, line: int, period: int) -> float:
    """Books the lots in which a cell differs from before. Returns what they add to the syrups' cost."""
    count, old_count = count_in(sheet, line, period), sheet.cells[BEFORE, line, period].count
    place, old_place, change = 0, 0, 0.0
    while place < count or old_place < old_count:
        lot, old = sheet.lots[NOW, line, period, place], sheet.lots[BEFORE, line, period, old_place]
        if place < count and old_place < old_count and lot.rate == old.rate:
            if lot.units != old.units:
                change += _book(plant, sheet, lot.rate, period, lot.units - old.units)
            place, old_place = place + 1, old_place + 1
        # Going on along the list that has more left brings the two back in step after an insertion.
        elif count - place >= old_count - old_place:
            change += _book(plant, sheet, lot.rate, period, lot.units)
            place += 1
        else:
            change += _book(plant, sheet, old.rate, period, -old.units)
            old_place += 1
    return change


@inlined
def _count_cost(count: Record, stock: float, penalty: float) -> tuple[float, float]:
    """With the stock that is carried on."""
    lateness, unmet = shortfall(count, stock)
    holding, safety = keeping(count, stock)
    return lateness + holding + safety + unmet * penalty, stock + unmet


@inlined
def _overflow_cost(plant: Plant, sheet: Sheet, period: int) -> float:
    units = max(0.0, sheet.stored[period] + sheet.more_stored[period] - plant.warehouse_units)
    return units * min(sheet.control[0].penalty, plant.overflow_cost)


@inlined
def carry_stock(plant: Plant, sheet: Sheet, product: int, keeps: bool) -> float:
    """What the booked units add to the cost of a product's stock. With `keeps`, the stock is changed."""
    own, end_count = sheet.products[product], plant.products[product].end_count
    penalty = unmet_penalty(plant.products[product], sheet.control[0].penalty)
    offset = change = 0.0
    for index in range(sheet.first_counts[product, own.first], end_count):
        count = plant.counts[index]
        if count.period >= own.end and abs(offset) < _SAME:
            break
        old = sheet.stocks[index]
        new = old + offset + sheet.more_made[product, count.period] * count.share
        cost, carried = _count_cost(count, new, penalty)
        old_cost, old_carried = _count_cost(count, old, penalty)
        change, offset = change + cost - old_cost, carried - old_carried
        if keeps:
            sheet.stocks[index] = new
        elif plant.overflow_cost > 0 and count.is_end:
            change -= _overflow_cost(plant, sheet, count.period)
            sheet.more_stored[count.period] += max(0.0, new) - max(0.0, old)
            change += _overflow_cost(plant, sheet, count.period)
    return change


@inlined
def settle_stock(plant: Plant, sheet: Sheet, keeps: bool) -> None:
    """Adds what was booked to the sheet's figures, or forgets it."""
    control = sheet.control[0]
    for index in range(control.products):
        product = sheet.touched_products[index]
        own = sheet.products[product]
        if keeps:
            carry_stock(plant, sheet, product, True)
        for period in range(own.first, own.end):
            blend = sheet.blends[plant.products[product].syrup, period]
            if keeps:
                sheet.made[product, period] += sheet.more_made[product, period]
                blend.litres += blend.more_litres
                blend.batches += blend.more_batches
            sheet.more_made[product, period] = blend.more_litres = blend.more_batches = 0.0
        own.end = 0
    for period in range(len(sheet.stored) if plant.overflow_cost > 0 and control.products else 0):
        sheet.stored[period] += keeps * sheet.more_stored[period]
        sheet.more_stored[period] = 0.0
    control.products = 0


@kernel
def price_anew(plant: Plant, sheet: Sheet) -> None:
    """Prices the whole sheet, which also clears the rounding errors that changes leave."""
    score = 0.0
    for period in range(len(sheet.stored)):
        sheet.stored[period] = 0.0
        for product in range(len(sheet.products)):
            sheet.made[product, period] = 0.0
        for syrup in range(len(sheet.blends)):
            sheet.blends[syrup, period].litres = sheet.blends[syrup, period].batches = 0.0
    for period in range(len(sheet.stored)):  # apart, as booking a lot looks at its syrup's later periods
        for line in range(len(sheet.lines)):
            _price_cell(plant, sheet, line, period)
            score += sheet.cells[NOW, line, period].cost
            for later in range(period, period + 2):
                sheet.cells[BEFORE, line, later] = sheet.cells[NOW, line, later]
            for place in range(count_in(sheet, line, period)):
                lot = sheet.lots[NOW, line, period, place]
                score += _book(plant, sheet, lot.rate, period, lot.units)
            over, speed = sheet.cells[NOW, line, period].over, sheet.lines[line].top_speed
            sheet.bought[line, period] = lacking_cost(sheet, line, period, over, speed)[1]
        for crew in range(len(sheet.lines), len(sheet.hours)):
            cost, sheet.bought[crew, period] = crew_cost(sheet, NOW, crew, period)
            score += cost
    settle_stock(plant, sheet, True)
    for product in range(len(sheet.products)):
        own = plant.products[product]
        stock = own.opening_stock
        for index in range(own.first_count, own.end_count):
            count = plant.counts[index]
            sheet.stocks[index] = stock + sheet.made[product, count.period] * count.share - count.due
            cost, stock = _count_cost(
                count, sheet.stocks[index], unmet_penalty(own, sheet.control[0].penalty)
            )
            score += cost
            if count.is_end:
                sheet.stored[count.period] += max(0.0, stock)
    for period in range(len(sheet.stored)):
        score += _overflow_cost(plant, sheet, period)
    sheet.control[0].score = score
