"""Puts a file's rows into a plant's tables, and changes only what the file speaks of.

A row speaks of the columns that it has, also of those that it leaves empty. Nothing here trusts the rows:
validation comes after it.
"""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import timedelta
from math import isclose
from typing import Any

from sitlsp.files.cells.calendar import start_of
from sitlsp.files.cells.names import plain
from sitlsp.files.tables.names_across import PeriodNames
from sitlsp.model.cells import Findings, Row, quoted
from sitlsp.model.faults import Fault
from sitlsp.model.questions import OTHERS, listed
from sitlsp.model.schema import INSTANCE_TABLES, Table

# What makes two rows the same one, in the tables whose key may repeat.
_IDENTITIES = {
    "downtime": ("resource", "start"),
    "orders": ("product", "due", "customer"),  # of those with no number
    "shipping": ("days", "at", "product"),
    **dict.fromkeys(("shifts", "overtime"), ("resource", "days", "from", "first_day")),
}


def identity(table: Table, row: Mapping[str, Any]) -> tuple[str, ...]:
    is_numbered = table.name == "orders" and row.get("order")
    cells = map(row.get, ("order", "product") if is_numbered else _IDENTITIES.get(table.name, table.key))
    return tuple(
        f"{cell:.9g}" if isinstance(cell, float) else str("" if cell is None else cell) for cell in cells
    )


