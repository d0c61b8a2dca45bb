"""Reads an .xlsx workbook with openpyxl's parsers.

`load_workbook` gives either a formula or its value, lays out every cell that a merge covers, and fails on
styles and charts that no table needs. So its parts are used, and pyproject.toml gives it an upper bound.
"""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import cached_property, partial
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse

from openpyxl.cell.text import Text
from openpyxl.packaging.relationship import get_dependents
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import REL_NS, SHEET_MAIN_NS

from sitlsp.files import limits
from sitlsp.files.containers.archives import Archive
from sitlsp.files.containers.merges import add_merges
from sitlsp.files.containers.number_formats import BUILT_IN_FORMATS, formatted, iso_cell
from sitlsp.files.containers.quoting import tidy
from sitlsp.files.containers.sheet import UNSAVED, Cell, Merge, Sheet, SheetRow, SheetSource, Unreadable
from sitlsp.model.faults import InputError

_ON = ("1", "true")
_STRICT = b"http://purl.oclc.org/ooxml/"  # "Strict Open XML" has namespaces of its own
# Formatting a whole sheet leaves millions. One before a cell with no address stays, as it places that cell.
_EMPTY_CELLS = re.compile(rb'(?:<c r="[^<>]*/>(?=<c r=|</row>))++')
# A sum or plain arithmetic, which cannot give an empty text.
_ARITHMETIC = re.compile(r"(SUM|ROUND)\w*\([^&]*|[\w$!:. ]+[-+*/][-+*/\w$!:. ]+", re.IGNORECASE)


