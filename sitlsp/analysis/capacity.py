"""Proofs that demand does not fit the lines or the tanks, whatever the plan.

Each takes the plant at its best: all overtime on offer, the quickest changeovers, full batches, and no
waiting. So what does not fit here fits in no plan, while what fits here may still be out of reach.
"""

from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sitlsp.analysis import words
from sitlsp.analysis.closed_hours import any_line_up
from sitlsp.bound.quick_bound import fastest_draws
from sitlsp.model.instance import Instance, Tank
from sitlsp.model.matrices import HOURS, ChangeMatrices
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE
from sitlsp.model.steps import batch_limits
from sitlsp.model.washes import most_bottling_hours
from sitlsp.model.windows import outside, shared


@dataclass(frozen=True)
class Overload:
    """Lines or their operators with the products that only they make, or tanks with such syrups."""

    resources: tuple[str, ...]
    items: tuple[str, ...]
    needed: float  # units or litres, as is `lacking`
    lacking: float  # in every plan, at least
    needed_hours: float
    available_hours: float


class _Way(NamedTuple):
    """One line for one product, or one tank for one syrup."""

    resource: str
    item: str
    hours: float  # for all that is needed; a share takes at least that share of them
    most_share: float = 1


class Capacity:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance = instance.at_most()
        matrices = ChangeMatrices(instance)
        self.setup_hours: dict[str, dict[str, float]] = {}  # the quickest way into each product or syrup
        self.batch_hours: dict[str, dict[str, float]] = {}  # the quickest preparation
        for name, line in instance.lines.items():
            made = [product for product in instance.products if (name, product) in instance.rates]
            known = _with_last(made, line.last_product)
            hours = matrices.line(name, known)[:, :, HOURS] if made else np.zeros((0, 0))
            self.setup_hours[name] = _quickest_changes(hours, made, line.last_product)
        for name, tank in instance.tanks.items():
            held = [syrup for syrup in instance.syrups if (name, syrup) in instance.litre_costs]
            hours = matrices.tank(name, _with_last(held, tank.last_syrup))[:, :, HOURS]
            self.setup_hours[name] = _quickest_changes(hours, held, tank.last_syrup)
            self.batch_hours[name] = dict(zip(held, hours.min(axis=0).tolist(), strict=False))
        self._litres_per_hour = fastest_draws(instance)
        self._piped_litres_per_hour = {name: fastest_draws(instance, name) for name in instance.tanks}
        self._all_lines_down = outside(any_line_up(instance), 0, instance.horizon)

    def line_overloads(self, units: Mapping[str, float], until: float) -> list[Overload]:
        """`units` of each product are to be bottled by the hour `until`."""
        instance, ways, available, unpaid = self._instance, [], {}, {}
        first_ready = self._first_ready()
        for line, setups in self.setup_hours.items():
            wanted = {p: hours for p, hours in setups.items() if line in instance.lines and p in units}
            wanted = {product: hours for product, hours in wanted.items() if instance.is_fed(line, product)}
            if not wanted:
                continue
            for product, setup in wanted.items():
                rate = instance.rates[line, product]
                ways.append(_Way(line, product, units[product] / rate.units_per_hour + setup))
            start = min(until, *(first_ready[instance.products[product].syrup] for product in wanted))
            available[line] = until - start - instance.hours_down(line, start, until)
            # The first changeover can be done while the first syrup is prepared, or is not needed at all.
            early = start if instance.lines[line].last_product else inf
            unpaid[line] = min(early, max(wanted.values()))
        return _overloads(units, ways, available, unpaid)

    def washing_overloads(self, units: Mapping[str, float], until: float) -> list[Overload]:
        """The same with washes and without changeovers, as the two may go on together."""
        instance = self._instance
        ways = [
            _Way(rate.line, rate.product, units[rate.product] / rate.units_per_hour)
            for rate in instance.fed_rates
            if rate.product in units
        ]
        available = {
            name: most_bottling_hours(instance, line, until) for name, line in instance.lines.items()
        }
        return _overloads(units, ways, available, dict.fromkeys(available, 0.0))

    def operator_overloads(self, units: Mapping[str, float], until: float) -> list[Overload]:
        """For each crew that takes hours from its lines: all of them together, or else each alone."""
        served = defaultdict(list)
        for name, line in self._instance.lines.items():
            served[line.operators].append(name)
        return [
            overload
            for crew in filter(None, served)
            for overload in self._staffing(crew, served[crew], units, until)
            or [each for line in served[crew] for each in self._staffing(crew, [line], units, until)]
        ]

    def _staffing(
        self, crew: str, lines: list[str], units: Mapping[str, float], until: float
    ) -> list[Overload]:
        instance, speeds = self._instance, speeds_of(self._instance, units)
        hours = _staffed_hours(instance, crew, lines, until)
        if hours > sum(instance.hours_up(line, 0, until) for line in lines) - HOURS_TOLERANCE:
            return []
        own = {name: units[name] for name, by_line in speeds.items() if by_line.keys() <= {*lines}}
        ways = [_Way(crew, name, needed / max(speeds[name].values())) for name, needed in own.items()]
        return _overloads(own, ways, {crew: hours}, {crew: 0.0})

    def tank_overloads(self, litres: Mapping[str, float], until: float, *, spoils: bool) -> list[Overload]:
        """`litres` of each syrup are to be drawn by the hour `until`. `spoils` counts shelf life."""
        instance, ways, available, unpaid = self._instance, [], {}, {}
        lives = {name: each.shelf_life_hours if spoils else inf for name, each in instance.syrups.items()}
        fresh = dict(litres)
        for tank in instance.tanks.values():
            if tank.last_syrup in fresh:
                hours_left = max(
                    0.0,
                    min(until - tank.opening_ready_hours, lives[tank.last_syrup] - tank.opening_age_hours),
                )
                drawn = self._litres_per_hour[tank.last_syrup] * hours_left
                fresh[tank.last_syrup] -= min(tank.opening_litres, drawn)
        fresh = {syrup: needed for syrup, needed in fresh.items() if needed > AMOUNT_TOLERANCE}
        for name, tank in instance.tanks.items():
            quickest = {syrup: hours for syrup, hours in self.batch_hours[name].items() if syrup in fresh}
            if not quickest:
                continue
            cleaning = {s: max(0.0, self.setup_hours[name][s] - hours) for s, hours in quickest.items()}
            for syrup, needed in fresh.items():
                if syrup in quickest:
                    way = self._tank_way(tank, syrup, needed, lives[syrup], until)
                    ways.append(way._replace(hours=way.hours + cleaning[syrup]))
            available[name] = self._tank_hours(name, until, max(quickest[s] + cleaning[s] for s in quickest))
            unpaid[name] = 0 if tank.last_syrup else max(cleaning.values())
        return _overloads(fresh, ways, available, unpaid)

    def _first_ready(self) -> dict[str, float]:
        first: dict[str, float] = defaultdict(lambda: inf)
        for name, quickest in self.batch_hours.items():
            tank = self._instance.tanks[name]
            for syrup, hours in quickest.items():
                is_at_hand = tank.opening_litres and tank.last_syrup == syrup
                first[syrup] = min(first[syrup], 0 if is_at_hand else hours)
        return first

    def _tank_way(self, tank: Tank, syrup: str, litres: float, life_hours: float, until: float) -> _Way:
        speed = self._piped_litres_per_hour[tank.name][syrup]
        preparing = self.batch_hours[tank.name][syrup]
        least, largest = batch_limits(tank, self._instance.syrups[syrup])
        if not speed or least > largest:
            return _Way(tank.name, syrup, 0.0, 0.0)
        size = min(largest, speed * life_hours)
        cycle, most = preparing + size / speed, 0.0
        for start, end in outside(self._instance.downtime[tank.name], 0, until):
            batches, rest = divmod(end - start, cycle)
            most += batches * size + max(0.0, rest - preparing) * speed
        if size < tank.min_litres - AMOUNT_TOLERANCE and self._instance.syrups[syrup].dump_cost is None:
            most = min(most, size)  # its first batch spoils before it is empty, and blocks the tank
        hours = litres / speed + max(1.0, litres / size) * preparing
        return _Way(tank.name, syrup, hours, min(1.0, most / litres))

    def _tank_hours(self, tank: str, until: float, preparing: float) -> float:
        """While all lines are down, a tank can do no more than prepare one batch."""
        down = self._instance.hours_down
        pauses = [(start, min(end, until)) for start, end in self._all_lines_down if start < until]
        lost = sum(max(0.0, end - start - down(tank, start, end) - preparing) for start, end in pauses)
        return until - down(tank, 0, until) - lost


