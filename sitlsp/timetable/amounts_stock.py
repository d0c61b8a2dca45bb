"""Stock, shortage, late delivery, safety stock and the warehouse, in the program for the best amounts."""

from math import inf

from sitlsp.linear.program import Terms
from sitlsp.model.instance import Product
from sitlsp.model.plan import Plan
from sitlsp.model.stock import units_made
from sitlsp.timetable.pieces import NOISE, Piece, Timetable
from sitlsp.timetable.program import TimetableProgram

Needs = dict[str, list[float]]


def open_needs(timetable: Timetable) -> Needs:
    """Each product's demand by period, less the opening stock and what the kept runs make."""
    instance = timetable.instance
    made = units_made(instance, Plan((), tuple(timetable.kept_runs)))
    needs = {}
    for name, product in instance.products.items():
        needs[name] = [due - units for due, units in zip(instance.demand[name], made[name], strict=True)]
        needs[name][0] -= product.opening_stock
    return needs


def safety_beats_delivery(product: Product) -> bool:
    """Whether a linear program would hold safety stock back from a customer, which the rules forbid."""
    return product.safety_stock > 0 and product.safety_cost > product.holding_cost + (product.late_cost or 0)


def add_stock(program: TimetableProgram, needs: Needs, lean: bool) -> dict[str, int]:
    """Adds a balance for each product and period, and returns each product's first row.

    Where safety beats delivery, a period stays on the side of zero stock that the timetable is on.
    At exactly zero it may go short if `lean`, and else may build stock.
    """
    instance, making = program.timetable.instance, program.by_product_and_period()
    stored: list[Terms] = [[] for _ in instance.periods]
    first_rows = {}
    for name, product in instance.products.items():
        first_rows[name] = program.rows
        pieces = [making.get((name, period), []) for period in range(len(stored))]
        for period, stock in enumerate(_add_balances(program, product, needs[name], pieces, lean)):
            stored[period] += stock
    if instance.warehouse_units < inf:
        for stock in stored:
            program.at_most(
                [*stock, (program.variable(instance.overflow_cost), -1.0)], instance.warehouse_units
            )
    return first_rows


def _add_balances(
    program: TimetableProgram, product: Product, needs: list[float], pieces: list[list[Piece]], lean: bool
) -> list[Terms]:
    stocks: list[Terms] = []
    carried: Terms = []
    may_be_late, takes_sides, position = product.late_cost is not None, safety_beats_delivery(product), 0.0
    for period, (need, making) in enumerate(zip(needs, pieces, strict=True), 1):
        most_stock = most_short = inf
        if takes_sides:
            position = (position if may_be_late else max(position, 0.0)) - need
            position += sum(piece.units for piece in making)
            is_short = position < (NOISE if lean else -NOISE)
            most_stock, most_short = (0.0, inf) if is_short else (inf, 0.0)
        is_lost = not may_be_late or period == len(needs)
        short = program.variable((product.late_cost or 0) + product.shortage_cost * is_lost, high=most_short)
        stock = [(program.variable(product.holding_cost, high=most_stock), 1.0)]
        if product.safety_stock:
            program.constant += product.safety_stock * product.safety_cost
            saving = product.holding_cost - product.safety_cost
            stock.append((program.variable(saving, high=min(most_stock, product.safety_stock)), 1.0))
        balance = [(program.units[piece], 1.0) for piece in making]
        program.equal([*balance, *carried, (short, 1.0), *[(part, -1.0) for part, _ in stock]], need)
        carried = [*stock, (short, -1.0)] if may_be_late else stock
        stocks.append(stock)
    return stocks
