"""A demand sheet may hold several blocks under captions, such as last year's figures below this year's."""

import re
from bisect import bisect_left
from collections.abc import Container
from dataclasses import replace

from sitlsp.files.cells.names import name_or_text, plain, shown
from sitlsp.files.cells.numbers import is_figure
from sitlsp.files.cells.records import Record
from sitlsp.files.containers.sheet import Sheet, SheetRow
from sitlsp.files.remarks import Omission
from sitlsp.files.tables.stated_units import unit_in_title
from sitlsp.model.cells import Findings, quoted

_PAST = re.compile(
    r"\b((last|previous|prior) (year|yr)|ano (passado|anterior)|for (comparison|reference)"
    r"|para (comparacao|referencia)|comparativo|history|historico)\b"
)
_YEARS = range(2000, 2100)


def is_of_the_past(text: str) -> bool:
    return _PAST.search(plain(text)) is not None


class Blocks:
    """`sheet` is the given one without the blocks that are only there to compare with."""

    def __init__(self, sheet: Sheet, products: Container[str], findings: Findings) -> None:
        self._captions: list[tuple[int, str]] = []
        blocks: list[list[SheetRow]] = [[]]
        has_figures = False  # the block so far
        for position, row in enumerate(sheet.rows):
            if caption := _caption_in(row, products):
                self._captions.append((row.number, caption))
                if has_figures:
                    blocks.append([])
                    has_figures = False
                    following = sheet.rows[position + 1 : position + 2]
                    if following and not _has_figures(following):  # a header, so this is no record
                        blocks[-1].append(row._replace(cells={}))
                        continue
            blocks[-1].append(row)
            has_figures = has_figures or _has_figures([row])
        kept = self._without_the_past(sheet, blocks, findings)
        self.sheet = replace(sheet, rows=[row for block in kept for row in block if row.cells])

    def _without_the_past(
        self, sheet: Sheet, blocks: list[list[SheetRow]], findings: Findings
    ) -> list[list[SheetRow]]:
        captions = dict(self._captions)
        past = [
            next((captions[row.number] for row in block if is_of_the_past(captions.get(row.number, ""))), "")
            for block in blocks
        ]
        if not any(_has_figures(block) for block, caption in zip(blocks, past, strict=True) if not caption):
            return blocks
        for block, caption in zip(blocks, past, strict=True):
            if caption:
                cause = f"the rows to {block[-1].number} stand under {quoted(caption)}, and are left out"
                findings.warnings.append(Omission(cause, sheet.name, block[0].number))
        return [block for block, caption in zip(blocks, past, strict=True) if not caption]

    def captioned(self, records: list[Record]) -> list[Record]:
        """Where the records stand under several captions, each with its own, and the unit that it gives."""
        if not records or not any(records[0].row < row < records[-1].row for row, _ in self._captions):
            return records
        return [self._with_caption(record, records[0].row) for record in records]

    def _with_caption(self, record: Record, first_row: int) -> Record:
        position = bisect_left(self._captions, (record.row, ""))
        row, caption = self._captions[position - 1] if position else (0, "")
        if row > first_row and (unit := unit_in_title(caption)):
            record = record._replace(
                spots={**record.spots, "units": record.spots["units"]._replace(unit=unit)}
            )
        return record._replace(caption=caption)


def _caption_in(row: SheetRow, products: Container[str]) -> str:
    """A text that stands alone, a year, or "Last year" in the corner of a header."""
    cell = next(iter(row.cells.values()))
    if name_or_text(cell) in products:
        return ""
    if not isinstance(cell, str):
        return shown(cell) if len(row.cells) == 1 and 0 in row.cells and cell in _YEARS else ""
    return cell if len(row.cells) == 1 or (is_of_the_past(cell) and not _has_figures([row])) else ""


def _has_figures(rows: list[SheetRow]) -> bool:
    return any(is_figure(cell) for row in reversed(rows) for cell in row.cells.values())
