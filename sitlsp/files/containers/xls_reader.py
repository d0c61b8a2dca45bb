"""Excel 97-2003 workbooks, read by xlrd, which shows errors, number formats and merges as they are."""

import io
from datetime import datetime
from functools import partial
from typing import Any

import xlrd

from sitlsp.files import limits
from sitlsp.files.containers.merges import add_merges
from sitlsp.files.containers.number_formats import BUILT_IN_FORMATS, DAY_ZERO, formatted
from sitlsp.files.containers.quoting import tidy
from sitlsp.files.containers.sheet import Cell, Merge, Sheet, SheetRow, SheetSource, Unreadable
from sitlsp.model.faults import Fault, InputError

_EMPTY = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


class OldWorkbook:
    def __init__(self, name: str, content: bytes) -> None:
        self._name = name
        self._budget = limits.CellBudget()
        try:
            self._book = xlrd.open_workbook(
                file_contents=content,
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
                logfile=io.StringIO(),
            )
        except Exception as error:  # on a damaged file, xlrd raises errors of every kind
            raise self._unreadable() from error
        self._epoch = datetime(1904, 1, 1) if self._book.datemode else DAY_ZERO
        codes = {str(key): found.format_str or "" for key, found in self._book.format_map.items()}
        codes |= BUILT_IN_FORMATS
        self._formats = {style.xf_index: codes.get(str(style.format_key), "") for style in self._book.xf_list}
        fonts = {font.font_index for font in self._book.font_list if font.struck_out}
        self._struck = {style.xf_index for style in self._book.xf_list if style.font_index in fonts}

    def sheets(self) -> list[SheetSource]:
        names = map(tidy, self._book.sheet_names())
        hidden = map(bool, self._book._sheet_visibility)  # a sheet's own mark is there only once it is loaded
        return [
            SheetSource(name, name, partial(self._sheet, name, at), is_hidden)
            for at, (name, is_hidden) in enumerate(zip(names, hidden, strict=False))
        ]

    def _sheet(self, name: str, position: int, table: str) -> Sheet:
        try:
            source = self._book.sheet_by_index(position)
        except Exception as error:
            raise self._unreadable() from error
        sheet = Sheet(name, [])
        sheet.hidden_rows = {row + 1 for row, about in source.rowinfo_map.items() if about.hidden}
        sheet.hidden_columns = {column for column, about in source.colinfo_map.items() if about.hidden}
        for row in range(source.nrows):
            filled = (column for column, kind in enumerate(source.row_types(row)) if kind not in _EMPTY)
            values = ((column, self._value(source.cell(row, column))) for column in filled)
            if cells := {column: cell for column, cell in values if cell != ""}:
                self._budget.spend(len(cells), name)
                sheet.rows.append(SheetRow(row + 1, cells))
                struck = (at for at in cells if source.cell_xf_index(row, at) in self._struck)
                sheet.struck.update((row + 1, at) for at in struck)
                limits.check_rows(table, len(sheet.rows), name, limits.HEADER_ROWS)
        merges = (Merge(top + 1, left, end, right - 1) for top, end, left, right in source.merged_cells)
        add_merges(sheet, merges, self._budget)
        self._book.unload_sheet(position)
        return sheet

    def _value(self, cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_TEXT:
            return tidy(cell.value)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Unreadable(f"holds the spreadsheet error {xlrd.error_text_from_code.get(cell.value, '#')}")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        return formatted(repr(cell.value), self._formats.get(cell.xf_index, ""), self._epoch)

    def _unreadable(self) -> InputError:
        cause = (
            "has a password, is damaged, or is no workbook; open it and save it as .xlsx, with no password"
        )
        return InputError([Fault(cause, self._name)])
