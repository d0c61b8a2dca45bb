"""The first-come schedule under the floor rules.

Each crew serves one line or tank at a time, a wash follows its changeover, and what a batch's last kit
leaves over is dumped. So every syrup needs a `dump_cost`.
"""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from sitlsp.generator.trial import Trial, clear_from, next_stop
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Batch, Run, Wash
from sitlsp.model.steps import batch_limits, rounded_up
from sitlsp.model.windows import Window, meeting, merge_windows, outside

_SHORTEST_RUN_SHARE = 0.1  # of a tank: no run is started for less, unless that ends its campaign


class _Slot(NamedTuple):
    start: float
    opens_batch: bool
    tank: str
    until: float  # when the batch is empty or spoilt, or the line or tank stops
    batch: Batch


class FloorTrial(Trial):
    def __init__(self, plant: Instance) -> None:
        super().__init__(plant)
        self._washed_at = {name: -line.hours_since_wash for name, line in plant.lines.items()}
        self._away = {crew: plant.downtime[crew] for crew in plant.crews}  # closed, or booked

    def campaign_units(self, line: str, product: str) -> float:
        return rounded_up(super().campaign_units(line, product), self.plant.products[product].step_units)

    def add_run(self, line: str, product: str, units: float) -> float:
        free_at = self.free_at[line]
        changeover_start = None
        if hours := self.plant.line_change(line, self.product_on[line], product).hours:
            changeover_start = self._book(line, free_at, hours)
            free_at = changeover_start + hours
        slot = self._washed_slot(line, product, units, free_at)
        speed = self.plant.rates[line, product].units_per_hour
        made = min(units, (slot.until - slot.start) * speed)
        end = min(slot.until, slot.start + made / speed)
        batch = self._drawn(slot, made * self.plant.products[product].litres_per_unit)
        self.record(Run(line, product, made, slot.start, end, batch.batch, changeover_start), batch)
        return made

    def _blocked(self, resource: str, since: float) -> list[Window]:
        """When a line or tank cannot be worked on, from that hour on."""
        crew = self.plant.crew_of(resource)
        away = meeting(self._away[crew], since, inf) if crew else ()
        return merge_windows([*meeting(self.plant.downtime[resource], since, inf), *away])

    def _book(self, resource: str, earliest: float, hours: float) -> float:
        """Takes the first stretch in which the resource and its crew are free, and returns its start."""
        start = clear_from(self._blocked(resource, earliest), earliest, 0, hours)
        self._take_crew(resource, start, start + hours)
        return start

    def _take_crew(self, resource: str, start: float, end: float) -> None:
        if crew := self.plant.crew_of(resource):
            self._away[crew] = merge_windows([*self._away[crew], (start, end)])

    def _washed_slot(self, line: str, product: str, units: float, free_at: float) -> _Slot:
        """The first slot in any tank, after a wash if one would cut the run too short."""
        own = self.plant.lines[line]
        running = min(units / self.plant.rates[line, product].units_per_hour, own.wash_every_hours / 20)
        while True:
            slot = self._first_slot(line, product, units, free_at)
            due = self._washed_at[line] + own.wash_every_hours
            if slot.start + running <= due:
                return slot._replace(until=min(slot.until, due))
            start = self._book(line, max(free_at, slot.start - own.wash_hours), own.wash_hours)
            free_at = self._washed_at[line] = start + own.wash_hours
            self.washes.append(Wash(line, start, free_at))

    def _first_slot(self, line: str, product: str, units: float, start: float) -> _Slot:
        """Looking for a time to mix is slow, so it is done only for tanks that could still be first."""
        piped = [tank for tank in self.plant.tanks if self.plant.has_pipe(tank, line)]
        slots = [slot for tank in piped if (slot := self._held_slot(line, product, units, tank, start))]
        syrup, opens = self.plant.products[product].syrup, clear_from(self.plant.downtime[line], start, 0, 0)
        ready = {
            tank: max(opens, self.empty_at[tank] + self.preparation_hours(tank, syrup)) for tank in piped
        }
        for soonest in sorted((hour, True, tank) for tank, hour in ready.items()):
            if slots and soonest > min(slots)[:3]:
                break
            slots.append(self._new_slot(line, product, units, soonest[2], start))
        return min(slots)

    def _held_slot(self, line: str, product: str, units: float, tank: str, start: float) -> _Slot | None:
        held = self.last_batches.get(tank)
        if held is None or held.syrup != self.plant.products[product].syrup:
            return None
        return self._slot_on(held, line, product, units, start)

    def _new_slot(self, line: str, product: str, units: float, tank: str, start: float) -> _Slot:
        """A batch is mixed as late as keeps the line from waiting, or else as soon as can be."""
        syrup = self.plant.products[product].syrup
        hours = self.preparation_hours(tank, syrup)
        earliest = self.empty_at[tank]
        blocked = self._blocked(tank, earliest)
        while True:
            in_time = [
                end - hours for first, end in outside(blocked, earliest, start) if end - first >= hours
            ]
            begun = in_time[-1] if in_time else clear_from(blocked, earliest, 0, hours)
            batch = Batch(f"B{self.batch_count + 1}", tank, syrup, 0, begun, begun + hours)
            if slot := self._slot_on(batch, line, product, units, start):
                return slot
            earliest = begun + max(hours, 1.0)

    def _slot_on(self, batch: Batch, line: str, product: str, units: float, start: float) -> _Slot | None:
        plant = self.plant
        syrup = plant.syrups[batch.syrup]
        speed = plant.rates[line, product].units_per_hour
        litres_per_hour = speed * plant.products[product].litres_per_unit
        _, most = batch_limits(plant.tanks[batch.tank], syrup)
        running = min(
            units / speed, _SHORTEST_RUN_SHARE * min(most / litres_per_hour, syrup.shelf_life_hours)
        )
        start = clear_from(plant.downtime[line], max(start, batch.ready), 0, running)
        until = min(
            start + (most - batch.litres + batch.dumped_litres) / litres_per_hour,
            batch.ready + syrup.shelf_life_hours,
            next_stop(plant.downtime[line], start),
            next_stop(plant.downtime[batch.tank], batch.start),
        )
        return _Slot(start, not batch.litres, batch.tank, until, batch) if until >= start + running else None

    def _drawn(self, slot: _Slot, litres: float) -> Batch:
        """The slot's batch, grown by whole kits to hold these litres too."""
        batch = slot.batch
        if slot.opens_batch:
            self.batch_count += 1
            self._take_crew(batch.tank, batch.start, batch.ready)
        drawn = batch.litres - batch.dumped_litres + litres
        least = self.plant.tanks[batch.tank].min_litres
        mixed = rounded_up(max(drawn, least), self.plant.syrups[batch.syrup].step_litres)
        return replace(batch, litres=mixed, dumped_litres=max(0.0, mixed - drawn))
