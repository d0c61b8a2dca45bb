"""The lot sheet: a cell of lots for each line and period, with what the present lots come to."""

from typing import NamedTuple

from sitlsp.search.cooling import COOLING_FIELDS
from sitlsp.search.dice import Dice
from sitlsp.search.jit import Floats, Ints, Records, inlined, record_type
from sitlsp.search.plant import NONE, Plant

LOT = record_type("units", "rate")
# A cell begins with the line set up for `rate`, with `spare` hours left before it, and with its campaign
# `owed` units short of the minimum. It takes `over` hours more than the line has, and
# `bottling` of its normal hours go to that. One more cell, which has no lots, closes the line.
CELL = record_type("spare owed cost over bottling", "count rate", "is_edited")
# `longest_hours` is of a changeover, and `crew` is the row of its operators in `hours`, if they are scarce.
# The change in hand reaches from the period `first` to before `end`.
# It does not touch a line or product whose end is 0.
LOT_LINE = record_type("top_speed longest_hours", "first end crew")
LOT_PRODUCT = record_type(ints="first end")
# `hours_per_unit` allows for waiting on refills, and `running_hours` does not.
# `batch_share` is the part of a batch that a unit takes.
LOT_RATE = record_type("hours_per_unit running_hours unit_cost batch_share first_hours")
# One syrup in one period. `entry_cost` is for bringing it into a tank, and `rent` for keeping one over a
# period's end, which others then cannot. `has_tank` is as of the start.
BLEND = record_type(
    "batches litres more_batches more_litres batch_cost entry_cost rent least_litres spare_litre_cost",
    flags="has_tank",
)
# The first so many shifts of overtime together.
STEP = record_type("hours cost")
# `fixed_share` of a shift's price is paid for opening it, and the rest by the hour.
CONTROL = record_type(f"{COOLING_FIELDS} score fixed_share", "lines products steps_left")
NOW, BEFORE = range(2)  # with the change in hand, and without


class Sheet(NamedTuple):
    control: Records
    dice: Dice
    lots: Records  # [NOW or BEFORE, line, period, place]
    cells: Records  # [NOW or BEFORE, line, period]
    lines: Records
    rates: Records
    products: Records
    blends: Records  # [syrup, period]
    changes: Records  # the lines' changeovers, with the wait for a tank
    hours: Floats  # [line or crew, period]: uptime
    steps: Records  # [line or crew, period, step]
    bought: Floats  # [line or crew, period]: the hours of the steps that paid when all was last priced
    first_counts: Ints  # [product, period]: one more period bounds the last
    # What the lots come to, and what the change in hand adds:
    made: Floats  # [product, period]
    more_made: Floats
    stocks: Floats  # at each count, before unmet units are written off
    stored: Floats  # all stock, at each period's end
    more_stored: Floats
    # What the change in hand touches, as many as the control says:
    touched_lines: Ints
    touched_products: Ints


@inlined
def count_in(sheet: Sheet, line: int, period: int) -> int:
    return sheet.cells[NOW, line, period].count


@inlined
def changeover(plant: Plant, sheet: Sheet, before: int, after: int) -> tuple[float, float]:
    """Hours and cost from one rate to another on their line; `before` is NONE at its opening."""
    if before == NONE:
        return sheet.rates[after].first_hours, plant.rates[after].first_cost
    change = sheet.changes[plant.rates[before].row + plant.rates[after].column]
    return change.hours, change.cost


@inlined
def edit(sheet: Sheet, line: int, period: int) -> None:
    """Marks a cell before its lots are changed."""
    own, control = sheet.lines[line], sheet.control[0]
    if own.end == 0:
        sheet.touched_lines[control.lines] = line
        control.lines += 1
        own.first = period
    own.first, own.end = min(own.first, period), max(own.end, period + 1)
    sheet.cells[NOW, line, period].is_edited = True
