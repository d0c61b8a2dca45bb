"""Anneals a lot ledger."""

from sitlsp.search.cooling import allowance, cool
from sitlsp.search.jit import entry, inlined, kernel
from sitlsp.search.lots.edits import sweep
from sitlsp.search.lots.ledger import (
    BEFORE,
    BEST,
    NOW,
    Ledger,
    book,
    line_cost,
    price_anew,
    product_cost,
    warehouse_cost,
)
from sitlsp.search.lots.moves import mutate
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.sequence import copy_genes

_STEPS_AT_ONE_TEMPERATURE = 4096


@inlined
def _is_same(ledger: Ledger, line: int, position: int, old_position: int) -> bool:
    lot, old = ledger.lots[NOW, line, position], ledger.lots[BEFORE, line, old_position]
    return lot.units == old.units and lot.rate == old.rate and lot.period == old.period


@inlined
def _touch(plant: Plant, ledger: Ledger, product: int) -> None:
    """Takes a product's stock out of the warehouse, before its lots change."""
    control = ledger.control[0]
    if not ledger.products[product].is_touched:
        ledger.products[product].is_touched, ledger.touched[control.touched] = True, product
        control.touched += 1
        if plant.overflow_cost > 0:
            product_cost(plant, ledger, product, -1.0)


@kernel
def _book_difference(plant: Plant, ledger: Ledger, line: int, sign: float) -> float:
    """Books the lots in which a line differs from before, or unbooks them. Returns the syrups' change."""
    count, old_count = int(ledger.lines[line].count), int(ledger.lines[line].old_count)
    position, old_position, change = 0, 0, 0.0
    while position < count or old_position < old_count:
        if position < count and old_position < old_count and _is_same(ledger, line, position, old_position):
            position, old_position = position + 1, old_position + 1
            continue
        # Going on along the list that has more left brings the two back in step after an insertion.
        is_new = count - position >= old_count - old_position
        lot = ledger.lots[NOW, line, position] if is_new else ledger.lots[BEFORE, line, old_position]
        _touch(plant, ledger, plant.rates[lot.rate].product)
        change += book(plant, ledger, lot, sign if is_new else -sign)
        position, old_position = position + is_new, old_position + (not is_new)
    return change


@kernel
def _restock(plant: Plant, ledger: Ledger, sign: float) -> float:
    """Books the change in hand, or undoes that, and returns what it adds to the cost of syrup and stock."""
    control, change = ledger.control[0], -warehouse_cost(plant, ledger)
    control.touched = 0
    for line in (control.line, control.other_line):
        change += _book_difference(plant, ledger, line, sign) if line != NONE else 0.0
    for index in range(control.touched):
        own = ledger.products[ledger.touched[index]]
        own.is_touched = False
        if sign > 0 or plant.overflow_cost > 0:
            own.tried_cost = product_cost(plant, ledger, ledger.touched[index], 1.0)
            change += own.tried_cost - own.cost
    return change + warehouse_cost(plant, ledger)


@inlined
def _settle(ledger: Ledger, line: int, accepted: bool) -> None:
    own = ledger.lines[line]
    if accepted:
        own.old_count, own.cost = own.count, own.tried_cost
    own.count = own.old_count
    source, target = (NOW, BEFORE) if accepted else (BEFORE, NOW)
    copy_genes(ledger.lots[source, line], ledger.lots[target, line], 0, own.count)


@inlined
def _step(plant: Plant, ledger: Ledger) -> None:
    control = ledger.control[0]
    control.line, control.other_line, control.touched = NONE, NONE, 0
    only_reorders = mutate(plant, ledger)
    change = 0.0
    for line in (control.line, control.other_line):
        if line != NONE:
            sweep(ledger, line)
            ledger.lines[line].tried_cost = line_cost(plant, ledger, line)
            change += ledger.lines[line].tried_cost - ledger.lines[line].cost
    change += 0.0 if only_reorders else _restock(plant, ledger, 1.0)
    accepted = change <= 0 or change <= allowance(control, ledger.dice)
    if accepted:
        control.score += change
        for index in range(control.touched):
            ledger.products[ledger.touched[index]].cost = ledger.products[ledger.touched[index]].tried_cost
    elif not only_reorders:
        _restock(plant, ledger, -1.0)
    for line in (control.line, control.other_line):
        if line != NONE:
            _settle(ledger, line, accepted)


@inlined
def _keep_if_best(ledger: Ledger) -> None:
    control = ledger.control[0]
    if control.score < control.best_score - 1e-7:
        control.best_score = control.score
        for line in range(len(ledger.lines)):
            ledger.best_counts[line] = ledger.lines[line].count
            copy_genes(ledger.lots[NOW, line], ledger.lots[BEST, line], 0, ledger.lines[line].count)


@entry
def anneal_lots(plant: Plant, ledger: Ledger, steps: int, progress: float, until: float) -> None:
    """Keeps the best ledger only by its score at the last penalty, as scores at others do not compare."""
    control = ledger.control[0]
    for step in range(max(1, steps)):
        if step % _STEPS_AT_ONE_TEMPERATURE == 0:
            cool(control, 1.0)
            price_anew(plant, ledger)
            _keep_if_best(ledger)
            cool(control, progress + (until - progress) * step / max(1, steps))
            price_anew(plant, ledger)
        if step < steps and len(plant.rates) > 0:
            _step(plant, ledger)
