"""What it costs a line, or its operators, to need more hours in a period than they have.

Shifts are first sold by the hour, and only later in a round whole. A search could never open or close
one that costs several setups in one step.
"""

from sitlsp.search.jit import inlined, kernel
from sitlsp.search.lots.sheet import BEFORE, NOW, Sheet

LACKING_WEIGHT = 1.2  # on the units of hours that nobody has, or the search would keep them and not be short


@kernel
def lacking_cost(sheet: Sheet, row: int, period: int, hours: float, speed: float) -> tuple[float, float]:
    """The least for so many more hours, and those of them that are bought."""
    control = sheet.control[0]
    penalty = control.penalty * LACKING_WEIGHT * speed
    least, bought, hours_before, cost_before = penalty * hours, 0.0, 0.0, 0.0
    for index in range(sheet.steps.shape[2]):
        step = sheet.steps[row, period, index]
        if hours <= hours_before or step.hours <= hours_before:
            break
        used = min(1.0, (hours - hours_before) / (step.hours - hours_before))
        cost = cost_before + (step.cost - cost_before) * (used + control.fixed_share * (1 - used))
        cost += penalty * max(0.0, hours - step.hours)
        if cost < least:
            least, bought = cost, step.hours
        hours_before, cost_before = step.hours, step.cost
    return least, bought


@inlined
def crew_cost(sheet: Sheet, version: int, crew: int, period: int) -> tuple[float, float]:
    hours, speed = -sheet.hours[crew, period], 0.0
    for line in range(len(sheet.lines)):
        if sheet.lines[line].crew == crew:
            hours += sheet.cells[version, line, period].bottling
            speed = max(speed, sheet.lines[line].top_speed)
    return lacking_cost(sheet, crew, period, hours, speed) if hours > 0 else (0.0, 0.0)


@kernel
def price_crews(sheet: Sheet) -> float:
    """What the edits add to the operators' cost, once the lines are priced."""
    first, end, change = len(sheet.stored), 0, 0.0
    for index in range(sheet.control[0].lines):
        own = sheet.lines[sheet.touched_lines[index]]
        first, end = min(first, own.first), max(end, own.end)
    for crew in range(len(sheet.lines), len(sheet.hours)):
        for period in range(first, end):
            change += crew_cost(sheet, NOW, crew, period)[0] - crew_cost(sheet, BEFORE, crew, period)[0]
    return change


@kernel
def free_crew_hours(sheet: Sheet, crew: int, period: int) -> float:
    """With the edits so far."""
    hours = sheet.hours[crew, period] + sheet.bought[crew, period]
    for line in range(len(sheet.lines)):
        if sheet.lines[line].crew == crew:
            hours += sheet.bought[line, period]
            for place in range(sheet.cells[NOW, line, period].count):
                lot = sheet.lots[NOW, line, period, place]
                hours -= lot.units * sheet.rates[lot.rate].running_hours
    return hours
