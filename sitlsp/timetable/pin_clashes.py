"""Pins that no plan can keep, because they clash with each other or with a rule."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import isfinite
from typing import NamedTuple

from sitlsp.model.breaches import overlap, stop_met
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan, Run


class Clash(NamedTuple):
    pins: tuple[Run, ...]
    cause: str

    def __str__(self) -> str:
        named = (f"{pin.product} on {pin.line} from hour {pin.start:g} to {pin.end:g}" for pin in self.pins)
        return f"pinned {' and '.join(named)}: {self.cause}"


class PinError(InputError):
    def __init__(self, clashes: Iterable[Clash]) -> None:
        self.clashes = tuple(clashes)
        super().__init__(Fault(str(clash)) for clash in self.clashes)


def pin_clashes(instance: Instance, pins: Sequence[Run], from_hour: float = 0) -> list[Clash]:
    """Each is proven. Pins without one may still be too hard to keep."""
    instance = instance.at_most()
    clashes = [Clash((pin,), cause) for pin in pins if (cause := _broken_rule(instance, pin, from_hour))]
    clashing = {clash.pins[0] for clash in clashes}
    sound = [pin for pin in pins if pin not in clashing]
    for line, own in Plan(runs=tuple(sound)).runs_by_line().items():
        clashes += _on_one_line(instance, line, own, from_hour)
    return [*clashes, *_too_few_tanks(instance, sound)]


def _tanks_for(instance: Instance, pin: Run) -> set[str]:
    tanks = instance.tanks_for(instance.products[pin.product].syrup)
    return {tank.name for tank in tanks if instance.has_pipe(tank.name, pin.line)}


def _broken_rule(instance: Instance, pin: Run, from_hour: float) -> str | None:
    if (pin.line, pin.product) not in instance.rates:
        return "the line has no rate for this product"
    if not isfinite(pin.start + pin.end) or not -HOURS_TOLERANCE <= pin.start <= pin.end:
        return "these are not hours of the horizon"
    if pin.end > instance.horizon + HOURS_TOLERANCE:
        return "it ends after the last period"
    if stop := stop_met(instance, pin.line, max(pin.start, from_hour), pin.end):
        return f"the line is {'closed' if stop[0] == 15 else 'down'} then"
    line = instance.lines[pin.line]
    if line.wash_hours and pin.end - pin.start > line.wash_every_hours + HOURS_TOLERANCE:
        return f"it lasts longer than the {line.wash_every_hours:g} h between the line's washes"
    syrup = instance.products[pin.product].syrup
    if not (tanks := _tanks_for(instance, pin)):
        return f"no tank that feeds the line takes {syrup}"
    soonest = min(_soonest_syrup(instance, tank, syrup) for tank in tanks)
    if pin.start < soonest - HOURS_TOLERANCE:
        return f"no batch of {syrup} can be ready in the first {soonest:g} h"
    return None


def _soonest_syrup(instance: Instance, tank: str, syrup: str) -> float:
    own = instance.tanks[tank]
    if own.opening_litres and own.last_syrup == syrup:
        return 0.0
    direct = instance.tank_change(tank, own.last_syrup, syrup).hours
    others = [other for other in instance.syrups if other != syrup and (tank, other) in instance.litre_costs]
    first = min((instance.tank_change(tank, own.last_syrup, other).hours for other in others), default=direct)
    last = min((instance.tank_change(tank, other, syrup).hours for other in others), default=direct)
    return min(direct, first + last)


def _on_one_line(instance: Instance, line: str, pins: list[Run], from_hour: float) -> Iterator[Clash]:
    if not from_hour:
        needed = _least_changeover(instance, line, instance.lines[line].last_product, pins[0].product)
        if pins[0].start - instance.hours_down(line, 0, pins[0].start) < needed - HOURS_TOLERANCE:
            yield Clash((pins[0],), f"the line needs {needed:g} h to change over before it")
    for first, second in pairwise(pins):
        if first.product == second.product:
            continue
        needed = _least_changeover(instance, line, first.product, second.product)
        if overlap((first.start, first.end), (second.start, second.end)):
            yield Clash((first, second), "they overlap")
        elif (
            second.start - first.end - instance.hours_down(line, first.end, second.start)
            < needed - HOURS_TOLERANCE
        ):
            yield Clash((first, second), f"the changeover between them needs {needed:g} h, and has less")


def _least_changeover(instance: Instance, line: str, before: str | None, after: str) -> float:
    """By way of a third product, it may be quicker."""
    direct = instance.line_change(line, before, after).hours
    others = [name for maker, name in instance.rates if maker == line and name not in (before, after)]
    if not direct or not others:
        return direct
    first = min(instance.line_change(line, before, other).hours for other in others)
    return min(direct, first + min(instance.line_change(line, other, after).hours for other in others))


def _too_few_tanks(instance: Instance, pins: list[Run]) -> Iterator[Clash]:
    """Syrups that are bottled at one moment need a tank each."""
    told: set[Run] = set()
    for pin in pins:
        hour = pin.start + 2 * HOURS_TOLERANCE
        together = list({each.line: each for each in pins if each.start <= hour < each.end}.values())
        syrups = {instance.products[each.product].syrup for each in together}
        tanks = set().union(*(_tanks_for(instance, each) for each in together))
        if len(syrups) > len(tanks) and not told.issuperset(together):
            told.update(together)
            yield Clash(
                tuple(together),
                f"they need {len(syrups)} syrups at once, from only {', '.join(sorted(tanks))}",
            )
