"""A plant while it is edited: settings and tables as in its file, which may have faults.

A draft is never changed in place. Each edit makes a new one that shares the tables it left alone.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, islice
from typing import Any

from sitlsp.editor.cover import with_weekday_trucks
from sitlsp.editor.typed import why_unread
from sitlsp.files import limits
from sitlsp.files.cells.calendar import start_of
from sitlsp.model.cells import Row
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.schema import FORMAT, INSTANCE_TABLES, SETTINGS, Table

Draft = dict[str, Any]
RowEdit = tuple[Row | None, Row | None]  # a row before and after; None where it is new or deleted
_RESOURCES = {"lines", "tanks", "crews"}  # they share a column in downtime and in shifts


def empty_draft() -> Draft:
    required: Draft = {name: [] for name, table in INSTANCE_TABLES.items() if table.required}
    return with_weekday_trucks({"format": FORMAT, "name": "New plant", **required})


def names_in(draft: Draft, table: str) -> list[str]:
    key = INSTANCE_TABLES[table].key[0]
    return list(dict.fromkeys(row[key] for row in draft.get(table, ()) if key in row))


def plant_of(draft: Draft) -> Instance:
    """Raises `InputError` with all of the draft's faults."""
    limits.check_size(draft)
    try:
        return Instance(draft)
    except InputError as error:
        raise InputError(_explained(draft, fault) for fault in error.faults) from None


def _explained(draft: Draft, fault: Fault) -> Fault:
    """Text that could not be read stays in its cell, and its fault says why it could not."""
    table = INSTANCE_TABLES.get(fault.table or "")
    row = draft[table.name][fault.row - 1] if table and fault.row else draft
    for column in table.columns if table else SETTINGS:
        if column.name == fault.column and isinstance(text := row.get(column.name), str):
            return replace(fault, cause=why_unread(text, column, start_of(draft)) or fault.cause)
    return fault


def with_rows(draft: Draft, name: str, edits: Sequence[RowEdit]) -> Draft:
    """The draft with a table's rows replaced. A name that is changed or deleted is so in every table."""
    table = INSTANCE_TABLES[name]
    edited = draft | {name: [after for _, after in edits if after]}
    if fates := _fates(table, edits, draft):
        for other in INSTANCE_TABLES.values():
            if other.name in draft and any(name in column.refers_to for column in other.columns):
                rows = (_followed(row, other, name, fates) for row in draft[other.name])
                edited[other.name] = [row for row in rows if row is not None]
    return edited


def _fates(table: Table, edits: Sequence[RowEdit], draft: Draft) -> dict[str, str | None]:
    """The new name for each one that changed, and None for each that was deleted."""
    key = table.key[0]
    olds = Counter(before.get(key) for before, _ in edits if before)
    news = Counter(after.get(key) for _, after in edits if after)
    rivals = _RESOURCES - {table.name} if table.name in _RESOURCES else ()
    taken = {name for rival in rivals for name in names_in(draft, rival)}
    fates: dict[str, str | None] = {}
    for before, after in edits:
        old, new = (before or {}).get(key), (after or {}).get(key)
        if old is None or old in taken:
            continue
        if after is None and not news[old]:
            fates[old] = None
        # A name that has only moved to another row, or that two rows have, keeps what belongs to it.
        elif (
            new is not None and new not in taken and olds[old] == news[new] == 1 and not news[old] + olds[new]
        ):
            fates[old] = new
    return fates


def _followed(row: Row, table: Table, source: str, fates: dict[str, str | None]) -> Row | None:
    for column in table.columns:
        if source in column.refers_to and row.get(column.name) in fates:
            if (new := fates[row[column.name]]) is not None:
                row = row | {column.name: new}
            elif column.name in table.key or table.name == "shipping":  # or its trucks would be for all
                return None
            elif not column.required:  # a product outlives its syrup, with a fault that asks for another
                row = {name: cell for name, cell in row.items() if name != column.name}
    return row


def with_periods(draft: Draft, how_many: int, hours: float) -> Draft:
    """The draft with more periods at its end, numbered on from the ones it has."""
    word = "Week" if hours == 168 else "Day" if hours == 24 else "Period"
    taken = set(names_in(draft, "periods"))
    names = (name for number in count(len(taken) + 1) if (name := f"{word} {number}") not in taken)
    added = [{"period": name, "hours": hours} for name in islice(names, how_many)]
    return draft | {"periods": [*draft["periods"], *added]}
