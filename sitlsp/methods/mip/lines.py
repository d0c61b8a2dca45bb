"""A line's run slots. Each lies in one shift and holds at most one run."""

from dataclasses import dataclass

from sitlsp.linear.program import Program, Terms, scaled, terms
from sitlsp.methods.mip.counts import OpenStretch
from sitlsp.model.instance import Instance, Rate

LEAST_UNITS = 0.01  # a run must make something, even one that only bridges a changeover

Setup = dict[str | None, int]  # a variable for each product or syrup: 1 for the one set up


@dataclass(frozen=True)
class RunSlot:
    """Its times leave out the line's downtime so far, which is how a changeover pauses."""

    shift: OpenStretch
    units: dict[Rate, int]
    used: int
    start: int
    end: int


def add_run_slots(
    program: Program, instance: Instance, rates: list[Rate], shifts: list[OpenStretch]
) -> list[RunSlot]:
    line = instance.lines[rates[0].line]
    setup: Setup = {line.last_product: program.variable(low=1, high=1)}
    # Units that each product's campaign must still make.
    due = {rate: program.variable(high=0) for rate in rates if rate.min_units}
    slots: list[RunSlot] = []
    for shift in (own for own in shifts for _ in range(own.slots)):
        slot = _add_slot(program, rates, shift)
        changes, kept, setup = _add_changes(program, rates, setup, slot)
        hours: Terms = []
        for (before, after), change in changes.items():
            needs = instance.line_change(line.name, before, after)
            program.charge([(change, needs.cost)])
            hours.append((change, -needs.hours))
        program.at_least([(slot.start, 1), *hours, *terms((before.end for before in slots[-1:]), -1)], 0)
        if slots and slots[-1].shift is shift:
            program.at_most([(slot.used, 1), (slots[-1].used, -1)], 0)
        for rate, owed in due.items():
            entries = [(change, 1.0) for (_, after), change in changes.items() if after == rate.product]
            due[rate] = program.variable()
            program.at_most(
                [(owed, 1), *terms([kept[rate.product]] if rate.product in kept else [], -rate.min_units)], 0
            )
            program.at_least(
                [(slot.units[rate], 1), (due[rate], 1), (owed, -1), *scaled(entries, -rate.min_units)], 0
            )
        slots.append(slot)
    for owed in due.values():
        program.highs[owed] = 0
    return slots


def _add_slot(program: Program, rates: list[Rate], shift: OpenStretch) -> RunSlot:
    """An unused slot may lie before its shift, so that a changeover can span it."""
    opens, closes = shift.start - shift.hours_down_before, shift.end - shift.hours_down_before
    units = {rate: program.variable(rate.unit_cost) for rate in rates}
    slot = RunSlot(
        shift, units, program.binary(), program.variable(high=closes), program.variable(high=closes)
    )
    hours = [(made, 1 / rate.units_per_hour) for rate, made in units.items()]
    program.equal([(slot.start, 1), *hours, (slot.end, -1)], 0)
    program.at_least([(slot.start, 1), (slot.used, -opens)], 0)
    program.at_most([*hours, (slot.used, opens - closes)], 0)
    program.at_least([*terms(units.values()), (slot.used, -LEAST_UNITS)], 0)
    return slot


def _add_changes(
    program: Program, rates: list[Rate], before: Setup, slot: RunSlot
) -> tuple[dict[tuple[str | None, str], int], Setup, Setup]:
    """Returns the changes into the slot, the setup where it is kept instead, and the setup in the slot."""
    products = [rate.product for rate in rates]
    changes = {(old, new): program.variable() for old in before for new in products if old != new}
    kept = {old: program.variable() for old in before}
    after: Setup = {product: program.binary() for product in dict.fromkeys([*products, *before])}
    for old, was in before.items():
        program.equal(
            [(was, -1), (kept[old], 1), *terms(changes[old, new] for new in products if new != old)], 0
        )
    for new, now in after.items():
        sources = [changes[old, new] for old in before if new in products and new != old]
        program.equal([(now, -1), *terms(sources + ([kept[new]] if new in kept else []))], 0)
    program.at_most([*terms(changes.values()), (slot.used, -1)], 0)
    for rate, made in slot.units.items():
        most = rate.units_per_hour * (slot.shift.end - slot.shift.start)
        program.at_most([(made, 1), (after[rate.product], -most)], 0)
    return changes, kept, after
