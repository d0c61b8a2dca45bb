"""How many slots a plant gets at first, and whether it is too large for the model."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from sitlsp.model.faults import InputError
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance, Rate
from sitlsp.model.windows import outside

MOST_PAIRS = 4_000  # of a run and a batch, which measures how many choices the solver faces
MOST_VARIABLES = 500_000
_GROWTH = 0.2  # of a period's first count in each step, and at least one slot


class Stretch(NamedTuple):
    """A part of one period in which no line or tank goes down or comes back."""

    period: int
    start: float
    end: float
    up: frozenset[str]  # the lines and tanks that work

    @property
    def hours(self) -> float:
        return self.end - self.start


class SlotBound(NamedTuple):
    """No plan costs less that fits the slots after that many steps of growth. Other plans may."""

    growth: int
    total: float


@dataclass(frozen=True)
class Layout:
    rates: dict[str, list[Rate]]  # by line, of the products whose syrup some tank takes
    syrups: dict[str, list[str]]  # by tank
    stretches: list[Stretch]
    first_slots: list[int]  # by period

    def slots(self, growth: int) -> list[int]:
        """By stretch, after that many steps of growth. A period's slots are shared out by hours."""
        hours = [own.hours * self._can_draw(own) for own in self.stretches]
        in_period: dict[int, float] = defaultdict(float)
        for stretch, own in zip(self.stretches, hours, strict=True):
            in_period[stretch.period] += own
        counts = [first + growth * max(1, round(_GROWTH * first)) for first in self.first_slots]
        return [
            ceil(counts[stretch.period] * (own / in_period[stretch.period])) if own else 0
            for stretch, own in zip(self.stretches, hours, strict=True)
        ]

    def variables(self, growth: int) -> int:
        """Those for changeovers and draws, which are most of a large model."""
        on_lines = sum(len(own) * (len(own) + len(self.syrups)) for own in self.rates.values())
        return sum(self.slots(growth)) * (on_lines + sum(len(own) ** 2 for own in self.syrups.values()))

    def _can_draw(self, stretch: Stretch) -> bool:
        return not (stretch.up.isdisjoint(self.rates) or stretch.up.isdisjoint(self.syrups))


def lay_out(instance: Instance) -> Layout:
    """Raises `InputError` where the plant is too large."""
    _refuse_past(len({line for line, _ in instance.rates}) * len(instance.periods), MOST_PAIRS, "runs")
    syrups = grouped(instance.litre_costs)
    sizes = grouped((syrup, instance.tanks[tank].max_litres) for tank, syrup in instance.litre_costs)
    usable = (rate for rate in instance.rates.values() if instance.products[rate.product].syrup in sizes)
    rates = grouped((rate.line, rate) for rate in usable)
    needs = _needs(instance, rates, {syrup: sum(own) / len(own) for syrup, own in sizes.items()})
    _check_size(instance, needs, [*rates], len(syrups))
    slots = [sum(ceil(max(need.batches, need.lots / len(rates))) for need in own) for own in needs]
    usual = max(1, round(sum(slots) / len(slots)))  # a quiet period may have to work ahead
    stretches = _stretches(instance, [*rates, *syrups])
    layout = Layout(dict(rates), dict(syrups), stretches, [max(own, usual) for own in slots])
    _refuse_past(layout.variables(0), MOST_VARIABLES, "variables for changeovers and draws")
    return layout


@dataclass
class _Need:
    """What one period's demand takes of one syrup."""

    batches: float = 0.0
    lots: float = 0.0  # products that are due


def _needs(instance: Instance, rates: dict[str, list[Rate]], sizes: dict[str, float]) -> list[list[_Need]]:
    """By period, with each product shared out evenly among its lines."""
    makers = Counter(rate.product for own in rates.values() for rate in own)
    needs: list[dict[str, _Need]] = [defaultdict(_Need) for _ in instance.periods]
    for own in rates.values():
        hours = sum(
            sum(instance.demand[rate.product]) / makers[rate.product] / rate.units_per_hour for rate in own
        )
        # What the line has no time for needs no slot.
        fitting = instance.horizon / max(instance.horizon, hours)
        for rate in own:
            product = instance.products[rate.product]
            life = instance.syrups[product.syrup].shelf_life_hours
            per_batch = min(sizes[product.syrup] / product.litres_per_unit, life * rate.units_per_hour)
            for by_syrup, units in zip(needs, instance.demand[rate.product], strict=True):
                by_syrup[product.syrup].batches += fitting * units / makers[rate.product] / per_batch
                by_syrup[product.syrup].lots += (units > 0) / makers[rate.product]
    return [list(by_syrup.values()) for by_syrup in needs]


def _stretches(instance: Instance, resources: list[str]) -> list[Stretch]:
    edges = {hour for name in resources for window in instance.downtime[name] for hour in window}
    stretches = []
    for t, period in enumerate(instance.periods):
        inside = sorted(hour for hour in edges if period.start < hour < period.end)
        for start, end in pairwise([period.start, *inside, period.end]):
            up = frozenset(name for name in resources if not instance.hours_down(name, start, end))
            stretches.append(Stretch(t, start, end, up))
    return stretches


def _check_size(instance: Instance, needs: list[list[_Need]], lines: list[str], tanks: int) -> None:
    """Counts what demand takes, a spare run for each line and period, and a spare batch for each tank."""
    runs = 0.0
    for period, own in zip(instance.periods, needs, strict=True):
        share = sum(need.batches + need.lots for need in own) / max(1, len(lines))
        for line in lines:
            if spells := len(outside(instance.downtime[line], period.start, period.end)):
                runs += max(spells, share + 1)
    batches = tanks + sum(ceil(need.batches) for own in needs for need in own)
    _refuse_past(int(runs) * batches, MOST_PAIRS, f"pairs of its {int(runs):,} runs and {batches:,} batches")


def _refuse_past(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"this plant is too large for mip: it would take at least {count:,} {what}, "
            f"and the limit is {most:,}. Choose another method"
        )
