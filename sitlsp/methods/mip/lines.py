"""A line's part in each slot: at most one run, of the product that it is set up for."""

from dataclasses import dataclass

from sitlsp.linear.program import Program, Terms, scaled, terms
from sitlsp.methods.mip.counts import Stretch
from sitlsp.methods.mip.setups import Step, add_step, first_setup
from sitlsp.model.instance import Instance, Rate

LEAST_UNITS = 0.01  # a changeover or a batch needs a run, even one that only bridges two others


@dataclass(frozen=True)
class RunSlot:
    """Its times leave out the line's downtime so far, which is how a changeover pauses."""

    step: Step
    units: dict[tuple[Rate, str], int]  # by the tank that feeds it
    used: int
    start: int
    end: int
    hours_down_before: float

    def made(self, product: str) -> Terms:
        return terms(units for (rate, _), units in self.units.items() if rate.product == product)

    def hours(self, tank: str | None = None) -> Terms:
        """Those fed by that tank, or by any."""
        own = self.units.items()
        return [(units, 1 / rate.units_per_hour) for (rate, feeder), units in own if tank in (None, feeder)]


class LineSlots:
    """Adds one line's slots in order. Call `close` after the last."""

    def __init__(self, program: Program, instance: Instance, rates: list[Rate]) -> None:
        self._program, self._instance, self._rates = program, instance, rates
        line = instance.lines[rates[0].line]
        products = [rate.product for rate in rates]
        self._name, self._setup = line.name, first_setup(program, line.last_product)
        self._needs = {
            (old, new): instance.line_change(line.name, old, new)
            for old in (line.last_product, *products)
            for new in products
            if old != new
        }
        self._longest_change = max((change.hours for change in self._needs.values()), default=0.0)
        self._free_at = program.variable(high=0)
        # Units that each product's campaign must still make.
        self._owed = {rate: program.variable(high=0) for rate in rates if rate.min_units}

    def add(self, stretch: Stretch, tanks: list[str]) -> RunSlot:
        program, down = self._program, self._instance.hours_down(self._name, 0, stretch.start)
        opens, closes = stretch.start - down, stretch.end - down
        # An unused slot may lie before its stretch, so that a changeover can span it.
        earliest = max(0.0, opens - self._longest_change)
        step, used = add_step(program, self._setup, self._needs), program.binary()
        start, end = (program.variable(low=earliest, high=closes) for _ in range(2))
        slot = RunSlot(step, self._add_units(tanks), used, start, end, down)
        program.at_least([(start, 1), (self._free_at, -1), *scaled(step.hours, -1)], 0)
        program.at_least([(start, 1), (used, earliest - opens)], earliest)
        program.equal([(start, 1), *slot.hours(), (end, -1)], 0)
        program.at_most([*slot.hours(), (used, -stretch.hours)], 0)
        program.at_most([*terms(step.changes.values()), (used, -1)], 0)
        for rate in self._rates:
            self._tie_to_setup(slot, rate, stretch.hours)
        self._setup, self._free_at = step.after, end
        return slot

    def close(self) -> None:
        for owed in self._owed.values():
            self._program.highs[owed] = 0

    def _add_units(self, tanks: list[str]) -> dict[tuple[Rate, str], int]:
        return {
            (rate, tank): self._program.variable(rate.unit_cost)
            for rate in self._rates
            for tank in tanks
            if (tank, self._instance.products[rate.product].syrup) in self._instance.litre_costs
        }

    def _tie_to_setup(self, slot: RunSlot, rate: Rate, hours: float) -> None:
        program, step, made = self._program, slot.step, slot.made(rate.product)
        entries, is_set_up = step.entries(rate.product), step.after[rate.product]
        litres = max(
            (self._instance.tanks[tank].max_litres for own, tank in slot.units if own is rate), default=0
        )
        most = min(
            rate.units_per_hour * hours, litres / self._instance.products[rate.product].litres_per_unit
        )
        program.integrality[is_set_up] = True
        program.at_most([*made, (is_set_up, -most)], 0)
        program.at_least([*made, *scaled(entries, -LEAST_UNITS)], 0)
        if rate.min_units:
            owed, self._owed[rate] = self._owed[rate], program.variable()
            kept = [step.kept[rate.product]] if rate.product in step.kept else []
            program.at_most([(owed, 1), *terms(kept, -rate.min_units)], 0)
            program.at_least([*made, (self._owed[rate], 1), (owed, -1), *scaled(entries, -rate.min_units)], 0)
