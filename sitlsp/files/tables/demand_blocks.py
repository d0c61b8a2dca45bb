"""A demand sheet may hold several blocks under captions, such as last year's figures below this year's."""

from bisect import bisect_left
from collections.abc import Container
from dataclasses import replace

from sitlsp.files.cells.names import name_or_text, shown
from sitlsp.files.cells.numbers import is_figure
from sitlsp.files.cells.records import Record
from sitlsp.files.containers.sheet import Sheet, SheetRow
from sitlsp.files.tables.labels import is_of_the_past
from sitlsp.files.tables.stated_units import unit_in_title

_YEARS = range(2000, 2100)


class Blocks:
    """`sheet` is the given one without the captions between its blocks."""

    def __init__(self, sheet: Sheet, products: Container[str]) -> None:
        self._captions: list[tuple[int, str]] = []
        rows = []
        has_figures = False  # the block so far
        for position, row in enumerate(sheet.rows):
            if caption := _caption_in(row, products):
                self._captions.append((row.number, caption))
                following = sheet.rows[position + 1 : position + 2]
                # Before a header, or as a header itself, it is no record.
                if has_figures and (len(row.cells) > 1 or (following and not _has_figures(following[0]))):
                    has_figures = False
                    continue
            rows.append(row)
            has_figures = has_figures or (not caption and _has_figures(row))
        self.sheet = replace(sheet, rows=rows)

    def captioned(self, records: list[Record]) -> list[Record]:
        """Where the records stand under several captions, each with its own, and the unit that it gives."""
        if not records or not any(records[0].row < row < records[-1].row for row, _ in self._captions):
            return records
        return [self._with_caption(record, records[0].row) for record in records]

    def _with_caption(self, record: Record, first_row: int) -> Record:
        position = bisect_left(self._captions, (record.row, ""))
        row, caption = self._captions[position - 1] if position else (0, "")
        if row > first_row and (unit := unit_in_title(caption)):
            record = record.with_spot("units", unit=unit)
        return record._replace(caption=caption)


def _caption_in(row: SheetRow, products: Container[str]) -> str:
    """A text that stands alone, a year, or "Last year" in the corner of a header."""
    cell = next(iter(row.cells.values()))
    if name_or_text(cell) in products:
        return ""
    if not isinstance(cell, str):
        return shown(cell) if len(row.cells) == 1 and 0 in row.cells and cell in _YEARS else ""
    return cell if len(row.cells) == 1 or (is_of_the_past(cell) and not _has_figures(row)) else ""


def _has_figures(row: SheetRow) -> bool:
    return any(map(is_figure, row.cells.values()))
