"""Syrup where tanks are left out: each litre has a price, with its share of a full batch's preparation."""

from sitlsp.bound.quick_bound import batch_costs
from sitlsp.bound.relaxation.demand import ProductModel
from sitlsp.bound.relaxation.fixed_batches import narrow_limits, round_to_batches
from sitlsp.bound.relaxation.grid import syrup_holding_cost
from sitlsp.bound.relaxation.tanks import add_dumping
from sitlsp.linear.program import Program, Terms, terms
from sitlsp.model.grouping import grouped, least_of_each
from sitlsp.model.instance import Instance
from sitlsp.model.matrices import ChangeMatrices


def add_litres(program: Program, instance: Instance, products: list[ProductModel]) -> None:
    bottled = grouped((model.product.syrup, model) for model in products)
    for syrup, price in litre_prices(instance).items():
        opening = instance.opening_litres(syrup)
        drawn = [
            [(units, model.product.litres_per_unit) for model in bottled[syrup] for units in model.made[t]]
            for t in range(len(instance.periods))
        ]
        if narrow_limits(instance, syrup):
            kept, dumped = _add_stock(program, instance, syrup, price, opening, drawn)
            round_to_batches(program, instance, syrup, bottled[syrup], kept, dumped)
        elif opening < sum(
            sum(model.balance.due) * model.product.litres_per_unit for model in bottled[syrup]
        ):
            # A price, and no row, so that lines which share only syrups can be solved apart.
            program.charge((summand for in_period in drawn for summand in in_period), price)
            program.constant -= opening * price


def _add_stock(
    program: Program, instance: Instance, syrup: str, price: float, opening: float, drawn: list[Terms]
) -> tuple[list[Terms], list[Terms]]:
    """By period, the litres that are kept over its end, and those that are dumped."""
    room = sum(tank.max_litres for tank in instance.tanks_for(syrup))
    dumped = add_dumping(program, instance.syrups[syrup], opening, len(drawn))
    kept = [program.variable(low=opening, high=opening)]
    for t, litres in enumerate(drawn):
        kept.append(program.variable(syrup_holding_cost(instance, syrup, t), high=room))
        program.equal(
            [*litres, *terms([dumped[t], kept[t + 1]]), *terms([kept[t], program.variable(price)], -1)], 0
        )
    return [terms([litres]) for litres in kept[1:]], [terms([litres]) for litres in dumped]


def litre_prices(instance: Instance) -> dict[str, float]:
    """The least that a litre costs, with its share of a full batch's preparation."""
    preparations = batch_costs(instance, ChangeMatrices(instance))
    return least_of_each(
        (syrup, cost + preparations.get(syrup, 0.0) / instance.tanks[tank].max_litres)
        for (tank, syrup), cost in instance.litre_costs.items()
    )
