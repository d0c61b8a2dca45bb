"""What whole pallets and whole kits leave of the limits on campaigns and batches. Not for the checker."""

from math import ceil, floor

from sitlsp.model.instance import Instance, Rate, Syrup, Tank
from sitlsp.model.plan import AMOUNT_TOLERANCE


def rounded_up(amount: float, step: float) -> float:
    """To one or more whole steps. A step of 0 leaves it as it is."""
    return step * max(1, ceil((amount - AMOUNT_TOLERANCE) / step)) if step else amount


def smallest_campaign(instance: Instance, rate: Rate) -> float:
    return rounded_up(rate.min_units, instance.products[rate.product].step_units)


def batch_limits(tank: Tank, syrup: Syrup) -> tuple[float, float]:
    """The smallest and largest batch in litres. The first is the larger where no whole kits fit."""
    step = syrup.step_litres
    most = step * floor((tank.max_litres + AMOUNT_TOLERANCE) / step) if step else tank.max_litres
    return rounded_up(tank.min_litres, step), most
