"""A plan as a workbook: sheets for people first, then those that are read back."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise
from typing import Any, Protocol

from sitlsp.files.containers.workbook_writer import Book
from sitlsp.model.costs import Cost, floor_cost
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan
from sitlsp.model.schema import PLAN_TABLES
from sitlsp.model.stock import stock_ledger

Row = dict[str, Any]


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


def plan_workbook(instance: Instance, result: PricedPlan) -> bytes:
    book, plan, unused = Book(), result.plan, _unused_options(instance)
    costs = [row for row in _costs(instance, result) if row[0] not in unused]
    book.add_sheet("costs", {"item": "text", "amount": "decimal"}, costs)
    _add_list(book, "line dispatch", list(_line_dispatch(instance, plan)), unused, paged_by="line")
    _add_list(book, "tank dispatch", list(_tank_dispatch(instance, plan)), unused, paged_by="tank")
    _add_list(book, "stock", list(_stock(instance, plan)), unused)
    if "overflow" not in unused:
        _add_list(book, "warehouse", list(_warehouse(instance, plan)), unused)
    tables = plan.to_dict()
    dumps = any(batch.dumped_litres for batch in plan.batches) or "dumping" not in unused
    in_use = {column for row in tables["runs"] for column in row} | ({"dumped_litres"} if dumps else set())
    for name in ("runs", "batches", *["washes"] * bool(plan.washes)):
        columns = [column for column in PLAN_TABLES[name].columns if column.required or column.name in in_use]
        styles = {column.name: "text" if column.kind == "name" else "general" for column in columns}
        book.add_sheet(name, styles, [[row.get(header) for header in styles] for row in tables[name]])
    return book.content()


def _unused_options(instance: Instance) -> set[str]:
    """The rows and columns that belong to plant options which this plant does not have."""
    products, tanks = instance.products.values(), instance.tanks.values()
    opens_full = any(tank.opening_litres for tank in tanks)
    in_use = {
        ("smallest campaign",): any(rate.min_units for rate in instance.rates.values()),
        ("dumping", "dumped litres"): opens_full
        or any(s.dump_cost is not None for s in instance.syrups.values()),
        ("late delivery", "owed"): any(product.late_cost is not None for product in products),
        ("safety stock", "under safety stock"): any(product.safety_stock for product in products),
        ("washing",): "washes" in instance.floor_rules,
        ("overflow",): instance.warehouse_units < float("inf"),
    }
    return {label for labels, is_used in in_use.items() if not is_used for label in labels}


def _add_list(book: Book, name: str, rows: list[Row], unused: set[str], paged_by: str | None = None) -> None:
    if not rows:
        book.add_sheet(name, {"Nothing is planned.": "text"}, [])
        return
    styles = {header: _style(header, rows) for header in rows[0] if header not in unused}
    sheet = book.add_sheet(name, styles, [[row[header] for header in styles] for row in rows])
    sheet.autofilter(0, 0, len(rows), len(styles) - 1)
    if paged_by:  # each line and tank prints on its own pages
        pairs = enumerate(pairwise(row[paged_by] for row in rows), 2)
        sheet.set_h_pagebreaks([number for number, (before, after) in pairs if before != after])


def _style(header: str, rows: list[Row]) -> str:
    first = next((row[header] for row in rows if row[header] is not None), 0)
    if isinstance(first, int | float):
        return "decimal" if "hour" in header else "amount"
    return "text" if isinstance(first, str) else "moment"


def _times(instance: Instance, **hours: float) -> Row:
    """Dates where the plant has a start that a spreadsheet can show, and else hours."""
    if instance.start is None or instance.start.year < 1901:
        return {f"{label} (hour)": hour for label, hour in hours.items()}
    return {label: instance.start + timedelta(seconds=round(hour * 3600)) for label, hour in hours.items()}


def _costs(instance: Instance, result: PricedPlan) -> Iterator[tuple[str, float]]:
    total, floor = result.cost.total, floor_cost(instance)
    yield from ((name.replace("_", " "), amount) for name, amount in vars(result.cost).items())
    yield "total cost", total
    yield "floor: what any plan that meets demand pays", floor
    yield "avoidable cost: the total less the floor", total - floor
    if result.lower_bound is not None:
        yield "lower bound: no plan costs less", result.lower_bound
        yield "the most that could still be saved", total - result.lower_bound
    yield "units of unmet demand", result.unmet_units


def _line_dispatch(instance: Instance, plan: Plan) -> Iterator[Row]:
    batches, runs = {batch.batch: batch for batch in plan.batches}, plan.runs_by_line()
    for line in instance.lines.values():
        before = line.last_product
        for run in runs[line.name]:
            changes = before not in (None, run.product)
            yield {
                "line": line.name,
                **_times(instance, start=run.start, end=run.end),
                "product": run.product,
                "units": run.units,
                "smallest campaign": instance.rates[line.name, run.product].min_units or None,
                "tank": batches[run.batch].tank,
                "batch": run.batch,
                "syrup": batches[run.batch].syrup,
                "first change from": before if changes else None,
                "changeover hours": instance.line_change(line.name, before, run.product).hours
                if changes
                else None,
            }
            before = run.product


def _tank_dispatch(instance: Instance, plan: Plan) -> Iterator[Row]:
    for tank, fills in fills_by_tank(instance, plan).items():
        before = instance.tanks[tank].last_syrup
        for fill in fills:
            batch = fill.batch
            work = "refill" if before in (None, batch.syrup) else f"clean after {before}, then prepare"
            yield {
                "tank": tank,
                **_times(instance, start=batch.start, ready=batch.ready, **{"last draw": fill.last_draw}),
                "batch": batch.batch,
                "syrup": batch.syrup,
                "litres": batch.litres,
                "work": "already in the tank" if fill.is_opening else work,
                "feeds": ", ".join(dict.fromkeys(run.line for run in fill.runs)) or None,
                "dumped litres": batch.dumped_litres or None,
                "litres left": fill.left_litres if fill.left_litres > AMOUNT_TOLERANCE else None,
            }
            before = batch.syrup


def _stock(instance: Instance, plan: Plan) -> Iterator[Row]:
    for name, balances in stock_ledger(instance, plan).items():
        product = instance.products[name]
        opening = product.opening_stock
        for period, balance in zip(instance.periods, balances, strict=True):
            yield {
                "product": name,
                "period": period.name,
                "stock at start": opening,
                "made": balance.made,
                "demand": balance.demand,
                "stock at end": balance.stock,
                "owed": balance.owed,
                "unmet": balance.unmet,
                "safety stock": product.safety_stock or None,
                "under safety stock": max(0.0, product.safety_stock - balance.stock) or None,
            }
            opening = balance.stock


def _warehouse(instance: Instance, plan: Plan) -> Iterator[Row]:
    by_period = zip(*stock_ledger(instance, plan).values(), strict=True)
    for period, balances in zip(instance.periods, by_period, strict=True):
        stored, room = sum(balance.stock for balance in balances), instance.warehouse_units
        yield {"period": period.name, "stock at end": stored, "limit": room, "over": max(0.0, stored - room)}
