"""Lets two lines trade a stretch of their lots.

Twin lines cannot trade their pack sizes lot by lot, as each lot would cost a size change.
"""

from sitlsp.search.dice import below, chance
from sitlsp.search.jit import inlined, kernel
from sitlsp.search.lots.edits import EARLIER, LATER, cell, claim, ripple
from sitlsp.search.lots.ledger import BEFORE, NOW, Ledger
from sitlsp.search.plant import NONE, Plant


@kernel
def _rate_on(plant: Plant, rate: int, line: int) -> int:
    """That line's rate for the same product, or NONE."""
    product = plant.products[plant.rates[rate].product]
    for maker in range(product.first_maker, product.end_maker):
        if plant.rates[plant.makers[maker]].line == line:
            return plant.makers[maker]
    return NONE


@kernel
def _cut(ledger: Ledger, line: int, period: int, is_inside: bool) -> int:
    """The position where a period starts, or any other in it."""
    first, end = cell(ledger, line, period)
    return first + below(ledger.dice, end - first + 1) if is_inside else first


@kernel
def _stretch(ledger: Ledger, line: int, period: int, last: int, inside: tuple[bool, bool]) -> tuple[int, int]:
    one, other = _cut(ledger, line, period, inside[0]), _cut(ledger, line, last, inside[1])
    return min(one, other), max(one, other)


@kernel
def _can_take(plant: Plant, ledger: Ledger, line: int, giver: int, first: int, end: int) -> bool:
    if ledger.lines[line].count + end - first >= ledger.lots.shape[2]:
        return False
    while first < end and _rate_on(plant, ledger.lots[NOW, giver, first].rate, line) != NONE:
        first += 1
    return first == end


@kernel
def _replace(
    plant: Plant, ledger: Ledger, line: int, own: tuple[int, int], giver: int, given: tuple[int, int]
) -> None:
    """Puts a stretch of the giver's lots in the place of the line's own, both as they were before."""
    lots, count = ledger.lots[NOW, line], own[0]
    for position in range(given[0], given[1]):
        lots[count] = ledger.lots[BEFORE, giver, position]
        lots[count].rate = _rate_on(plant, lots[count].rate, line)
        count += 1
    for position in range(own[1], ledger.lines[line].old_count):
        lots[count] = ledger.lots[BEFORE, line, position]
        count += 1
    ledger.lines[line].count = count


@inlined
def trade(plant: Plant, ledger: Ledger, line: int, position: int) -> None:
    """From that lot's period on, with another line that makes its product."""
    dice, lot, periods = ledger.dice, ledger.lots[NOW, line, position], len(ledger.stored)
    product, period = plant.products[plant.rates[lot.rate].product], int(lot.period)
    maker = product.first_maker + below(dice, product.end_maker - product.first_maker)
    other = int(plant.rates[plant.makers[maker]].line)
    last = periods if chance(dice, 0.4) else min(periods, period + below(dice, 4))
    inside = chance(dice, 0.7), last == period or chance(dice, 0.5)
    own, given = _stretch(ledger, line, period, last, inside), _stretch(ledger, other, period, last, inside)
    if (
        other != line
        and _can_take(plant, ledger, line, other, given[0], given[1])
        and _can_take(plant, ledger, other, line, own[0], own[1])
    ):
        claim(ledger, other)
        _replace(plant, ledger, line, own, other, given)
        _replace(plant, ledger, other, given, line, own)
        ripple(plant, ledger, line, period, EARLIER if chance(dice, 0.7) else LATER)
        ripple(plant, ledger, other, period, EARLIER if chance(dice, 0.7) else LATER)
