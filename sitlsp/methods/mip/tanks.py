"""A tank's batch slots. Each holds at most one batch, and the used ones come first."""

from dataclasses import dataclass, field
from itertools import pairwise

from sitlsp.linear.program import Program, Terms, scaled, terms
from sitlsp.methods.mip.lines import Setup
from sitlsp.model.instance import Instance, Tank


@dataclass(frozen=True)
class Content:
    """What a slot has of one syrup."""

    chosen: int
    litres: int
    dumped: int
    draws: list[tuple[int, int]] = field(default_factory=list)  # periods and litres, added by the run slots


@dataclass(frozen=True)
class BatchSlot:
    tank: Tank
    is_opening: bool
    most_litres: float
    contents: dict[str, Content]
    start: int
    ready: int
    last_draw: int
    keeps_remainder: int

    @property
    def used(self) -> Terms:
        return terms(content.chosen for content in self.contents.values())


def add_batch_slots(
    program: Program, instance: Instance, tank: Tank, syrups: list[str], count: int, drawable_litres: float
) -> list[BatchSlot]:
    slots = [_add_opening(program, instance, tank)] if tank.opening_litres else []
    held: Setup = {tank.last_syrup: program.variable(low=1, high=1)}
    most_litres = min(tank.max_litres, max(tank.min_litres, drawable_litres))
    for _ in range(count):
        slots.append(_add_slot(program, instance, tank, syrups, most_litres))
        held = _add_preparation(program, instance, slots[-1], held)
    for before, after in pairwise(slots):
        program.at_least([(after.start, 1), (before.last_draw, -1)], 0)
        program.at_most([(before.keeps_remainder, 1), *after.used], 1)
    for slot in slots:
        _avoid_downtime(program, instance, slot)
    return slots


def _add_opening(program: Program, instance: Instance, tank: Tank) -> BatchSlot:
    syrup, litres = instance.syrups[str(tank.last_syrup)], tank.opening_litres
    chosen, dumped = program.variable(low=1, high=1), program.variable(syrup.dump_cost or 0)
    contents = {syrup.name: Content(chosen, program.variable(low=litres, high=litres), dumped)}
    fresh_until = min(instance.horizon, max(0.0, syrup.shelf_life_hours - tank.opening_age_hours))
    hour_0 = program.variable(high=0)
    return BatchSlot(
        tank, True, litres, contents, hour_0, hour_0, program.variable(high=fresh_until), program.binary()
    )


def _add_slot(
    program: Program, instance: Instance, tank: Tank, syrups: list[str], most_litres: float
) -> BatchSlot:
    contents, life = {}, []
    for syrup in (instance.syrups[name] for name in syrups):
        chosen, litres = program.binary(), program.variable(instance.litre_costs[tank.name, syrup.name])
        dumped = program.variable(syrup.dump_cost or 0, high=0 if syrup.dump_cost is None else most_litres)
        program.at_most([(litres, 1), (chosen, -most_litres)], 0)
        program.at_least([(litres, 1), (chosen, -tank.min_litres)], 0)
        contents[syrup.name] = Content(chosen, litres, dumped)
        life.append((chosen, min(syrup.shelf_life_hours, instance.horizon)))
    start, ready, last_draw = (program.variable(high=instance.horizon) for _ in range(3))
    program.at_least([(last_draw, 1), (ready, -1)], 0)
    program.at_most([(last_draw, 1), (ready, -1), *scaled(life, -1)], 0)
    return BatchSlot(tank, False, most_litres, contents, start, ready, last_draw, program.binary())


def _add_preparation(program: Program, instance: Instance, slot: BatchSlot, held: Setup) -> Setup:
    needs = {
        (old, new): instance.tank_change(slot.tank.name, old, new) for old in held for new in slot.contents
    }
    changes = {pair: program.variable(change.cost) for pair, change in needs.items()}
    for old, was in held.items():
        program.at_most([*terms(changes[old, new] for new in slot.contents), (was, -1)], 0)
    for new, content in slot.contents.items():
        program.equal([*terms(changes[old, new] for old in held), (content.chosen, -1)], 0)
    hours = [(changes[pair], change.hours) for pair, change in needs.items()]
    program.equal([(slot.start, 1), *hours, (slot.ready, -1)], 0)
    return {syrup: content.chosen for syrup, content in slot.contents.items()}


def _avoid_downtime(program: Program, instance: Instance, slot: BatchSlot) -> None:
    """The tank is empty before each window, or the batch starts after it."""
    for down, back in instance.downtime[slot.tank.name]:
        if down < instance.horizon:
            after = program.binary()
            program.at_least([(slot.start, 1), (after, -back)], 0)
            program.at_most([(slot.last_draw, 1), (after, down - instance.horizon)], down)
            program.at_most([(slot.keeps_remainder, 1), (after, -1)], 0)


def close_batch_slot(program: Program, instance: Instance, slot: BatchSlot) -> None:
    """Balances its litres and charges for holding them, once all its draws are known."""
    for content in slot.contents.values():
        left = [
            (content.litres, 1.0),
            (content.dumped, -1),
            *terms((litres for _, litres in content.draws), -1),
        ]
        program.at_least(left, 0)
        program.at_most([*left, (slot.keeps_remainder, -slot.most_litres)], 0)
    if any(instance.syrups[syrup].holding_cost for syrup in slot.contents):
        for t in range(len(instance.periods)):
            _add_holding(program, instance, slot, t)


def _add_holding(program: Program, instance: Instance, slot: BatchSlot, t: int) -> None:
    """A batch is charged at a period's end once it is drawn from; what it dumps, until its last draw."""
    size, begun = slot.most_litres, program.variable(low=slot.is_opening, high=1, integer=True)
    can_dump = any(program.highs[content.dumped] for content in slot.contents.values())
    finished = program.variable(high=can_dump, integer=True)
    for syrup, content in slot.contents.items():
        drawn = terms(litres for period, litres in content.draws if period <= t)
        held, gone = program.variable(instance.syrups[syrup].holding_cost), program.variable()
        program.at_most([*drawn, (begun, -size)], 0)
        program.at_least([(held, 1), (content.litres, -1), *drawn, (gone, 1), (begun, -size)], -size)
        program.at_most([(gone, 1), (content.dumped, -1)], 0)
        program.at_most([(gone, 1), (finished, -size)], 0)
        if can_dump:
            later = terms(litres for period, litres in content.draws if period > t)
            program.at_most([*later, (finished, size)], size)
