"""What the full report adds to the two pages, and the floor's lists."""

from itertools import islice
from typing import Any, NamedTuple

from markupsafe import Markup

from sitlsp.analysis import dispatch, headline, tables, words
from sitlsp.analysis.figures import cost_spent
from sitlsp.analysis.prices import has_prices, missing_prices
from sitlsp.analysis.shortages import Shortage
from sitlsp.charts.folding import folds
from sitlsp.charts.stock import cover_chart
from sitlsp.charts.timeline import timeline_chart
from sitlsp.methods.result import Result
from sitlsp.model.cover import cover_by_week, weeks
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan
from sitlsp.model.service import claims
from sitlsp.report.drawing import PAGE_PX, WIDE_PX, draw
from sitlsp.report.table import ReportTable

_MOST_ROWS = 40  # of products, customers and orders: about a page
_MOST_SHORTAGES = 100


class Timeline(NamedTuple):
    title: str
    note: str
    chart: Markup | None  # none where nothing happens


def all_details(instance: Instance, result: Result, short: list[Shortage]) -> dict[str, Any]:
    plan, found = result.plan, claims(instance, result.plan)
    covers = dict(islice(cover_by_week(instance, plan).items(), _MOST_ROWS))
    missed = [claim for claim in found if claim.missed]
    orders = {
        "By customer": tables.customer_table(instance, found),
        "Short or late": tables.order_table(instance, missed, lambda hour: words.moment(instance, hour)),
    }
    return {
        "all_call_ins": ReportTable.of(tables.call_in_table(instance, plan)),
        "shortages": short,
        "shortage_table": ReportTable.of(tables.shortage_table(instance, found, short), _MOST_SHORTAGES),
        "order_tables": {
            title: ReportTable.of(rows, _MOST_ROWS) for title, rows in orders.items() if len(rows)
        },
        "later_orders": tables.later_orders(instance),
        "timelines": _timelines(instance, plan) if plan.runs else [],
        "cost_table": has_prices(instance)
        and ReportTable.of(tables.costs_table(instance, cost_spent(instance, result))),
        "floor": headline.floor_in_words(instance, plan, result.cost),
        "missing_prices": missing_prices(instance, is_short=bool(result.unmet_units)),
        "covered": len(covers),
        "cover_chart": draw(cover_chart(instance, covers, width=PAGE_PX)),
        "hours_table": ReportTable.of(tables.hours_table(instance, plan)),
    }


def _timelines(instance: Instance, plan: Plan) -> list[Timeline]:
    """None where the second page has shown it all."""
    work = [(run.start, run.end) for run in plan.runs] + [(each.start, each.ready) for each in plan.batches]
    folded, drawn = folds(instance, plan), []
    for week in weeks(instance) if instance.horizon > words.SHORT_HORIZON_HOURS else ():
        start, end = week.start, week.end
        units = words.units(instance, sum(run.units_by(end) - run.units_by(start) for run in plan.runs))
        note = f"{words.moment(instance, start)} to {words.moment(instance, end)} · {units} bottled"
        chart = None
        if any(first < end - HOURS_TOLERANCE and last > start + HOURS_TOLERANCE for first, last in work):
            chart = draw(timeline_chart(instance, plan, (start, end), folded=folded, width=WIDE_PX))
        drawn.append(Timeline(week.name, note, chart))
    return drawn


def lists(instance: Instance, plan: Plan, until: float) -> dict[str, Any]:
    """For each line, and then for the syrup room: the shifts and batches that begin before that hour."""
    owners = [*dispatch.line_lists(instance, plan, until).items()]
    owners.append(("Syrup room", dispatch.syrup_room_list(instance, plan, until)))
    return {
        "lists": [_list(instance, owner, parts) for owner, parts in owners if parts],
        "idle": [owner for owner, parts in owners if not parts],
    }


def _list(instance: Instance, owner: str, parts: list[dispatch.Part]) -> ReportTable:
    columns = dispatch.columns_in_use(parts)
    rows: list[list[str]] = []
    headings = {}
    for part in parts:
        headings[len(rows)] = part.title
        rows += ([row[name] for name in columns] for row in part.rows)
    numeric = [index for index, name in enumerate(columns) if name in dispatch.NUMERIC]
    return ReportTable([dispatch.header(instance, name) for name in columns], rows, numeric, owner, headings)
