"""Writes tidy sheets in which text stays text and numbers keep every digit."""

import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any

from sitlsp.files.containers.quoting import FORMULA_SIGNS, written_name

if TYPE_CHECKING:
    from xlsxwriter.worksheet import Worksheet

_HEADER = {"bold": True, "bg_color": "#DCE6F1", "bottom": 1}
_RIGHT = {"align": "right", "indent": 2}  # clear of the next column, and of a header's filter button
_STYLES: dict[str, dict[str, Any]] = {
    "header": _HEADER,
    "number header": _HEADER | _RIGHT,
    "text": {"num_format": "@"},  # so that a code typed as 0017 keeps its zeros
    "guarded": {"num_format": "@", "quote_prefix": True},
    "general": _RIGHT,
    "amount": {"num_format": "#,##0"} | _RIGHT,
    "decimal": {"num_format": "#,##0.00"} | _RIGHT,
    "moment": {"num_format": "ddd yyyy-mm-dd hh:mm", "align": "left"},
}
_WIDEST_COLUMN = 100
_PAGE_PIXELS = 880  # A4 across has 988 within its margins, but a printer's font may run wider


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and a float needs up to 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


class Book:
    def __init__(self, heading: str = "") -> None:
        """The `heading` is printed on every page."""
        import xlsxwriter  # slow to import, and most commands write no workbook

        self._heading = heading
        self._content = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._styles = {name: self._book.add_format(style) for name, style in _STYLES.items()}

    def add_sheet(
        self,
        name: str,
        columns: Mapping[str, str],
        rows: Sequence[Sequence[Any]],
        page_breaks: Sequence[int] = (),
    ) -> "Worksheet":
        """`columns` gives each header's style. An empty cell is None."""
        sheet = self._book.add_worksheet(name)
        pixels = 0
        for index, (header, style) in enumerate(columns.items()):
            texts = [row[index] for row in rows[:500] if isinstance(row[index], str)]
            longest = max(len(header), 21 if style == "moment" else 11, *map(len, texts))
            width = min(4 + longest, _WIDEST_COLUMN)
            sheet.set_column(index, index, width, self._styles[style])
            pixels += 7 * width + 5
            is_text = style in ("text", "moment") or bool(texts)
            sheet.write_string(0, index, header, self._styles["header" if is_text else "number header"])
            for number, row in enumerate(rows, 1):
                self._write(sheet, number, index, row[index], style)
        sheet.freeze_panes(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        if self._heading:
            sheet.set_header(f"&L&A&R{self._heading.replace('&', '&&')}")
        if page_breaks:  # fitting to the page would override them
            sheet.set_h_pagebreaks(list(page_breaks))
            sheet.set_print_scale(max(10, min(100, 100 * _PAGE_PIXELS // pixels)))
        else:
            sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        return sheet

    def _write(self, sheet: "Worksheet", row: int, column: int, cell: Any, style: str) -> None:
        if isinstance(cell, str):
            style = "guarded" if cell.startswith(FORMULA_SIGNS) else "text"
            sheet.write_string(row, column, written_name(cell), self._styles[style])
        elif isinstance(cell, datetime):
            sheet.write_datetime(row, column, cell, self._styles["moment"])
        elif isinstance(cell, bool):
            sheet.write_boolean(row, column, cell, self._styles[style])
        elif cell is not None:
            sheet.write_number(row, column, _Exact(cell), self._styles[style])

    def content(self) -> bytes:
        self._book.close()
        return self._content.getvalue()
