"""Demand laid out as a grid, with its periods across the top."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from sitlsp.files import limits
from sitlsp.files.cells.names import name_or_text, plain, shown, speaks_of_total
from sitlsp.files.cells.numbers import DASHES, is_figure, looks_like_number
from sitlsp.files.cells.records import Record, Spot, text_of
from sitlsp.files.cells.units import is_unit
from sitlsp.files.containers.merges import over_its_cells, spread
from sitlsp.files.containers.quoting import written_name
from sitlsp.files.containers.sheet import Cell, Sheet, SheetRow
from sitlsp.files.remarks import Conversion, tell
from sitlsp.files.tables.headers import Layout, columns_in, find_header, list_layout, texts_in
from sitlsp.files.tables.labels import is_of_the_past, role_of
from sitlsp.files.tables.layouts import (
    data_rows,
    glossary_of,
    header_spots,
    other_texts,
    spot_in,
    tell_unknown,
)
from sitlsp.files.tables.names_across import PeriodNames, folded
from sitlsp.files.tables.stated_units import joined, unit_columns, with_title_units, without_footnotes
from sitlsp.files.tables.vocabulary import column_glossary, header_note, meanings
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault, InputError

NO_FIGURE = ""  # the cell of a product and period that an update lists with no demand
_ASIDES = {"average", "avg", "mean", "media", "cost", "value", "stock", "litre", "size", "pack", "ean"}
_ASIDES |= {"year", "ano", "ytd"}
_OVERDUE = re.compile(r"due|back|late|owed|open|atras|pend|vencid")
_PRODUCT = column_glossary(("product",))


def is_list(sheet: Sheet, table: str, columns: set[str]) -> bool:
    """Whether one of the sheet's first rows, or a header of several rows, names all of these columns."""
    glossary = glossary_of(table)
    rows = [*sheet.rows[: limits.HEADER_ROWS], list_layout(sheet, glossary).header]
    return any(columns <= columns_in(row, glossary).keys() for row in rows)


def demand_records(
    sheet: Sheet, periods: Collection[str], findings: Findings, is_part: bool
) -> list[Record] | None:
    """A record for each filled cell of the grid, or None where the sheet has no periods across the top.

    In a part of the demand, a dash is a record too, as is an empty cell in a column that is not empty.
    """
    names = PeriodNames(periods)
    sheet = _with_numbers_as_periods(sheet, names)
    position = find_header(sheet, _PRODUCT, names)
    given = over_its_cells(sheet, sheet.rows[position], sheet.rows[position + 1 :])
    header = names.respelt(given)
    across = [index for index, cell in header.cells.items() if name_or_text(cell) in periods]
    if not across or across[0] == 0 == len(columns_in(header, _PRODUCT)):
        _refuse_other_periods(sheet, sheet.rows[position:], periods)
        return None
    _tell_respelling([(spot_in(sheet, given, at), given.number, header.cells[at]) for at in across], findings)
    body, footnotes = without_footnotes(header, sheet.rows[position + 1 :])
    corner = [shown(cell) for index, cell in header.cells.items() if index < across[0] and not is_unit(cell)]
    titles = [sheet.name, *texts_in(sheet.rows[:position]), *footnotes]
    grid = _Grid(sheet, Layout(titles, header, body), across, corner, findings)
    return grid.records(given, periods, is_part)


