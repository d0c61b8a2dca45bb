"""Moves that keep the lots whole: within a cell, or between two lines."""

from math import inf

from sitlsp.search.dice import below, chance
from sitlsp.search.jit import inlined, kernel
from sitlsp.search.lots.edits import EARLIER, LATER, insert, link_cost, rate_before, rate_from, ripple
from sitlsp.search.lots.sheet import BEFORE, NOW, Sheet, count_in, edit
from sitlsp.search.plant import NONE, Plant, rate_on


@inlined
def reorder(plant: Plant, sheet: Sheet, line: int, period: int, first: int) -> None:
    """Two neighbouring stretches of a cell trade places. Each cut is the best of several."""
    dice, count, old = sheet.dice, count_in(sheet, line, period), sheet.lots[BEFORE, line, period]
    if count < 2:
        return
    first = first if first + 1 < count else 0
    before, middle, least = rate_before(sheet, line, period, first), NONE, inf
    for _ in range(1 + below(dice, 1 + (count - first) // 2)):
        other = first + 1 + below(dice, count - first - 1)
        cost = link_cost(plant, sheet, before, old[other].rate)
        if cost < least:
            middle, least = other, cost
    end, least = count, inf
    for _ in range(1 + below(dice, 2 * (count - middle))):
        other = middle + 1 + below(dice, count - middle)
        last, after = old[other - 1].rate, rate_from(sheet, line, period, other)
        cost = link_cost(plant, sheet, last, old[first].rate) - link_cost(plant, sheet, last, after)
        cost += link_cost(plant, sheet, old[middle - 1].rate, after)
        if cost < least:
            end, least = other, cost
    edit(sheet, line, period)
    reverses = chance(dice, 0.1)
    for place in range(first, end):
        source = place + middle - first
        source = end - 1 - (place - first) if reverses else source - (end - first) * (source >= end)
        sheet.lots[NOW, line, period, place] = old[source]


@kernel
def _take_over(
    plant: Plant,
    sheet: Sheet,
    period: int,
    line: int,
    own: tuple[int, int],
    giver: int,
    given: tuple[int, int],
) -> bool:
    """Puts a stretch of the giver's cell in the place of the line's own. False if the line cannot make it."""
    edit(sheet, line, period)
    sheet.cells[NOW, line, period].count = own[0]
    size = given[1] - given[0]
    for step in range(size + sheet.cells[BEFORE, line, period].count - own[1]):
        source, place = (giver, given[0] + step) if step < size else (line, own[1] + step - size)
        lot = sheet.lots[BEFORE, source, period, place]
        rate = rate_on(plant, lot.rate, line)
        if rate == NONE or not insert(sheet, line, period, own[0] + step, rate, lot.units):
            return False
    return True


@inlined
def _stretch(sheet: Sheet, line: int, period: int, cuts_start: bool, cuts_end: bool) -> tuple[int, int]:
    count = count_in(sheet, line, period)
    one = below(sheet.dice, count + 1) if cuts_start else 0
    other = below(sheet.dice, count + 1) if cuts_end else count
    return min(one, other), max(one, other)


@inlined
def trade(plant: Plant, sheet: Sheet, line: int, first: int, place: int) -> bool:
    """Two lines trade their lots from a period on. False if they cannot, and the edits must be undone.

    Twin lines cannot trade their pack sizes lot by lot, as each lot would cost a size change.
    """
    dice, periods = sheet.dice, len(sheet.stored)
    product = plant.products[plant.rates[sheet.lots[NOW, line, first, place].rate].product]
    maker = product.first_maker + below(dice, product.end_maker - product.first_maker)
    other = int(plant.rates[plant.makers[maker]].line)
    end = periods if chance(dice, 0.4) else min(periods, first + 1 + below(dice, 4))
    cuts_start, cuts_end = chance(dice, 0.7), chance(dice, 0.5)
    for period in range(first, end if other != line else 0):
        cuts = cuts_start and period == first, cuts_end and period == end - 1
        own, given = _stretch(sheet, line, period, *cuts), _stretch(sheet, other, period, *cuts)
        if not (
            _take_over(plant, sheet, period, line, own, other, given)
            and _take_over(plant, sheet, period, other, given, line, own)
        ):
            return False
    ripple(plant, sheet, line, first, EARLIER if chance(dice, 0.7) else LATER)
    ripple(plant, sheet, other, first, EARLIER if chance(dice, 0.7) else LATER)
    return True
