"""Finds a table's header under any titles, and joins one that takes several rows."""

from collections.abc import Container
from itertools import islice
from typing import NamedTuple

from sitlsp.files import limits
from sitlsp.files.cells.names import name_or_text
from sitlsp.files.cells.numbers import DASHES, is_figure
from sitlsp.files.cells.units import is_unit
from sitlsp.files.containers.merges import spread
from sitlsp.files.containers.sheet import Cell, Sheet, SheetRow
from sitlsp.files.tables.vocabulary import NUMBER_COLUMNS, Glossary, header_note

_MOST_HEADERS = 500  # beyond these, a row can only hold the names across a grid
_MOST_ROWS_UNDER = 2  # a group's columns, and their units


class Layout(NamedTuple):
    """A sheet's rows, parted. `titles` are the texts above the header that are no part of it."""

    titles: list[str]
    header: SheetRow
    body: list[SheetRow]


def find_header(sheet: Sheet, glossary: Glossary, names: Container[str] = ()) -> int:
    """The position among the sheet's rows of the first one with the most headers, or `names` as headers."""

    def merit(position: int) -> tuple[int, bool]:
        cells = sheet.rows[position].cells
        known = columns_in(sheet.rows[position], glossary)
        return len(known) + sum(name_or_text(cell) in names for cell in cells.values()), bool(known)

    return max(range(min(len(sheet.rows), limits.HEADER_ROWS)), key=merit)


def columns_in(row: SheetRow, glossary: Glossary) -> dict[str, list[int]]:
    """For each column that the row names, the cells that name it most closely."""
    ranked: dict[str, dict[int, list[int]]] = {}
    for index, cell in islice(row.cells.items(), _MOST_HEADERS):
        if isinstance(cell, str) and (found := glossary.look_up(cell)):
            ranked.setdefault(found.name, {}).setdefault(found.rank, []).append(index)
    return {column: by_rank[min(by_rank)] for column, by_rank in ranked.items()}


def texts_in(rows: list[SheetRow]) -> list[str]:
    return [cell for row in rows for cell in row.cells.values() if isinstance(cell, str)]


def list_layout(sheet: Sheet, glossary: Glossary) -> Layout:
    """For a table with a record in each row. The header's row number is that of its main row."""
    position = _header_position(sheet, glossary)
    header = sheet.rows[position]
    above = sheet.rows[:position]
    body = sheet.rows[position + 1 :]
    if above:
        joined, used = _joined(sheet, above[-1], header, glossary)
        if used:
            header = SheetRow(header.number, joined)
            rest = {index: cell for index, cell in above[-1].cells.items() if cell not in used}
            above[-1] = SheetRow(above[-1].number, rest)
    for _ in range(_MOST_ROWS_UNDER):
        if body and _may_continue(header, body[0], glossary):
            joined, used = _joined(sheet, header, body[0], glossary, is_main_above=True)
            if used:
                header = SheetRow(header.number, joined)
                body = body[1:]
    return Layout(texts_in(above), header, body)


def _header_position(sheet: Sheet, glossary: Glossary) -> int:
    """A lone column's header reads like the title "Syrups" above it, so there the last such row is taken."""
    position = find_header(sheet, glossary)
    columns = list(columns_in(sheet.rows[position], glossary))
    if len(columns) == len(sheet.rows[position].cells) == 1 and columns[0] in ("syrup", "line", "crew"):
        for later, row in enumerate(sheet.rows[position + 1 : position + 4], position + 1):
            if list(columns_in(row, glossary)) == columns:
                return later
    return position


def _may_continue(header: SheetRow, row: SheetRow, glossary: Glossary) -> bool:
    """Whether the row has neither a figure nor a name of its own."""
    for index, cell in row.cells.items():
        if not isinstance(cell, str) or (is_figure(cell) and not is_unit(cell)):
            return False
        column = _column_of(header.cells.get(index), glossary)
        is_name = column is not None and column not in NUMBER_COLUMNS
        is_label = cell in DASHES or is_unit(cell) or _column_of(cell, glossary) == column
        if is_name and not is_label:
            return False
    return True


def _column_of(cell: Cell | None, glossary: Glossary) -> str | None:
    found = glossary.look_up(cell) if isinstance(cell, str) else None
    return found.name if found else None


def _joined(
    sheet: Sheet, upper: SheetRow, lower: SheetRow, glossary: Glossary, is_main_above: bool = False
) -> tuple[dict[int, Cell], set[Cell]]:
    """One header of two rows, and the cells of the upper row that became part of a column's name or unit."""
    columns = sorted(upper.cells.keys() | lower.cells.keys())[:_MOST_HEADERS]
    tops = spread(sheet, upper, columns).cells
    main, other = (upper.cells, lower.cells) if is_main_above else (lower.cells, upper.cells)
    cells = dict(main)
    used: set[Cell] = set()
    group: Cell = ""
    for index in columns:
        # Without merges, as in CSV, a group's name stands over its first column only.
        group = tops.get(index) or ("" if is_unit(group) else group)
        bottom = lower.cells.get(index)
        if text := _together(group, bottom, glossary):
            cells[index] = text
            used.add(group)
        elif _column_of(other.get(index), glossary) and not _column_of(main.get(index), glossary):
            if is_main_above or (index not in main and len(other) > 1):
                cells[index] = other[index]
                used.add(other[index])
        elif is_main_above and bottom is not None and bottom not in (group, *DASHES):
            is_number = _column_of(main.get(index), glossary) in NUMBER_COLUMNS  # in a unit that is not known
            cells[index] = f"{main[index]} ({bottom})" if is_number else main.get(index, bottom)
    return dict(sorted(cells.items())), used


def _together(top: Cell, bottom: Cell | None, glossary: Glossary) -> str | None:
    """The header that both make, if one gives the other's unit or they name a column between them."""
    if not (isinstance(top, str) and isinstance(bottom, str)) or top in ("", bottom):
        return None
    for name, unit in ((top, bottom), (bottom, top)):
        text = f"{name} ({unit.strip('()[]')})"
        if is_unit(unit) and not header_note(name) and _column_of(text, glossary) in NUMBER_COLUMNS:
            return text
    text = f"{top} {bottom}"
    column = _column_of(text, glossary)
    if column and glossary.look_up(text) != glossary.look_up(bottom):
        is_title = column not in NUMBER_COLUMNS and _column_of(bottom, glossary) == column
        return None if is_title else text
    return None
