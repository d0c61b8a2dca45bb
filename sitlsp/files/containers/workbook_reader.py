"""Streams the cells of an .xlsx workbook out of its XML.

The ready-made readers give an empty cell for a formula that has no saved value, and either do so for
#REF! too or lay out the whole rectangle up to the farthest cell. Neither will do where no cell may be
misread and memory is limited.
"""

import posixpath
import re
from datetime import datetime, timedelta
from functools import cache, cached_property, partial

from sitlsp.files import limits
from sitlsp.files.cells.names import tidy
from sitlsp.files.cells.number_formats import BUILT_IN_FORMATS, formatted, iso_cell
from sitlsp.files.containers.archives import Archive
from sitlsp.files.containers.merges import add_merges
from sitlsp.files.containers.sheet import UNSAVED, Cell, Merge, Sheet, SheetRow, SheetSource, Unreadable
from sitlsp.files.containers.xml_parts import Attributes, parse_xml

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_FILLED_ROW = re.compile(rb"(?:</v>|</is>)</c>(?:<c [^<>]*/>)*+</row>")
_ZEROS = (0.0, timedelta())
# Formatting a whole sheet leaves millions. One before a cell with no address stays, as it places that cell.
_EMPTY_CELLS = re.compile(rb'(?:<c r="[^<>]*/>(?=<c r=|</row>))++')
_MAIN_PART = re.compile(r"(\w+/)?workbook\d*\.xml", re.IGNORECASE)
# A sum or plain arithmetic, which cannot give an empty text.
_ARITHMETIC = re.compile(r"(SUM|ROUND)\w*\([^&]*|[\w$!:. ]+[-+*/][-+*/\w$!:. ]+", re.IGNORECASE)
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")


def is_workbook(archive: Archive) -> bool:
    return _main_part(archive) is not None


def _main_part(archive: Archive) -> str | None:
    if "xl/workbook.xml" in archive:
        return "xl/workbook.xml"
    return next(filter(_MAIN_PART.fullmatch, archive.paths), None) if "_rels/.rels" in archive else None


class Workbook:
    def __init__(self, archive: Archive, budget: limits.CellBudget) -> None:
        self._archive, self.budget = archive, budget
        self._folder, name = posixpath.split(path := _main_part(archive) or "")
        self._book = self._elements(path)
        links = self._elements(posixpath.join(self._folder, "_rels", f"{name}.rels"))
        self._links = [link for _, tag, link in links if tag == "Relationship"]
        is_1904 = self._is_on("workbookPr", "date1904")
        self.epoch = datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)
        self.was_never_calculated = self._is_on("calcPr", "fullCalcOnLoad")

    def sheets(self) -> list[SheetSource]:
        paths = {link.get("Id"): self._target(link) for link in self._links}
        sources = []
        for _, tag, sheet in self._book:
            if tag == "sheet":
                name = tidy(_unescaped(sheet.get("name", "")))
                link = next((value for key, value in sheet.items() if key.endswith(":id")), None)
                sources.append(SheetSource(name, name, partial(self._sheet, name, paths.get(link, ""))))
        return sources

    @cached_property
    def strings(self) -> list[str]:
        reader = _StringsReader(self._archive.name)
        if path := self._part("sharedStrings"):
            content = self._archive.read(path, "the workbook's texts")
            if content.count(b"<si") > limits.CELLS:
                raise limits.past_limit("has", limits.CELLS, "texts", self._archive.name)
            parse_xml(self._archive, content, self._archive.name, reader.start, reader.end, reader.add_text)
        return reader.strings

    @cached_property
    def formats(self) -> dict[str, str]:
        """The number format of each cell style."""
        path = self._part("styles")
        elements = self._elements(path) if path else []
        codes = BUILT_IN_FORMATS | {
            element.get("numFmtId", ""): element.get("formatCode", "")
            for parent, _, element in elements
            if parent == "numFmts"
        }
        styles = (element for parent, _, element in elements if parent == "cellXfs")
        return {str(index): codes.get(style.get("numFmtId", ""), "") for index, style in enumerate(styles)}

    def _sheet(self, name: str, path: str, table: str) -> Sheet:
        content = self._archive.read(path, name)
        # Counting in the bytes takes a fraction of the time that parsing them does.
        limits.check_rows(table, sum(1 for _ in _FILLED_ROW.finditer(content)), name, limits.HEADER_ROWS)
        self.budget.require(content.count(b"</v>") + content.count(b"</is>"), name)
        reader = _SheetReader(self, name, table)
        parse_xml(
            self._archive, _EMPTY_CELLS.sub(b"", content), name, reader.start, reader.end, reader.add_text
        )
        return reader.finished()

    def _is_on(self, element: str, flag: str) -> bool:
        return any(tag == element and found.get(flag) in ("1", "true") for _, tag, found in self._book)

    def _part(self, kind: str) -> str | None:
        return next(
            (self._target(link) for link in self._links if link.get("Type", "").endswith(f"/{kind}")), None
        )

    def _target(self, link: Attributes) -> str:
        return posixpath.normpath(posixpath.join("/", self._folder, link.get("Target", ""))).lstrip("/")

    def _elements(self, path: str) -> list[tuple[str, str, Attributes]]:
        """Each element of a small part, with its parent's tag."""
        elements, parents = [], [""]

        def start(tag: str, attributes: Attributes) -> None:
            elements.append((parents[-1], tag, attributes))
            parents.append(tag)

        content = self._archive.read(path)
        if content.count(b"<") > limits.SHEET_ROWS:
            raise limits.past_limit("has", limits.SHEET_ROWS, "styles or names", self._archive.name)
        parse_xml(self._archive, content, self._archive.name, start, lambda _: parents.pop(), None)
        return elements