class _Grid:
    def __init__(
        self, sheet: Sheet, layout: Layout, across: list[int], corner: list[str], findings: Findings
    ) -> None:
        self._sheet = sheet
        self._findings = findings
        self._titles, self._header, self._body = layout
        self._across = across
        self._under: dict[int, str] = {}  # what a second row of the header says under each period
        self._asked: list[int] = []  # columns of figures under no period, which have had their question
        self._take_second_row()
        if columns_in(self._header, _PRODUCT):
            self._product = header_spots(sheet, self._header, _PRODUCT, findings)["product"]
            self._titles += [text for text in corner if text == self._product.header]
        else:  # an empty corner, or one that reads "Product / Period"
            self._product = Spot(sheet, "product", min((min(row.cells) for row in self._body), default=0))
            self._titles += [shown(self._header.cells.get(self._product.column, ""))]
            cells = self._header.cells | {self._product.column: "product"}
            self._header = SheetRow(self._header.number, cells)
        self._units_at = [at for at in unit_columns(self._header, self._body, _PRODUCT) if at not in across]

    def _take_second_row(self) -> None:
        """Under the periods may stand their dates, a unit, or several columns such as orders and forecast."""
        row = self._body[0] if self._body else SheetRow(0, {})
        left = SheetRow(row.number, {at: cell for at, cell in row.cells.items() if at < self._across[0]})
        under = {index: cell for index, cell in row.cells.items() if index >= self._across[0]}
        is_unnamed = columns_in(left, _PRODUCT) or all(map(is_unit, left.cells.values()))
        is_unnamed = is_unnamed or left.cells.items() <= self._header.cells.items()
        if not under or not is_unnamed or any(is_figure(c) and not is_unit(c) for c in under.values()):
            return
        self._body = self._body[1:]
        self._header = SheetRow(self._header.number, self._header.cells | left.cells)
        self._under = {at: shown(cell) for at, cell in spread(self._sheet, row, under).cells.items()}

    def _period_columns(self) -> dict[int, int]:
        """For each column of figures, the one whose header names its period."""
        owners = {index: index for index in self._across}
        for index in sorted(self._under.keys() - self._header.cells.keys()):
            if index - 1 in owners:
                owners[index] = owners[index - 1]
        return owners

    def records(self, given: SheetRow, periods: Collection[str], is_part: bool) -> list[Record]:
        sheet, header, product = self._sheet, self._header, self._product
        owners = self._period_columns()
        labels = [product.column, *self._units_at, *(owners.keys() - header.cells.keys())]
        owners |= self._overdue_columns(labels, periods)
        check_across(sheet, header, self._body, [*labels, *self._asked], periods, "periods", self._findings)
        spots = self._spots(given, owners)
        known = SheetRow(header.number, dict.fromkeys((*labels, *owners), "") | header.cells)
        read = {*labels, *owners, *self._asked}
        records = []
        filled = {index for row in self._body for index in row.cells} if is_part else set()
        blanks: dict[int, Cell] = dict.fromkeys(sorted(filled & spots.keys()), NO_FIGURE)
        for row in data_rows(sheet, known, self._body, [product.column], self._findings):
            name = {"product": row.cells[product.column]} if product.column in row.cells else {}
            row = spread(sheet, row, spots)
            others = other_texts(header, row, read)
            unit = " ".join(shown(row.cells[index]) for index in self._units_at if index in row.cells)
            for index, cell in (blanks | {at: c for at, c in row.cells.items() if c not in DASHES}).items():
                if index in spots:
                    cells = name | {"period": header.cells[owners[index]], "units": cell}
                    texts = others | self._kind(index, owners)
                    record = Record(sheet, row.number, cells, spots[index], texts)
                    if unit:
                        record = record.with_spot("units", unit=joined(record.spots["units"].unit, unit))
                    records.append(record)
            limits.check_rows("demand", len(records), sheet.name)
        return records

    def _overdue_columns(self, labels: list[int], periods: Collection[str]) -> dict[int, int]:
        """Figures under a header such as "Overdue" may count for the first period."""
        shapes, owners = set(map(_shape, periods)), {}
        for index in sorted(_numeric(self._body) & self._header.cells.keys() - {*labels, *self._across}):
            spot = spot_in(self._sheet, self._header, index)
            if _is_aside(spot.header) or re.search(r"\d", spot.header) or _shape(spot.header) in shapes:
                continue
            self._asked.append(index)
            first = name_or_text(self._header.cells[self._across[0]])
            place = spot.fault("has figures, but is not in periods; are they demand?", self._header.number)
            readings = {"first": f"Overdue demand: add it to {first}", "skip": "No demand: leave it out"}
            rows = {row.number: text_of(row) for row in self._body if index in row.cells}
            if self._findings.ask(place, ["demand", spot.header], readings, rows) == "first":
                owners[index] = self._across[0]
        return owners

    def _kind(self, index: int, owners: dict[int, int]) -> dict[str, str]:
        if index in self._asked:
            return {"item": shown(self._header.cells[index])}  # a detail, so that it adds up
        has_siblings = owners.keys() - {*self._across, *self._asked}
        return {"under the periods": self._under.get(index, "")} if has_siblings else {}

    def _spots(self, given: SheetRow, owners: dict[int, int]) -> dict[int, dict[str, Spot]]:
        whole = {"units": Spot(self._sheet, "units", 0)}
        unit = with_title_units(self._sheet, self._titles, whole, "demand", self._findings)["units"].unit
        spots = {}
        for index, owner in owners.items():
            spot = spot_in(self._sheet, self._header, owner)
            stated = (header_note(shown(given.cells[owner])), self._under.get(index, ""))
            own = next((text for text in stated if is_unit(text) and text not in spot.header), "")
            spots[index] = {
                "product": self._product,
                "period": spot._replace(row=self._header.number),
                "units": spot._replace(column=index, unit=joined(unit, own)),
            }
        return spots


