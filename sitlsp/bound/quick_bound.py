"""A lower bound without a solver: what each product and each syrup must cost, taken alone."""

from collections import defaultdict
from math import floor, inf

import numpy as np

from sitlsp.model.demand import Count
from sitlsp.model.grouping import grouped, least_of_each
from sitlsp.model.instance import Instance, Product
from sitlsp.model.matrices import COST, ChangeMatrices

_MOST_MATRIX_CELLS = 1_000_000  # past this, changeovers count as free, so that the answer stays prompt


def quick_bound(instance: Instance) -> float:
    """No valid plan costs less. It is under the floor only where leaving demand unmet is cheaper."""
    matrices = ChangeMatrices(instance)
    entry_costs, preparations = least_setup_costs(instance, matrices), batch_costs(instance, matrices)
    unit_costs = instance.least_unit_costs
    products = defaultdict(list)
    total = 0.0
    for name, product in instance.products.items():
        total += _least_stock_cost(product, instance.counts[name])
        units = max(0.0, sum(instance.demand[name]) - product.opening_stock)
        if name in unit_costs and product.syrup in instance.least_litre_costs:
            products[product.syrup].append((product, units, unit_costs[name], entry_costs.get(name, 0.0)))
        else:
            total += units * _unmet_cost(product)
    for syrup, needs in products.items():
        total += _syrup_bound(instance, syrup, preparations.get(syrup, 0.0), needs)
    return total


def _least_stock_cost(product: Product, counts: list[Count]) -> float:
    """What is left of the opening stock is held. The rest of the safety level is either held or lacked."""
    total, left = 0.0, product.opening_stock
    level_cost = min(product.holding_cost, product.safety_cost)
    for count in counts:
        left = max(0.0, left - count.due)
        cost = left * product.holding_cost + max(0.0, count.safety_level - left) * level_cost
        total += count.weight * (cost + max(0.0, left - count.excess_level) * product.excess_cost)
    return total


def _unmet_cost(product: Product) -> float:
    return product.shortage_cost + (product.late_cost or 0)


def _syrup_bound(
    instance: Instance, syrup: str, batch_cost: float, needs: list[tuple[Product, float, float, float]]
) -> float:
    """Each unit costs the less of making it and lacking it.

    A plan may save a changeover or a batch by leaving units unmet. So that no unmet unit is charged twice,
    half of what it loses is set against the changeover, and half against the batch.
    """
    opening = instance.opening_litres(syrup)
    must_mix = opening < sum(instance.needed_units(own.name) * own.litres_per_unit for own, *_ in needs)
    litre_cost = must_mix * instance.least_litre_costs[syrup]
    total, litres, least_loss = -opening * litre_cost, -opening, inf
    for product, units, unit_cost, entry_cost in needs:
        making = unit_cost + product.litres_per_unit * litre_cost
        total += units * min(making, _unmet_cost(product))
        total += (instance.needed_units(product.name) - units) * making  # the last safety level: rule 24
        if (loss := (_unmet_cost(product) - making) / 2) > 0:
            total += min(entry_cost, units * loss)
            litres += units * product.litres_per_unit
            least_loss = min(least_loss, loss / product.litres_per_unit)
    if litres > 0:
        size = max(tank.max_litres for tank in instance.tanks_for(syrup))
        full = floor(litres / size)
        total += sum(
            min(batch_cost, least_loss * part) * n for part, n in ((size, full), (litres - full * size, 1))
        )
    return max(0.0, total)


def least_setup_costs(instance: Instance, matrices: ChangeMatrices) -> dict[str, float]:
    """The least that setting up any line for each product costs."""
    made = grouped(instance.rates)
    if sum(len(products) ** 2 for products in made.values()) > _MOST_MATRIX_CELLS:
        return {}
    entries: list[tuple[str, float]] = []
    for line, products in made.items():
        costs = matrices.line(line, products)[:, :, COST]
        last = instance.lines[line].last_product
        np.fill_diagonal(costs, [instance.line_change(line, last, product).cost for product in products])
        entries += zip(products, costs.min(axis=0).tolist(), strict=True)
    return least_of_each(entries)


def batch_costs(instance: Instance, matrices: ChangeMatrices) -> dict[str, float]:
    """The least that preparing a batch of each syrup costs."""
    unlike = {matrices.tank_kind(tank): tank for tank in instance.tanks}.values()
    syrups = list(instance.syrups)
    if len(unlike) * len(syrups) ** 2 > _MOST_MATRIX_CELLS:
        return {}
    least = np.full(len(syrups), inf)
    for tank in unlike:
        least = np.minimum(least, matrices.tank(tank, syrups)[:, :, COST].min(axis=0))
    return dict(zip(syrups, least.tolist(), strict=True))


def fastest_draws(instance: Instance, tank: str | None = None) -> dict[str, float]:
    """Litres an hour of each syrup from one tank or from any, with every line that can drawing at once."""
    fastest: dict[tuple[str, str], float] = defaultdict(float)
    for rate in instance.fed_rates:
        product = instance.products[rate.product]
        key = rate.line, product.syrup
        fastest[key] = max(fastest[key], rate.units_per_hour * product.litres_per_unit)
    draws: dict[str, float] = defaultdict(float)
    for (line, syrup), litres in fastest.items():
        draws[syrup] += litres if tank is None or instance.has_pipe(tank, line) else 0
    return draws