def with_settings(data: dict[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """Downtime and orders count from the start, so a new one moves their hours and keeps their dates."""
    if hours := hours_later(data, data | dict(settings)):
        data = with_orders_sooner(data, hours)
        with suppress(KeyError, TypeError):  # no downtime, or JSON whose fault validation names
            moved = [
                row | {"start": max(0, row["start"] - hours), "end": row["end"] - hours}
                for row in data["downtime"]
            ]
            data = data | {"downtime": [row for row in moved if row["end"] > 0]}
    return data | dict(settings)


def hours_later(before: Mapping[str, Any], after: Mapping[str, Any]) -> float:
    """By how much the start has moved."""
    old, new = start_of(before), start_of(after)
    return (new - old) / timedelta(hours=1) if old and new else 0


def with_orders_sooner(data: dict[str, Any], hours: float) -> dict[str, Any]:
    if not hours or not _are_rows(data.get("orders")):
        return data
    rows = (
        row | {"due": row["due"] - hours} if isinstance(row.get("due"), int | float) else row
        for row in data["orders"]
    )
    return data | {"orders": list(rows)}


def with_json(data: dict[str, Any], given: Mapping[str, Any], is_whole: bool, findings: Findings) -> Row:
    """`is_whole` swaps the tables that are given."""
    data = with_settings(data, {name: cell for name, cell in given.items() if name not in INSTANCE_TABLES})
    for name, table in INSTANCE_TABLES.items():
        if name in given:
            data[name] = given[name] if is_whole else merged(table, data.get(name), given[name], findings)
    return data


def merged(
    table: Table, old: Any, new: Any, findings: Findings, emptied: Collection[tuple[str, ...]] = ()
) -> Any:
    """The new rows stay the objects that they are. `emptied` is what the file lists with nothing due."""
    if not _are_rows(old) or not _are_rows(new):
        return new
    if len(table.key) == 1 and not table.may_repeat:
        _respell(table, old, new, findings)
    given = {identity(table, row): row for row in reversed(new)}
    if table.name == "demand":
        return [*_other_demand(old, {*given, *emptied}, findings), *new]
    if table.name == "orders":
        firsts = {identity(table, row): row for row in reversed(old)}
        for row in new:  # an order may have several lines for one product
            _inherit(row, firsts.get(identity(table, row), {}))
        still_open = [row for row in old if identity(table, row) not in emptied]
        return [*_other_orders(still_open, given, findings), *new]
    rows = []
    for row in old:
        if (later := given.pop(identity(table, row), None)) is not None:
            _inherit(later, row)
            rows.append(later)
        elif table.name not in _IDENTITIES or _stays(table, row, old, new, findings):
            rows.append(row)
    placed = set(map(id, rows))
    return [*rows, *(row for row in new if id(row) not in placed)]


def _are_rows(rows: Any) -> bool:
    return isinstance(rows, list) and all(isinstance(row, dict) for row in rows)


def _other_demand(old: list[Row], given: set[tuple[str, ...]], findings: Findings) -> list[Row]:
    """The old rows that stay."""
    periods = {period for _, period in given}
    others = [row for row in old if identity(INSTANCE_TABLES["demand"], row) not in given]
    left_out = [row for row in others if row.get("period") in periods and row.get("units")]
    if not left_out:
        return others
    first = f"{quoted(left_out[0].get('product'))} in {left_out[0]['period']}"
    more = f" and {len(left_out) - 1:,} more" * (len(left_out) > 1)
    cause = f"the file leaves out {first}{more}, where the plant has demand; what becomes of these others?"
    readings = {"keep": "Keep their demand", "zero": "Set their demand to 0"}
    if findings.ask(Fault(cause, "demand"), [OTHERS], readings) == "keep":
        return others
    return [row for row in others if row.get("period") not in periods]


def _inherit(new: Row, old: Row) -> None:
    """A row keeps the cells that the file has no column for."""
    new |= {column: cell for column, cell in old.items() if column not in new}


def _other_orders(old: list[Row], given: Mapping[tuple[str, ...], Row], findings: Findings) -> list[Row]:
    """The old rows that stay. The file may hold all open orders, or only some new ones."""
    others = [row for row in old if identity(INSTANCE_TABLES["orders"], row) not in given]
    has_numbers = any(row.get("order") for row in given.values())
    owed = [row for row in others if has_numbers and _is_owed_forecast(row)]
    if len(owed) == len(others):
        return others
    left_out = [row for row in others if not (has_numbers and _is_owed_forecast(row))]
    names = listed(dict.fromkeys(str(row.get("order") or row.get("product")) for row in left_out))
    cause = f"the file leaves out {len(left_out):,} of the plant's orders ({names}); are these still open?"
    readings = {"keep": "Still open: keep them", "zero": "Shipped or cancelled: remove them"}
    key = ["orders", OTHERS] if OTHERS in findings.questions else [OTHERS]  # demand has an answer of its own
    return others if findings.ask(Fault(cause, "orders"), key, readings) == "keep" else owed


def _is_owed_forecast(row: Row) -> bool:
    """As rolling forward leaves it. No order export knows of it."""
    is_overdue = isinstance(row.get("due"), int | float) and row["due"] <= 0
    return is_overdue and not row.get("order") and not row.get("customer")


def _respell(table: Table, old: list[Row], new: list[Row], findings: Findings) -> None:
    """A name that differs only in its spelling would become a second line or product."""
    column = table.key[0]
    known, given = ({str(row.get(column)) for row in rows} for rows in (old, new))
    periods, others = PeriodNames(known - given), {_gist(name): name for name in sorted(known - given)}
    for row in new:
        name = str(row.get(column))
        meant = periods.meant(name) if column == "period" else others.get(_gist(name))
        if meant and name not in known:
            place = Fault(f"the plant has no {column} {quoted(name)}; is it {quoted(meant)}?", table.name)
            readings = {"same": f"Yes: {meant}", "new": f"No: a new {column}"}
            if findings.ask(place, [table.name, "name", name], readings) == "same":
                row[column] = meant


def _gist(name: str) -> str:
    """Without case, accents, punctuation and the leading zeros that a spreadsheet drops."""
    return re.sub(r"^0+|[\W_]", "", plain(name)) or name


def _stays(table: Table, row: Row, old: list[Row], new: list[Row], findings: Findings) -> bool:
    """A file may add a Saturday or give a resource's whole week anew, and add a stop or move one."""
    owner = "product" if table.name == "shipping" else "resource"
    rivals = [other for other in new if other.get(owner) == row.get(owner)]
    what = f"{row.get('resource')}, {row.get('days')} from {row.get('from')} to {row.get('to')}"
    if table.name == "shipping":
        what = f"{row.get('days')} at {row.get('at')}"
    if table.name == "downtime":
        rivals = [other for other in rivals if _may_be_moved(row, other) and other not in old]
        what = f"that of {row.get('resource')} from hour {row.get('start')} to {row.get('end')}"
    cause = f"the file gives other {table.name} than {what}; is that on top of the old, or in its place?"
    readings = {"keep": "On top of the old", "swap": "In its place"}
    return not rivals or findings.ask(Fault(cause, table.name), [table.name, OTHERS], readings) == "keep"


def _may_be_moved(old: Row, new: Row) -> bool:
    """Whether the two stops end together, or overlap and are equally long."""
    with suppress(KeyError, TypeError):
        shift = new["end"] - old["end"]
        return not shift or (
            abs(shift) < old["end"] - old["start"] and isclose(shift, new["start"] - old["start"])
        )
    return False
