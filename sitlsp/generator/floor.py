"""Switches on every floor rule, sized against the plant's own tanks, speeds and horizon."""

from math import floor, log10
from random import Random

from sitlsp.generator.blueprint import Blueprint, Row

_LINES_PER_CREW = 3
_TANKS_PER_MIXER = 5
_PIPE_CHANCE = 0.6
_KITS_IN_SMALLEST_TANK = 12
_PALLETS_PER_HOUR = 10
_USUAL_WASH_EVERY_HOURS = 48
_WASH_SHARE_OF_INTERVAL = 1 / 24
_SHORTEST_HORIZON_WITH_SHIFTS = 48
_CALENDAR_WEEK_HOURS = 168


def two_shifts(resources: list[str]) -> list[Row]:
    return [{"resource": name, "days": "Mon-Fri", "from": "06:00", "to": "22:00"} for name in resources]


def switch_on_floor_rules(dice: Random, blueprint: Blueprint) -> None:
    tables = blueprint.tables
    horizon = sum(row["hours"] for row in tables["periods"])
    _add_steps(tables["syrups"], tables["tanks"], tables["products"], tables["rates"])
    _add_washes(dice, tables["lines"], min(_USUAL_WASH_EVERY_HOURS, horizon / 2))
    tables["pipes"] = _pipes(dice, tables["tanks"], tables["lines"])
    tables["crews"] = [
        *_crews("Fitters", tables["lines"], _LINES_PER_CREW),
        *_crews("Mixer", tables["tanks"], _TANKS_PER_MIXER),
    ]
    if horizon >= _SHORTEST_HORIZON_WITH_SHIFTS:
        _fill_weeks(tables["periods"], tables.get("downtime", []))
        tables.setdefault("start", "2027-01-04T06:00")
        tables["shifts"] = two_shifts([*blueprint.queues, *(row["crew"] for row in tables["crews"])])


def _fill_weeks(periods: list[Row], downtime: list[Row]) -> None:
    """Shifts follow the calendar, so a week of working days gets its days off back."""
    hours = periods[0]["hours"]
    if _CALENDAR_WEEK_HOURS - 48 <= hours < _CALENDAR_WEEK_HOURS:
        for period in periods:
            period["hours"] = _CALENDAR_WEEK_HOURS
        for window in downtime:
            later = window["start"] // hours * (_CALENDAR_WEEK_HOURS - hours)
            window["start"] += later
            window["end"] += later


def _round_down(amount: float) -> float:
    """To one digit, as in 400."""
    scale = 10.0 ** floor(log10(amount))
    return amount // scale * scale


def _add_steps(syrups: list[Row], tanks: list[Row], products: list[Row], rates: list[Row]) -> None:
    kit = _round_down(min(tank["max_litres"] for tank in tanks) / _KITS_IN_SMALLEST_TANK)
    for syrup in syrups:
        syrup["step_litres"] = kit
        syrup.setdefault("dump_cost", 0.1)
    speeds = {rate["product"]: rate["units_per_hour"] for rate in rates}
    for product in products:
        product["step_units"] = _round_down(speeds[product["product"]] / _PALLETS_PER_HOUR)


def _add_washes(dice: Random, lines: list[Row], every_hours: float) -> None:
    for line in lines:
        line["wash_every_hours"] = every_hours
        line["wash_hours"] = round(every_hours * _WASH_SHARE_OF_INTERVAL, 2)
        line["wash_cost"] = dice.randrange(200, 450, 50)
        line["hours_since_wash"] = round(every_hours * dice.uniform(0, 0.6))


def _pipes(dice: Random, tanks: list[Row], lines: list[Row]) -> list[Row]:
    """Dealt in turn until each line has two tanks and each tank a line, and then more by chance."""
    turns = range(max(2 * len(lines), len(tanks)))
    sure = {(turn % len(tanks), turn // 2 % len(lines)) for turn in turns}
    return [
        {"tank": tank["tank"], "line": line["line"]}
        for tank_number, tank in enumerate(tanks)
        for line_number, line in enumerate(lines)
        if (tank_number, line_number) in sure or dice.random() < _PIPE_CHANCE
    ]


def _crews(name: str, members: list[Row], most: int) -> list[Row]:
    """Gives each line or tank one of as few crews as serve at most `most` each."""
    count = -(-len(members) // most)
    names = [f"{name} {number + 1}" for number in range(count)] if count > 1 else [name]
    for position, member in enumerate(members):
        member["crew"] = names[position % count]
    return [{"crew": crew} for crew in names]
