"""A block with names in it, pasted into a table. Each row goes to the row of its name, and renames none."""

from collections.abc import Sequence
from typing import NamedTuple

from sitlsp.editor.draft import Draft, names_in, with_rows
from sitlsp.editor.grids import TableGrid, label_of
from sitlsp.editor.pasting import Pasted, pasted_cells
from sitlsp.editor.typed import mark_of
from sitlsp.files.tables.names_across import HeaderNames, folded
from sitlsp.model.cells import Row
from sitlsp.model.faults import InputError
from sitlsp.model.schema import Column, Table

_NO_PLACE = "click the cell where the paste should begin, and paste again"


class Place(NamedTuple):
    """The selection's first cell, if it is known, and its height. Column 0 holds the rows' numbers."""

    row: int | None = None
    column: int | None = None
    rows: int = 1


def pasted_rows(draft: Draft, grid: TableGrid, text: str, place: Place) -> Pasted:
    """One cell is as if typed into each selected row. Raises `InputError`."""
    table, rows = grid.table, grid.rows_in_sight
    block = pasted_cells(text)
    columns, block = _columns(table, rows, block, place.column)
    is_one_cell = len(block) == len(columns) == 1
    by_name = not is_one_cell and not table.may_repeat and any(each.name in table.key for each in columns)
    if place.row is None and not (by_name and set(table.key) <= {each.name for each in columns}):
        raise InputError(_NO_PLACE)

    spellings = {
        each.name: _spellings(draft, table, each) for each in columns if not is_one_cell or each.refers_to
    }
    records = [
        {
            each.name: (each.name in spellings and spellings[each.name].meant(cell)) or cell
            for each, cell in zip(columns, cells, strict=False)
        }
        for cells in block * (place.rows if is_one_cell else 1)
    ]
    numbers = [each.name for each in columns if each.kind == "number"]
    marks = dict.fromkeys(numbers, mark_of([record.get(name, "") for record in records for name in numbers]))

    after, added = list(rows), []
    unnamed = {_key(table, row): at for at, row in enumerate(rows) if row}
    for under, record in enumerate(records, place.row or 0):
        at, blank = under if under < len(rows) else None, {}
        if by_name and not any(record.values()):
            continue
        if by_name:
            # A part of the name that was not pasted, such as a rate's line, is that of the row under it.
            blank = {} if at is None else {name: cell for name, cell in rows[at].items() if name in table.key}
            at = unnamed.pop(_key(table, grid.typed_over(blank, record, marks)), None)
        if at is None:
            added.append(grid.typed_over(grid.new_row | blank, record, marks))
        else:
            after[at] = grid.typed_over(rows[at], record, marks)

    edits = [*zip(rows, after, strict=True), *((None, row) for row in added)]
    changed = sum(old != new for old, new in zip(rows, after, strict=True))
    note = f"Rows pasted by name: {changed:,} changed, {len(added):,} added."
    if unnamed:
        note += f" The paste does not name {len(unnamed):,} of the table's rows, which stay as they were."
    return Pasted(with_rows(draft, table.name, edits), note * by_name)


def _columns(
    table: Table, rows: Sequence[Row], block: list[list[str]], first: int | None
) -> tuple[list[Column], list[list[str]]]:
    """The column of each cell, and the block without any header or row numbers."""
    if first is None:
        raise InputError(_NO_PLACE)
    headed = {folded(label_of(each.name)): each for each in table.columns}
    numbers = {str(number) for number in range(1, len(rows) + 1)} - {row.get(table.key[0]) for row in rows}
    if first == 0 and all(cells[0] in numbers and len(cells) > 1 for cells in block):
        block = [cells[1:] for cells in block]
    header = [folded(label_of(cell.rstrip(" *"))) for cell in block[0]]
    if len(block) > 1 and set(header) <= headed.keys():
        columns, block = [headed[cell] for cell in header], block[1:]
    else:
        columns = list(table.columns[max(first - 1, 0) :][: max(map(len, block))])
    if any(any(cells[len(columns) :]) for cells in block):
        raise InputError(f"the paste is wider than the table, which ends with {label_of(columns[-1].name)}")
    return columns, block


def _spellings(draft: Draft, table: Table, column: Column) -> HeaderNames:
    sources = column.refers_to or [table.name] * (table.key == (column.name,))
    return HeaderNames({name for source in sources for name in names_in(draft, source)})


def _key(table: Table, row: Row) -> tuple[object, ...]:
    return tuple(row.get(name) for name in table.key)
