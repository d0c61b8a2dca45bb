"""The lines, tanks or crew that hold a plant back."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sitlsp.analysis import words
from sitlsp.analysis.activities import STOPS, activities, crew_activities
from sitlsp.analysis.figures import Hours, hours_by_resource
from sitlsp.analysis.shortages import Cause, Shortage
from sitlsp.model.crews import crews_in_use
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

NEARLY_FULL = 0.85


@dataclass(frozen=True)
class Bottleneck:
    """Where no limit is proven, `resources` are just the busiest. An empty plan has none."""

    resources: tuple[str, ...]
    utilisation: float
    is_limiting: bool
    sentence: str

    @property
    def limits(self) -> tuple[str, ...]:
        return self.resources if self.is_limiting else ()


def bottleneck(instance: Instance, plan: Plan, short: Sequence[Shortage]) -> Bottleneck:
    """The lines, tanks or crew that are proven to cause the largest shortage. Else, what is busiest.

    Being busy proves nothing: a plan may load one line because it is the cheapest.
    """
    hours = hours_by_resource(instance, plan)
    limits = [each for each in short if each.cause in (Cause.LINE_HOURS, Cause.TANKS, Cause.CREW)]
    overloaded = {name for each in limits if each.cause is limits[0].cause for name in each.resources}
    proven = tuple(sorted(overloaded, key=words.natural_key))
    if not proven and not plan.runs:
        return Bottleneck((), 0.0, False, "Nothing is bottled, so no line or tank is busy.")
    names = proven or max(_candidates(instance), key=lambda group: _together(hours, group).utilisation)
    spent = _together(hours, names)
    named = words.resources(_kind(instance, names[0]), names)
    if proven:
        lead = f"The {'bottleneck is' if len(names) == 1 else 'bottlenecks are'} {named}"
        lead += ", which cannot keep up with demand"
    elif short:
        lead = f"No bottleneck is proven. Busiest: {named}"
    else:
        lead = f"No bottleneck leaves demand unmet. Busiest: {named}"
    sentence = f"{lead}. {_hours_in_words(spent, names, instance)}{_peak(instance, plan, names, spent)}"
    return Bottleneck(names, spent.utilisation, bool(proven), sentence)


def _kind(instance: Instance, name: str) -> str:
    return "line" if name in instance.lines else "tank" if name in instance.tanks else "crew"


def _candidates(instance: Instance) -> list[tuple[str, ...]]:
    """Each line and crew, and each syrup's tanks together: a busy tank means little if its twin is idle."""
    tanks = defaultdict(list)
    for tank, syrup in sorted(instance.litre_costs, key=lambda pair: words.natural_key(pair[0])):
        tanks[syrup].append(tank)
    return [*((name,) for name in (*instance.lines, *crews_in_use(instance))), *map(tuple, tanks.values())]


def _together(hours: dict[str, Hours], names: Sequence[str]) -> Hours:
    return Hours(*map(sum, zip(*(vars(hours[name]).values() for name in names), strict=True)))


def _hours_in_words(spent: Hours, names: Sequence[str], instance: Instance) -> str:
    kind = _kind(instance, names[0])
    uses = {
        {"line": "bottling", "tank": "feeding", "crew": "at work"}[kind]: spent.working,
        "changing over" if kind == "line" else "being prepared": spent.changing,
        "being washed": spent.washing,
        "with syrup waiting": spent.waiting,
        "idle": spent.idle,
    }
    parts = [f"{words.duration(hours)} {use}" for use, hours in uses.items() if hours >= 1 / 120]
    if not parts:
        return "It is down throughout." if len(names) == 1 else "They are down throughout."
    subject = "It is busy for {} of its" if len(names) == 1 else "They are busy for {} of their"
    share = subject.format(f"{spent.utilisation:.0%}")
    return f"{share} {words.duration(spent.available)}: {words.listed(parts)}."


def _peak(instance: Instance, plan: Plan, names: Sequence[str], spent: Hours) -> str:
    """A period that is nearly full, where the horizon's average hides it."""
    periods, busy = instance.periods, [0.0] * len(instance.periods)
    starts, ends = [period.start for period in periods], [period.end for period in periods]
    for activity in (*activities(instance, plan), *crew_activities(instance, plan)):
        if activity.resource in names and activity.kind not in (*STOPS, "waiting"):
            seats = instance.crews[activity.resource].at_once if activity.served else 1
            for index in range(bisect_right(ends, activity.start), bisect_left(starts, activity.end)):
                busy[index] += (min(activity.end, ends[index]) - max(activity.start, starts[index])) / seats
    shares = {
        period.name: min(1.0, hours / available)
        for period, hours in zip(periods, busy, strict=True)
        if hours > 1e-3
        if (
            available := sum(
                period.end - period.start - instance.hours_down(n, period.start, period.end) for n in names
            )
        )
    }
    fullest = max(shares, key=shares.__getitem__, default=None)
    if fullest is None or shares[fullest] < max(NEARLY_FULL, spent.utilisation + 0.05):
        return ""
    return f" The peak is {shares[fullest]:.0%}, in {fullest}."
