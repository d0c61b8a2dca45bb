"""A plan as a workbook: sheets for people first, then those that are read back."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import groupby, pairwise
from math import inf
from typing import Any, Protocol

from sitlsp.files.containers.workbook_writer import Book
from sitlsp.model.costs import COMPONENTS, Cost, components_in_use, floor_cost, without_stand_in
from sitlsp.model.cover import cover_by_week, weeks, worst
from sitlsp.model.dispatch import DRAFT, call_ins, line_shifts, mixes
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan
from sitlsp.model.schema import PLAN_TABLES
from sitlsp.model.service import claims
from sitlsp.model.stock import count_ledger, stored_by_period

Row = dict[str, Any]
DISPATCH_SHEET, ABOUT_SHEET = "line dispatch", "about"
_RESTOCKING = "restocking: the safety stock that is still to be made at the end"


class PricedPlan(Protocol):
    """The part of a `Result` that a plan file holds."""

    @property
    def plan(self) -> Plan: ...
    @property
    def cost(self) -> Cost: ...
    @property
    def unmet_units(self) -> float: ...
    @property
    def lower_bound(self) -> float | None: ...
    def to_dict(self) -> dict[str, Any]: ...


def plan_workbook(instance: Instance, result: PricedPlan, standing: str = DRAFT) -> bytes:
    """`standing` says whether the plan is issued."""
    book, plan, unused = Book(standing), result.plan, _unused_options(instance)
    for name, rows in lists_of_work(instance, plan).items():
        _add_list(book, name, rows, unused, paged_by="line" if name == DISPATCH_SHEET else None)
    if plan.overtime:
        _add_list(book, "shifts to call in", list(_call_ins(instance, plan)), unused)
    costs = [row for row in _costs(instance, result) if row[0] not in unused]
    book.add_sheet("costs", {"item": "text", instance.currency or "amount": "decimal"}, costs)
    _add_list(book, "stock", list(_stock(instance, plan)), unused)
    _add_cover(book, instance, plan)
    if served := list(_served(instance, plan)):
        _add_list(book, "orders and shortages", served, unused)
    if "overflow" not in unused:
        _add_list(book, "warehouse", list(_warehouse(instance, plan)), unused)
    book.add_sheet(ABOUT_SHEET, {"plant": "text", "this plan": "text"}, [[instance.name, standing]])
    return with_plan_tables(book, plan, may_dump="dumping" not in unused)


def lists_of_work(instance: Instance, plan: Plan) -> dict[str, list[Row]]:
    """The rows of the sheets for the lines and the syrup room."""
    return {
        DISPATCH_SHEET: list(_line_dispatch(instance, plan)),
        "syrup room": list(_syrup_room(instance, plan)),
    }


def with_plan_tables(book: Book, plan: Plan, may_dump: bool = False) -> bytes:
    """The book's content, once the sheets that are read back are added."""
    tables = plan.to_dict()
    dumps = may_dump or any(batch.dumped_litres for batch in plan.batches)
    in_use = {column for row in tables["runs"] for column in row} | ({"dumped_litres"} if dumps else set())
    for name in ("runs", "batches", *(name for name in ("washes", "overtime") if tables.get(name))):
        columns = [column for column in PLAN_TABLES[name].columns if column.required or column.name in in_use]
        styles = {column.name: "text" if column.kind == "name" else "general" for column in columns}
        book.add_sheet(name, styles, [[row.get(header) for header in styles] for row in tables[name]])
    return book.content()


def _unused_options(instance: Instance) -> set[str]:
    """The rows and columns that belong to plant options which this plant does not have."""
    products, costs = instance.products.values(), components_in_use(instance)
    opens_full = any(tank.opening_litres for tank in instance.tanks.values())
    in_use: dict[tuple[str, ...], bool] = {
        **{(name.replace("_", " "),): name in costs for name in COMPONENTS if name != "dumping"},
        ("label",): any(product.label != product.name for product in products),
        ("pallets",): any(product.step_units for product in products),
        ("kits",): any(syrup.step_litres for syrup in instance.syrups.values()),
        ("dumping", "dumped litres"): opens_full or "dumping" in costs,
        ("owed",): "late_delivery" in costs,
        ("under safety stock", _RESTOCKING): "safety_stock" in costs,
        ("customer", "order"): bool(instance.orders),
    }
    return {label for labels, is_used in in_use.items() if not is_used for label in labels}


def _add_list(book: Book, name: str, rows: list[Row], unused: set[str], paged_by: str | None = None) -> None:
    if not rows:
        book.add_sheet(name, {"Nothing is planned.": "text"}, [])
        return
    styles = {header: _style(header, rows) for header in rows[0] if header not in unused}
    pairs = enumerate(pairwise(rows), 2)  # each line prints on its own pages
    breaks = [number for number, (above, row) in pairs if paged_by and above[paged_by] != row[paged_by]]
    sheet = book.add_sheet(name, styles, [[row[header] for header in styles] for row in rows], breaks)
    sheet.autofilter(0, 0, len(rows), len(styles) - 1)


def _style(header: str, rows: list[Row]) -> str:
    first = next((row[header] for row in rows if row[header] is not None), 0)
    if isinstance(first, int | float):
        return "decimal" if "hour" in header or header == "cost" else "amount"
    return "text" if isinstance(first, str) else "moment"


