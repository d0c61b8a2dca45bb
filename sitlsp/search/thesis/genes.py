"""The thesis's encoding (§3.2.1) and its random start (§3.2.2)."""

from math import inf

import numpy as np

from sitlsp.search.board import MOST_RUNS
from sitlsp.search.dice import Dice, below, chance, uniform
from sitlsp.search.jit import Ints, Record, Records, inlined, kernel, record_type
from sitlsp.search.plant import Plant
from sitlsp.search.sequence import swap_genes

MOST_PAIRS = 8
_MOST_LOTS = 24  # of one product in one period, at the start
_MOST_TANKFULS = 3  # in a lot at the start
_LEAST_LOT = 0.05  # of a tankful: the smallest lot of random size, where the tank's minimum is lower
_SPARE_RANDOM_LOTS = 3  # for each demand, as lots of random size grow smaller toward its end
_MOST_PATIENCE = 0.3  # of a period
_JOINS, _LIMITS_RUNS, _WAITS, _WAITS_FOR_SCARCE_TANKS = 0.75, 0.2, 0.01, 0.8  # the chances of a gene's rules
LENIENT, STRICT, BANNED = 0, 1, 2  # a gene's `caution`, which the decoder raises when it breaks a rule

# A pair is `rates[i]`, the product on a line, and `tank_rules[i]`, which is 2 × tank + (1 to join).
# A gene that `waits` shares the batches of the genes after it. The decoder sets `placed`.
GENE = record_type(
    "units patience_hours",
    "product period most_runs",
    "waits placed",
    more=(("rates", "i4", MOST_PAIRS), ("tank_rules", "i4", MOST_PAIRS), ("caution", "i4")),
)


def gene_capacity(plant: Plant, whole_tankfuls: bool) -> int:
    """Room for the largest start and some splits. The cap stands in for the thesis's micro-periods."""
    need = -np.diff(plant.need_from, axis=1)[plant.products["end_maker"] > plant.products["first_maker"]]
    litres = need * plant.products["litres_per_unit"][np.unique(plant.rates["product"]), None]
    spare = 1 if whole_tankfuls else _SPARE_RANDOM_LOTS
    lots = np.minimum(np.ceil(2 * litres / plant.tanks["max_litres"].mean()) + spare, _MOST_LOTS)
    return int(lots[need > 0].sum()) + 2 * (len(plant.edges) - 1) + 4


@inlined
def _draw_tank(plant: Plant, dice: Dice, product: int) -> int:
    syrup = plant.syrups[plant.products[product].syrup]
    return plant.holders[syrup.first_holder + below(dice, syrup.end_holder - syrup.first_holder)]


@inlined
def draw_pair(plant: Plant, dice: Dice, control: Record, gene: Record, pair: int) -> None:
    product = plant.products[gene.product]
    gene.rates[pair] = plant.makers[
        product.first_maker + below(dice, product.end_maker - product.first_maker)
    ]
    gene.tank_rules[pair] = 2 * _draw_tank(plant, dice, gene.product)
    gene.tank_rules[pair] += chance(dice, _JOINS if control.tanks_in_a_row else 0.5)


@inlined
def draw_manner(plant: Plant, dice: Dice, control: Record, gene: Record) -> None:
    """Draws how a gene goes through its pairs."""
    gene.most_runs, gene.patience_hours = MOST_RUNS, inf
    if control.patience and chance(dice, _LIMITS_RUNS):
        gene.most_runs = 1 + min(below(dice, control.pairs), below(dice, control.pairs))
    are_tanks_scarce = len(plant.tanks) <= len(plant.lines) + 1
    gene.waits = control.waiting and chance(dice, _WAITS_FOR_SCARCE_TANKS if are_tanks_scarce else _WAITS)
    if control.patience:
        hours = plant.edges[gene.period + 1] - plant.edges[gene.period]
        gene.patience_hours = hours * _MOST_PATIENCE * uniform(dice) ** 3


