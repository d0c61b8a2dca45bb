"""Proofs that a crew keeps demand from being met, whatever the plan. Each takes the plant at its best."""

from collections.abc import Iterator, Mapping
from itertools import accumulate
from math import ceil, inf
from typing import NamedTuple

from scipy.optimize import linear_sum_assignment

from sitlsp.analysis import words
from sitlsp.analysis.capacity import Capacity, speeds_of
from sitlsp.model.crews import crews_in_use
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE
from sitlsp.model.washes import fewest_washes
from sitlsp.model.windows import outside

_CLEAR_HOURS = 1e-3  # a limit is proven only where it is missed by more than rounding


class CrewLimit(NamedTuple):
    crew: str
    products: list[str]  # not all of whose demand can be met
    why: str  # the rest of a sentence that begins with the deadline


class CrewLimits:
    """`units` of each product are to be bottled by the hour `until`."""

    def __init__(
        self, instance: Instance, capacity: Capacity, units: Mapping[str, float], until: float
    ) -> None:
        self._instance = instance.at_most()
        self._capacity = capacity
        self._units = units
        self._until = until
        self._speeds = speeds_of(instance, units)

    def all(self) -> Iterator[CrewLimit]:
        for crew in crews_in_use(self._instance):
            limits = (
                self._too_few_hours(crew),
                self._queue(crew, self._first_changeovers(crew)),
                self._queue(crew, self._first_batches(crew)),
            )
            yield from filter(None, limits)

    def _too_few_hours(self, crew: str) -> CrewLimit | None:
        work = [*self._mixing(crew), *self._line_work(crew)]
        needed = sum(hours for hours, _ in work)
        available = self._instance.crews[crew].at_once * self._instance.hours_up(crew, 0, self._until)
        if needed <= available + _CLEAR_HOURS:
            return None
        why = (
            f"demand takes at least {words.duration(needed)} of work by {crew}, "
            f"which has {words.duration(available)}"
        )
        return CrewLimit(crew, [name for hours, products in work if hours for name in products], why)

    def _mixing(self, crew: str) -> Iterator[tuple[float, list[str]]]:
        """For each syrup that only this crew prepares, its fewest batches' hours, and its products."""
        instance = self._instance
        quickest = self._capacity.batch_hours
        for syrup in instance.syrups:
            tanks = instance.tanks_for(syrup)
            products = [name for name in self._speeds if instance.products[name].syrup == syrup]
            if products and all(tank.crew == crew for tank in tanks):
                litres = sum(self._units[name] * instance.products[name].litres_per_unit for name in products)
                litres -= instance.opening_litres(syrup)
                batches = ceil(max(0.0, litres - AMOUNT_TOLERANCE) / max(tank.max_litres for tank in tanks))
                yield batches * min(quickest[tank.name][syrup] for tank in tanks), products

    def _line_work(self, crew: str) -> Iterator[tuple[float, list[str]]]:
        """For each of its lines, the hours that the products which only that line makes ask of the crew."""
        for name, line in self._instance.lines.items():
            own = [product for product, speeds in self._speeds.items() if speeds.keys() == {name}]
            if own and line.crew == crew:
                setups = [self._capacity.setup_hours[name][product] for product in own]
                changing = sum(setups) - (max(setups) if line.last_product is None else 0)
                washes = fewest_washes(self._instance, line, self._bottling_hours(own))
                yield max(changing, washes * line.wash_hours), own

    def _bottling_hours(self, products: list[str]) -> float:
        return sum(self._units[name] / max(self._speeds[name].values()) for name in products)

    def _made_on(self, line: str) -> list[str]:
        return [product for product, speeds in self._speeds.items() if line in speeds]

    def _first_changeovers(self, crew: str) -> dict[str, float]:
        """The lines that make nothing wanted until the crew has changed them over, with its least hours."""
        hours = {}
        for name, line in self._instance.lines.items():
            wanted = self._made_on(name)
            if wanted and line.crew == crew and line.last_product not in (None, *wanted):
                hours[name] = min(self._capacity.setup_hours[name][product] for product in wanted)
        return hours

    def _first_batches(self, crew: str) -> dict[str, float]:
        """Lines that each need a batch of their own from the crew before they start, with its least hours."""
        instance = self._instance
        hours = {}
        shared: set[tuple[str, str]] = set()
        for line in instance.lines:
            syrups = {instance.products[product].syrup for product in self._made_on(line)}
            ways = {(t, s) for t, s in instance.litre_costs if s in syrups and instance.has_pipe(t, line)}
            tanks = [instance.tanks[tank] for tank, _ in ways]
            if ways and not ways & shared and all(t.crew == crew and not t.opening_litres for t in tanks):
                hours[line] = min(self._capacity.batch_hours[tank][syrup] for tank, syrup in ways)
                shared |= ways
        return hours

    def _queue(self, crew: str, waits: dict[str, float]) -> CrewLimit | None:
        """Lines that the crew can only start in turn, with work that would fit if none had to wait for it."""
        products = [name for name, speeds in self._speeds.items() if speeds.keys() <= waits.keys()]
        if not products:
            return None
        up = self._instance.hours_up
        needed = self._bottling_hours(products)
        turns = self._turns(crew, sorted(waits.values()))
        left = [[up(line, turn, self._until) for turn in turns] for line in waits]
        in_turn = sum(
            left[line][turn] for line, turn in zip(*linear_sum_assignment(left, maximize=True), strict=True)
        )
        at_once = sum(up(line, hours, self._until) for line, hours in waits.items())
        if not in_turn + _CLEAR_HOURS < needed <= at_once + _CLEAR_HOURS:
            return None
        why = (
            f"waiting for {crew} leaves {words.resources('line', list(waits))} at most "
            f"{words.duration(in_turn)} in which to bottle, and demand takes {words.duration(needed)}"
        )
        return CrewLimit(crew, products, why)

    def _turns(self, crew: str, jobs: list[float]) -> list[float]:
        """The earliest hour by which the first, the second and each further of these rising jobs is done."""
        at_once = self._instance.crews[crew].at_once
        worked = (max(job, total / at_once) for job, total in zip(jobs, accumulate(jobs), strict=True))
        return [self._hour_after(crew, hours) for hours in worked]

    def _hour_after(self, crew: str, working_hours: float) -> float:
        if not working_hours:
            return 0.0
        for start, end in outside(self._instance.downtime[crew], 0, self._until):
            if working_hours <= end - start + 1e-9:
                return start + working_hours
            working_hours -= end - start
        return inf