class _TextReader:
    """Gathers the text of a string or a cell, without the phonetic guides that some have."""

    def __init__(self, place: str) -> None:
        self._place, self._text = place, ""
        self._is_in_text = self._is_skipping = False

    def start(self, tag: str, attributes: Attributes) -> None:
        self._is_skipping |= tag == "rPh"
        self._is_in_text = tag in ("t", "v") and not self._is_skipping

    def end(self, tag: str) -> None:
        self._is_skipping &= tag != "rPh"
        self._is_in_text = False

    def add_text(self, text: str) -> None:
        if self._is_in_text:
            self._text += text
            if len(self._text) > limits.CELL_CHARACTERS:
                raise limits.past_limit("a cell has", limits.CELL_CHARACTERS, "characters", self._place)

    def _take_text(self) -> str:
        text, self._text = self._text, ""
        return tidy(_unescaped(text))


class _StringsReader(_TextReader):
    def __init__(self, place: str) -> None:
        super().__init__(place)
        self.strings: list[str] = []

    def end(self, tag: str) -> None:
        super().end(tag)
        if tag == "si":
            self.strings.append(self._take_text())


class _SheetReader(_TextReader):
    def __init__(self, book: Workbook, name: str, table: str) -> None:
        super().__init__(name)
        self._book, self._table, self._sheet = book, table, Sheet(name, [])
        self._row, self._column = SheetRow(0, {}), -1
        self._rows: dict[int, SheetRow] = {}
        self._cell: Attributes = {}
        self._is_formula = False
        self._formula = ""
        self._formulas: list[tuple[SheetRow, int]] = []
        self._has_value = False
        self._merges: list[Merge] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789").replace("$", "").upper()
            self._column = _column_index(letters) if letters else self._column + 1
            self._cell = attributes
            self._is_formula = self._has_value = False
            self._formula = ""
        elif tag in ("v", "is"):
            self._start_value(tag, attributes)
        elif tag == "row":
            number = int(attributes.get("r", self._row.number + 1))
            self._row, self._column = self._rows.get(number) or SheetRow(number, {}), -1
        elif tag == "f":
            self._is_formula = self._is_in_text = True
        elif tag == "extLst":
            self._is_skipping = True
        elif tag == "mergeCell":
            if corners := _RANGE.fullmatch(attributes["ref"].replace("$", "").upper()):
                left, right = _column_index(corners[1]), _column_index(corners[3])
                self._merges.append(Merge(int(corners[2]), left, int(corners[4]), right))
        else:
            super().start(tag, attributes)

    def _start_value(self, tag: str, attributes: Attributes) -> None:
        """A cell may have both a value and an inline string. Its type says which counts."""
        if self._is_skipping or (self._text and (tag == "is") != (self._cell.get("t") == "inlineStr")):
            self._is_skipping = True
        else:
            self._text = ""
        self._has_value = True
        super().start(tag, attributes)

    def end(self, tag: str) -> None:
        if tag == "c":
            self._is_skipping = False
            if (cell := self._value(self._take_text())) != "":
                self._row.cells[self._column] = cell
                self._book.budget.spend(1, self._sheet.name)
                if self._is_formula:
                    self._formulas.append((self._row, self._column))
        elif tag == "row" and self._row.cells:
            self._rows[self._row.number] = self._row
            limits.check_rows(self._table, len(self._rows), self._sheet.name, limits.HEADER_ROWS)
        elif tag == "f":
            self._formula, self._text, self._is_in_text = self._text, "", False
        else:
            super().end(tag)

    def finished(self) -> Sheet:
        # Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening.
        if self._book.was_never_calculated and all(row.cells[at] in _ZEROS for row, at in self._formulas):
            for row, column in self._formulas:
                row.cells[column] = UNSAVED
        self._sheet.rows = [self._rows[number] for number in sorted(self._rows)]
        add_merges(self._sheet, self._merges, self._book.budget)
        return self._sheet

    def _value(self, text: str) -> Cell:
        kind = self._cell.get("t", "n")
        if kind == "e":
            return Unreadable(f"holds the spreadsheet error {text[:20]}".strip())
        if not text:
            is_empty_text = kind in ("str", "inlineStr") and self._has_value
            is_empty_text = is_empty_text and not _ARITHMETIC.fullmatch(self._formula[:300])
            return UNSAVED if self._is_formula and not is_empty_text else ""
        if kind == "d":
            return iso_cell(text, self._book.formats.get(self._cell.get("s", "0"), ""), self._book.epoch)
        if kind == "n":
            return formatted(text, self._book.formats.get(self._cell.get("s", "0"), ""), self._book.epoch)
        if kind == "s":
            return self._book.strings[int(text)]
        if kind == "b":
            return "TRUE" if text in ("1", "true") else "FALSE"
        return text


@cache
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum(26**place * (ord(letter) - 64) for place, letter in enumerate(reversed(letters))) - 1


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    halves = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
