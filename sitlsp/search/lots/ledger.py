"""The lot ledger: each line's lots in running order, and what they would cost.

Changeovers, line hours, smallest campaigns and stock are exact. Tanks are an estimate: each syrup pays
for the batches that its litres in a period need. A change is priced on just the lines, products and
syrups that it touches.
"""

from math import ceil
from typing import NamedTuple

from sitlsp.search.cooling import COOLING_FIELDS
from sitlsp.search.dice import Dice
from sitlsp.search.jit import Floats, Record, Records, inlined, kernel, record_type
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.pricing import overflow_units, stock_cost, unmet_penalty

LOT = record_type("units", "rate period")
# Each line has two rows of lots: the ledger's, and a copy from before the change in hand.
LOT_LINE = record_type("cost tried_cost top_speed", "count old_count")
# `hours_per_unit` allows for waiting on refills. `batch_share` is the part of a batch that a unit takes.
LOT_RATE = record_type("hours_per_unit unit_cost batch_share first_hours")
LOT_PRODUCT = record_type("cost tried_cost", flags="is_touched")
# One syrup in one period. `entry_cost` is for bringing it into a tank.
BLEND = record_type("batches litres batch_cost entry_cost least_litres spare_litre_cost")
CONTROL = record_type(
    f"{COOLING_FIELDS} score best_score",
    "line other_line touched",
)
NOW, BEFORE, BEST = range(3)


class Ledger(NamedTuple):
    control: Records
    dice: Dice
    lots: Records  # [NOW, BEFORE or BEST, line, position]
    lines: Records
    rates: Records
    products: Records
    blends: Records  # [syrup, period]
    hours: Floats  # [line, period]: uptime
    made: Floats  # [product, period]
    stored: Floats
    touched: Records  # the products in the change in hand
    best_counts: Records


@inlined
def changeover(plant: Plant, ledger: Ledger, before: int, after: int) -> tuple[float, float]:
    """Hours and cost from one rate to another on their line; `before` is NONE at its opening."""
    if before == NONE:
        return ledger.rates[after].first_hours, plant.rates[after].first_cost
    change = plant.line_changes[plant.rates[before].row + plant.rates[after].column]
    return change.hours, change.cost


@kernel
def line_cost(plant: Plant, ledger: Ledger, line: int) -> float:
    """Changeovers and production, with penalties on overtime and on campaigns under their minimum."""
    lots, own = ledger.lots[NOW, line], plant.lines[line]
    cost, overtime, lacking = 0.0, 0.0, 0.0
    rate, period, slack, owed = NONE, NONE, 0.0, own.owed_units
    for position in range(ledger.lines[line].count):
        lot, hours = lots[position], 0.0
        if lot.rate != rate:
            hours, price = changeover(plant, ledger, rate, lot.rate)
            cost += price
            if rate != NONE or lot.rate != own.opening_rate:
                lacking += max(0.0, owed)
                owed = plant.rates[lot.rate].min_units
            rate = lot.rate
        if lot.period != period:
            # A period's first changeover may use the hours that were left before it.
            overtime += max(0.0, -slack)
            spare = max(0.0, slack) + (ledger.hours[line, lot.period - 1] if lot.period > period + 1 else 0.0)
            period, slack = lot.period, ledger.hours[line, lot.period] + min(hours, spare)
        slack -= hours + lot.units * ledger.rates[rate].hours_per_unit
        cost += lot.units * ledger.rates[rate].unit_cost
        owed -= lot.units
    overtime += max(0.0, -slack)
    return cost + ledger.control[0].penalty * (
        1.2 * ledger.lines[line].top_speed * overtime + lacking + max(0.0, owed)
    )


@inlined
def blend_cost(blend: Record) -> float:
    if blend.litres < 1e-6:
        return 0.0
    spare = max(0.0, blend.least_litres - blend.litres)
    return blend.entry_cost + blend.batch_cost * ceil(blend.batches - 1e-9) + spare * blend.spare_litre_cost


@inlined
def product_cost(plant: Plant, ledger: Ledger, product: int, sign: float) -> float:
    keeping, unmet = stock_cost(plant, product, ledger.made, ledger.stored, sign)
    return keeping + unmet * unmet_penalty(plant.products[product], ledger.control[0].penalty)


@inlined
def warehouse_cost(plant: Plant, ledger: Ledger) -> float:
    if plant.overflow_cost == 0:
        return 0.0
    return overflow_units(plant, ledger.stored) * min(ledger.control[0].penalty, plant.overflow_cost)


@inlined
def book(plant: Plant, ledger: Ledger, lot: Record, sign: float) -> float:
    """Adds a lot to what is made, or takes it away. Returns the change in its syrup's cost."""
    rate = plant.rates[lot.rate]
    blend, units = ledger.blends[rate.syrup, lot.period], sign * lot.units
    before = blend_cost(blend)
    ledger.made[rate.product, lot.period] += units
    blend.litres += units * rate.litres_per_unit
    blend.batches += units * ledger.rates[lot.rate].batch_share
    return blend_cost(blend) - before


@kernel
def price_anew(plant: Plant, ledger: Ledger) -> None:
    """Prices the whole ledger, which also clears the rounding errors that changes leave."""
    score = 0.0
    for period in range(len(ledger.stored)):
        ledger.stored[period] = 0.0
        for product in range(len(ledger.products)):
            ledger.made[product, period] = 0.0
        for syrup in range(len(ledger.blends)):
            ledger.blends[syrup, period].litres = ledger.blends[syrup, period].batches = 0.0
    for line in range(len(ledger.lines)):
        ledger.lines[line].cost = line_cost(plant, ledger, line)
        score += ledger.lines[line].cost
        for position in range(ledger.lines[line].count):
            score += book(plant, ledger, ledger.lots[NOW, line, position], 1.0)
    for product in range(len(ledger.products)):
        ledger.products[product].cost = product_cost(plant, ledger, product, 1.0)
        score += ledger.products[product].cost
    ledger.control[0].score = score + warehouse_cost(plant, ledger)
