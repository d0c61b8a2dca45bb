"""Names of periods that hold a date or a month, and the same name for a later one."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise, product

from sitlsp.model.period_names import MONTH_NAMES, WEEKDAY_NAMES

_PARTS = {
    "Y": r"(?P<year>20\d\d)",
    "y": r"(?P<year>(?:20)?\d\d)",
    "M": r"(?P<month>\d\d?)",
    "N": r"(?P<month>[^\W\d_]{3,9})",
    "D": r"(?P<day>\d\d?)",
    "_": r"[-/., ]{1,2}",
}
# The fuller forms come first, so that a part of a date does not pass for one.
_FORMS = ("Y_M_D", "Y(?=....$)MD", "D_M_y", "M_D_y", "D_N_y", "N_D_y", "D_N", "Y_M", "M_Y", "N_y", "N_D")
_FORMS_IN_FULL = [
    re.compile(r"(?<![^\W_])" + "".join(_PARTS.get(sign, sign) for sign in form) + r"(?![^\W_])")
    for form in (*_FORMS, "D_M", "M_D", "N")
]
_SHORTEST_MONTH_HOURS = 28 * 24


@dataclass
class DatedNames:
    form: re.Pattern[str]
    months: list[str]
    days: list[date]  # one for each name; a month's is its first
    is_padded: bool
    is_short: bool  # of a month's name

    @property
    def has_days(self) -> bool:
        return "day" in self.form.groupindex

    def name_after(self, name: str) -> str:
        """The name of the last of `days`, from that of the one before."""
        found, day = self.form.search(name), self.days[-1]
        if not found:
            return ""
        for part in sorted(found.groupdict(), key=found.start, reverse=True):
            old, number = found[part], getattr(day, part)
            if part == "year":
                new = str(number)[-len(old) :]
            elif old.isdigit():
                new = f"{number:0{1 + self.is_padded}}"
            else:
                new = _written_like(old, self.months[number - 1][: 3 if self.is_short else None])
            name = name[: found.start(part)] + new + name[found.end(part) :]
        lead, rest = name[: found.start()], name[found.start() :]
        lead = re.sub(r"\d{1,9}", lambda week: f"{int(week[0]) + 1:0{len(week[0])}}", lead)
        return (later_weekday(lead, (day - self.days[-2]).days) or lead) + rest


def dated_names(names: list[str], lengths: list[float], start: datetime | None) -> DatedNames | None:
    """By the first form in which all names are dates that fit the periods' lengths."""
    for form, months in product(_FORMS_IN_FULL, map(str.split, MONTH_NAMES)):
        matches = [found for name in names if (found := form.search(name))]
        if len(matches) < len(names):
            continue
        cells = [cell for found in matches for part, cell in found.groupdict().items() if part != "year"]
        is_padded = not any(len(cell) == 1 for cell in cells) and (
            all(map(str.isdigit, cells)) or any(cell.startswith("0") for cell in cells)
        )
        is_short = all(len(found["month"]) <= 3 for found in matches)
        with suppress(ValueError):  # no such date
            dated = DatedNames(form, months, list(_days(matches, months, start)), is_padded, is_short)
            if _fits(dated, lengths):
                return dated
    return None


def _days(matches: list[re.Match[str]], months: list[str], start: datetime | None) -> Iterator[date]:
    """A name with no year is in the one that puts it nearest to the name before it, or to the start."""
    near = start.date() if start else date(2001, 7, 1)
    for found in matches:
        parts = found.groupdict()
        month = int(parts["month"]) if parts["month"].isdigit() else _position(parts["month"], months) + 1
        year = (
            2000 + int(parts["year"]) % 100
            if "year" in parts
            else near.year + round((near.month - month) / 12)
        )
        near = date(year, month, int(parts.get("day", 1)))
        yield near


def _fits(dated: DatedNames, lengths: list[float]) -> bool:
    """So "W1-2" is no date, and "2027-09" is a month only if it lasts one."""
    gaps = [24 * (after - before).days for before, after in pairwise(dated.days)]
    if dated.has_days:
        return all(0 < gap <= max(4 * 24, 5 * max(lengths)) for gap in gaps)
    has_numbers = "year" in dated.form.groupindex
    is_long = max(lengths) > _SHORTEST_MONTH_HOURS / 4 or not has_numbers
    return is_long and all(_SHORTEST_MONTH_HOURS <= gap <= 31 * 24 for gap in gaps)


def later_weekday(name: str, days: int) -> str | None:
    """Where a name begins with a weekday and has no number."""
    found = re.fullmatch(r"([^\W\d_]{3,})(\D*)", name)
    if not found:
        return None
    for weekdays in map(str.split, WEEKDAY_NAMES):
        with suppress(ValueError):
            later = weekdays[(_position(found[1], weekdays) + days) % 7]
            return _written_like(found[1], later[: 3 if len(found[1]) == 3 else None]) + found[2]
    return None


def _position(word: str, series: list[str]) -> int:
    """Of a word or its first letters. Raises `ValueError`."""
    return [each[: len(word)] for each in series].index(word.casefold())


def _written_like(model: str, word: str) -> str:
    return word.upper() if model.isupper() else word if model.islower() else word.capitalize()
