"""The lightest relaxation, for plants on which the others take long: line hours and stock, with no setups."""

from collections import defaultdict

from sitlsp.bound.relaxation.crews import Duty, add_crews
from sitlsp.bound.relaxation.demand import ProductModel
from sitlsp.bound.relaxation.frame import usable_rates
from sitlsp.bound.relaxation.hours import Hours
from sitlsp.bound.relaxation.litres import add_litres
from sitlsp.linear.balances import add_balance, add_warehouse
from sitlsp.linear.program import Program, Terms, scaled
from sitlsp.model.instance import Instance


def capacity_program(instance: Instance) -> Program:
    program, made = Program(), defaultdict(list)
    hours, duties = Hours(program, instance), []
    for line, rates in usable_rates(instance).items():
        working: list[Terms] = [[] for _ in instance.periods]
        for t, (certain, bought) in enumerate(zip(*hours.of([line]), strict=True)):
            for rate in rates:
                made[rate.product, t].append(units := program.variable(rate.unit_cost))
                working[t].append((units, 1 / rate.units_per_hour))
            program.at_most(working[t] + scaled(bought, -1), certain)
        duties.append(Duty(instance.lines[line].operators, [line], working))
    add_crews(program, hours, duties)
    products = []
    for name, product in instance.products.items():
        own = [made[name, t] for t in range(len(instance.periods))]
        products.append(ProductModel(product, [], own, [], add_balance(program, instance, name, own)))
    add_warehouse(program, instance, [model.balance for model in products])
    add_litres(program, instance, products)
    return program