def _with_numbers_as_periods(sheet: Sheet, names: PeriodNames) -> Sheet:
    """1 and 2 are W1 and W2 where they follow the header "product", in its row or the one under it."""
    position = find_header(sheet, _PRODUCT, names)
    header = sheet.rows[position]
    if not columns_in(header, _PRODUCT) or any(name_or_text(cell) in names for cell in header.cells.values()):
        return sheet
    for at, row in enumerate(sheet.rows[position : position + 2], position):
        texts = {index: shown(cell) for index, cell in row.cells.items()}
        weeks = {index: f"W{text}" for index, text in texts.items() if text.isdigit()}
        are_labels = all(header.cells.get(index) == row.cells[index] for index in texts.keys() - weeks.keys())
        if weeks and are_labels and all(week in names for week in weeks.values()):
            merged = SheetRow(row.number, header.cells | weeks)
            return replace(sheet, rows=[*sheet.rows[:position], merged, *sheet.rows[at + 1 :]])
    return sheet


def _refuse_other_periods(sheet: Sheet, rows: list[SheetRow], periods: Collection[str]) -> None:
    """A grid none of whose headers is a period would else be blamed for lacking a list's columns."""
    header = rows[0]
    named = columns_in(header, glossary_of("demand"))
    others = [shown(cell) for index, cell in header.cells.items() if [index] != named.get("product")]
    numbered = [text for text in others if re.search(r"\d", text)] or others[1:]
    if named.keys() == {"product"} and numbered:
        cause = (
            f"none of its headers, such as {quoted(numbered[0])}, is in periods, which has "
            f"{quoted(next(iter(periods)))}; name them alike, or give the columns period and units"
        )
        raise InputError([Fault(cause, sheet.name, header.number)])


def with_periods_respelt(records: list[Record], periods: Collection[str], findings: Findings) -> list[Record]:
    """For demand as a list."""
    names = PeriodNames(periods)
    respelt = []
    changes = []
    for record in records:
        text = record.text("period")
        if text and text not in periods and (name := names.meant(text) or names.meant(f"W{text}")):
            changes.append((record.spots["period"]._replace(header=text), record.row, name))
            record = record._replace(cells=record.cells | {"period": written_name(name)})
        respelt.append(record)
    _tell_respelling(changes, findings)
    return respelt


def _tell_respelling(changes: Sequence[tuple[Spot, int, Cell]], findings: Findings) -> None:
    """Each change is a place whose header is what was typed, its row, and the period that it is read as."""
    for spot, row, cell in changes:
        if folded(spot.header) != folded(name := name_or_text(cell)) and spot.header != cell:
            cause = f"{quoted(spot.header)} is read as {quoted(name)} of the periods, and others likewise"
            tell(findings, Conversion, spot._replace(header="").fault(cause, row))
            return


def check_across(
    sheet: Sheet,
    header: SheetRow,
    body: list[SheetRow],
    labels: list[int],
    names: Collection[str],
    table: str,
    findings: Findings,
) -> None:
    """Numbers under a mistyped, repeated or missing name are a fault, for they would be lost."""
    numeric = _numeric(body)
    given = {name_or_text(cell) for cell in header.cells.values()}
    absent = [name for name in names if name not in given]
    shapes = {_shape(name) for name in names}
    seen = set()
    for index in sorted((header.cells.keys() | numeric) - set(labels)):
        if index not in header.cells:
            if absent and index > labels[0]:
                cause = f"has numbers under it, but names none of the {table}"
                findings.faults.append(Spot(sheet, "", index).fault(cause, header.number))
            continue
        spot, name = spot_in(sheet, header, index), name_or_text(header.cells[index])
        if name in seen:
            findings.faults.append(spot.fault("stands twice in the header", header.number))
        elif name in names:
            seen.add(name)
        elif index in numeric and (_shape(name) in shapes or not _is_aside(name)):
            cause = f"{quoted(name)} is not in {table}" + findings.suggestion(name, absent or names)
            findings.faults.append(spot.fault(cause, header.number))
        else:
            tell_unknown(spot, header.number, findings)


def _numeric(body: list[SheetRow]) -> set[int]:
    return {index for row in body for index, cell in row.cells.items() if looks_like_number(cell)}


def _is_aside(header: str) -> bool:
    """Whether figures under it are plainly no demand and no changeovers, as a total or a price is not."""
    if _OVERDUE.search(plain(header)):
        return False
    is_labelled = role_of(header) not in ("", "kind", "measure") or bool(_ASIDES & {*meanings(header)})
    return is_labelled or speaks_of_total(header) or is_of_the_past(header)


def _shape(name: str) -> str:
    """W7 and w12 have one shape."""
    return re.sub(r"\d+", "0", folded(name))
