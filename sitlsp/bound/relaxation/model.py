"""Joins lines, tanks and demand into one program, as detailed as the plant's size allows."""

from collections import defaultdict
from dataclasses import dataclass

from sitlsp.bound.quick_bound import fastest_draws
from sitlsp.bound.relaxation.crews import Duty, add_crews
from sitlsp.bound.relaxation.demand import ProductModel, add_product, trace_orders
from sitlsp.bound.relaxation.detail import Detail
from sitlsp.bound.relaxation.freshness import work_around_ends
from sitlsp.bound.relaxation.groups import Group, tank_groups
from sitlsp.bound.relaxation.hours import Hours
from sitlsp.bound.relaxation.lines import LineModel, add_line, usable_rates
from sitlsp.bound.relaxation.litres import add_litres
from sitlsp.bound.relaxation.setups import Step
from sitlsp.bound.relaxation.syrups import SyrupModel, add_syrup
from sitlsp.bound.relaxation.tanks import Supply, add_group
from sitlsp.linear.balances import add_warehouse
from sitlsp.linear.program import Program
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance, Rate
from sitlsp.model.matrices import ChangeMatrices


@dataclass(frozen=True)
class Relaxation:
    plant: Instance
    program: Program
    lines: list[LineModel]
    products: list[ProductModel]
    syrups: list[SyrupModel]  # none where tanks are left out
    bottling: tuple[int, int]  # how many variables and rows the lines and products have; they come first

    @property
    def networks(self) -> list[list[Step]]:
        """The setups of every line and every group of tanks."""
        groups = {id(supply.steps): supply.steps for syrup in self.syrups for supply in syrup.supplies}
        return [*(line.steps for line in self.lines), *groups.values()]


def relax(instance: Instance, detail: Detail) -> Relaxation:
    """Of a plant from `cut_at_counts`.

    The variables of lines and stock depend only on `most_direct`, so their cuts carry over.
    """
    program, matrices, rates = Program(), ChangeMatrices(instance), usable_rates(instance)
    first_syrup, hours = first_syrup_at(instance), Hours(program, instance)
    lines = [
        add_line(program, instance, hours, matrices, own, first_syrup, detail.most_direct)
        for own in rates.values()
    ]
    products = _add_products(program, instance, lines, detail.reach)
    bottling = len(program.costs), program.rows
    add_warehouse(program, instance, [model.balance for model in products])
    duties = [line.bottling for line in lines]
    if not detail.most_groups:  # changeovers seldom fill a crew, and lines solve far sooner apart
        add_crews(program, hours, duties)
        add_litres(program, instance, products)
        return Relaxation(instance, program, lines, products, [], bottling)
    groups = tank_groups(instance, matrices, list(instance.syrups), detail.most_groups)
    supplies, mixing = _add_supplies(
        program, instance, hours, groups, list(rates.values()), detail.most_direct
    )
    add_crews(program, hours, [*duties, *(line.changing for line in lines), *mixing])
    bottled = grouped((model.product.syrup, model) for model in products)
    syrups = [
        add_syrup(program, instance, name, own, bottled[name], detail.trace_draws)
        for name, own in supplies.items()
    ]
    return Relaxation(instance, program, lines, products, syrups, bottling)


def first_syrup_at(instance: Instance) -> float:
    """No line can start sooner."""
    if any(tank.opening_litres for tank in instance.tanks.values()):
        return 0.0
    first = (
        instance.tank_change(tank, instance.tanks[tank].last_syrup, syrup)
        for tank, syrup in instance.litre_costs
    )
    return min((change.hours for change in first), default=0.0)


def _add_products(
    program: Program, instance: Instance, lines: list[LineModel], reach: int
) -> list[ProductModel]:
    makers = grouped((rate.product, (line, node)) for line in lines for node, rate in enumerate(line.rates))
    products = [add_product(program, instance, own, makers[name]) for name, own in instance.products.items()]
    return [trace_orders(program, model, reach) for model in products] if reach else products


def _add_supplies(
    program: Program,
    instance: Instance,
    hours: Hours,
    groups: list[Group],
    rates: list[list[Rate]],
    most_direct: int,
) -> tuple[dict[str, list[Supply]], list[Duty]]:
    speeds, work = fastest_draws(instance), work_around_ends(instance, rates)
    supplies, duties = defaultdict(list), []
    for group in groups:
        own, duty = add_group(program, instance, hours, group, speeds, work, most_direct)
        duties.append(duty)
        for name, supply in own.items():
            supplies[name].append(supply)
    return supplies, duties
