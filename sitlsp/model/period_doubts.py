"""What the names of a plant's periods say against their order and their lengths."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from sitlsp.model.instance import Instance
from sitlsp.model.period_names import MONTHS, WEEKDAYS, Numbered, numbered
from sitlsp.model.questions import Question, as_word, listed

_CLOCK_HOURS = {"day": 24, "week": 168, "month": 28 * 24}
_WORKING_WEEKS = (40, 44, 80, 88)
_LAST_NUMBERS = {"day": (28, 29, 30, 31), "week": (52, 53), "month": (12,), "period": (12, 13)}
_MONTH_FIRST = re.compile(rf"\b({'|'.join(name for name in MONTHS if len(name) == 3)})[a-zç]*\.? (\d\d?)\b,?")
_COMPACT_DATE = re.compile(r"^(20\d\d)(\d\d)(\d\d)$")
_MOST_DAYS_OFF = 7  # a week may be named after its last day
_DATE = re.compile(r"(?<![\dw])(\d{4}|\d\d?)[-/. ](\d\d?|[a-z]{3})(?:[-/. ](\d{4}|\d\d?))?(?!\d)")


def period_doubts(instance: Instance) -> Iterator[Question]:
    """Names that are out of order raise no other doubt, as sorting them may settle it."""
    names = [period.name for period in instance.periods]
    numbers, readings = _meanings(names)
    if pair := _out_of_order(names, numbers, readings):
        cause = f"{pair[0]} stands before {pair[1]}; in which order are the periods planned?"
        choices = {"same": "In the order of their rows", "sort": f"As {listed(in_order(names))}"}
        yield _doubt(f"{pair[0]} before {pair[1]}", cause, choices)
        return
    for first, second in _gaps(instance, numbers, readings):
        cause = f"{second} comes straight after {first}; if one is missing, add it; or is there no gap?"
        yield _doubt(f"{second} after {first}", cause, {"same": "Plan with no time between them"})
    if cause := _short_of_the_clock(instance, numbers, readings):
        cause += (
            ", so the horizon ends early, and dates are false; give clock hours, and close the lines by "
            "shifts or downtime; or does each begin as the one before it ends?"
        )
        yield _doubt("hours", cause, {"same": "Each begins as the one before it ends"})
    if cause := _off_the_start(instance, readings):
        cause += "; change one of them; or are the names mere labels?"
        yield _doubt("start", cause, {"same": "Mere labels: go by the start"})


def _doubt(about: str, cause: str, readings: dict[str, str]) -> Question:
    return Question(cause, "periods", key=f"periods.{as_word(about)}", readings=readings)


def in_order(names: list[str]) -> list[str]:
    """By the numbers or dates in them."""
    numbers, readings = _meanings(names)
    weekdays = [WEEKDAYS.get(name.casefold()[:3], 0) for name in names]
    keys = numbers or (readings[0] if readings else _as_series(names)) or weekdays
    return [name for _, name in sorted(zip(keys, names, strict=True))]


def _meanings(names: list[str]) -> tuple[list[Numbered], list[list[date]]]:
    numbers, readings = _as_numbers(names), list(_as_days(names))
    if any(a.kind == "month" and a.number == b.number for a, b in pairwise(numbers)) and readings:
        numbers = []  # Apr 12 and Apr 19 are days, and not years
    return numbers, readings


def _gaps(
    instance: Instance, numbers: list[Numbered], readings: list[list[date]]
) -> Iterator[tuple[str, str]]:
    """The weeks or months between which one is skipped."""
    for at, (first, second) in enumerate(pairwise(instance.periods)):
        hours = first.end - first.start
        if numbers and numbers[at].kind in ("week", "month"):
            steps = numbers[at + 1].number - numbers[at].number
            if steps > 1 and hours < 1.5 * _CLOCK_HOURS[numbers[at].kind]:
                yield first.name, second.name
        elif hours == 168 and readings and (readings[0][at + 1] - readings[0][at]).days in (14, 21, 28):
            yield first.name, second.name


def _off_the_start(instance: Instance, readings: list[list[date]]) -> str:
    """Only a name with its day and year can tell."""
    name, start = instance.periods[0].name, instance.start
    if (
        start is None
        or not readings
        or not re.search(r"\d+\W\w+\W+\d\d", name)
        or readings[0][0].year == 2000
    ):
        return ""
    if min(abs((days[0] - start.date()).days) for days in readings) <= _MOST_DAYS_OFF:
        return ""
    return f"the first is {name}, but the plant's start is {start:%Y-%m-%d}, and all dates follow from that"


def _as_numbers(names: list[str]) -> list[Numbered]:
    """Empty unless all names are numbered alike."""
    parts = [found for name in names if (found := numbered(name) or _month(name))]
    return parts if len(parts) == len(names) and len({part.kind for part in parts}) == 1 else []


def _as_series(names: list[str]) -> list[Numbered]:
    """Names that differ in one number alone, such as "Bucket 9" and "Bucket 10"."""
    if len({re.sub(r"\d+", "0", name) for name in names}) > 1:
        return []
    columns = zip(*(re.findall(r"\d{1,9}", name) for name in names), strict=False)
    varying = [column for column in columns if len(set(column)) > 1]
    return [Numbered("", 0, int(digits)) for digits in varying[0]] if len(varying) == 1 else []


def _month(name: str) -> Numbered | None:
    parts = re.fullmatch(r"([a-z]{3})[a-zç]*\W*(\d\d|\d{4})?", name.casefold())
    return Numbered("month", int(parts[2] or 0), MONTHS[parts[1]]) if parts and parts[1] in MONTHS else None


def _as_days(names: list[str]) -> Iterator[list[date]]:
    """The names as dates, for each order of day and month that fits all of them."""
    texts = (_COMPACT_DATE.sub(r"\1-\2-\3", _MONTH_FIRST.sub(r"\2 \1", name.casefold())) for name in names)
    found = [parts.groups() for text in texts if (parts := _DATE.search(text))]
    for is_day_first in (True, False) if len(found) == len(names) else ():
        try:
            yield [_day(first, second, third, is_day_first) for first, second, third in found]
        except ValueError:
            continue


def _day(first: str, second: str, third: str | None, is_day_first: bool) -> date:
    middle = MONTHS.get(second) or int(second)
    if len(first) == 4:
        return date(int(first), middle, int(third or 1))
    year = 2000 + int(third or 0) % 100
    return (
        date(year, middle, int(first)) if is_day_first or second in MONTHS else date(year, int(first), middle)
    )


def _out_of_order(names: list[str], numbers: list[Numbered], readings: list[list[date]]) -> Sequence[str]:
    """The first two names that go back in time, however they are read. A new year does not."""
    if numbers := numbers or ([] if readings else _as_series(names)):
        steps = [[_goes_back(*pair) for pair in pairwise(numbers)]]
    elif not readings and all(name.casefold()[:3] in WEEKDAYS and not name[-1].isdigit() for name in names):
        days = [WEEKDAYS[name.casefold()[:3]] for name in names]
        steps = [[(after - before) % 7 > 3 for before, after in pairwise(days)]]  # Friday to Monday is 3
    else:
        steps = [
            [
                after < before and (before.year, before.month, after.month) != (2000, 12, 1)
                for before, after in pairwise(days)
            ]
            for days in readings
        ]
    if not steps or not all(map(any, steps)):
        return ()
    position = steps[0].index(True)
    return names[position : position + 2]


def _goes_back(before: Numbered, after: Numbered) -> bool:
    last = _LAST_NUMBERS.get(before.kind, (4, 12, 52, 53))
    return after < before and not (after.number == 1 and before.number in last and not after.year)


def _short_of_the_clock(instance: Instance, numbers: list[Numbered], readings: list[list[date]]) -> str:
    """Working hours in place of clock hours. A first or last period may well be cut short."""
    lengths = [period.end - period.start for period in instance.periods]
    if instance.start is None or not lengths[1:] or instance.horizon < min(_WORKING_WEEKS):
        return ""  # a day or so is a trial
    if numbers and numbers[0].kind in _CLOCK_HOURS:
        span = _CLOCK_HOURS[numbers[0].kind]
        spans = [0 if span > 24 and length in (24, 48, 72) else span for length in lengths]  # trials too
    elif all(period.name[:3].casefold() in WEEKDAYS for period in instance.periods):
        spans = [24] * len(lengths)
    elif readings and len(lengths) > 1:
        gaps = min(([abs((b - a).days) * 24 for a, b in pairwise(days)] for days in readings), key=sum)
        spans = [gap if gap < 24 * 180 else 0 for gap in (*gaps, gaps[-1])]
    else:
        spans = [168 if length in _WORKING_WEEKS else 0 for length in lengths]
    short = [position for position, span in enumerate(spans) if lengths[position] < span - 1.5]
    inner = [position for position in short if 0 < position < len(lengths) - 1]
    if not inner and len(short) < len(lengths):
        return ""
    first = (inner or short)[0]
    return f"{instance.periods[first].name} has {lengths[first]:g} hours of the calendar's {spans[first]}"
