"""The thesis's encoding (§3.2.1) and its random start (§3.2.2)."""

import numpy as np

from sitlsp.search.board import MOST_RUNS
from sitlsp.search.dice import Dice, below, chance, uniform
from sitlsp.search.jit import Ints, Record, Records, inlined, kernel, record_type
from sitlsp.search.plant import Plant

MOST_PAIRS = 8
_MOST_LOTS = 24  # of one product in one period, at the start
LENIENT, STRICT, BANNED = 0, 1, 2  # a gene's `caution`, which the decoder raises when it breaks a rule

# A pair is `rates[i]`, the product on a line, and `tank_rules[i]`, which is 2 × tank + (1 to join).
GENE = record_type(
    "units",
    "product period most_runs",
    "placed",
    more=(("rates", "i4", MOST_PAIRS), ("tank_rules", "i4", MOST_PAIRS), ("caution", "i4")),
)


def gene_capacity(plant: Plant) -> int:
    """Room for the largest start and some splits. The cap stands in for the thesis's micro-periods."""
    need = -np.diff(plant.need_from, axis=1)[plant.products["end_maker"] > plant.products["first_maker"]]
    litres = need * plant.products["litres_per_unit"][np.unique(plant.rates["product"]), None]
    lots = np.minimum(np.ceil(2 * litres / plant.tanks["max_litres"].mean()) + 1, _MOST_LOTS)
    return int(lots[need > 0].sum()) + 2 * plant.demand.shape[1] + 4


@inlined
def _draw_tank(plant: Plant, dice: Dice, product: int) -> int:
    syrup = plant.syrups[plant.products[product].syrup]
    return plant.holders[syrup.first_holder + below(dice, syrup.end_holder - syrup.first_holder)]


@inlined
def draw_pair(plant: Plant, dice: Dice, gene: Record, pair: int) -> None:
    product = plant.products[gene.product]
    gene.rates[pair] = plant.makers[
        product.first_maker + below(dice, product.end_maker - product.first_maker)
    ]
    gene.tank_rules[pair] = 2 * _draw_tank(plant, dice, gene.product) + chance(dice, 0.75)


@inlined
def draw_most_runs(dice: Dice, gene: Record, pairs: int) -> None:
    gene.most_runs = 1 + min(below(dice, pairs), below(dice, pairs)) if chance(dice, 0.6) else MOST_RUNS


@inlined
def draw_rules(plant: Plant, dice: Dice, gene: Record, pairs: int) -> None:
    for pair in range(pairs):
        draw_pair(plant, dice, gene, pair)
    gene.caution = LENIENT
    draw_most_runs(dice, gene, pairs)


@inlined
def _lot_units(plant: Plant, dice: Dice, product: int, left: float) -> float:
    """A size within one of its tanks' limits, or all that is left if the rest would be under the minimum."""
    tank = plant.tanks[_draw_tank(plant, dice, product)]
    litres_per_unit = plant.products[product].litres_per_unit
    litres = tank.max_litres - uniform(dice) * (tank.max_litres - tank.min_litres)
    return left if left * litres_per_unit - litres < tank.min_litres else litres / litres_per_unit


@kernel
def draw_start(plant: Plant, dice: Dice, genes: Records, order: Ints, pairs: int) -> int:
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
            demands_left -= 1
            for lot in range(_MOST_LOTS):
                gene = genes[count]
                count += 1
                is_last = lot == _MOST_LOTS - 1 or count + demands_left >= len(genes) - 2
                gene.units = left if is_last else min(left, _lot_units(plant, dice, product, left))
                gene.product, gene.period = product, period
                draw_rules(plant, dice, gene, pairs)
                gene.most_runs = MOST_RUNS
                left -= gene.units
                if left <= 0:
                    break
    return count
