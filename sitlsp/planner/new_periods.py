"""Periods that carry a plant's own on: Week 5 after Week 4, or 2027-02-01 after 2027-01-25."""

import re
from datetime import date, timedelta

from sitlsp.model.cells import Row
from sitlsp.model.instance import Instance
from sitlsp.model.period_names import numbered

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = "January February March April May June July August September October November December"
_DATE_FORMS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d/%m", "%m/%d", "%a %d %b", "%d %b")


def new_periods(instance: Instance, count: int) -> list[Row]:
    """Their lengths repeat the plant's pattern, such as four days and a long weekend."""
    names = [period.name for period in instance.periods]
    lengths = [row["hours"] for row in instance.to_dict()["periods"]]
    cycle = _cycle(lengths)
    for _ in range(count):
        lengths.append(lengths[-cycle])
        name = _by_date(instance, names, lengths) or _by_word(names[-1]) or _by_number(instance, names[-1])
        number = len(names)
        while not name or name in names:
            number += 1
            name = f"Period {number}"
        names.append(name)
    rows = [{"period": name, "hours": hours} for name, hours in zip(names, lengths, strict=True)]
    return rows[len(instance.periods) :]


def _cycle(lengths: list[float]) -> int:
    """After how many periods the lengths repeat; 1 where they do not."""
    cycles = range(1, len(lengths))
    return next((cycle for cycle in cycles if lengths[cycle:] == lengths[:-cycle]), 1)


def _by_date(instance: Instance, names: list[str], lengths: list[float]) -> str | None:
    """Where the last name is the day on which its period begins."""
    if instance.start is None:
        return None
    last, coming = (instance.start + timedelta(hours=sum(lengths[:end])) for end in (-2, -1))
    for form in _DATE_FORMS:
        if last.strftime(form) in names[-1]:
            return names[-1].replace(last.strftime(form), coming.strftime(form))
    return None


def _by_word(name: str) -> str | None:
    for series in (_WEEKDAYS, _MONTHS.split()):
        for before, after in zip(series, [*series[1:], series[0]], strict=True):
            if name in (before, before[:3]):
                return after[:3] if len(name) == 3 else after
    return None


def _by_number(instance: Instance, name: str) -> str | None:
    """A calendar week's number begins again with the year."""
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
