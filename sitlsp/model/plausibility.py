"""Figures that are valid but can hardly be meant. Most are a wrong unit, such as minutes given as hours."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from sitlsp.model.faults import Fault
from sitlsp.model.instance import Instance
from sitlsp.model.period_doubts import period_doubts

LONGEST_CHANGE_HOURS = 24
SHORTEST_CHANGE_HOURS = 0.05  # an hour that has lost its time format is 0.042
SHORTEST_SHELF_LIFE_HOURS = 8
MOST_LITRES_PER_UNIT = 100
MOST_SAFETY_DAYS = 180
SHORTEST_BATCH_HOURS = 0.25
LEAST_LOAD = 0.03
MOST_LOAD = 3
MOST_RATE_RATIO = 40  # a rate per minute is 60 times too low
MOST_DEMAND_RATIO = 200  # a misplaced separator makes it 1,000

Finding = tuple[str, str]  # the row's name, and the cause


def implausible(instance: Instance) -> list[Fault]:
    """What to warn of in a plant that has been accepted."""
    periods = (
        Fault(doubt.cause, doubt.table)
        for doubt in period_doubts(instance)
        if doubt.key not in instance.answers
    )
    return [
        *periods,
        *odd_figures(instance),
        *filter(None, [_summary("lines", None, list(_loads(instance)))]),
    ]


def odd_figures(instance: Instance) -> list[Fault]:
    """One for each kind of doubt in a table, with the first row that has it."""
    checks = [
        *((table, column, _change_hours(hours)) for (table, column), hours in _changes(instance).items()),
        ("syrups", "shelf_life_hours", _shelf_lives(instance)),
        ("products", "litres_per_unit", _doses(instance)),
        ("products", "safety_days", _covers(instance)),
        ("tanks", "max_litres", _tank_sizes(instance)),
        ("rates", "units_per_hour", _rates(instance)),
        ("demand", "units", _demand_spikes(instance)),
    ]
    doubts = (_summary(table, column, list(findings)) for table, column, findings in checks)
    return list(filter(None, doubts))


def _summary(table: str, column: str | None, findings: Sequence[Finding]) -> Fault | None:
    if not findings:
        return None
    name, cause = findings[0]
    others = f" (and {len(findings) - 1:,} more)" * (len(findings) > 1)
    return Fault(f"{name}{others} {cause}", table, column=column)


def _changes(instance: Instance) -> dict[tuple[str, str], dict[str, float]]:
    """The hours of each change, by table and column, and then by row."""
    hours: defaultdict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for table, columns in (
        ("lines", ("changeover_hours", "pack_change_hours", "wash_hours")),
        ("tanks", ("refill_hours", "changeover_hours")),
    ):
        for name, resource in getattr(instance, table).items():
            # A column that is empty repeats the one before it.
            firsts = {getattr(resource, column): column for column in reversed(columns)}
            for figure, column in firsts.items():
                hours[table, column][name] = figure
    for table in ("line_changeovers", "tank_changeovers"):
        for (_, before, after), (figure, _) in getattr(instance, table).items():
            if not SHORTEST_CHANGE_HOURS <= figure <= LONGEST_CHANGE_HOURS:
                hours[table, "hours"][f"{before} to {after}"] = figure
    return hours


def _change_hours(hours: dict[str, float]) -> Iterator[Finding]:
    for name, figure in hours.items():
        if figure > LONGEST_CHANGE_HOURS:
            yield name, f"takes {figure:g} hours, which is longer than a day; are these minutes?"
        elif 0 < figure < SHORTEST_CHANGE_HOURS:
            yield name, f"takes only {figure * 3600:.0f} seconds; has a time lost its format?"


def _shelf_lives(instance: Instance) -> Iterator[Finding]:
    for name, syrup in instance.syrups.items():
        if syrup.shelf_life_hours < SHORTEST_SHELF_LIFE_HOURS:
            yield name, f"keeps for only {syrup.shelf_life_hours:g} hours; are these days?"


def _doses(instance: Instance) -> Iterator[Finding]:
    for name, product in instance.products.items():
        if product.litres_per_unit > MOST_LITRES_PER_UNIT:
            yield name, f"takes {product.litres_per_unit:g} litres of syrup a unit; are these millilitres?"


def _covers(instance: Instance) -> Iterator[Finding]:
    for name, product in instance.products.items():
        if product.safety_days > MOST_SAFETY_DAYS:
            yield name, f"keeps {product.safety_days:,g} days of cover; are these units?"


def _tank_sizes(instance: Instance) -> Iterator[Finding]:
    draws = [
        rate.units_per_hour * instance.products[rate.product].litres_per_unit
        for rate in instance.rates.values()
    ]
    usual = median(draws) if draws else 0
    for name, tank in instance.tanks.items():
        if tank.max_litres < usual * SHORTEST_BATCH_HOURS:
            minutes = 60 * tank.max_litres / usual
            cause = f"holds {tank.max_litres:g} litres, which a line draws in {minutes:.2g} minutes"
            yield name, f"{cause}; are these hectolitres or cubic metres?"


def _rates(instance: Instance) -> Iterator[Finding]:
    usual = median(rate.units_per_hour for rate in instance.rates.values()) if instance.rates else 0
    for (line, product), rate in instance.rates.items():
        if not 1 / MOST_RATE_RATIO < rate.units_per_hour / usual < MOST_RATE_RATIO:
            cause = f"runs at {rate.units_per_hour:,g} units an hour, and the middle rate is {usual:,g}"
            yield f"{product} on {line}", f"{cause}; are both in the same unit?"


def _demand_spikes(instance: Instance) -> Iterator[Finding]:
    for name, due in instance.forecast.items():
        figures = [units for units in due if units]
        if len(figures) > 2 and max(figures) > MOST_DEMAND_RATIO * (usual := median(figures)):
            period = instance.periods[due.index(max(figures))].name
            yield (
                name,
                f"has {max(figures):,.0f} units due in {period}, and about {usual:,g} in other periods",
            )


def _loads(instance: Instance) -> Iterator[Finding]:
    """Each product is shared so that it takes the same part of the hours of every line that makes it."""
    due = zip(instance.periods, *instance.demand.values(), strict=True)
    until = max((period.end for period, *units in due if any(units)), default=0.0)  # new periods may be empty
    hours = {line: instance.hours_up(line, 0, until) for line in instance.lines}
    capacity: defaultdict[str, float] = defaultdict(float)
    for (line, product), rate in instance.rates.items():
        capacity[product] += rate.units_per_hour * hours[line]
    shares = {product: sum(instance.demand[product]) / most for product, most in capacity.items() if most > 0}
    loads: defaultdict[str, float] = defaultdict(float)
    for line, product in instance.rates:
        loads[line] += shares.get(product, 0) if hours[line] > 0 else 0
    for line, load in loads.items():
        if load > 0 and not LEAST_LOAD <= load <= MOST_LOAD:
            percent = f"about {load:,.0%}" if load >= 0.01 else "less than 1%"
            yield line, f"is loaded to {percent} of its hours; are demand and rates in the right units?"
