"""The hours that lines, tanks and crews can give in each period, with the overtime that they take."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from sitlsp.linear.program import Program, Terms, scaled, terms
from sitlsp.model.instance import Instance
from sitlsp.model.windows import Window, meeting


class Available(NamedTuple):
    """By period."""

    certain: list[float]
    bought: list[Terms]


def hours_up(instance: Instance, resource: str, earliest: float = 0) -> list[float]:
    """In each period, the hours from `earliest` on in which a line or tank is not down."""
    edges = np.maximum(earliest, [0, *(period.end for period in instance.periods)])
    hours = np.diff(edges)
    for down, back in instance.downtime[resource]:
        hours -= np.diff(np.clip(edges, down, back))
    return np.where(hours > 1e-9, hours, 0).tolist()


class Hours:
    """Has a variable for each shift on offer."""

    def __init__(self, program: Program, instance: Instance) -> None:
        self._program, self._certain, self._possible = program, instance.with_overtime(()), instance.at_most()
        self._shifts: dict[str, list[tuple[Window, int]]] = {name: [] for name in instance.downtime}
        for shift, cost in instance.calendar.offers:
            self._shifts[shift.resource].append(((shift.start, shift.end), program.binary(cost)))

    def of(self, resources: Sequence[str], crew: str | None = None) -> Available:
        """Of these lines or tanks together. With a crew, only the hours in which it can serve them."""
        instance, periods = self._certain, self._certain.periods
        if crew is None and not any(self._shifts[name] for name in resources):
            hours = np.sum([hours_up(instance, name) for name in resources], axis=0).tolist()
            return Available(hours, [[] for _ in periods])
        available, ends = Available([0.0] * len(periods), [[] for _ in periods]), [p.end for p in periods]
        at_once = instance.crews[crew].at_once if crew else len(resources)
        for start, end in pairwise(self._edges([*resources, *filter(None, [crew])])):
            t = bisect_right(ends, start)
            up, offered = self._working(resources, start, end)
            crew_up, crew_offered = self._working([crew], start, end) if crew else (1, [])
            certain = min(up, at_once * crew_up)
            available.certain[t] += certain * (end - start)
            if (most := min(up + len(offered), at_once * (crew_up + len(crew_offered)))) > certain:
                more = self._program.variable(high=most - certain)
                self._program.at_most([(more, 1), *terms(chain(*offered), -1)], up - certain)
                if crew_offered:
                    self._program.at_most([(more, 1), *terms(crew_offered[0], -most)], 0)
                available.bought[t].append((more, end - start))
        return available

    def _edges(self, resources: list[str]) -> list[float]:
        """The hours at which a period ends, or one of the resources may start or stop."""
        instance, hours = self._certain, {0.0, *(period.end for period in self._certain.periods)}
        for name in resources:
            offered = (window for window, _ in self._shifts[name])
            hours.update(*instance.downtime[name], *self._possible.downtime[name], *offered)
        return sorted(hour for hour in hours if 0 <= hour <= instance.horizon)

    def _working(self, resources: Sequence[str], start: float, end: float) -> tuple[int, list[list[int]]]:
        """How many work then for certain. And for each other one that may, the shifts that would let it."""
        down = [name for name in resources if meeting(self._certain.downtime[name], start, end)]
        offered = [
            [shift for (opens, closes), shift in self._shifts[name] if opens < end and closes > start]
            for name in down
            if not meeting(self._possible.downtime[name], start, end)
        ]
        return len(resources) - len(down), offered


def limit_hours(
    program: Program, working: list[Terms], changing: list[Terms], available: Available, most_ahead: float
) -> None:
    """Fits work and changes into each period. A change may be made ahead, over any number of period ends."""
    periods = len(working)
    ahead = [program.variable(high=most_ahead * (0 < t < periods)) for t in range(periods + 1)]
    for t, (certain, bought) in enumerate(zip(*available, strict=True)):
        changing_now = [*changing[t], (ahead[t], -1), (ahead[t + 1], 1)]
        program.at_most(working[t] + changing_now + scaled(bought, -1), certain)
    for t in range(1, periods):
        program.at_most([(ahead[t], 1), (ahead[t + 1], -1), *scaled(changing[t], -1)], 0)
