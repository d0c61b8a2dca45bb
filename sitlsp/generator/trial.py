"""A plain first-come schedule. Orders are cut until it can make them, so a plan that meets demand exists."""

from collections import deque
from copy import copy
from dataclasses import replace
from math import inf
from typing import NamedTuple, Self

from sitlsp.generator.blueprint import Blueprint
from sitlsp.model.instance import Instance, Period
from sitlsp.model.openings import opening_batches
from sitlsp.model.plan import Batch, Plan, Run, Wash
from sitlsp.model.windows import Window

_CUT = 0.93
_LEFT_FOR_A_CUT = 4  # a line that is so many more campaigns behind is cut once more before the next try
_QUEUE_FOR_A_CUT = 12  # so many more products cut a line as much again, or its tries would grow with them
_SLIVER = 1e-6


class _Slot(NamedTuple):
    start: float
    opens_batch: bool
    tank: str
    units: float


class Trial:
    """The schedule so far. Of each line and tank it needs only how its latest run or batch leaves it."""

    def __init__(self, plant: Instance) -> None:
        self.plant = plant
        self.stock = {name: product.opening_stock for name, product in plant.products.items()}
        self.product_on = {name: line.last_product for name, line in plant.lines.items()}
        self.free_at = dict.fromkeys(plant.lines, 0.0)
        self.last_batches: dict[str, Batch] = {}
        self.empty_at = dict.fromkeys(plant.tanks, 0.0)
        self.runs: list[Run] = []
        self.batches: dict[str, Batch] = {}
        self.washes: list[Wash] = []
        self.batch_count = 0

    def fork(self) -> Self:
        """A copy to try one period on. It lists only the runs, batches and washes that the period touches."""
        trial = copy(self)
        for name, state in vars(self).items():
            if isinstance(state, dict):
                setattr(trial, name, dict(state))
        trial.runs, trial.batches, trial.washes = [], {}, []
        return trial

    def make(self, queues: dict[str, list[str]], orders: dict[str, int], period: Period) -> dict[str, int]:
        """Schedules one period's orders, the line that is free first going first.

        Returns the late lines, each with the number of campaigns that it has left.
        """
        for product, due in orders.items():
            self.stock[product] -= due
        waiting = {line: self._campaigns(line, queue) for line, queue in queues.items()}
        while pending := [line for line in waiting if waiting[line] and self.free_at[line] <= period.end]:
            line = min(pending, key=self.free_at.__getitem__)
            product, units = waiting[line].popleft()
            made = self.add_run(line, product, units)
            if units - made > _SLIVER:
                waiting[line].appendleft((product, units - made))
        return {line: len(waiting[line]) for line in queues if self.free_at[line] > period.end}

    def _campaigns(self, line: str, queue: list[str]) -> deque[tuple[str, float]]:
        short = (product for product in queue if self.stock[product] < -_SLIVER)
        return deque((name, self.campaign_units(line, name)) for name in short)

    def campaign_units(self, line: str, product: str) -> float:
        return max(-self.stock[product], self.plant.rates[line, product].min_units)

    def add_run(self, line: str, product: str, units: float) -> float:
        earliest = self._changed_over_at(line, product)
        slots = (
            self._slot(line, product, units, tank, earliest, opens_batch)
            for tank in self.plant.tanks
            for opens_batch in (False, True)
        )
        slot = min(slot for slot in slots if slot)
        recipe = self.plant.products[product]
        if slot.opens_batch:
            self.batch_count += 1
            begun = slot.start - self.preparation_hours(slot.tank, recipe.syrup)
            batch = Batch(f"B{self.batch_count}", slot.tank, recipe.syrup, 0, begun, slot.start)
        else:
            batch = self.last_batches[slot.tank]
        batch = replace(batch, litres=batch.litres + slot.units * recipe.litres_per_unit)
        end = slot.start + slot.units / self.plant.rates[line, product].units_per_hour
        self.record(Run(line, product, slot.units, slot.start, end, batch.batch), batch)
        return slot.units

    def record(self, run: Run, batch: Batch) -> None:
        self.batches[batch.batch] = self.last_batches[batch.tank] = batch
        self.product_on[run.line], self.free_at[run.line] = run.product, run.end
        self.runs.append(run)
        self.empty_at[batch.tank] = max(self.empty_at[batch.tank], run.end)
        self.stock[run.product] += run.units

    def _changed_over_at(self, line: str, product: str) -> float:
        hours = self.plant.line_change(line, self.product_on[line], product).hours
        return clear_from(self.plant.downtime[line], self.free_at[line], 0, hours) + hours

    def preparation_hours(self, tank: str, syrup: str) -> float:
        last = (
            self.last_batches[tank].syrup if tank in self.last_batches else self.plant.tanks[tank].last_syrup
        )
        return self.plant.tank_change(tank, last, syrup).hours

    def _slot(
        self, line: str, product: str, units: float, tank: str, start: float, opens_batch: bool
    ) -> _Slot | None:
        """The first run that this tank can feed, from a new batch or from the one that it holds."""
        plant, recipe, limits = self.plant, self.plant.products[product], self.plant.tanks[tank]
        speed, held = plant.rates[line, product].units_per_hour, self.last_batches.get(tank)
        # A new batch's first run draws the tank's minimum, and no run is a sliver of its order.
        least = limits.min_litres / recipe.litres_per_unit
        if opens_batch:
            hours = self.preparation_hours(tank, recipe.syrup)
            start = self._first_clear(
                line, tank, max(start, self.empty_at[tank] + hours), hours, least / speed
            )
            ready, room = start, limits.max_litres
        elif held and held.syrup == recipe.syrup:
            start, least = max(start, held.ready), min(units, least)
            ready, room = held.ready, limits.max_litres - held.litres
        else:
            return None
        spoils_at = ready + plant.syrups[recipe.syrup].shelf_life_hours
        end = min(spoils_at, next_stop(plant.downtime[line], start), next_stop(plant.downtime[tank], ready))
        most = min(room / recipe.litres_per_unit, (end - start) * speed)
        if most < least * (1 - 1e-9):
            return None
        return _Slot(start, opens_batch, tank, min(most, max(units, least)))

    def _first_clear(self, line: str, tank: str, start: float, preparing: float, running: float) -> float:
        while True:
            later = clear_from(self.plant.downtime[line], start, 0, running)
            later = clear_from(self.plant.downtime[tank], later, preparing, running)
            if later == start:
                return start
            start = later


