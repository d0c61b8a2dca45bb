"""A block pasted with its rows' names, and perhaps a header, into a grid whose rows are fixed."""

import csv
import io
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sitlsp.editor.draft import Draft, names_in
from sitlsp.editor.typed import mark_of
from sitlsp.files.cells.names import speaks_of_total
from sitlsp.files.cells.numbers import DASHES, is_figure, read_number, reads_either_way
from sitlsp.files.containers.quoting import tidy
from sitlsp.files.tables.names_across import HeaderNames, PeriodNames
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import InputError

Due = dict[tuple[str, str], float | str | None]  # by product and period; None empties the cell


class Pasted(NamedTuple):
    draft: Draft
    note: str  # what was understood


def with_demand(draft: Draft, due: Due) -> Draft:
    kept = [row for row in draft["demand"] if (row["product"], row["period"]) not in due]
    filled = ((cell, units) for cell, units in due.items() if units is not None)
    added = [{"product": product, "period": period, "units": units} for (product, period), units in filled]
    return draft | {"demand": kept + added}


def pasted_demand(draft: Draft, text: str, shown_periods: Sequence[str]) -> Pasted:
    """Without a header, the figures begin in the first period that is shown. Raises `InputError`."""
    rows = [row for row in pasted_cells(text) if any(row)] or [[""]]
    products = HeaderNames(names_in(draft, "products"))
    has_header = rows[0][0] not in products and not _are_figures(rows[0][1:], draft)
    periods = _periods_named(rows.pop(0), draft) if has_header else dict(enumerate(shown_periods, 1))
    named = [row for row in rows if row[0] in products or not speaks_of_total(row[0])]
    if not periods or all(len(row) < 2 for row in named):
        raise InputError("the paste needs a product's name and its figures in each row")
    if not has_header and any(any(row[len(periods) + 1 :]) for row in named):
        raise InputError(f"the paste has more columns of figures than the {len(periods)} periods shown")
    cells = [
        (_name_of(row[0], products, "products"), periods[index], cell)
        for row in named
        for index, cell in enumerate(row)
        if index in periods
    ]
    mark = mark_of([cell for *_, cell in cells], are_whole=True)
    due: Due = {}
    for product, period, cell in cells:
        units = _units(cell, mark, f"{product}, {period}")
        earlier = due.get((product, period))
        due[product, period] = earlier + (units or 0) if isinstance(earlier, float) else units
    return Pasted(with_demand(draft, due), _note(due, cells, mark, len(rows) - len(named)))


def pasted_by_row(
    text: str,
    rows: Mapping[str, int],
    columns: Sequence[str],
    first: int | None,
    open_columns: Collection[int],
) -> dict[tuple[int, int], str]:
    """The text for each cell, by row and column. `rows` are by name, and `first` is the selected column.

    Raises `InputError`.
    """
    block = [row for row in pasted_cells(text) if any(row)] or [[""]]
    names, headers = HeaderNames(rows), HeaderNames(columns)
    start = (first or 1) if len(block[0]) < len(columns) else 1
    places = list(range(start, len(columns)))
    if block[0][0] not in names and all(cell in headers for cell in block[0][1:]):
        places = [columns.index(headers.meant(cell) or "") for cell in block.pop(0)[1:]]
    cells: dict[tuple[int, int], str] = {}
    for name, *texts in (row for row in block if row[0] in names or not speaks_of_total(row[0])):
        row = rows[_name_of(name, names, "this table")]
        if any(texts[len(places) :]) or any((row, column) in cells for column in places):
            raise InputError(f"the paste has more cells for {quoted(name)} than the table has room for")
        cells |= {(row, column): each for column, each in zip(places, texts, strict=False)}
    if not (cells := {place: each for place, each in cells.items() if place[1] in open_columns}):
        raise InputError("click in the column that the pasted figures are for, and paste again")
    return cells


def pasted_cells(text: str) -> list[list[str]]:
    try:
        rows = [list(map(tidy, row)) for row in csv.reader(io.StringIO(text, newline=""), delimiter="\t")]
    except csv.Error:
        raise InputError("the paste has a cell that is too long; is a quotation mark open?") from None
    is_one_column = all(len(row) < 2 for row in rows)  # whose empty cells are empty lines
    return [row or [""] for row in rows if row or is_one_column] or [[""]]


def _are_figures(cells: list[str], draft: Draft) -> bool:
    periods = names_in(draft, "periods")
    return all(not cell or cell in DASHES or (is_figure(cell) and cell not in periods) for cell in cells)


def _periods_named(header: list[str], draft: Draft) -> dict[int, str]:
    """By column. One that is headed as a total is left out."""
    names = PeriodNames(names_in(draft, "periods"))
    periods: dict[int, str] = {}
    for index, cell in enumerate(header[1:], 1):
        if (name := names.meant(cell)) and name not in periods.values():
            periods[index] = name
        elif not speaks_of_total(cell):
            raise InputError(f"{quoted(cell)} in the paste's first row is not in periods, or stands twice")
    return periods


def _name_of(text: str, spellings: HeaderNames, table: str) -> str:
    if name := spellings.meant(text):
        return name
    hint = Findings().suggestion(text, spellings.names)
    raise InputError(f"{quoted(text)} in the paste's first column is not in {table}{hint}")


def _units(cell: str, mark: str | None, place: str) -> float | None:
    try:
        return None if not cell or cell in DASHES else read_number(cell, "units", mark)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None


def _note(due: Due, cells: list[tuple[str, str, str]], mark: str | None, totals: int) -> str:
    products = {product for product, _ in due}
    first, *later = dict.fromkeys(period for _, period in due)
    span = f"{first} to {later[-1]}" if later else first
    total = sum(units for units in due.values() if isinstance(units, float))
    note = f"Pasted by name: {len(products):,} of the products, {span}, {total:,.0f} units in all."
    if unclear := next((cell for *_, cell in cells if reads_either_way(cell)), None):
        note += f" {unclear} is read as {read_number(unclear, 'units', mark):g}."
    note += " Rows for one product are summed." * (len(cells) > len(due))
    return note + " Totals are left out." * bool(totals)
