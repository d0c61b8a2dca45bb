"""How much of a plant the relaxation can follow in fair time and memory. Less only lowers the bound."""

from collections import Counter
from dataclasses import dataclass, replace
from math import sqrt

from sitlsp.model.instance import Instance

# Sizes are rough counts of variables.
_PROMPT = 8_000  # up to here, the first bound takes a fraction of a second
_MOST_IN_DETAIL = 100_000
_MOST_IN_LONG_DETAIL = 45_000
_MOST = 150_000
_MOST_STEPS, _MOST_ALONE = 500_000, 500  # of paths, and products
_SIZE_IN_A_SECOND = 4_000  # the time grows with the square of the size
_MOST_SHARES = 8_000
_MOST_MATRIX_CELLS = 10_000_000
_REACH_BESIDE_STOCK_CUTS = 6  # the cuts that the lines alone pass on see further
_DEAR = 20  # a cost of lateness, in holding costs


@dataclass(frozen=True)
class Detail:
    reach: int  # periods over which making is traced to an order; with 0, orders are not traced
    most_groups: int  # of tanks; with 0, tanks are left out
    most_direct: int  # how many changes to each product or syrup keep their own hours and cost
    trace_draws: bool  # whether each line's hours are traced to the tanks that feed it


COARSE = Detail(reach=2, most_groups=1, most_direct=0, trace_draws=False)


def is_long(instance: Instance) -> bool:
    """Over many periods each simplex step is slow, so far smaller programs take as long."""
    return len(instance.periods) > 8


def suits_planning_alone(instance: Instance) -> bool:
    """Whether the programs are slow, and the products' paths still fit. Over few periods they see little."""
    steps = len(instance.products) * len(instance.periods) ** 2 / 2
    fits = steps <= _MOST_STEPS and len(instance.products) <= _MOST_ALONE
    is_slow = is_long(instance) and _size(instance, COARSE) > _PROMPT / 2
    return fits and is_slow and bool(instance.fed_rates)


def needs_capacity_bound(instance: Instance) -> bool:
    """Whether the first relaxation with setups is slow to answer, and the one without still fits."""
    lots = (len(instance.rates) + 4 * len(instance.products)) * len(instance.periods)
    return not is_prompt(instance) and lots <= _MOST


def is_prompt(instance: Instance) -> bool:
    """Whether the coarse relaxation answers at once."""
    return _size(instance, COARSE) <= _PROMPT


def in_time(instance: Instance, details: list[Detail], seconds: float) -> list[Detail]:
    """Those that can pass the products planned alone, on periods that are cut at counts."""
    most = max(_PROMPT, _SIZE_IN_A_SECOND * sqrt(seconds))
    return [detail for detail in details if _size(instance, detail) <= most]


def ladder(instance: Instance) -> list[Detail]:
    """The details to solve in turn: the finest that fits, after a lighter one where that answers sooner."""
    per_line = Counter(line for line, _ in instance.rates)
    cells = sum(count**2 for count in per_line.values()) + len(instance.tanks) * len(instance.syrups) ** 2
    if cells > _MOST_MATRIX_CELLS or _size(instance, COARSE) > _MOST:
        return []
    lots = max(1, len(instance.rates) * len(instance.periods))
    finest = Detail(
        reach=min(24, max(2, _MOST_SHARES // lots)),
        most_groups=8 if lots <= 200 else 3,
        most_direct=1000,
        trace_draws=lots <= 200,
    )
    for detail in (finest, replace(finest, most_direct=8), replace(finest, most_direct=3, most_groups=1)):
        size = _size(instance, detail)
        if size <= (_MOST_IN_LONG_DETAIL if is_long(instance) else _MOST_IN_DETAIL):
            return _steps_to(instance, detail)
    return _steps_to(instance, COARSE)


def _steps_to(instance: Instance, detail: Detail) -> list[Detail]:
    size = _size(instance, detail)
    if size <= _PROMPT:
        return [detail]
    if is_long(instance) and _is_lateness_cheap(instance):
        return [detail]
    if is_long(instance):
        lines_alone = replace(detail, reach=0, most_groups=0, trace_draws=False)
        return [lines_alone, replace(detail, reach=min(detail.reach, _REACH_BESIDE_STOCK_CUTS))]
    return [COARSE, detail] if size > 1.5 * _size(instance, COARSE) else [detail]


def _is_lateness_cheap(instance: Instance) -> bool:
    """For most products. Unless orders are traced, being always a little late then escapes the cuts."""
    products = instance.products.values()
    cheap = [
        own for own in products if own.late_cost is not None and own.late_cost < _DEAR * own.holding_cost
    ]
    return 2 * len(cheap) > len(products)


def _size(instance: Instance, detail: Detail) -> int:
    periods = len(instance.periods)
    per_line = Counter(line for line, _ in instance.rates)
    line_arcs = sum(count * min(count, detail.most_direct) for count in per_line.values())
    unlike = {(tank.max_litres, tank.min_litres, tank.refill_cost) for tank in instance.tanks.values()}
    if (
        instance.tank_changeovers
        or "pipes" in instance.rules_in_use
        or len(set(instance.litre_costs.values())) > 1
    ):
        groups = min(detail.most_groups, len(instance.tanks))
    else:
        groups = min(detail.most_groups, len(unlike))
    tank_arcs = min(len(instance.syrups), detail.most_direct) if instance.tank_changeovers else 0
    return periods * (
        len(instance.rates) * (8 + min(periods, detail.reach + 1))
        + len(instance.products) * 5
        + line_arcs * instance.has_uneven_changeovers
        + groups * len(instance.syrups) * (12 + tank_arcs)
    )