def clear_from(downtime: list[Window], hour: float, before: float, after: float) -> float:
    """The first hour from `hour` on with no downtime in the hours `before` it and `after` it."""
    for down, back in downtime:
        if down >= hour + after:
            break
        hour = max(hour, back + before)
    return hour


def next_stop(downtime: list[Window], hour: float) -> float:
    return next((down for down, back in downtime if back > hour), inf)


def fit_orders(blueprint: Blueprint, trial: Trial) -> tuple[list[dict[str, int]], Plan]:
    """Each period's orders, cut where they do not fit, and a plan that meets them."""
    plant = trial.plant
    fitted = []
    runs: list[Run] = []
    washes: list[Wash] = []
    batches = _dumped_opening_batches(plant)
    for period, orders in zip(plant.periods, blueprint.orders, strict=True):
        while late := (attempt := trial.fork()).make(blueprint.queues, orders, period):
            orders = _cut(orders, late, blueprint)
        trial = attempt
        fitted.append(orders)
        runs += trial.runs
        washes += trial.washes
        batches |= trial.batches
    return fitted, Plan(tuple(batches.values()), tuple(runs), tuple(washes), overtime=plant.bought)


def _dumped_opening_batches(plant: Instance) -> dict[str, Batch]:
    return {
        batch.tank: replace(batch, batch=f"{batch.tank} opening", dumped_litres=batch.litres)
        for batch in opening_batches(plant)
    }


def _cut(orders: dict[str, int], late: dict[str, int], blueprint: Blueprint) -> dict[str, int]:
    """Shrinks the late lines' orders. A line with none left to shrink drops its last."""
    orders, smallest = dict(orders), blueprint.smallest_order
    for line, left in late.items():
        pace = max(1, len(blueprint.queues[line]) // _QUEUE_FOR_A_CUT)
        for _ in range(pace * max(1, left // _LEFT_FOR_A_CUT)):
            due = [product for product in blueprint.queues[line] if product in orders]
            if any(orders[product] > smallest for product in due):
                orders |= {product: max(smallest, int(orders[product] * _CUT)) for product in due}
            else:
                del orders[due[-1]]
    return orders