def _times(instance: Instance, **hours: float | None) -> Row:
    """Dates where the plant has a start that a spreadsheet can show, and else hours."""
    if instance.start is None or instance.start.year < 1901:
        return {f"{label} (hour)": hour for label, hour in hours.items()}
    return {
        label: None if hour is None else instance.start + timedelta(seconds=round(hour * 3600))
        for label, hour in hours.items()
    }


def _costs(instance: Instance, result: PricedPlan) -> Iterator[tuple[str, float]]:
    spent, floor = without_stand_in(instance, result.plan, result.cost), floor_cost(instance)
    for name, amount in vars(spent).items():
        yield _RESTOCKING if name == "restocking" else name.replace("_", " "), amount
    yield "total cost", spent.total
    if spent == result.cost:
        yield "bottling and syrup, which any plan that meets demand pays", floor
        yield "other costs", spent.total - floor
        if result.lower_bound is not None and spent.total:
            yield "lower bound: no plan costs less", result.lower_bound
            yield "the most that could still be saved", spent.total - result.lower_bound
    yield f"{instance.unit or 'units'} of unmet demand", result.unmet_units


def _line_dispatch(instance: Instance, plan: Plan) -> Iterator[Row]:
    for line, shifts in line_shifts(instance, plan).items():
        for shift, task in ((each, task) for each in shifts for task in each.tasks):
            product = instance.products.get(task.product or "")
            step = product.step_units if product else 0
            work = f"change over from {instance.products[task.before].label}" if task.before else task.work
            yield {
                "line": line,
                **_times(instance, **{"day or shift from": shift.start}, start=task.start, end=task.end),
                "work": work,
                "product": task.product,
                "label": product.label if product else None,
                "units": task.units if task.work == "bottle" else None,
                "whole campaign": task.campaign_units or None,
                "pallets": task.campaign_units / step if step and task.campaign_units else None,
                "tank": task.tank,
                "batch": task.batch,
                "overtime": "overtime" if shift.is_overtime else None,
            }


def _syrup_room(instance: Instance, plan: Plan) -> Iterator[Row]:
    for mix in mixes(instance, plan):
        fill = mix.fill
        batch = fill.batch
        work = f"clean after {mix.before}, then mix" if mix.before else "mix"
        yield {
            **_times(instance, start=batch.start, ready=batch.ready),
            "tank": batch.tank,
            "work": "already in the tank" if fill.is_opening else work,
            "syrup": batch.syrup,
            "litres": batch.litres,
            "kits": mix.kits,
            "batch": batch.batch,
            "feeds": ", ".join(mix.feeds) or None,
            **_times(instance, **{"last draw": fill.last_draw}),
            "dumped litres": batch.dumped_litres or None,
            "litres left": fill.left_litres if fill.left_litres > AMOUNT_TOLERANCE else None,
        }


def _call_ins(instance: Instance, plan: Plan) -> Iterator[Row]:
    for shift, cost in call_ins(instance, plan):
        yield _times(instance, start=shift.start, end=shift.end) | {"who": shift.resource, "cost": cost}


def _add_cover(book: Book, instance: Instance, plan: Plan) -> None:
    """Products by weeks, the worst first. A cell is empty where no more demand follows."""
    columns = {"product": "text", "at its worst": "text"}
    columns |= {f"days in {week.name}": "decimal" for week in weeks(instance)}
    rows = [
        [name, worst(own).standing.value, *(cover.days if cover.days < inf else None for cover in own)]
        for name, own in cover_by_week(instance, plan).items()
    ]
    book.add_sheet("days of cover", columns, rows).freeze_panes(1, 1)


def _served(instance: Instance, plan: Plan) -> Iterator[Row]:
    """Every order by customer, and before them the forecast that is missed."""
    listed = [claim for claim in claims(instance, plan) if claim.order or claim.missed]
    for claim in sorted(listed, key=lambda claim: (claim.order and (claim.order.customer or " ")) or ""):
        yield {
            "customer": claim.order and claim.order.customer,
            "order": claim.order.order if claim.order else "(forecast)",
            "product": claim.product,
            "label": instance.products[claim.product].label,
            "units": claim.units,
            **_times(instance, due=claim.due, **{"in stock from": claim.covered}, leaves=claim.leaves),
            "status": claim.status,
            "missed when due": claim.missed or None,
            "never delivered": claim.unmet or None,
        }


def _stock(instance: Instance, plan: Plan) -> Iterator[Row]:
    for name, counts in count_ledger(instance, plan).items():
        product = instance.products[name]
        opening = product.opening_stock
        for period, group in groupby(counts, lambda each: instance.periods[each.at.period]):
            own = list(group)
            yield {
                "product": name,
                "label": product.label,
                "period": period.name,
                "stock at start": opening,
                "made": sum(each.made for each in own),
                "demand": sum(each.at.due for each in own),
                "stock at end": own[-1].stock,
                "owed": own[-1].owed,
                "unmet": sum(each.unmet for each in own),
                "safety stock": own[-1].at.safety_level or None,
                "under safety stock": own[-1].under_safety or None,
            }
            opening = own[-1].stock


def _warehouse(instance: Instance, plan: Plan) -> Iterator[Row]:
    room = instance.warehouse_units
    for period, stored in stored_by_period(instance, count_ledger(instance, plan)).items():
        yield {"period": period.name, "stock at end": stored, "limit": room, "over": max(0.0, stored - room)}
