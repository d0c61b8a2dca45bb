"""Before any search: how the demand loads each line, and where it cannot fit.

All overtime on offer counts. Changeovers, tanks and crews other than operators are left out, so demand that
fits here may still not be met.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array, hstack

from sitlsp.analysis import words
from sitlsp.analysis.capacity import Capacity, deadline_in_words, units_due
from sitlsp.model.instance import Instance, Rate
from sitlsp.model.plan import AMOUNT_TOLERANCE
from sitlsp.model.washes import most_bottling_hours

_MOST_DEADLINES = 26  # each costs a linear program
_FIRST_COUNTS = 10  # are all tried, as nothing can be built ahead for them
_OVER = 1 + 1e-6


@dataclass(frozen=True)
class LineLoad:
    line: str
    own_hours: float  # for products that no other line makes
    shared_hours: float  # its part of the other products, spread to keep the loads even
    available_hours: float  # neither down nor closed, less the fewest washes that so much bottling needs
    overtime_hours: float = 0  # the part of those that would have to be bought

    @property
    def hours(self) -> float:
        return self.own_hours + self.shared_hours

    @property
    def overloaded(self) -> bool:
        return self.hours > self.available_hours * _OVER + 1e-6


def line_loads(instance: Instance) -> list[LineLoad]:
    """Over the whole horizon, in the lines' natural order."""
    end, certain = instance.horizon, instance.with_overtime(())
    return [
        replace(
            load,
            overtime_hours=load.available_hours - most_bottling_hours(certain, certain.lines[load.line], end),
        )
        for load in _spread(instance.at_most(), units_due(instance, end), end)
    ]


def fit_warnings(instance: Instance) -> list[str]:
    """One sentence for each reason why no plan can meet all demand when it is due."""
    needed, warnings = units_due(instance, instance.horizon), []
    made, held = instance.least_unit_costs, instance.least_litre_costs
    wanted = [name for name in words.in_order(needed) if needed[name] > AMOUNT_TOLERANCE]
    if unmade := [name for name in wanted if name not in made]:
        warnings.append(f"No line makes {words.listed(unmade)}, so that demand cannot be met.")
    if dry := [name for name in wanted if instance.products[name].syrup not in held]:
        warnings.append(f"No tank takes the syrup of {words.listed(dry)}, so that demand cannot be met.")
    fed = {rate.product for rate in instance.fed_rates}
    if unpiped := [name for name in wanted if name not in (*unmade, *dry) and name not in fed]:
        warnings.append(
            f"No pipe brings syrup to a line that makes {words.listed(unpiped)}, "
            "so that demand cannot be met."
        )
    return warnings + _first_overload(instance.at_most())


def _first_overload(instance: Instance) -> list[str]:
    capacity = Capacity(instance) if "operators" in instance.rules_in_use else None
    for hour in _deadlines(instance):
        units = units_due(instance, hour)
        over = [
            (own.line, own.hours, own.available_hours)
            for own in _spread(instance, units, hour)
            if own.overloaded
        ]
        work = "bottling on"
        if capacity and not over:
            overloads = capacity.operator_overloads({name: due for name, due in units.items() if due}, hour)
            over = [(own.resources[0], own.needed_hours, own.available_hours) for own in overloads[:1]]
            work = "bottling by"
        if over:
            names, hours, available = zip(*over, strict=True)
            return [
                f"Demand does not fit: by {deadline_in_words(instance, hour)} it needs "
                f"{words.duration(sum(hours))} of {work} {words.listed([*names])}, with only "
                f"{words.duration(sum(available))} available. Some of it will be late or unmet in every plan."
            ]
    return []


def _deadlines(instance: Instance) -> list[float]:
    hours = sorted({count.hour for counts in instance.counts.values() for count in counts if count.due})
    return sorted({*hours[:_FIRST_COUNTS], *hours[:: len(hours) // _MOST_DEADLINES + 1], *hours[-1:]})


def _spread(instance: Instance, units: dict[str, float], until: float) -> list[LineLoad]:
    available = {name: most_bottling_hours(instance, line, until) for name, line in instance.lines.items()}
    rates_of = defaultdict(list)
    for rate in instance.rates.values():
        is_cut_off = "pipes" in instance.rules_in_use and not instance.is_fed(rate.line, rate.product)
        if units[rate.product] > 0 and not is_cut_off:
            rates_of[rate.product].append(rate)
    own = dict.fromkeys(instance.lines, 0.0)
    for product, rates in rates_of.items():
        if len(rates) == 1:
            own[rates[0].line] += units[product] / rates[0].units_per_hour
    choices = [rate for rates in rates_of.values() if len(rates) > 1 for rate in rates]
    shared = _even_shares(choices, units, own, available)
    lines = words.in_order(instance.lines)
    return [LineLoad(line, own[line], shared[line], available[line]) for line in lines]


# The price of an hour rises with the line's load, and leaps once the line is full.
_LOAD_STEPS = [*((0.1, 1.5**step) for step in range(10)), (None, 1e6)]


def _even_shares(
    choices: list[Rate], units: dict[str, float], own: dict[str, float], available: dict[str, float]
) -> defaultdict[str, float]:
    """Each line's hours for the products that several lines make. A line overflows only if one must."""
    shared: defaultdict[str, float] = defaultdict(float)
    if not choices:
        return shared
    products = {name: row for row, name in enumerate(dict.fromkeys(rate.product for rate in choices))}
    lines = {name: len(products) + row for row, name in enumerate(own)}
    hours = np.array([units[rate.product] / rate.units_per_hour for rate in choices])
    height, columns = len(products) + len(lines), [*range(len(choices))]
    rows = [products[rate.product] for rate in choices] + [lines[rate.line] for rate in choices]
    shares = coo_array(([1.0] * len(choices) + [*hours], (rows, columns * 2)), (height, len(choices)))
    steps = [(line, width, price) for line in lines for width, price in _LOAD_STEPS]
    step_rows = [lines[line] for line, _, _ in steps]
    filled = coo_array(([-1.0] * len(steps), (step_rows, range(len(steps)))), (height, len(steps)))
    found = linprog(
        [0.0] * len(choices) + [price for _, _, price in steps],
        A_eq=hstack([shares, filled]),
        b_eq=[1.0] * len(products) + [-own[line] for line in lines],
        bounds=[(0, 1)] * len(choices) + [(0, width and width * available[line]) for line, width, _ in steps],
    )
    if found.success:
        for rate, taken in zip(choices, hours * found.x[: len(choices)], strict=True):
            shared[rate.line] += float(taken)
    return shared
