"""Joins lines, tanks and stock into one program.

The binary variables of a slot say which tank feeds it, whether with a new batch and of which syrup, which
lines take part, and what each line is set up for. A tank that may dump has one more. Unmet demand is priced,
so the model always has a solution.

Runs that only a slot's end divides are joined in the plan.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from sitlsp.linear.balances import StockBalance, add_balance, add_warehouse
from sitlsp.linear.program import Program, Terms, scaled, terms
from sitlsp.methods.mip.counts import Layout, Stretch
from sitlsp.methods.mip.lines import LineSlots, RunSlot
from sitlsp.methods.mip.tanks import FeedSlot, TankSlots
from sitlsp.model.instance import Instance

Choice = tuple[float, int, str, str | None]  # a stretch's start, a rank, a line or tank, a product or syrup


@dataclass(frozen=True)
class Slot:
    """One tank feeds any of the lines. Each line and tank has its own times, so slots may overlap."""

    stretch: Stretch
    rank: int  # within the stretch
    runs: dict[str, RunSlot]  # by line
    feeds: dict[str, FeedSlot]  # by tank

    @property
    def used(self) -> Terms:
        return terms(feed.used for feed in self.feeds.values())

    @property
    def choices(self) -> dict[Choice, int]:
        """Its binary variables, under names that hold in a model with more slots too."""
        named: dict[tuple[str, str | None], int] = {}
        for line, run in self.runs.items():
            named[line, None] = run.used
            named |= {(line, rate.product): run.step.after[rate.product] for rate, _ in run.units}
        for tank, feed in self.feeds.items():
            named[tank, None] = feed.used
            named |= {(tank, syrup): new for syrup, new in feed.new_batch.items()}
        return {(self.stretch.start, self.rank, *name): variable for name, variable in named.items()}


@dataclass(frozen=True)
class SlotModel:
    instance: Instance
    program: Program
    slots: list[Slot]
    dumped_at_first: dict[str, list[int]]  # by tank, of its opening batch
    balances: dict[str, StockBalance]  # by product


def build_slot_model(instance: Instance, layout: Layout, growth: int) -> SlotModel:
    program, drawable = Program(), _drawable_litres(instance, layout)
    lines = {name: LineSlots(program, instance, rates) for name, rates in layout.rates.items()}
    tanks = {
        name: TankSlots(program, instance, instance.tanks[name], syrups, drawable)
        for name, syrups in layout.syrups.items()
    }
    slots: list[Slot] = []
    for stretch, count in zip(layout.stretches, layout.slots(growth), strict=True):
        slots += _add_slots(program, stretch, count, lines, tanks)
        for name, tank in tanks.items():
            if name not in stretch.up:
                tank.go_down(stretch.end)
            if stretch.end == instance.periods[stretch.period].end:
                tank.end_period(stretch.end)
    for line in lines.values():
        line.close()
    dumped = {name: tank.dumped_at_first for name, tank in tanks.items()}
    return SlotModel(instance, program, slots, dumped, _add_stock(program, instance, slots))


def _drawable_litres(instance: Instance, layout: Layout) -> float:
    return instance.horizon * sum(
        max(rate.units_per_hour * instance.products[rate.product].litres_per_unit for rate in rates)
        for rates in layout.rates.values()
    )


def _add_slots(
    program: Program, stretch: Stretch, count: int, lines: dict[str, LineSlots], tanks: dict[str, TankSlots]
) -> list[Slot]:
    slots, working = [], [name for name in tanks if name in stretch.up]
    for rank in range(count):
        runs = {name: line.add(stretch, working) for name, line in lines.items() if name in stretch.up}
        slot = Slot(
            stretch, rank, runs, {name: tanks[name].add(stretch, [*runs.values()]) for name in working}
        )
        program.at_most(slot.used, 1)
        for run in runs.values():
            program.at_most([(run.used, 1), *scaled(slot.used, -1)], 0)
        slots.append(slot)
    for before, after in pairwise(slots):
        program.at_most([*after.used, *scaled(before.used, -1)], 0)
    return slots


def _add_stock(program: Program, instance: Instance, slots: list[Slot]) -> dict[str, StockBalance]:
    made, periods = defaultdict(list), range(len(instance.periods))
    for slot in slots:
        for run in slot.runs.values():
            for (rate, _), units in run.units.items():
                made[rate.product, slot.stretch.period].append(units)
    balances = {
        name: add_balance(program, instance, name, [made[name, t] for t in periods])
        for name in instance.products
    }
    add_warehouse(program, instance, list(balances.values()))
    return balances
