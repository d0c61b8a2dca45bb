"""Anneals a lot sheet."""

from math import inf

from sitlsp.search.cooling import allowance, cool
from sitlsp.search.jit import entry, inlined
from sitlsp.search.lots.edits import sweep
from sitlsp.search.lots.moves import CHANGED, FAILED, mutate
from sitlsp.search.lots.overtime import price_crews
from sitlsp.search.lots.pricing import book_cell, carry_stock, price_anew, price_line, settle_stock
from sitlsp.search.lots.sheet import BEFORE, NOW, Sheet
from sitlsp.search.plant import Plant

_LEAST_STEPS_AT_ONE_PRICE = 1024
_WHOLE_SHIFTS_FROM = 0.7  # of the round


@inlined
def _settle_line(sheet: Sheet, line: int, keeps: bool) -> None:
    own = sheet.lines[line]
    source, target = (NOW, BEFORE) if keeps else (BEFORE, NOW)
    for period in range(own.first, own.end + 1):
        if sheet.cells[NOW, line, period].is_edited:
            sheet.cells[NOW, line, period].is_edited = False
            for place in range(sheet.cells[source, line, period].count):
                sheet.lots[target, line, period, place] = sheet.lots[source, line, period, place]
        sheet.cells[target, line, period] = sheet.cells[source, line, period]
    own.end = 0


@inlined
def _step(plant: Plant, sheet: Sheet) -> None:
    control = sheet.control[0]
    outcome = mutate(plant, sheet)
    change = inf if outcome == FAILED else 0.0
    for index in range(0 if outcome == FAILED else control.lines):
        line = sheet.touched_lines[index]
        for period in range(sheet.lines[line].first, sheet.lines[line].end):
            if sheet.cells[NOW, line, period].is_edited:
                sweep(sheet, line, period)
                change += book_cell(plant, sheet, line, period) if outcome == CHANGED else 0.0
        change += price_line(plant, sheet, line)
    if outcome != FAILED and len(sheet.hours) > len(sheet.lines):
        change += price_crews(sheet)
    for index in range(control.products):
        change += carry_stock(plant, sheet, sheet.touched_products[index], False)
    keeps = change <= 0 or (change < 12 * control.temperature and change <= allowance(control, sheet.dice))
    control.score += change if keeps else 0.0
    settle_stock(plant, sheet, keeps)
    for index in range(control.lines):
        _settle_line(sheet, sheet.touched_lines[index], keeps)
    control.lines = 0


@entry
def anneal_lots(plant: Plant, sheet: Sheet, steps: int, progress: float, until: float) -> None:
    """With no steps it only prices the sheet."""
    control = sheet.control[0]
    for step in range(max(1, steps)):
        now = progress + (until - progress) * step / max(1, steps)
        if steps == 0 or control.steps_left == 0:
            cool(control, now)
            control.fixed_share = min(1.0, now / _WHOLE_SHIFTS_FROM)
            price_anew(plant, sheet)
            control.steps_left = max(_LEAST_STEPS_AT_ONE_PRICE, 2 * len(sheet.stocks))
        if step < steps and len(plant.rates) > 0:
            control.steps_left -= 1
            _step(plant, sheet)
