"""Changeovers laid out as from/to matrices."""

import re
from bisect import bisect_left
from collections.abc import Collection
from typing import NamedTuple

from sitlsp.files import limits
from sitlsp.files.cells.names import name_or_text, shown
from sitlsp.files.cells.numbers import DASHES, clock_hours, is_figure, looks_like_number
from sitlsp.files.cells.records import Record, Spot
from sitlsp.files.cells.units import is_unit, read_unit
from sitlsp.files.containers.merges import spread
from sitlsp.files.containers.sheet import Cell, Sheet, SheetRow
from sitlsp.files.remarks import Conversion
from sitlsp.files.tables.grids import check_across, is_list
from sitlsp.files.tables.headers import columns_in
from sitlsp.files.tables.layouts import data_rows, spot_in
from sitlsp.files.tables.names_across import HeaderNames
from sitlsp.files.tables.stated_units import says_hours, unit_in_title, with_title_units
from sitlsp.files.tables.vocabulary import column_glossary, meanings
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.schema import Table

_SIDES = {"from": "from", "de": "from", "to": "to"}


class _Block(NamedTuple):
    """One matrix. A sheet may have several, one under another."""

    captions: list[str]
    header: SheetRow
    body: list[SheetRow]
    footnotes: list[str]


class Matrices:
    """Gathers a changeover table from matrices of hours and of costs, general or for one line or tank."""

    def __init__(self, table: Table, names: dict[str, Collection[str]], findings: Findings) -> None:
        self._table, self._findings = table, findings
        self._owner, self._items = table.key[0], table.columns[1].refers_to[0]
        self._owners, self._names = names[f"{self._owner}s"], names[self._items]
        self._headers = HeaderNames(self._names)
        self._titles: list[str] = []
        self.records: dict[tuple[str, ...], Record] = {}  # by their keys

    def add(self, sheet: Sheet, measure: str) -> bool:
        """`measure` is what a matrix holds unless its caption says otherwise. False where there is none."""
        if is_list(sheet, self._table.name, {"from", "to", "hours"}):
            return False
        if not self._names:
            raise InputError([])  # a matrix cannot be told without them, and their fault says enough
        blocks = self._blocks(sheet)
        has_sides = is_list(sheet, self._table.name, {"from", "to"})
        if blocks and has_sides and self._has_figures(blocks[0].header):
            return False  # a list that lacks its hours column
        self._titles = blocks[0].captions if blocks else []
        for block in blocks:
            for part in self._by_measure(block):
                self._add_block(sheet, part, measure)
        return bool(blocks)

    def _by_measure(self, block: _Block) -> list[_Block]:
        """Two matrices of one that has the columns "hours" and "cost" under each name."""
        across = self._across(block.header)
        first = block.body[0].cells if block.body else {}
        under = [first.get(index + step) for index in across for step in (0, 1)]
        is_paired = under == under[:2] * len(across) and under[0] != under[1]
        if not is_paired or not all(isinstance(cell, str) and not is_figure(cell) for cell in under[:2]):
            return [block]

        def part(step: int) -> _Block:
            left = {index: cell for index, cell in block.header.cells.items() if index < across[0]}
            names = {index + step: block.header.cells[index] for index in across}
            others = {index + 1 - step for index in across}
            body = [
                SheetRow(row.number, {at: cell for at, cell in row.cells.items() if at not in others})
                for row in block.body[1:]
            ]
            header = SheetRow(block.header.number, left | names)
            return _Block([*block.captions, str(under[step])], header, body, block.footnotes)

        return [part(0), part(1)]

    def _has_figures(self, row: SheetRow) -> bool:
        return any(
            looks_like_number(cell) and name_or_text(cell) not in self._names for cell in row.cells.values()
        )

    def _blocks(self, sheet: Sheet) -> list[_Block]:
        blocks: list[_Block] = []
        captions: list[str] = []
        for row in sheet.rows:
            if self._is_header(row, blocks[-1].header if blocks else None):
                blocks.append(_Block(captions, self._headers.respelt(row), [], []))
                captions = []
            elif blocks and not blocks[-1].body and self._is_row_of_units(row):
                blocks[-1].captions.append(shown(row.cells[max(row.cells)]))
            elif blocks and max(row.cells) >= self._across(blocks[-1].header)[0] and not self._is_note(row):
                blocks[-1].body.append(row)
            else:
                texts = [name_or_text(cell) for cell in row.cells.values()]
                captions += [] if any(text in self._names for text in texts) else texts
        for block in blocks:  # a footnote speaks for all of them, unless their own captions say otherwise
            block.footnotes.extend(filter(unit_in_title, captions))
        return blocks

    def _is_row_of_units(self, row: SheetRow) -> bool:
        return all(is_unit(cell) and cell not in self._names for cell in row.cells.values())

    def _is_note(self, row: SheetRow) -> bool:
        """A caption that is centred over the figures."""
        cell = row.cells[min(row.cells)]
        is_lone_text = len(row.cells) == 1 and isinstance(cell, str) and not is_figure(cell)
        return is_lone_text and cell not in DASHES and cell not in self._names

    def _across(self, header: SheetRow) -> list[int]:
        return [index for index, cell in header.cells.items() if name_or_text(cell) in self._headers]

    def _is_header(self, row: SheetRow, previous: SheetRow | None) -> bool:
        across = self._across(row)
        if previous is None:
            return len(across) >= min(2, len(self._names)) or (bool(across) and self._has_corner(row))
        # With names such as 1 and 2, a row of hours could pass for a header but for its label.
        is_unlabelled = bool(across) and across[0] >= self._across(previous)[0]
        has_words = any(not looks_like_number(row.cells[index]) for index in across)
        names_agree = all(previous.cells.get(index) == row.cells[index] for index in across)
        return is_unlabelled and (has_words or (names_agree and len(across) == len(self._across(previous))))

    def _has_corner(self, row: SheetRow) -> bool:
        corner = shown(row.cells[min(row.cells)])
        return min(row.cells) > 0 or any(word in _SIDES for word in meanings(corner))

    def _add_block(self, sheet: Sheet, block: _Block, measure: str) -> None:
        header = block.header
        label, owner_at = self._label_columns(sheet, block)
        labels = [label] if owner_at is None else [label, owner_at]
        corner = shown(header.cells.get(label, ""))
        measure = self._measure(sheet, block, corner) or measure
        down, across = _directions(sheet, block, corner, label)
        check_across(sheet, header, block.body, labels, self._names, self._items, self._findings)
        owner = self._owner_named(sheet, block, corner)
        columns = set(self._across(header))
        unit = self._unit(sheet, block, corner, measure)
        header = SheetRow(header.number, {label: down} | header.cells)
        for row in data_rows(sheet, header, block.body, labels, self._findings):
            row = spread(sheet, row, columns)
            cells: dict[str, Cell] = {self._owner: owner} if owner else {}
            spots = {down: Spot(sheet, down, label, row.number)}
            cells |= {down: row.cells[label]} if label in row.cells else {}
            if owner_at is not None and owner_at in row.cells:
                cells[self._owner] = row.cells[owner_at]
                spots[self._owner] = Spot(sheet, self._owner, owner_at, row.number)
            for index in sorted(columns & row.cells.keys()):
                spot = spot_in(sheet, header, index)._replace(row=row.number, unit=unit)
                entry = cells | {across: header.cells[index], measure: row.cells[index]}
                places = spots | {across: spot._replace(row=header.number), measure: spot}
                self._add_entry(Record(sheet, row.number, entry, places), measure)
            limits.check_rows(self._table.name, len(self.records), sheet.name)

    def _label_columns(self, sheet: Sheet, block: _Block) -> tuple[int, int | None]:
        """The column of the names down the side, and the one that names a line or tank, if any does."""
        first = self._across(block.header)[0]
        owners = columns_in(block.header, column_glossary((self._owner,))).get(self._owner, [None])
        left = (
            index
            for row in block.body
            for index, cell in row.cells.items()
            if index < first and index != owners[0] and name_or_text(cell) in self._names
        )
        label = next(left, first - 1)
        if label < 0:
            cause = f"a matrix needs the {self._items} down its left side too"
            raise InputError([Fault(cause, sheet.name, block.header.number)])
        return label, None if owners[0] == label else owners[0]

    def _measure(self, sheet: Sheet, block: _Block, corner: str) -> str | None:
        for text in (corner, *reversed(block.captions)):
            said = {"hours" if word == "hour" else word for word in meanings(text)} & {"hours", "cost"}
            said |= {"cost"} if re.search("[$€£]", text) else set()
            if len(said) == 2:
                cause = (
                    f"{quoted(text)} speaks of hours and of costs; caption each matrix with the one it holds"
                )
                raise InputError([Fault(cause, sheet.name, block.header.number)])
            unit = read_unit(unit_in_title(text))
            said = said or {name for name, kind in (("hours", "time"), ("cost", "currency")) if kind in unit}
            if said:
                return said.pop()
        return None

    def _unit(self, sheet: Sheet, block: _Block, corner: str, measure: str) -> str:
        """The nearest that is stated. The sheet's title speaks for its later matrices too."""
        texts = [corner, *reversed(block.captions), *block.footnotes, sheet.name, *self._titles]
        kinds = {"time"} if measure == "hours" else {"currency", "scale"}
        stated = next((text for text in texts if read_unit(unit_in_title(text)).keys() & kinds), None)
        titles = [stated] if stated else [corner, *block.captions]
        spots = {measure: Spot(sheet, "", 0)}
        unit = with_title_units(sheet, titles, spots, self._table.name, self._findings)[measure].unit
        return unit or "h" * (measure == "hours" and any(map(says_hours, texts)))

    def _owner_named(self, sheet: Sheet, block: _Block, corner: str) -> str | None:
        """The line or tank that a caption names, as in "Hours on L2"."""
        for text in (corner, *reversed(block.captions)):
            if text in self._owners:
                return text
            named = [name for name in self._owners if name in text and _mentions(text, name)]
            named = [name for name in named if not any(name != other and name in other for other in named)]
            if len(named) > 1:
                cause = f"{quoted(text)} names several {self._owner}s; give each its own matrix, or name none"
                raise InputError([Fault(cause, sheet.name, block.header.number)])
            if named:
                cause = f"this matrix is read for {self._owner} {named[0]} alone, as its caption names it"
                self._findings.warnings.append(Conversion(cause, sheet.name, block.header.number))
                return named[0]
        return None

    def _add_entry(self, record: Record, measure: str) -> None:
        key = tuple(record.text(column) for column in self._table.key)
        if key[1] == key[2] and not self._is_refill(record, measure):
            return
        earlier = self.records.get(key)
        if earlier is None:
            self.records[key] = record
        elif measure in earlier.cells:
            cause = f"row {earlier.spots[measure].row} already gives the {measure} of this change"
            self._findings.faults.append(record.fault(cause, measure))
        else:
            spots = {**record.spots, **earlier.spots}
            self.records[key] = earlier._replace(cells=record.cells | earlier.cells, spots=spots)

    def _is_refill(self, record: Record, measure: str) -> bool:
        """Whether a cell on the diagonal counts. Many fill it with 0, or merge over it, and mean nothing."""
        cell = record.cells[measure]
        if self._owner == "line" or cell in (*DASHES, "x", "X"):
            return False
        if not (record.merge_of(measure) or cell in (0.0, "0") or clock_hours(cell) == 0):
            return True
        cause = "is on the diagonal; does it hold for a refill with the same syrup?"
        readings = {"skip": "No: keep the tanks' own refill", "count": "Yes: it is the refill"}
        return record.ask(self._findings, measure, cause, [self._table.name, "diagonal"], readings) == "count"


def _mentions(text: str, name: str) -> bool:
    # A line called 1 is not meant by every 1 in a title.
    before = r"(?i:line|linha|tank|tanque)\W+" if name.isdigit() else r"(?<!\w)"
    return re.search(rf"{before}{re.escape(name)}(?!\w)", text) is not None


def _directions(sheet: Sheet, block: _Block, corner: str, label: int) -> tuple[str, str]:
    """What the names down the side are, and those across the top."""
    sides = [_SIDES[word] for word in meanings(corner) if word in _SIDES]
    if not sides:  # "From" may stand over the names across the top
        position = bisect_left(sheet.rows, block.header.number, key=lambda row: row.number)
        above = sheet.rows[max(0, position - 1)]
        last = max(above.cells)
        is_turned = last > label and meanings(shown(above.cells[last])) in (["from"], ["de"])
        return ("to", "from") if is_turned else ("from", "to")
    if sides[0] == "from":
        return "from", "to"
    if re.fullmatch(r"\w+ ?[/\\] ?\w+", corner):
        return "to", "from"
    cause = f"{quoted(corner)} leaves open which way the matrix runs; write From/To if from is down the side"
    raise InputError([Fault(cause, sheet.name, block.header.number)])
