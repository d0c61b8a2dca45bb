"""Joins lines, tanks and demand into one program, as detailed as the plant's size allows."""

from dataclasses import dataclass

from sitlsp.bound.relaxation.crews import add_crews
from sitlsp.bound.relaxation.demand import ProductModel, add_product, trace_orders
from sitlsp.bound.relaxation.detail import Detail
from sitlsp.bound.relaxation.frame import Frame
from sitlsp.bound.relaxation.groups import tank_groups
from sitlsp.bound.relaxation.lines import LineModel, add_line
from sitlsp.bound.relaxation.litres import add_litres
from sitlsp.bound.relaxation.setups import Step
from sitlsp.bound.relaxation.syrups import SyrupModel, add_syrup
from sitlsp.bound.relaxation.tanks import Supply, add_group
from sitlsp.linear.balances import add_warehouse
from sitlsp.linear.program import Program
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance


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
    frame = Frame(instance, detail)
    program, hours = frame.program, frame.hours
    lines = [add_line(frame, rates) for rates in frame.rates.values()]
    products = _add_products(program, instance, lines, detail.reach)
    bottling = len(program.costs), program.rows
    add_warehouse(program, instance, [model.balance for model in products])
    duties = [line.bottling for line in lines]
    if not detail.most_groups:  # changeovers seldom fill a crew, and lines solve far sooner apart
        add_crews(program, hours, duties)
        add_litres(program, instance, products)
        return Relaxation(instance, program, lines, products, [], bottling)
    duties += (line.changing for line in lines)
    supplies: list[Supply] = []
    for group in tank_groups(instance, frame.matrices, detail.most_groups):
        own, mixing = add_group(frame, group)
        supplies += own
        duties.append(mixing)
    add_crews(program, hours, duties)
    bottled = grouped((model.product.syrup, model) for model in products)
    by_syrup = grouped((supply.syrup, supply) for supply in supplies)
    syrups = [add_syrup(frame, name, own, bottled[name]) for name, own in by_syrup.items()]
    return Relaxation(instance, program, lines, products, syrups, bottling)


def _add_products(
    program: Program, instance: Instance, lines: list[LineModel], reach: int
) -> list[ProductModel]:
    makers = grouped((rate.product, (line, node)) for line in lines for node, rate in enumerate(line.rates))
    products = [add_product(program, instance, own, makers[name]) for name, own in instance.products.items()]
    return [trace_orders(program, model, reach) for model in products] if reach else products