def speeds_of(instance: Instance, products: Container[str]) -> dict[str, dict[str, float]]:
    """The units an hour of those that can be bottled, by product and then by line."""
    speeds: dict[str, dict[str, float]] = defaultdict(dict)
    for rate in instance.fed_rates:
        if rate.product in products:
            speeds[rate.product][rate.line] = rate.units_per_hour
    return speeds


def units_due(instance: Instance, hour: float) -> dict[str, float]:
    """By product, what falls due up to that hour, beyond the opening stock."""
    return {
        name: max(0.0, sum(c.due for c in instance.counts[name] if c.hour <= hour) - product.opening_stock)
        for name, product in instance.products.items()
    }


def deadline_in_words(instance: Instance, hour: float) -> str:
    """What follows "by"."""
    ending = (f"the end of {period.name}" for period in instance.periods if period.end == hour)
    deadline = next(ending, words.moment(instance, hour))
    has_overtime = any(offer.shift.start < hour for offer in instance.calendar.offers)
    return deadline + " and with all overtime on offer" * has_overtime


def _staffed_hours(instance: Instance, crew: str, lines: list[str], until: float) -> float:
    """The most that these lines can bottle together, while no more of them run than the crew can work."""
    present = outside(instance.downtime[crew], 0, until)
    windows = [
        window for line in lines for window in shared(outside(instance.downtime[line], 0, until), present)
    ]
    turns = sorted(turn for start, end in windows for turn in ((start, 1), (end, -1)))
    running = accumulate(change for _, change in turns)
    return sum(
        (later - hour) * min(count, instance.crews[crew].at_once)
        for ((hour, _), (later, _)), count in zip(pairwise(turns), running, strict=False)
    )


