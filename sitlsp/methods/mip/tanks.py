"""A tank's part in each slot: it may feed the lines, from a new batch or from the one that it holds."""

from dataclasses import dataclass

from sitlsp.linear.program import Program, Terms, scaled, terms
from sitlsp.methods.mip.counts import Stretch
from sitlsp.methods.mip.lines import LEAST_UNITS, RunSlot
from sitlsp.methods.mip.setups import Step, add_step, first_setup
from sitlsp.model.instance import Instance, Syrup, Tank
from sitlsp.model.openings import least_holding_cost


@dataclass(frozen=True)
class FeedSlot:
    """The lines draw between `start` and `end`. Dictionaries are by syrup."""

    step: Step
    used: int
    new_batch: dict[str, int]
    mixed: dict[str, int]
    dumped: list[int]
    start: int
    end: int


class TankSlots:
    """Adds one tank's slots in order, with its downtime and the periods' ends between them."""

    def __init__(
        self, program: Program, instance: Instance, tank: Tank, syrups: list[str], drawable_litres: float
    ) -> None:
        self._program, self._instance, self._tank = program, instance, tank
        self._syrups = [instance.syrups[name] for name in syrups]
        self._largest_batch = min(tank.max_litres, max(tank.min_litres, drawable_litres))
        self._most_litres = max(self._largest_batch, tank.opening_litres)
        self._setup = first_setup(program, tank.last_syrup)
        self._needs = {
            (old, new): instance.tank_change(tank.name, old, new)
            for old in (tank.last_syrup, *syrups)
            for new in syrups
        }
        self._longest_change = max(change.hours for change in self._needs.values())
        self._free_at = program.variable(high=0)
        self._litres: dict[str, int] = {}  # by syrup, after the last slot
        self._holds_opening = program.variable(high=bool(tank.opening_litres))
        self._expires = program.variable(high=instance.horizon)
        self._new_batches: list[int] = []
        self.dumped_at_first: list[int] = []
        if tank.opening_litres:
            syrup, litres = instance.syrups[str(tank.last_syrup)], tank.opening_litres
            self.dumped_at_first = self._add_balance(syrup, [(program.variable(low=litres, high=litres), 1)])
            life = max(0.0, syrup.shelf_life_hours - tank.opening_age_hours)
            program.highs[self._expires] = min(instance.horizon, tank.opening_ready_hours + life)

    def add(self, stretch: Stretch, runs: list[RunSlot]) -> FeedSlot:
        program = self._program
        # An unused slot may lie before its stretch, so that a preparation can span it.
        earliest = max(0.0, stretch.start - self._longest_change)
        step = add_step(program, self._setup, self._needs)
        start, end = (program.variable(low=earliest, high=stretch.end) for _ in range(2))
        slot = FeedSlot(step, program.binary(), {}, {}, [], start, end)
        program.at_least([(start, 1), (self._free_at, -1), *scaled(step.hours, -1)], 0)
        program.at_least([(start, 1), (slot.used, earliest - stretch.start)], earliest)
        self._add_contents(slot, runs)
        if self._tank.opening_litres and (ready := self._tank.opening_ready_hours) > earliest:
            # Until there is a new batch, a slot draws from the opening one.
            self._new_batches += slot.new_batch.values()
            program.at_least([(start, 1), (slot.used, -ready), *terms(self._new_batches, ready)], 0)
        for run in runs:
            self._add_timing(slot, run, stretch)
        if any(
            syrup.shelf_life_hours < self._instance.horizon + self._tank.opening_age_hours
            for syrup in self._syrups
        ):
            self._add_shelf_life(slot)
        self._setup, self._free_at = step.after, end
        return slot

    def go_down(self, until: float) -> None:
        for litres in self._litres.values():
            self._program.highs[litres] = 0
        self._free_at = self._program.variable(low=until, high=until)

    def end_period(self, hour: float) -> None:
        for syrup, litres in self._litres.items():
            self._program.charge([(litres, least_holding_cost(self._instance, syrup, hour))])

    def _add_contents(self, slot: FeedSlot, runs: list[RunSlot]) -> None:
        program, tank, held = self._program, self._tank, dict(self._litres)
        is_new = terms(slot.step.changes.values())
        own = [
            (rate, units)
            for run in runs
            for (rate, feeder), units in run.units.items()
            if feeder == tank.name
        ]
        products = [(self._instance.products[rate.product], units) for rate, units in own]
        program.at_most([*is_new, (slot.used, -1)], 0)
        program.at_least([*terms(units for _, units in own), *scaled(is_new, -LEAST_UNITS)], 0)
        litres = [(units, product.litres_per_unit) for product, units in products]
        program.at_most([*litres, (slot.used, -self._most_litres)], 0)
        if tank.opening_litres:
            before, self._holds_opening = self._holds_opening, program.variable(high=1)
            program.at_most([(self._holds_opening, 1), (before, -1)], 0)
            program.at_most([(self._holds_opening, 1), *is_new], 1)
        for syrup in self._syrups:
            name = syrup.name
            new = slot.new_batch[name] = program.binary()
            mixed = slot.mixed[name] = program.variable(self._instance.litre_costs[tank.name, name])
            program.equal([*slot.step.entries(name), (new, -1)], 0)
            program.between(0, [(mixed, 1), (new, -tank.min_litres)], self._largest_batch)
            program.at_most([(mixed, 1), (new, -self._largest_batch)], 0)
            left = [(mixed, 1.0)]
            left += [
                (units, -product.litres_per_unit) for product, units in products if product.syrup == name
            ]
            if name in held:
                left.append((held[name], 1))
                kept = [slot.step.kept[name]] if name in slot.step.kept else []
                program.at_most([(held[name], 1), *terms(kept, -self._most_litres)], 0)
            slot.dumped.extend(self._add_balance(syrup, left))

    def _add_balance(self, syrup: Syrup, left: Terms) -> list[int]:
        """What is left stays in the tank, or all of it is dumped. Returns the dumped litres, if any."""
        program, most = self._program, self._most_litres
        litres = self._litres[syrup.name] = program.variable(high=most)
        dumped = []
        if syrup.dump_cost is not None or (self._tank.opening_litres and syrup.name == self._tank.last_syrup):
            dumped, is_dumped = [program.variable(syrup.dump_cost or 0)], program.binary()
            program.at_most([*terms(dumped), (is_dumped, -most)], 0)
            program.at_most([(litres, 1), (is_dumped, most)], most)
            if syrup.dump_cost is None:
                program.at_most([(is_dumped, 1), (self._holds_opening, -1)], 0)
        program.equal([*left, *terms([litres, *dumped], -1)], 0)
        return dumped

    def _add_timing(self, slot: FeedSlot, run: RunSlot, stretch: Stretch) -> None:
        """Where both take part in the slot, the run lies inside the tank's time."""
        program, down, hours = self._program, run.hours_down_before, run.hours(self._tank.name)
        program.at_least([(slot.end, 1), (slot.start, -1), *scaled(hours, -1)], 0)
        program.at_most([*hours, (slot.used, -stretch.hours)], 0)
        # The most by which each row could be broken, where the line or the tank takes no part.
        line_idle, tank_idle = stretch.end - down - program.lows[run.start], stretch.hours
        order = [(slot.start, 1.0), (run.start, -1)]
        program.at_most([*order, (run.used, line_idle), (slot.used, tank_idle)], down + line_idle + tank_idle)
        line_idle, tank_idle = stretch.hours, stretch.end - program.lows[slot.end]
        order = [(run.end, 1.0), (slot.end, -1)]
        program.at_most([*order, (run.used, line_idle), (slot.used, tank_idle)], line_idle + tank_idle - down)

    def _add_shelf_life(self, slot: FeedSlot) -> None:
        program, horizon = self._program, self._instance.horizon
        before, self._expires = self._expires, program.variable(high=horizon)
        lives = [(slot.new_batch[own.name], max(0.0, horizon - own.shelf_life_hours)) for own in self._syrups]
        program.at_most([(self._expires, 1), (before, -1), *terms(slot.new_batch.values(), -horizon)], 0)
        program.at_most([(self._expires, 1), (slot.start, -1), *lives], horizon)
        program.at_most([(slot.end, 1), (self._expires, -1), (slot.used, horizon)], horizon)
