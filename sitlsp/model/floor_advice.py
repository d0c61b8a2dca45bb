"""Warnings about floor rules that are valid, but that leave a search almost nothing to choose."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf

from sitlsp.model.faults import Fault
from sitlsp.model.instance import Instance, Product
from sitlsp.model.steps import batch_limits

_RARE = 4  # a batch size that fits is rare where only every fourth does, or fewer


def floor_warnings(instance: Instance) -> list[Fault]:
    return [
        *_kits_against_pallets(instance),
        *_kits_that_fit_no_batch(instance),
        *_idle_wash_columns(instance),
        *_overtime_without_operators(instance),
    ]


def _kits_against_pallets(instance: Instance) -> Iterator[Fault]:
    """A batch must be drawn to the last litre, and so end with a campaign or be shared with another."""
    worst: dict[str, tuple[int, str]] = {}
    for name, product in instance.products.items():
        if (kits := _kits_to_come_out_even(instance, product)) >= _RARE:
            worst[product.syrup] = max((kits, name), worst.get(product.syrup, (0, "")))
    for syrup, (kits, name) in worst.items():
        litres = kits * instance.syrups[syrup].step_litres
        cause = (
            f"{syrup} comes in whole kits and may not be dumped, and whole pallets of {name} use up whole "
            f"kits only every {litres:,.0f} litres, so almost no batch can be emptied; "
            f"give {syrup} a dump_cost"
        )
        yield Fault(cause, "syrups", column="dump_cost")


def _kits_to_come_out_even(instance: Instance, product: Product) -> int:
    syrup = instance.syrups[product.syrup]
    if not (syrup.step_litres and product.step_units) or syrup.dump_cost is not None:
        return 1
    pallets_in_a_kit = syrup.step_litres / (product.step_units * product.litres_per_unit)
    return Fraction(pallets_in_a_kit).limit_denominator(100_000).denominator


def _kits_that_fit_no_batch(instance: Instance) -> Iterator[Fault]:
    fits: dict[str, bool] = {}
    for tank, syrup in instance.litre_costs if "steps" in instance.rules_in_use else ():
        least, most = batch_limits(instance.tanks[tank], instance.syrups[syrup])
        fits[syrup] = fits.get(syrup, False) or least <= most
    for syrup in (syrup for syrup in fits if not fits[syrup]):
        cause = f"no whole number of kits of {syrup} lies within the limits of a tank that takes it"
        yield Fault(cause, "syrups", column="step_litres")


def _overtime_without_operators(instance: Instance) -> Iterator[Fault]:
    plant, shifts = instance.at_most(), [offer.shift for offer in instance.calendar.offers]
    for name, line in instance.lines.items():
        own = [shift for shift in shifts if shift.resource == name]
        if (
            own
            and line.operators
            and not any(plant.hours_up(line.operators, max(0, at.start), at.end) for at in own)
        ):
            cause = f"{name} cannot bottle in its overtime, as {line.operators} are off; offer it to them too"
            yield Fault(cause, "overtime")


def _idle_wash_columns(instance: Instance) -> Iterator[Fault]:
    for name, line in instance.lines.items():
        if line.wash_every_hours == inf and (line.wash_hours or line.wash_cost):
            cause = (
                f"is empty for {name}, so that line is never washed, whatever its wash_hours and wash_cost"
            )
            yield Fault(cause, "lines", column="wash_every_hours")
