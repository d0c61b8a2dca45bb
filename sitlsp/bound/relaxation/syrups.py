"""A syrup in the relaxation: what ties the lines that bottle it to the tanks that hold it."""

from collections import defaultdict
from dataclasses import dataclass

from sitlsp.bound.relaxation.demand import ProductModel
from sitlsp.bound.relaxation.feeds import Feed, Parts, add_feeds
from sitlsp.bound.relaxation.fixed_batches import round_to_batches
from sitlsp.bound.relaxation.frame import Frame
from sitlsp.bound.relaxation.tanks import Supply
from sitlsp.linear.program import Program, Terms, terms
from sitlsp.model.instance import Instance


@dataclass(frozen=True)
class Draw:
    """One line's making of one product."""

    units: list[int]  # by period
    litres_per_unit: float
    hours_per_unit: float


@dataclass(frozen=True)
class SyrupModel:
    supplies: list[Supply]
    products: list[ProductModel]
    feeds: list[Feed]
    shelf_life_hours: float
    # For each line that shelf life can hold back, by period: its hours left on earlier periods' batches.
    hours_carried: dict[str, list[int]]


def add_syrup(frame: Frame, name: str, supplies: list[Supply], products: list[ProductModel]) -> SyrupModel:
    program, instance = frame.program, frame.instance
    draws = defaultdict(list)
    for model in products:
        for line, node in model.makers:
            rate, units = line.rates[node], [by_node[node] for by_node in line.units]
            draws[rate.line].append(Draw(units, model.product.litres_per_unit, 1 / rate.units_per_hour))
    periods, feeds = range(len(instance.periods)), []
    if frame.detail.trace_draws and len(supplies) > 1:
        parts: Parts = {}
        for t in periods:
            parts |= _trace_draws(program, instance, supplies, draws, t)
        feeds = [feed for model in products for feed in add_feeds(program, supplies, model, parts)]
    else:
        for t in periods:
            _pool_draws(program, supplies, list(draws.values()), t)
    kept = [terms(supply.kept[t + 1] for supply in supplies) for t in periods]
    dumped = [terms(supply.dumped[t] for supply in supplies) for t in periods]
    round_to_batches(program, instance, name, products, kept, dumped)
    life, size = instance.syrups[name].shelf_life_hours, max(supply.most_drawn for supply in supplies)
    hours_carried = {
        line: _add_shelf_life(program, instance, name, supplies, own)
        for line, own in draws.items()
        if life < instance.horizon and life * _slowest(own) <= size
    }
    return SyrupModel(supplies, products, feeds, life, hours_carried)


def _slowest(draws: list[Draw]) -> float:
    """In litres an hour."""
    return min(draw.litres_per_unit / draw.hours_per_unit for draw in draws)


def _hours(draws: list[Draw], t: int) -> Terms:
    return [(draw.units[t], draw.hours_per_unit) for draw in draws]


def _pool_draws(program: Program, supplies: list[Supply], by_line: list[list[Draw]], t: int) -> None:
    litres = [(draw.units[t], draw.litres_per_unit) for draws in by_line for draw in draws]
    program.equal(litres + terms((supply.drawn[t] for supply in supplies), -1), 0)
    for draws in by_line:
        program.at_most(_hours(draws, t) + terms((supply.busy[t] for supply in supplies), -1), 0)


def _trace_draws(
    program: Program, instance: Instance, supplies: list[Supply], by_line: dict[str, list[Draw]], t: int
) -> Parts:
    """Each group is busy for as long as any one line draws from it, which takes a pipe."""
    litres: list[Terms] = [[(supply.drawn[t], -1)] for supply in supplies]
    parts: Parts = {}
    for line, draws in by_line.items():
        piped = [
            n for n, own in enumerate(supplies) if any(instance.has_pipe(tank, line) for tank in own.tanks)
        ]
        hours: list[Terms] = [[(supply.busy[t], -1)] for supply in supplies]
        for draw in draws:
            parts[draw.units[t]] = by_supply = {index: program.variable() for index in piped}
            program.equal([(draw.units[t], -1), *terms(by_supply.values())], 0)
            for index, units in by_supply.items():
                litres[index].append((units, draw.litres_per_unit))
                hours[index].append((units, draw.hours_per_unit))
        for row in hours:
            program.at_most(row, 0)
    for row in litres:
        program.equal(row, 0)
    return parts


def _add_shelf_life(
    program: Program, instance: Instance, name: str, supplies: list[Supply], draws: list[Draw]
) -> list[int]:
    """One line draws on a batch for at most its shelf life, and hours carried on need litres carried on."""
    life = instance.syrups[name].shelf_life_hours
    opened = [tank for tank in instance.tanks.values() if tank.opening_litres and tank.last_syrup == name]
    carried = [program.variable(high=sum(max(0.0, life - tank.opening_age_hours) for tank in opened))]
    for t in range(len(instance.periods)):
        carried.append(program.variable())
        fresh = terms((supply.batches[t] for supply in supplies), -life)
        program.at_most([*_hours(draws, t), (carried[t + 1], 1), (carried[t], -1), *fresh], 0)
        program.at_most(
            [(carried[t], _slowest(draws)), *terms((supply.carried[t] for supply in supplies), -1)], 0
        )
    return carried
