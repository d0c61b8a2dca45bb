"""The lines, tanks or crew that hold a plant back, and in which weeks."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from sitlsp.analysis import words
from sitlsp.analysis.shortages import Cause, Shortage
from sitlsp.analysis.weekly_load import NEARLY_FULL, Load, pressure, together, weekly_loads
from sitlsp.model.crews import crews_in_use
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan


@dataclass(frozen=True)
class Bottleneck:
    """Where no limit is proven, `resources` are just the tightest in this plan. An empty plan has none."""

    resources: tuple[str, ...]
    weeks: str  # in which they are nearly full or work overtime; empty if there are none
    is_limiting: bool
    sentence: str

    @property
    def label(self) -> str:
        return "Bottleneck" if self.is_limiting or self.weeks else "Busiest"


def bottleneck(instance: Instance, plan: Plan, short: Sequence[Shortage]) -> Bottleneck:
    """The lines, tanks or crew that are proven to cause the largest shortage. Else, what is tightest.

    Being full proves nothing of the plant: a plan may load one line because it is the cheapest.
    """
    loads = weekly_loads(instance, plan)
    limits = [each for each in short if each.cause in (Cause.LINE_HOURS, Cause.TANKS, Cause.CREW)]
    overloaded = {name for each in limits if each.cause is limits[0].cause for name in each.resources}
    proven = tuple(words.in_order(overloaded))
    if not proven and not plan.runs:
        return Bottleneck((), "", False, "Nothing is bottled, so no line or tank is busy.")
    names = proven or max(_candidates(instance), key=lambda group: pressure(together(loads, group)))
    own = together(loads, names)
    kind = "line" if names[0] in instance.lines else "tank" if names[0] in instance.tanks else "crew"
    named, weeks = words.resources(kind, names), _tight_weeks(own)
    is_named = f"{'bottleneck is' if len(names) == 1 else 'bottlenecks are'} {named}"
    if proven:
        lead = f"The {is_named}, which cannot keep up with demand."
    elif weeks:
        lead = f"This plan's {is_named}" + ", which is not proven to cause a shortage" * bool(short) + "."
    else:
        lead = f"This plan has no bottleneck. Busiest: {named}."
    return Bottleneck(names, weeks, bool(proven), f"{lead} {_load_in_words(own, weeks, len(names) > 1)}")


def _candidates(instance: Instance) -> list[tuple[str, ...]]:
    """Each line and crew, and each syrup's tanks together: a busy tank means little if its twin is idle."""
    holders = ((tank.name for tank in instance.tanks_for(syrup)) for syrup in instance.least_litre_costs)
    tanks = (tuple(words.in_order(names)) for names in holders)
    return [*((name,) for name in (*instance.lines, *crews_in_use(instance))), *tanks]


def _tight_weeks(loads: list[Load]) -> str:
    """As in "W2 and W5 to W9"."""
    spells = [list(own) for is_tight, own in groupby(loads, lambda load: load.is_tight) if is_tight]
    ends = (
        (own[0].week.name.partition(" to ")[0], own[-1].week.name.rpartition(" to ")[2]) for own in spells
    )
    return words.listed([" to ".join(dict.fromkeys(pair)) for pair in ends])


def _load_in_words(loads: list[Load], weeks: str, are_several: bool) -> str:
    subject, their = ("They are", "their") if are_several else ("It is", "its")
    if not any(load.normal or load.bought for load in loads):
        return f"{subject} down throughout."
    fullest = max(loads, key=lambda load: round(load.share, 6))
    said = f"{subject} busy for {fullest.share:.0%} of {their} normal hours in {fullest.week.name}"
    if sum(load.is_tight for load in loads) > 1:
        overtime = " or on overtime" * any(load.overtime for load in loads)
        said += f", and at least {NEARLY_FULL:.0%} busy{overtime} in {weeks}"
    elif len(loads) > 1:
        said += f", {their} peak"
    hours = sum(load.overtime for load in loads)
    return f"{said}." + f" That takes {words.duration(hours)} of overtime." * (hours >= 1 / 120)
