"""Puts a file's rows into a plant's tables, and changes only what the file speaks of.

A row speaks of the columns that it has, also of those that it leaves empty. Nothing here trusts the rows:
validation comes after it.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import timedelta
from typing import Any

from sitlsp.files.cells.calendar import start_of
from sitlsp.model.cells import Findings, Row, quoted
from sitlsp.model.faults import Fault
from sitlsp.model.questions import OTHERS
from sitlsp.model.schema import INSTANCE_TABLES, Table

# What makes two rows the same one, in the tables whose key may repeat.
_IDENTITIES = {"downtime": ("resource", "start"), "shifts": ("resource", "days", "from")}


def identity(table: Table, row: Mapping[str, Any]) -> tuple[str, ...]:
    cells = (row.get(column) for column in _IDENTITIES.get(table.name, table.key))
    return tuple(
        f"{cell:.9g}" if isinstance(cell, float) else str("" if cell is None else cell) for cell in cells
    )


def with_settings(data: dict[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """Downtime is counted from the start, so a new start moves its hours and keeps its dates."""
    old, new = start_of(data), start_of(data | dict(settings))
    if old and new and old != new:
        hours = (new - old) / timedelta(hours=1)
        with suppress(KeyError, TypeError):  # no downtime, or JSON whose fault validation names
            moved = [
                row | {"start": max(0, row["start"] - hours), "end": row["end"] - hours}
                for row in data["downtime"]
            ]
            data = data | {"downtime": [row for row in moved if row["end"] > 0]}
    return data | dict(settings)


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
    """The new rows stay the objects that they are. `emptied` is demand that the file lists with no units."""
    if not _are_rows(old) or not _are_rows(new):
        return new
    given = {identity(table, row): row for row in reversed(new)}
    if table.name == "demand":
        return [*_other_demand(old, {*given, *emptied}, findings), *new]
    rows = []
    for row in old:
        if (later := given.pop(identity(table, row), None)) is not None:
            later |= {column: cell for column, cell in row.items() if column not in later}
            rows.append(later)
        elif table.name != "shifts" or _keeps_shift(row, new, findings):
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


def _keeps_shift(row: Row, new: list[Row], findings: Findings) -> bool:
    """A file may add a Saturday, or give a resource's whole week anew."""
    if all(other.get("resource") != row.get("resource") for other in new):
        return True
    shift = f"{row.get('resource')}, {row.get('days')} from {row.get('from')} to {row.get('to')}"
    cause = f"the file gives other shifts than {shift}; do they come on top, or in place of the old ones?"
    readings = {"keep": "Add them to the old shifts", "swap": "Put them in their place"}
    return findings.ask(Fault(cause, "shifts"), ["shifts", OTHERS], readings) == "keep"
