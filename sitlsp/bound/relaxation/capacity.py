"""The lightest relaxation, for plants on which the others take long: line hours and stock, with no setups."""

from collections import defaultdict

from sitlsp.bound.relaxation.demand import ProductModel
from sitlsp.bound.relaxation.lines import hours_up, usable_rates
from sitlsp.bound.relaxation.litres import add_litres
from sitlsp.linear.balances import add_balance, add_warehouse
from sitlsp.linear.program import Program
from sitlsp.model.instance import Instance


def capacity_program(instance: Instance) -> Program:
    program, made = Program(), defaultdict(list)
    for line, rates in usable_rates(instance).items():
        for t, hours in enumerate(hours_up(instance, line)):
            working = []
            for rate in rates:
                made[rate.product, t].append(units := program.variable(rate.unit_cost))
                working.append((units, 1 / rate.units_per_hour))
            program.at_most(working, hours)
    products = []
    for name, product in instance.products.items():
        own = [made[name, t] for t in range(len(instance.periods))]
        products.append(ProductModel(product, [], own, [], add_balance(program, instance, name, own)))
    add_warehouse(program, instance, [model.balance for model in products])
    add_litres(program, instance, products)
    return program
