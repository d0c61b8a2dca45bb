"""How large an input may be. Each limit is checked before the memory for it is spent."""

from collections.abc import Mapping
from typing import Any

from sitlsp.model.faults import Fault, InputError
from sitlsp.model.schema import INSTANCE_TABLES, PLAN_TABLES

MEGABYTE = 1_000_000
FILE_BYTES = 50 * MEGABYTE  # all files of one input together
UNPACKED_BYTES = 100 * MEGABYTE
FILES = 5_000  # in a folder, a zip or a workbook
NESTING = 20  # levels of JSON, and of folders in a zip
CELLS = 2_000_000  # filled ones, in all tables together
XML_ELEMENTS = 3 * CELLS  # in one part of a workbook
NAME_CHARACTERS = 1_000
CELL_CHARACTERS = 32_767
HEADER_ROWS = 50  # the header is among this many first filled rows
SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384  # Excel's own, which count empty ones too
_ROWS = {"periods": 10_000, "syrups": 5_000, "products": 20_000, "lines": 2_000, "tanks": 2_000}
_ROWS["schedule"] = 20_000
_OTHER_ROWS = 300_000
_PAIRS = {("products", "periods"): 5_000_000, ("tanks", "syrups"): 1_000_000}
_TABLES = INSTANCE_TABLES | PLAN_TABLES


def past_limit(what: str, limit: int, unit: str, table: str | None = None) -> InputError:
    return InputError([Fault(f"{what} more than the limit of {limit:,} {unit}", table)])


def check_bytes(name: str, size: int) -> None:
    if size > FILE_BYTES:
        raise past_limit("the input is", FILE_BYTES // MEGABYTE, "MB", name)


def check_rows(table: str, rows: int, place: str | None = None, spare: int = 0) -> None:
    """`spare` rows are forgiven where titles and the header are still among those counted."""
    limit = _ROWS.get(table, _OTHER_ROWS)
    if rows > limit + spare:
        raise past_limit("has", limit, "rows", place or table)


def check_size(data: Any) -> None:
    """Refuses an instance or a plan that is too large. All else that is wrong is left to validation."""
    if not isinstance(data, Mapping):
        return
    tables = {name: data[name] for name in _TABLES if isinstance(data.get(name), list)}
    for name, rows in tables.items():
        check_rows(name, len(rows))
    for (first, second), limit in _PAIRS.items():
        if len(tables.get(first, ())) * len(tables.get(second, ())) > limit:
            raise past_limit(f"{first} × {second} is", limit, "pairs", first)
    for name, rows in {"settings": [{"name": data.get("name")}], **tables}.items():
        for column in _TABLES[name].key if name in _TABLES else ("name",):
            cells = (row.get(column) for row in rows if isinstance(row, Mapping))
            if any(isinstance(cell, str) and len(cell) > NAME_CHARACTERS for cell in cells):
                raise past_limit(f"a name in column {column} has", NAME_CHARACTERS, "characters", name)


class CellBudget:
    """Counts the filled cells of one input, over all of its sheets."""

    def __init__(self) -> None:
        self._left = CELLS

    def require(self, cells: int, sheet: str) -> None:
        if cells > self._left:
            raise past_limit("with this table the input has", CELLS, "filled cells", sheet)

    def spend(self, cells: int, sheet: str) -> None:
        self.require(cells, sheet)
        self._left -= cells
