"""Stock week by week in days of cover, held against its levels. For the pages, report and workbook."""

from bisect import bisect_left
from collections.abc import Iterable
from enum import Enum
from itertools import groupby
from typing import NamedTuple

from sitlsp.model.instance import Instance, Period
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.model.stock import Counted, count_ledger

_FEW_PERIODS, _MOST_WEEKS = 14, 53


class Standing(Enum):
    """The worst first."""

    SHORT = "Short or late"
    FAR_UNDER = "Under half the safety level"
    UNDER = "Under the safety level"
    EXCESS = "Excess"
    EMPTY = "Empty, with no safety level"
    WITHIN = "In order"


class Cover(NamedTuple):
    """One product in one week, at the count that stands worst: the lowest, or the most in excess."""

    standing: Standing
    days: float  # infinite where no more demand follows
    counted: Counted


_RANKS = {standing: rank for rank, standing in enumerate(Standing)}


def weeks(instance: Instance) -> list[Period]:
    """The columns of an overview: the periods, or where they are many and short, groups of them."""
    periods, horizon = instance.periods, instance.horizon
    is_weekly = horizon / len(periods) > WEEK_HOURS / 2
    if len(periods) <= (_MOST_WEEKS if is_weekly else _FEW_PERIODS):
        return list(periods)
    hours = WEEK_HOURS * -(-horizon // (WEEK_HOURS * _MOST_WEEKS)) if horizon > WEEK_HOURS else 24
    groups = (list(own) for _, own in groupby(periods, lambda each: (each.start + HOURS_TOLERANCE) // hours))
    return [
        Period(" to ".join(dict.fromkeys((own[0].name, own[-1].name))), own[0].start, own[-1].end)
        for own in groups
    ]


def cover_by_week(instance: Instance, plan: Plan) -> dict[str, list[Cover]]:
    """The product that stands worst comes first."""
    ends = [week.end for week in weeks(instance)]
    found = {}
    for name, counts in count_ledger(instance, plan).items():
        days = instance.demand_of[name].days_of_cover
        covers = (Cover(_standing(each), max(0.0, days(each.at.hour, each.stock)), each) for each in counts)
        by_week = groupby(covers, lambda cover: bisect_left(ends, cover.counted.at.hour))
        found[name] = [worst(own) for _, own in by_week]
    return dict(sorted(found.items(), key=lambda item: _badness_of_all(item[1])))


def worst(covers: Iterable[Cover]) -> Cover:
    return min(covers, key=_badness)


def _standing(each: Counted) -> Standing:
    if each.unmet or each.owed:
        return Standing.SHORT
    if each.under_safety > AMOUNT_TOLERANCE:
        return Standing.FAR_UNDER if each.under_safety > each.stock else Standing.UNDER
    if each.stock <= AMOUNT_TOLERANCE:
        return Standing.EMPTY
    return Standing.EXCESS if each.excess > AMOUNT_TOLERANCE else Standing.WITHIN


def _badness(cover: Cover) -> tuple[int, float, float]:
    days = -cover.days if cover.standing is Standing.EXCESS else cover.days
    return _RANKS[cover.standing], -max(cover.counted.unmet, cover.counted.owed), days


def _badness_of_all(covers: list[Cover]) -> tuple[list[int], tuple[int, float, float]]:
    """Most weeks short, then most weeks far under, and so on."""
    return sorted(_RANKS[cover.standing] for cover in covers), _badness(worst(covers))