@inlined
def _draw_row(plant: Plant, dice: Dice, control: Record, gene: Record, at_home: bool) -> None:
    """Draws a line and a way for all the pairs, and gives them tanks in a row.

    `at_home`, the row begins with the line's own share of the tanks. A tank serves no hour later than
    its last use on the board, so lines that take any tank leave each other idle.
    """
    draw_pair(plant, dice, control, gene, 0)
    syrup, line = plant.syrups[plant.products[gene.product].syrup], plant.rates[gene.rates[0]].line
    tanks, lines = syrup.end_holder - syrup.first_holder, len(plant.lines)
    home = line * tanks // lines if at_home else below(dice, tanks)
    share = max(1, (line + 1) * tanks // lines - home) if at_home else 1
    turn = below(dice, share)
    for pair in range(control.pairs):
        holder = (home + ((turn + pair) % share if pair < share else pair)) % tanks
        gene.rates[pair] = gene.rates[0]
        gene.tank_rules[pair] = 2 * plant.holders[syrup.first_holder + holder] + (gene.tank_rules[0] & 1)


@kernel
def draw_rules(plant: Plant, dice: Dice, control: Record, gene: Record, at_home: bool) -> None:
    if control.tanks_in_a_row:
        _draw_row(plant, dice, control, gene, at_home)
    else:
        for pair in range(control.pairs):
            draw_pair(plant, dice, control, gene, pair)
    gene.caution = LENIENT
    draw_manner(plant, dice, control, gene)


@inlined
def _lot_units(plant: Plant, dice: Dice, control: Record, product: int, left: float) -> float:
    """A few tankfuls, or any size within a tank's limits. A rest under the smallest lot stays with it."""
    tank = plant.tanks[_draw_tank(plant, dice, product)]
    litres_per_unit = plant.products[product].litres_per_unit
    if control.whole_tankfuls:
        least, litres = tank.min_litres, tank.max_litres * (1 + below(dice, _MOST_TANKFULS))
    else:
        least = max(tank.min_litres, _LEAST_LOT * tank.max_litres)
        litres = least + uniform(dice) * max(0.0, min(tank.max_litres, left * litres_per_unit) - least)
    return left if left * litres_per_unit - litres < least else litres / litres_per_unit


@kernel
def draw_start(plant: Plant, dice: Dice, control: Record, genes: Records, order: Ints) -> int:
    """Cuts each period's demand into lots, product by product in random order. Returns the gene count."""
    count, demands_left = 0, 0
    for product in range(len(order)):
        order[product] = product
        if plant.products[product].end_maker > plant.products[product].first_maker:
            for period in range(len(plant.edges) - 1):
                demands_left += plant.need_from[product, period] > plant.need_from[product, period + 1]
    for period in range(len(plant.edges) - 2, -1, -1):
        for position in range(len(order)):
            other = position + below(dice, len(order) - position)
            product, order[other] = order[other], order[position]
            order[position] = product
            left = plant.need_from[product, period] - plant.need_from[product, period + 1]
            if left <= 0 or plant.products[product].end_maker == plant.products[product].first_maker:
                continue
            demands_left, first = demands_left - 1, count
            for lot in range(_MOST_LOTS):
                gene = genes[count]
                count += 1
                is_last = lot == _MOST_LOTS - 1 or count + demands_left >= len(genes) - 2
                gene.units = left if is_last else min(left, _lot_units(plant, dice, control, product, left))
                gene.product, gene.period = product, period
                draw_rules(plant, dice, control, gene, True)
                gene.most_runs = MOST_RUNS
                left -= gene.units
                if left <= 0:
                    break
            if not control.whole_tankfuls:  # the thesis puts each lot before those cut earlier
                for lot in range((count - first) // 2):
                    swap_genes(genes, first + lot, count - 1 - lot)
    return count
