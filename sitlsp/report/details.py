"""The pages after the first: timelines, costs, stock and orders."""

from itertools import islice
from typing import NamedTuple

from markupsafe import Markup

from sitlsp.analysis import tables, words
from sitlsp.analysis.figures import components_in_use, cost_spent
from sitlsp.charts.costs import components_chart
from sitlsp.charts.folding import folds
from sitlsp.charts.stock import cover_chart
from sitlsp.charts.timeline import timeline_chart
from sitlsp.methods.result import Result
from sitlsp.model.cover import cover_by_week
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.instance import Instance, Period
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan
from sitlsp.model.service import claims
from sitlsp.model.stock import count_ledger, stock_ledger
from sitlsp.report.drawing import PAGE_PX, ChartDrawer
from sitlsp.report.table import ReportTable

_TIMELINE_PX = 960  # wider than the page, and so printed smaller: more bars get their names
_MOST_TIMELINES = 26
_MOST_ROWS = 40  # of products, customers and orders: about a page


class Timeline(NamedTuple):
    title: str
    note: str
    chart: Markup | None  # none where nothing happens


def timelines(instance: Instance, plan: Plan, drawer: ChartDrawer) -> list[Timeline]:
    work = [(run.start, run.end) for run in plan.runs] + [(each.start, each.ready) for each in plan.batches]
    folded = folds(instance, plan)
    drawn = []
    for periods in _period_groups(instance) if plan.runs else ():
        start, end = periods[0].start, periods[-1].end
        title = " to ".join(dict.fromkeys((periods[0].name, periods[-1].name)))
        note = f"{words.moment(instance, start)} to {words.moment(instance, end)}"
        if any(first < end - HOURS_TOLERANCE and last > start + HOURS_TOLERANCE for first, last in work):
            units = sum(run.units_by(end) - run.units_by(start) for run in plan.runs)
            chart = drawer.draw(
                timeline_chart(instance, plan, (start, end), folded=folded, width=_TIMELINE_PX)
            )
            drawn.append(Timeline(title, f"{note} · {words.units(instance, units)} bottled", chart))
        else:
            drawn.append(Timeline(title, f"{note} · nothing is prepared or bottled", None))
    return drawn


def _period_groups(instance: Instance) -> list[tuple[Period, ...]]:
    """A period to a timeline, unless all fit in one or there would be too many."""
    periods = instance.periods
    if instance.horizon <= words.SHORT_HORIZON_HOURS:
        return [periods]
    size = -(-len(periods) // _MOST_TIMELINES)
    return [periods[first : first + size] for first in range(0, len(periods), size)]


def cost_table(instance: Instance, result: Result) -> ReportTable:
    costs = tables.costs_table(instance, cost_spent(instance, result))
    rows = [
        [name, *(words.amount(money) if round(money, 2) else "–" for money in amounts)]
        for name, *amounts in costs.itertuples(index=False, name=None)
    ]
    return ReportTable(list(costs.columns), rows, range(1, len(costs.columns)))


def cost_chart(instance: Instance, result: Result, drawer: ChartDrawer) -> Markup | None:
    if not cost_spent(instance, result).total:
        return None
    return drawer.draw(components_chart(instance, {"This plan": cost_spent(instance, result)}, width=PAGE_PX))


def cover_charts(instance: Instance, plan: Plan, drawer: ChartDrawer) -> dict[str, Markup]:
    covers = dict(islice(cover_by_week(instance, plan).items(), _MOST_ROWS))
    title = f"The {len(covers)} of {len(instance.products):,} products that stand worst"
    chart = drawer.draw(cover_chart(instance, covers, width=PAGE_PX))
    return {title if len(covers) < len(instance.products) else "Every product": chart}


def order_tables(instance: Instance, plan: Plan) -> dict[str, ReportTable]:
    found = claims(instance, plan)
    missed = [claim for claim in found if claim.missed]
    by_title = {
        "By customer": tables.customer_table(instance, found),
        "Short or late": tables.order_table(instance, missed, lambda hour: words.moment(instance, hour)),
    }
    return {title: ReportTable.of(rows, _MOST_ROWS) for title, rows in by_title.items() if len(rows)}


def option_notes(instance: Instance, result: Result) -> dict[str, str]:
    """A sentence for each plant option that is in use, by its name."""
    ledger, used, notes = count_ledger(instance, result.plan), components_in_use(instance), {}
    labels = words.labels(instance)
    unit = words.unit_name(instance)
    fills = [fill for each in fills_by_tank(instance, result.plan).values() for fill in each]
    if "late_delivery" in used:
        owed = {labels[name]: max(each.owed for each in balances) for name, balances in ledger.items()}
        notes["Late delivery"] = _largest(owed, f"Most {unit} owed at once", "Nothing is late.")
    if "safety_stock" in used:
        under = {labels[name]: max(each.under_safety for each in own) for name, own in ledger.items()}
        notes["Safety stock"] = _largest(under, f"Most {unit} under it", "No product falls under it.")
    if "excess_stock" in used:
        excess = {labels[name]: max(each.excess for each in own) for name, own in ledger.items()}
        notes["Excess stock"] = _largest(excess, f"Most {unit} in excess", "No product has any.")
    if "overflow" in used:
        by_period = zip(*stock_ledger(instance, result.plan).values(), strict=True)
        stored = [sum(each.stock for each in period) for period in by_period]
        notes["Warehouse"] = (
            f"It has room for {words.units(instance, instance.warehouse_units)}. "
            f"The most in stock at a period's end is {words.amount(max(stored))}."
        )
    dumped = dict.fromkeys(instance.syrups, 0.0)
    for fill in fills:
        dumped[fill.batch.syrup] += fill.batch.dumped_litres
    if "dumping" in used or sum(dumped.values()) > AMOUNT_TOLERANCE:
        notes["Dumping"] = _largest(dumped, "Litres poured away", "No syrup is poured away.")
    if opening := {name: tank.opening_litres for name, tank in instance.tanks.items() if tank.opening_litres}:
        notes["Opening batches"] = _largest(opening, "Litres in the tanks at the start", "Next to nothing.")
    if limited := {rate.product for rate in instance.rates.values() if rate.min_units}:
        notes["Smallest campaigns"] = f"Set for {words.counted(len(limited), 'product')}."
    return notes


def _largest(amounts: dict[str, float], lead: str, otherwise: str) -> str:
    names = sorted((name for name in amounts if amounts[name] > AMOUNT_TOLERANCE), key=lambda n: -amounts[n])
    named = words.listed([f"{name} ({words.amount(amounts[name])})" for name in names], 6)
    return f"{lead}: {named}." if names else otherwise
