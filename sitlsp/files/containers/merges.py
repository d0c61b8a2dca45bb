"""Merged cells, read as a person reads them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from sitlsp.files import limits
from sitlsp.files.containers.sheet import Merge, Sheet, SheetRow


def add_merges(sheet: Sheet, merges: Iterable[Merge], budget: limits.CellBudget) -> None:
    """Gives each row of a merge its value. Only a table can tell what to fill across: see `spread`."""
    rows = sorted(sheet.rows, key=lambda row: row.number)
    numbers = [row.number for row in rows]
    for merge in merges:
        merged = rows[bisect_left(numbers, merge.top) : bisect_right(numbers, merge.bottom)]
        budget.spend(len(merged), sheet.name)
        if merged and merged[0].number == merge.top and merge.left in merged[0].cells:
            for row in merged:
                row.cells[merge.left] = merged[0].cells[merge.left]
                sheet.merges.setdefault(row.number, {})[merge.left] = merge


def spread(sheet: Sheet, row: SheetRow, columns: Iterable[int]) -> SheetRow:
    """The row with each merge that begins in one of these columns repeated in the others that it covers."""
    merges = sheet.merges.get(row.number)
    if not merges:
        return row
    among = sorted(columns)
    cells = dict(row.cells)
    for left, merge in merges.items():
        covered = among[bisect_left(among, left) : bisect_right(among, merge.right)]
        if covered and covered[0] == left and left in row.cells:
            cells |= dict.fromkeys(covered, row.cells[left])
    return SheetRow(row.number, dict(sorted(cells.items())))


def over_its_cells(sheet: Sheet, header: SheetRow, body: list[SheetRow]) -> SheetRow:
    """The header with each merged cell in the column under it that is filled, where just one is."""
    merges = sheet.merges.get(header.number)
    if not merges:
        return header
    filled = sorted({index for row in body for index in row.cells})
    cells = dict(header.cells)
    for left, merge in merges.items():
        under = filled[bisect_left(filled, left) : bisect_right(filled, merge.right)]
        if len(under) == 1 and left in cells and under[0] not in cells:
            cells[under[0]] = cells.pop(left)
    return SheetRow(header.number, dict(sorted(cells.items())))