def _with_last(names: list[str], last: str | None) -> list[str]:
    return names if last is None or last in names else [*names, last]


def _quickest_changes(hours: NDArray[np.float64], names: list[str], last: str | None) -> dict[str, float]:
    """Into each name from any other. The one that is already set up needs none."""
    others = np.where(np.eye(len(hours), dtype=bool), inf, hours).min(axis=0, initial=inf).tolist()
    pairs = zip(names, others, strict=False)
    return {name: 0.0 if name == last or least == inf else least for name, least in pairs}


def _overloads(
    needed: Mapping[str, float], ways: list[_Way], available: dict[str, float], unpaid: dict[str, float]
) -> list[Overload]:
    """Shares the hours so that the least is lacking. Items whose demand has a dual price compete for them."""
    if not needed:
        return []
    items = {item: row for row, item in enumerate(needed)}
    resources = {resource: len(items) + row for row, resource in enumerate(available)}
    rows = [items[way.item] for way in ways] + [resources[way.resource] for way in ways] + [*items.values()]
    columns = [*range(len(ways))] * 2 + [len(ways) + row for row in items.values()]
    entries = [-1.0] * len(ways) + [way.hours for way in ways] + [-1.0] * len(items)
    found = linprog(
        [0.0] * len(ways) + list(needed.values()),
        A_ub=coo_array((entries, (rows, columns)), (len(items) + len(resources), len(ways) + len(items))),
        b_ub=[-1.0] * len(items) + [available[name] + unpaid[name] for name in resources],
        bounds=[(0, way.most_share if way.most_share < 1 else None) for way in ways]
        + [(0, None)] * len(items),
    )
    if not found.success:
        return []
    lacking = {item: float(found.x[len(ways) + row]) for item, row in items.items()}
    prices = found.ineqlin.marginals
    tight = [way for way in ways if -prices[items[way.item]] > 1e-7 * needed[way.item]]
    overloads = []
    for group in _connected(tight, items, resources):
        names = words.in_order({way.resource for way in group})
        quickest = {way.item: way.hours for way in sorted(group, key=lambda way: -way.hours)}
        hours, total = sum(available[name] for name in names), sum(needed[item] for item in quickest)
        least = sum(lacking[item] * needed[item] for item in quickest)
        if least > AMOUNT_TOLERANCE + 1e-6 * total:
            extra = sum(lacking[item] * quickest[item] for item in quickest)
            overloads.append(Overload(tuple(names), tuple(quickest), total, least, hours + extra, hours))
    return overloads


def _connected(ways: list[_Way], items: dict[str, int], resources: dict[str, int]) -> list[list[_Way]]:
    if not ways:
        return []
    size = len(items) + len(resources)
    ends = [items[way.item] for way in ways], [resources[way.resource] for way in ways]
    _, labels = connected_components(coo_array(([1] * len(ways), ends), (size, size)), directed=False)
    groups = defaultdict(list)
    for way in ways:
        groups[labels[items[way.item]]].append(way)
    return list(groups.values())
