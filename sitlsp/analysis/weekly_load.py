"""How a plan loads each line, tank and crew, week by week, against its normal hours."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sitlsp.analysis.activities import USES, activities, crew_activities
from sitlsp.model.cover import weeks
from sitlsp.model.crews import crews_in_use
from sitlsp.model.instance import Instance, Period
from sitlsp.model.plan import Plan
from sitlsp.model.windows import Window, hours_in, merge_windows, outside, shared, within

NEARLY_FULL = 0.85


@dataclass
class Load:
    """In hours. A crew's work is shared among all that it serves at once."""

    week: Period
    normal: float
    bought: float
    working: float = 0  # this and the next two are in normal hours
    changing: float = 0
    washing: float = 0
    overtime: float = 0  # all work in bought hours

    @property
    def busy(self) -> float:
        return self.working + self.changing + self.washing + self.overtime

    @property
    def share(self) -> float:
        """Over 1 where overtime takes it past its normal hours."""
        return self.busy / hours if (hours := self.normal or self.bought) else 0.0

    @property
    def is_tight(self) -> bool:
        return round(self.share, 2) >= NEARLY_FULL or self.overtime > 1e-3


class Peak(NamedTuple):
    """The fullest week of any line or crew."""

    share: float
    resource: str
    week: str

    def __str__(self) -> str:
        return f"{self.share:.0%}" + f", {self.resource} in {self.week}" * bool(self.share)


def weekly_loads(instance: Instance, plan: Plan) -> dict[str, list[Load]]:
    """For every line and tank, and each crew in use."""
    normal, worked, columns = instance.with_overtime(()), instance.as_worked(plan), weeks(instance)
    starts, ends = [week.start for week in columns], [week.end for week in columns]

    loads, usual = {}, {}
    for name in (*instance.lines, *instance.tanks, *crews_in_use(instance)):
        usual[name], in_all = _useful_hours(normal, name), _useful_hours(worked, name)
        loads[name] = [
            Load(week, hours, hours_in(within(in_all, week.start, week.end)) - hours)
            for week in columns
            for hours in [hours_in(within(usual[name], week.start, week.end))]
        ]
    for each in (*activities(worked, plan), *crew_activities(worked, plan)):
        if (use := USES[each.kind]) not in ("working", "changing", "washing"):
            continue
        seats = instance.crews[each.resource].at_once if each.served else 1
        for load in loads[each.resource][bisect_right(ends, each.start) : bisect_left(starts, each.end)]:
            start, end = max(each.start, load.week.start), min(each.end, load.week.end)
            extra = hours_in(outside(usual[each.resource], start, end)) if load.bought else 0.0
            load.overtime += extra / seats
            vars(load)[use] += (end - start - extra) / seats
    return loads


def _useful_hours(instance: Instance, name: str) -> list[Window]:
    """A crew's are only those in which something that it serves is open, or it would look idle."""
    own = outside(instance.downtime[name], 0, instance.horizon)
    if name not in instance.crews:
        return own
    served = [each for each in (*instance.lines, *instance.tanks) if instance.crew_of(each) == name]
    served += (line.name for line in instance.lines.values() if line.operators == name)
    return shared(own, merge_windows(window for each in served for window in _useful_hours(instance, each)))


def together(loads: Mapping[str, list[Load]], names: Sequence[str]) -> list[Load]:
    """The sum of several resources' loads."""
    return [
        Load(own[0].week, *map(sum, zip(*(list(vars(load).values())[1:] for load in own), strict=True)))
        for own in zip(*(loads[name] for name in names), strict=True)
    ]


def pressure(loads: Sequence[Load]) -> tuple[float, float]:
    """Ranks resources: by their overtime and their hours past nearly full, and then by their mean load."""
    normal = max(1e-9, sum(load.normal for load in loads))
    past = sum(load.overtime + max(0.0, load.busy - NEARLY_FULL * load.normal) for load in loads)
    return past / normal, sum(load.busy for load in loads) / normal


def tightest_line(instance: Instance, plan: Plan) -> str:
    loads = weekly_loads(instance, plan)
    return max(instance.lines, key=lambda line: pressure(loads[line]))


def peak(instance: Instance, plan: Plan) -> Peak:
    loads = weekly_loads(instance, plan)
    peaks = (
        Peak(round(load.share, 6), name, load.week.name)
        for name in loads
        if name not in instance.tanks
        for load in loads[name]
    )
    return max(peaks, key=lambda each: each.share)
