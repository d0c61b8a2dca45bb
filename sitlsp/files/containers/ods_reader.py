"""OpenDocument spreadsheets, read by odfdo. Repeated rows and cells are counted before they are laid out."""

import re
from collections.abc import Iterator
from functools import partial

from odfdo import Element, Paragraph

from sitlsp.files import limits
from sitlsp.files.containers.archives import Archive
from sitlsp.files.containers.merges import add_merges
from sitlsp.files.containers.number_formats import as_displayed, iso_cell
from sitlsp.files.containers.quoting import tidy
from sitlsp.files.containers.sheet import UNSAVED, Cell, Merge, Sheet, SheetRow, SheetSource, Unreadable
from sitlsp.model.faults import Fault, InputError

_DECLARATION = re.compile(r"^\ufeff?\s*<\?xml[^>]*>")
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_SPACES = ("text:s", "text:tab", "text:line-break")
_NUMBER_TYPES = ("float", "percentage", "currency")


class OpenDocument:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._budget = limits.CellBudget()
        manifest = "META-INF/manifest.xml"
        if manifest in archive and b"encryption-data" in archive.read(manifest):
            raise InputError([Fault("is protected by a password; save it without one", archive.name)])
        content = archive.read_xml("content.xml", archive.name)
        self._budget.require(content.count(b"office:value-type="), archive.name)
        try:
            self._root = Element.from_tag(_DECLARATION.sub("", content.decode()))
        except (ValueError, SyntaxError, LookupError):
            raise archive.damaged() from None
        self._struck = self._styles("@style:text-line-through-style!='none'")
        self._hidden = self._styles("@table:display='false'")

    def _styles(self, condition: str) -> set[str | None]:
        styles = self._root.get_elements(f"office:automatic-styles/style:style[*[{condition}]]")
        return {style.get_attribute_string("style:name") for style in styles}

    def sheets(self) -> list[SheetSource]:
        tables = self._root.get_elements("office:body/office:spreadsheet/table:table")
        names = (tidy(table.get_attribute_string("table:name") or "") for table in tables)
        return [
            SheetSource(name, name, partial(self._sheet, name, source), _style(source) in self._hidden)
            for name, source in zip(names, tables, strict=True)
        ]

    def _sheet(self, name: str, source: Element, table: str) -> Sheet:
        sheet = Sheet(name, [])
        merges: list[Merge] = []
        number = 1
        styles: list[str | None] = []  # of each column, for its cells that have none
        try:
            for column in source.get_elements("descendant::table:table-column"):
                room = limits.SHEET_COLUMNS - len(styles)
                repeats = min(_count(column, "table:number-columns-repeated"), room)
                if _is_hidden(column):
                    sheet.hidden_columns.update(range(len(styles), len(styles) + repeats))
                styles += [column.get_attribute_string("table:default-cell-style-name")] * repeats
            for row in source.get_elements("descendant::table:table-row"):
                repeats = _count(row, "table:number-rows-repeated")
                if cells := dict(self._cells(sheet, row, number, merges, styles)):
                    limits.check_rows(table, len(sheet.rows) + repeats, name, limits.HEADER_ROWS)
                    self._budget.spend(len(cells) * repeats, name)
                    sheet.rows += (SheetRow(number + copy, dict(cells)) for copy in range(repeats))
                    if _is_hidden(row):
                        sheet.hidden_rows.update(range(number, number + repeats))
                number += repeats
        except InputError:
            raise
        except (ValueError, LookupError):
            raise self._archive.damaged() from None
        add_merges(sheet, merges, self._budget)
        return sheet

    def _cells(
        self, sheet: Sheet, row: Element, number: int, merges: list[Merge], styles: list[str | None]
    ) -> Iterator[tuple[int, Cell]]:
        column = 0
        for cell in row.children:
            repeats = _count(cell, "table:number-columns-repeated")
            # What a merge covers is not shown, whatever it holds.
            if (value := _value(cell)) != "" and (not merges or cell.tag == "table:table-cell"):
                if column + repeats > limits.SHEET_COLUMNS:
                    raise limits.past_limit("has", limits.SHEET_COLUMNS, "columns", sheet.name)
                if isinstance(value, str) and len(value) > limits.CELL_CHARACTERS:
                    raise limits.past_limit("a cell has", limits.CELL_CHARACTERS, "characters", sheet.name)
                for at in range(column, column + repeats):
                    if (_style(cell) or (styles[at] if at < len(styles) else None)) in self._struck:
                        sheet.struck.add((number, at))
                    yield at, value
                height = _count(cell, "table:number-rows-spanned")
                width = _count(cell, "table:number-columns-spanned")
                if height * width > 1:
                    merges.append(Merge(number, column, number + height - 1, column + width - 1))
            column += repeats


def _style(element: Element) -> str | None:
    return element.get_attribute_string("table:style-name")


def _is_hidden(element: Element) -> bool:
    return (element.get_attribute_string("table:visibility") or "visible") != "visible"


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get_attribute_string(name) or 1))


def _value(cell: Element) -> Cell:
    stored = cell.get_attribute_string
    kind = stored("office:value-type")
    paragraphs = [child for child in cell.children if type(child) is Paragraph]  # and so no comment
    text = tidy(" ".join(map(_text, paragraphs)))
    if stored("table:formula"):
        if _ERROR.fullmatch(text) or stored("calcext:value-type") == "error":
            return Unreadable(f"holds the spreadsheet error {text[:20]}")
        if kind is None and not paragraphs:
            return UNSAVED
    if kind in _NUMBER_TYPES:
        return as_displayed(float(stored("office:value") or ""), text)
    if kind in ("date", "time"):
        return iso_cell(stored(f"office:{kind}-value") or "")
    if kind == "boolean":
        return (stored("office:boolean-value") or "").upper()
    return text or tidy(stored("office:string-value") or "")


def _text(element: Element) -> str:
    """A run of spaces is one space here: odfdo would lay out as many as the file asks for."""
    inner = (
        (" " if child.tag in _SPACES else _text(child)) + (child.tail or "") for child in element.children
    )
    return element.text + "".join(inner)