class Workbook:
    def __init__(self, archive: Archive) -> None:
        self._archive, self._budget = archive, limits.CellBudget()
        with self._parsing():
            main = next(link.target for link in get_dependents(self, "_rels/.rels") if _is(link, "Document"))
            self._book = WorkbookParser(self, main, keep_links=False)
            self._book.parse()
            linked = ((sheet, self._book.rels[sheet.id]) for sheet in self._book.sheets if sheet.id)
            self._sheets = [(sheet, link) for sheet, link in linked if _is(link, "worksheet")]
            # openpyxl takes this flag to be on where it is missing.
            self._is_uncalculated = re.search(rb'fullCalcOnLoad="(1|true)"', self.read(main)) is not None

    def sheets(self) -> list[SheetSource]:
        named = ((_text(sheet.name), sheet.state, link.target) for sheet, link in self._sheets)
        return [
            SheetSource(name, name, partial(self._sheet, name, path), state in ("hidden", "veryHidden"))
            for name, state, path in named
        ]

    def read(self, path: str, place: str | None = None) -> bytes:
        """Openpyxl gets each part through here, and so within the limits."""
        content = self._archive.read_xml(path, place)
        content = content.replace(_STRICT + b"spreadsheetml/main", SHEET_MAIN_NS.encode())
        return content.replace(_STRICT + b"officeDocument/relationships", REL_NS.encode())

    @contextmanager
    def _parsing(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (SyntaxError, ValueError, TypeError, LookupError, AttributeError, StopIteration) as error:
            raise self._archive.damaged() from error

    def _part(self, kind: str) -> bytes:
        paths = [link.target for link in self._book.rels.values() if _is(link, kind)]
        return self.read(paths[0]) if paths else b"<none/>"

    @cached_property
    def _strings(self) -> list[str]:
        """Openpyxl's own list drops the mark that tells a typed _x0041_ from an escaped letter."""
        return [Text.from_tree(item).content for _, item in _elements(self._part("sharedStrings"), "si")]

    @cached_property
    def _styles(self) -> dict[int, tuple[str, bool]]:
        """Each cell style's number format, and whether its font is struck out."""
        root = fromstring(self._part("styles"))
        own = {code.get("numFmtId"): code.get("formatCode", "") for code in root.iterfind("{*}numFmts/*")}
        codes = BUILT_IN_FORMATS | own
        struck = {
            str(index)
            for index, font in enumerate(root.iterfind("{*}fonts/*"))
            if any(strike.get("val", "1") in _ON for strike in font.iterfind("{*}strike"))
        }
        return {
            index: (codes.get(style.get("numFmtId", ""), ""), style.get("fontId") in struck)
            for index, style in enumerate(root.iterfind("{*}cellXfs/*"))
        }

    def _sheet(self, name: str, path: str, table: str) -> Sheet:
        content = self.read(path, name)
        self._budget.require(content.count(b"</v>") + content.count(b"</is>"), name)
        sheet, merges = Sheet(name, []), []
        rows: dict[int, dict[int, Cell]] = {}
        formulas: list[tuple[int, int]] = []
        with self._parsing():
            parser = WorkSheetParser(None, self._strings, data_only=True)
            for tag, element in _elements(_EMPTY_CELLS.sub(b"", content), "row", "col", "mergeCell"):
                if tag == "row":
                    for number, column, cell, is_formula in self._cells(sheet, parser, element):
                        rows.setdefault(number, {})[column] = cell
                        formulas += [(number, column)] * is_formula
                    limits.check_rows(table, len(rows), name, limits.HEADER_ROWS)
                elif tag == "mergeCell":
                    left, top, right, bottom = range_boundaries(element.get("ref"))
                    merges.append(Merge(top, left - 1, bottom, right - 1))
                elif element.get("hidden") in _ON or float(element.get("width", 1)) < 0.1:
                    last = min(int(element.attrib["max"]), limits.SHEET_COLUMNS)
                    sheet.hidden_columns.update(range(max(int(element.attrib["min"]), 1) - 1, last))
        # Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening.
        if self._is_uncalculated and all(rows[row][at] in (0, timedelta()) for row, at in formulas):
            for row, column in formulas:
                rows[row][column] = UNSAVED
        sheet.rows = [SheetRow(number, rows[number]) for number in sorted(rows)]
        add_merges(sheet, merges, self._budget)
        return sheet

    def _cells(self, sheet: Sheet, parser: Any, row: Element) -> Iterator[tuple[int, int, Cell, bool]]:
        for element in row.iterfind("*[@t='d']"):
            element.set("t", "iso")  # left as text, as openpyxl knows only some of the forms
        number, parsed = parser.parse_row(row)
        if row.get("hidden") in _ON or float(row.get("ht", 1)) < 1:
            sheet.hidden_rows.add(number)
        for element, found in zip(row, parsed, strict=True):
            code, is_struck = self._styles.get(found["style_id"], ("", False))
            formula = element.findtext(f"{{{SHEET_MAIN_NS}}}f")
            cell = self._value(found["value"], found["data_type"], code)
            if cell == "" and formula is not None:
                is_text = found["data_type"] in ("s", "str") and len(element) > 1
                cell = "" if is_text and not _ARITHMETIC.fullmatch(formula[:300]) else UNSAVED
            if cell == "":
                continue
            if isinstance(cell, str) and len(cell) > limits.CELL_CHARACTERS:
                raise limits.past_limit("a cell has", limits.CELL_CHARACTERS, "characters", sheet.name)
            self._budget.spend(1, sheet.name)
            place = (number, found["column"] - 1)
            if is_struck:
                sheet.struck.add(place)
            yield *place, cell, formula is not None

    def _value(self, value: Any, kind: str, code: str) -> Cell:
        if kind == "e":
            return Unreadable(f"holds the spreadsheet error {(value or '')[:20]}".strip())
        if value is None:
            return ""
        if kind == "n":
            return formatted(str(value), code, self._book.wb.epoch)
        if kind == "iso":
            return iso_cell(value, code, self._book.wb.epoch)
        return str(value).upper() if kind == "b" else _text(value)


def _is(link: Any, kind: str) -> bool:
    return link.Type.endswith(kind)


def _elements(content: bytes, *tags: str) -> Iterator[tuple[str, Element]]:
    """Each is emptied after use, so that a large sheet is never in memory as a tree."""
    for _, element in iterparse(io.BytesIO(content)):
        if (tag := element.tag.rpartition("}")[2]) in tags:
            yield tag, element
            element.clear()


def _text(stored: str) -> str:
    """A character past U+FFFF is escaped in two halves."""
    return tidy(unescape(stored).encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
