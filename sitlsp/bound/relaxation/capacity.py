"""The lightest relaxation, for plants on which the others take long: line hours and stock, with no setups."""

from collections import defaultdict
from math import inf

from sitlsp.bound.quick_bound import batch_costs
from sitlsp.bound.relaxation.lines import hours_up, usable_rates
from sitlsp.linear.balances import add_balance, add_warehouse
from sitlsp.linear.program import Program, Terms
from sitlsp.model.instance import Instance
from sitlsp.model.matrices import ChangeMatrices


def capacity_program(instance: Instance) -> Program:
    program, made = Program(), defaultdict(list)
    litres: dict[str, Terms] = defaultdict(list)
    for line, rates in usable_rates(instance).items():
        for t, hours in enumerate(hours_up(instance, line)):
            working = []
            for rate in rates:
                product, units = instance.products[rate.product], program.variable(rate.unit_cost)
                made[rate.product, t].append(units)
                litres[product.syrup].append((units, product.litres_per_unit))
                working.append((units, 1 / rate.units_per_hour))
            program.at_most(working, hours)
    periods = range(len(instance.periods))
    balances = [
        add_balance(program, instance, name, [made[name, t] for t in periods]) for name in instance.products
    ]
    add_warehouse(program, instance, balances)
    for syrup, price in _litre_prices(instance).items():
        opening = sum(tank.opening_litres for tank in instance.tanks.values() if tank.last_syrup == syrup)
        program.at_most([*litres[syrup], (program.variable(price), -1)], opening)
    return program


def _litre_prices(instance: Instance) -> dict[str, float]:
    """The least that a litre costs, with its share of a full batch's preparation."""
    preparations = batch_costs(instance, ChangeMatrices(instance))
    prices: dict[str, float] = {}
    for (tank, syrup), cost in instance.litre_costs.items():
        share = preparations.get(syrup, 0.0) / instance.tanks[tank].max_litres
        prices[syrup] = min(cost + share, prices.get(syrup, inf))
    return prices
