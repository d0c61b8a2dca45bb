"""How much of a plant the relaxation can follow in fair time and memory. Less only lowers the bound."""

from collections import Counter
from dataclasses import dataclass, replace

from sitlsp.model.instance import Instance

# Sizes are rough counts of variables.
_PROMPT = 8_000  # up to here, the first bound takes a fraction of a second
_MOST_IN_DETAIL = 100_000
_MOST_IN_LONG_DETAIL = 45_000
_MOST = 150_000
_MOST_SHARES = 8_000
_MOST_MATRIX_CELLS = 10_000_000


@dataclass(frozen=True)
class Detail:
    reach: int  # periods over which making is traced to an order
    most_groups: int  # of tanks
    most_direct: int  # how many changes to each product or syrup keep their own hours and cost
    trace_draws: bool  # whether each line's hours are traced to the tanks that feed it


_COARSE = Detail(reach=2, most_groups=1, most_direct=0, trace_draws=False)


def is_long(instance: Instance) -> bool:
    """Over many periods each simplex step is slow, so far smaller programs take as long."""
    return len(instance.periods) > 8


def needs_capacity_bound(instance: Instance) -> bool:
    """Whether the first relaxation with setups is slow to answer, and the one without still fits."""
    lots = (len(instance.rates) + 4 * len(instance.products)) * len(instance.periods)
    return _size(instance, _COARSE) > _PROMPT and lots <= _MOST


def ladder(instance: Instance) -> list[Detail]:
    """The details to solve in turn: the finest that fits, after a coarse one where that answers sooner."""
    per_line = Counter(line for line, _ in instance.rates)
    cells = sum(count**2 for count in per_line.values()) + len(instance.tanks) * len(instance.syrups) ** 2
    if cells > _MOST_MATRIX_CELLS or _size(instance, _COARSE) > _MOST:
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
            is_far_larger = size > max(_PROMPT, 1.5 * _size(instance, _COARSE))
            return [_COARSE, detail] if is_far_larger and not is_long(instance) else [detail]
    return [_COARSE]


def _size(instance: Instance, detail: Detail) -> int:
    periods = len(instance.periods)
    per_line = Counter(line for line, _ in instance.rates)
    line_arcs = sum(count * min(count, detail.most_direct) for count in per_line.values())
    unlike = {(tank.max_litres, tank.min_litres, tank.refill_cost) for tank in instance.tanks.values()}
    if (
        instance.tank_changeovers
        or "pipes" in instance.floor_rules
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
