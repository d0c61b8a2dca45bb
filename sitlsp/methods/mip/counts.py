"""How many slots a plant gets, and whether that makes too large a model."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance, Period, Rate

MOST_LINKS = 4_000  # pairs of a run slot and a batch slot; each is a binary variable
MOST_VARIABLES = 60_000


class OpenStretch(NamedTuple):
    """A stretch of one period in which a line is not down."""

    period: int
    start: float
    end: float
    hours_down_before: float
    slots: int


@dataclass(frozen=True)
class SlotCounts:
    rates: dict[str, list[Rate]]  # by line
    shifts: dict[str, list[OpenStretch]]  # by line
    syrups: dict[str, list[str]]  # by tank
    batches: dict[str, int]  # by tank, without its opening batch

    @property
    def run_slots(self) -> int:
        return sum(shift.slots for shifts in self.shifts.values() for shift in shifts)

    @property
    def batch_slots(self) -> int:
        return sum(self.batches.values())


def count_slots(instance: Instance) -> SlotCounts:
    """Enough to meet each period's demand then, and one to spare. Raises `InputError` on too many."""
    _refuse_past(len({line for line, _ in instance.rates}) * len(instance.periods), MOST_LINKS, "run slots")
    syrups, holders = defaultdict(list), defaultdict(list)
    for tank, syrup in instance.litre_costs:
        syrups[tank].append(syrup)
        holders[syrup].append(tank)
    rates = defaultdict(list)
    for rate in instance.rates.values():
        if instance.products[rate.product].syrup in holders:
            rates[rate.line].append(rate)
    runs, batches = _needs(instance, rates, holders)
    counts = SlotCounts(
        dict(rates),
        {line: _shifts(instance, line, ceil(runs[line]) + 1) for line in rates},
        dict(syrups),
        {tank: ceil(batches[tank]) + 1 for tank in syrups},
    )
    _check_size(counts)
    return counts


def _needs(
    instance: Instance, rates: dict[str, list[Rate]], holders: dict[str, list[str]]
) -> tuple[dict[str, float], dict[str, float]]:
    """Runs a period on each line, and batches in each tank, with the work shared out evenly."""
    makers = Counter(rate.product for own in rates.values() for rate in own)
    sizes = {
        syrup: sum(instance.tanks[tank].max_litres for tank in tanks) / len(tanks)
        for syrup, tanks in holders.items()
    }
    runs: dict[str, float] = defaultdict(float)
    fills: dict[tuple[str, int], float] = defaultdict(float)
    for line, own in rates.items():
        by_period = [0.0] * len(instance.periods)
        hours = sum(
            sum(instance.demand[rate.product]) / makers[rate.product] / rate.units_per_hour for rate in own
        )
        # What the line has no time for needs no slot.
        fitting = instance.horizon / max(instance.horizon, hours)
        for rate in own:
            product = instance.products[rate.product]
            life = instance.syrups[product.syrup].shelf_life_hours
            per_batch = min(sizes[product.syrup] / product.litres_per_unit, life * rate.units_per_hour)
            for t, units in enumerate(instance.demand[rate.product]):
                batches = fitting * units / makers[rate.product] / per_batch
                fills[product.syrup, t] += batches
                by_period[t] += batches + (units > 0) / makers[rate.product]
        runs[line] = sum(by_period) / max(1, sum(map(bool, by_period)))
    by_tank: dict[str, float] = defaultdict(float)
    for (syrup, _), batches in fills.items():
        for tank in holders[syrup]:
            by_tank[tank] += ceil(batches) / len(holders[syrup])
    return runs, by_tank


def _shifts(instance: Instance, line: str, slots_a_period: int) -> list[OpenStretch]:
    shifts, hours_up = [], 0.0
    for t, period in enumerate(instance.periods):
        stretches = _stretches(period, instance.downtime[line])
        in_period = sum(end - start for start, end in stretches)
        for start, end in stretches:
            shifts.append(
                OpenStretch(t, start, end, start - hours_up, ceil(slots_a_period * (end - start) / in_period))
            )
            hours_up += end - start
    return shifts


def _stretches(period: Period, downtime: list[tuple[float, float]]) -> list[tuple[float, float]]:
    inside = [
        hour for down, back in downtime if down < period.end and back > period.start for hour in (down, back)
    ]
    edges = [period.start, *inside, period.end]
    return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if end - start > 1e-9]


def _check_size(counts: SlotCounts) -> None:
    links = counts.run_slots * counts.batch_slots
    what = f"links between its {counts.run_slots:,} run slots and {counts.batch_slots:,} batch slots"
    _refuse_past(links, MOST_LINKS, what)
    variables = sum(
        shift.slots * len(counts.rates[line]) ** 2
        for line, shifts in counts.shifts.items()
        for shift in shifts
    )
    for tank, syrups in counts.syrups.items():
        variables += counts.batches[tank] * len(syrups) * (len(syrups) + counts.run_slots)
    _refuse_past(variables, MOST_VARIABLES, "variables for changeovers and draws")


def _refuse_past(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"this plant is too large for mip: its model would have at least {count:,} {what}, "
            f"and the limit is {most:,}. Choose another method"
        )
