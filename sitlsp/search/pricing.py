"""Prices the stock that a board's runs leave, and with that the whole board."""

from sitlsp.search.board import Board
from sitlsp.search.jit import Floats, Record, inlined, kernel
from sitlsp.search.ledger import keeping, shortfall
from sitlsp.search.placing import finish_line, finish_tank
from sitlsp.search.plant import Plant


@inlined
def stock_cost(plant: Plant, product: int, made: Floats, stored: Floats, sign: float) -> tuple[float, float]:
    """A product's holding, lateness and safety cost, and its unmet units. Adds `sign` × stock to `stored`."""
    own = plant.products[product]
    stock, cost, unmet = own.opening_stock, 0.0, 0.0
    for index in range(own.first_count, own.end_count):
        count = plant.counts[index]
        stock += made[product, count.period] * count.share - count.due
        lateness, lost = shortfall(count, stock)
        holding, safety = keeping(count, stock)
        cost = cost + lateness + (holding + safety)
        unmet += lost
        stock += lost
        if count.is_end:
            stored[count.period] += sign * max(stock, 0.0)
    return cost, unmet


@inlined
def unmet_penalty(product: Record, penalty: float) -> float:
    return min(max(penalty, product.least_penalty), product.shortage_cost)


@inlined
def overflow_units(plant: Plant, stored: Floats) -> float:
    units = 0.0
    for period in range(len(stored)):
        units += max(0.0, stored[period] - plant.warehouse_units)
    return units


@kernel
def finish(plant: Plant, board: Board, shortage_cap: float) -> None:
    """Closes every line and tank, and writes the board's price."""
    for line in range(len(plant.lines)):
        finish_line(plant, board, line)
    for tank in range(len(plant.tanks)):
        finish_tank(plant, board, tank)
    for period in range(len(board.stored)):
        board.stored[period] = 0.0
    cost, unmet_units, shortage, capped = board.tally[0].cost, 0.0, 0.0, 0.0
    for product in range(len(plant.products)):
        stock, unmet = stock_cost(plant, product, board.made, board.stored, 1.0)
        cost += stock
        if unmet > 0:
            unmet_units += unmet
            shortage += unmet * plant.products[product].shortage_cost
            capped += unmet * unmet_penalty(plant.products[product], shortage_cap)
    overflow, price = overflow_units(plant, board.stored), board.status[0]
    price.total = cost + shortage + overflow * plant.overflow_cost
    price.score = cost + capped + overflow * min(shortage_cap, plant.overflow_cost)
    price.unmet_units = unmet_units
