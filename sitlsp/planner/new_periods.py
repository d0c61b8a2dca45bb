"""Periods that carry a plant's calendar on: Week 5 after Week 4, or April's 720 hours after March's 744.

Numbers, weekdays, months, quarters and dates go on, in English or Portuguese. A month has its calendar's
hours. Another period is as long as a week before, or as in a pattern that has come twice, or else of the
usual length.
"""

import re
from calendar import monthrange
from collections import Counter
from contextlib import suppress
from datetime import date, datetime, timedelta
from itertools import accumulate, pairwise
from math import isclose
from statistics import mode

from sitlsp.model.cells import Row
from sitlsp.model.instance import Instance
from sitlsp.model.period_names import numbered
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.planner.dated_names import DatedNames, dated_names, later_weekday

_LAST_QUARTER = re.compile(
    r"(?i)(?:(?<=(?<![a-z])q)|(?<=quarter )|(?<=trimestre ))4(?!\d)|(?<!\d)4(?=q|º? trim)"
)


def new_periods(instance: Instance, count: int, past: int = 0) -> list[Row]:
    """The names of the first `past` periods are free again, as Monday's is after a week of days."""
    names = [period.name for period in instance.periods]
    lengths = [row["hours"] for row in instance.to_dict()["periods"]]
    dated = dated_names(names, lengths, instance.start)
    name: str | None
    for _ in range(count):
        lengths.append(
            _month_hours(instance.start, dated, lengths)
            or _quarter_hours(instance.start, lengths)
            or _usual_hours(lengths)
        )
        if dated:
            dated.days.append(_next_day(dated, lengths))
            name = dated.name_after(names[-1])
        else:
            name = later_weekday(names[-1], max(1, round(lengths[-2] / 24))) or _by_number(
                instance, names[-1]
            )
        number = len(names)
        while not name or name in names[past:]:
            number += 1
            name = f"Period {number}"
        names.append(name)
    rows = [{"period": name, "hours": hours} for name, hours in zip(names, lengths, strict=True)]
    return rows[len(instance.periods) :]


def _hours_of_month(day: date) -> int:
    return 24 * monthrange(day.year, day.month)[1]


def _next_month(day: date) -> date:
    return day.replace(day=1) + timedelta(hours=_hours_of_month(day))


def _month_hours(start: datetime | None, dated: DatedNames | None, lengths: list[float]) -> int | None:
    """Of the coming month, where the last period is a month of the calendar by its dates or by its name."""
    days = [dated.days[-1]] if dated else []
    with suppress(OverflowError):  # a horizon that no calendar holds
        if start and (began := start + timedelta(hours=sum(lengths[:-1]))).day == 1:
            days.insert(0, began.date())
    if lengths[-2:] == [4 * WEEK_HOURS] * 2:  # four weeks each, which only look like a February
        return None
    return next(
        (_hours_of_month(_next_month(day)) for day in days if lengths[-1] == _hours_of_month(day)), None
    )


def _quarter_hours(start: datetime | None, lengths: list[float]) -> int | None:
    """Likewise, by its dates."""
    with suppress(OverflowError):
        if start and (day := (start + timedelta(hours=sum(lengths[:-1]))).date()).day == 1:
            months = [_hours_of_month(day), *(_hours_of_month(day := _next_month(day)) for _ in range(5))]
            return sum(months[3:]) if lengths[-1] == sum(months[:3]) else None
    return None


def _usual_hours(lengths: list[float]) -> float:
    """As a week ago, or as in a pattern that has come twice. One odd period is no pattern."""
    for length, hours_ago in zip(reversed(lengths), accumulate(reversed(lengths)), strict=True):
        if isclose(hours_ago, WEEK_HOURS):
            return length
    for cycle in range(1, len(lengths) // 2 + 1):
        if lengths[cycle:] == lengths[:-cycle]:
            return lengths[-cycle]
    counts = Counter(lengths)
    return lengths[-1] if len(set(lengths[-2:])) == 1 else max(counts, key=lambda each: (counts[each], each))


def _next_day(dated: DatedNames, lengths: list[float]) -> date:
    """By the periods' lengths, the new one's too, where names are first or last days; else as so far."""
    last = dated.days[-1]
    if not dated.has_days:
        return _next_month(last)
    gaps = [(after - before).days for before, after in pairwise(dated.days)]
    for spans in (lengths[:-1], lengths[1:]):
        if [24 * gap for gap in gaps] == spans[:-1] and spans[-1] % 24 == 0:
            return last + timedelta(hours=spans[-1])
    skips_weekends = 1 in gaps and last.weekday() == 4 and all(day.weekday() < 5 for day in dated.days)
    return last + timedelta(days=3 if skips_weekends else mode(gaps or [1]))


def _by_number(instance: Instance, name: str) -> str | None:
    """A calendar week's number begins again with the year, as does a quarter's."""
    if _LAST_QUARTER.search(name):
        return re.sub(
            r"20\d\d|(?<!\d)[2-9]\d(?!\d)", lambda year: str(int(year[0]) + 1), _LAST_QUARTER.sub("1", name)
        )
    parts = numbered(name)
    year = parts.year if parts else 0
    digits = [found for found in re.finditer(r"\d{1,9}", name) if not year or int(found[0]) != year]
    if not digits:
        return None
    last = digits[-1]
    number = int(last[0]) + 1
    if parts and parts.kind == "week" and number > 52:
        known = year or (instance.start and instance.start.year)
        if known and number == date(known, 12, 28).isocalendar().week + 1:
            number = 1
    width = len(last[0]) if last[0].startswith("0") or year else 1
    name = f"{name[: last.start()]}{number:0{width}}{name[last.end() :]}"
    return name.replace(str(year), str(year + 1)) if year and number == 1 else name
