"""Finds a table in a sheet: its header, under any titles, and its records."""

from collections.abc import Collection, Container, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from sitlsp.files import limits
from sitlsp.files.cells.names import is_total, name_or_text, shown
from sitlsp.files.cells.numbers import looks_like_number, measure_of
from sitlsp.files.containers.sheet import Cell, Sheet, SheetRow, column_letters
from sitlsp.files.tables.vocabulary import Glossary, column_glossary, header_note, is_scaled, time_unit
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.schema import INSTANCE_TABLES, PLAN_TABLES, SETTINGS, Table

TABLES = INSTANCE_TABLES | PLAN_TABLES
_MOST_HEADERS = 500  # beyond these, a row can only hold the names across a grid
DATE_COLUMNS = ("date", "start_date", "end_date")  # where downtime has its days and its times apart


class Spot(NamedTuple):
    """Where a record's cell stands."""

    sheet: Sheet
    header: str
    column: int
    row: int | None = None  # where it is not in the record's own row

    def fault(self, cause: str, row: int, row_name: str | None = None) -> Fault:
        row = self.row or row
        cell = f"{column_letters(self.column)}{row}"
        return Fault(cause, self.sheet.name, row, row_name, self.header[:60], cell)


class Record(NamedTuple):
    """One row of a table, by the table's own column names."""

    sheet: Sheet
    row: int
    cells: dict[str, Cell]
    spots: Mapping[str, Spot]

    def fault(self, cause: str, column: str | None, row_name: str | None = None) -> Fault:
        if spot := self.spots.get(column or "") or self.spots.get(f"{column}_date"):
            return spot.fault(cause, self.row, row_name)
        return Fault(cause, self.sheet.name, self.row, row_name, column)


def glossary_of(table: str) -> Glossary:
    if table == "settings":
        return column_glossary(("setting", "value", *(column.name for column in SETTINGS)))
    layout = TABLES[table.replace("_costs", "s")]
    columns = tuple(column.name for column in layout.columns) + DATE_COLUMNS * (table == "downtime")
    return column_glossary(columns, layout.key[0] if len(layout.key) == 1 else "")


def find_header(sheet: Sheet, glossary: Glossary, names: Container[str] = ()) -> int:
    """The position among the sheet's rows of the first one with the most headers, or `names` as headers."""

    def merit(position: int) -> tuple[int, bool]:
        cells = sheet.rows[position].cells
        known = columns_in(sheet.rows[position], glossary)
        return len(known) + sum(name_or_text(cell) in names for cell in cells.values()), bool(known)

    return max(range(min(len(sheet.rows), limits.HEADER_ROWS)), key=merit)


def columns_in(row: SheetRow, glossary: Glossary) -> dict[str, list[int]]:
    """For each column that the row names, the cells that name it most closely."""
    ranked: dict[str, dict[int, list[int]]] = {}
    for index, cell in islice(row.cells.items(), _MOST_HEADERS):
        if isinstance(cell, str) and (found := glossary.look_up(cell)):
            ranked.setdefault(found[0], {}).setdefault(found[1], []).append(index)
    return {column: by_rank[min(by_rank)] for column, by_rank in ranked.items()}


def header_spots(sheet: Sheet, header: SheetRow, glossary: Glossary, findings: Findings) -> dict[str, Spot]:
    spots = {}
    for column, (index, *repeats) in columns_in(header, glossary).items():
        spots[column] = spot_in(sheet, header, index)
        for repeat in repeats:
            cause = (
                f"column {column_letters(index)} is already read as {column}; remove or rename one of them"
            )
            findings.faults.append(spot_in(sheet, header, repeat).fault(cause, header.number))
    return spots


def spot_in(sheet: Sheet, header: SheetRow, index: int) -> Spot:
    return Spot(sheet, shown(header.cells[index]), index)


def list_records(sheet: Sheet, table: Table, findings: Findings) -> list[Record]:
    """The records of a table that has one in each row. Raises `InputError` where a column is missing."""
    glossary = glossary_of(table.name)
    position = _header_position(sheet, glossary)
    header, body = sheet.rows[position], sheet.rows[position + 1 :]
    spots = header_spots(sheet, header, glossary, findings)
    unknown = [index for index in header.cells if all(spot.column != index for spot in spots.values())]
    _require_columns(sheet, header, table, spots, unknown, findings)
    for column in table.columns:
        if column.kind == "number" and column.name in spots:
            check_unit(spots[column.name], header.number, column.name, findings)
    for index in unknown:
        warn_of_unknown(
            spot_in(sheet, header, index), header.number, set(glossary.names) - set(spots), findings
        )
    names = [
        spots[column.name].column
        for column in table.columns
        if column.kind == "name" and column.name in spots
    ]
    records = []
    for row in data_rows(sheet, header, body, names, findings):
        if cells := {
            name: row.cells[spot.column] for name, spot in spots.items() if spot.column in row.cells
        }:
            records.append(Record(sheet, row.number, cells, spots))
    return records


def _header_position(sheet: Sheet, glossary: Glossary) -> int:
    """A lone column's header reads like the title "Syrups" above it, so there the last such row is taken."""
    position = find_header(sheet, glossary)
    columns = list(columns_in(sheet.rows[position], glossary))
    if len(columns) == len(sheet.rows[position].cells) == 1:
        for later, row in enumerate(sheet.rows[position + 1 : position + 4], position + 1):
            if list(columns_in(row, glossary)) == columns and columns[0] in ("syrup", "line"):
                return later
    return position


def _require_columns(
    sheet: Sheet,
    header: SheetRow,
    table: Table,
    spots: dict[str, Spot],
    unknown: list[int],
    findings: Findings,
) -> None:
    required = [column.name for column in table.columns if column.required]
    if not spots:
        cause = (
            f"has no header row; one of its first {limits.HEADER_ROWS} rows must name {', '.join(required)}"
        )
        raise InputError([Fault(cause, sheet.name)])
    missing = [name for name in required if name not in spots and f"{name}_date" not in spots]
    others = [shown(header.cells[index]) for index in unknown]
    faults = []
    for name in missing:
        near = findings.nearest(name, others)
        hint = f"; did you mean {name!r} where it says {quoted(near)}?" if near else ""
        faults.append(Fault(f"the header lacks this column{hint}", sheet.name, header.number, column=name))
    if faults:
        raise InputError(faults)


def check_unit(spot: Spot, row: int, column: str, findings: Findings) -> None:
    """Nothing is converted, so a header's note such as (min) or (thousands) cannot be passed over."""
    note = header_note(spot.header)
    is_in_hours = "hour" in column or measure_of(column) == "hours"
    if is_scaled(note) or (is_in_hours and time_unit(note)):
        cause = f"is in {quoted(note)}; give hours, litres, single units or plain money, and drop the note"
        findings.faults.append(spot.fault(cause, row))
    elif time_unit(note) and not column.startswith("min_"):
        findings.warnings.append(
            spot.fault(f"says {quoted(note)}, but is read as it stands, per period", row)
        )


def warn_of_unknown(spot: Spot, row: int, known: Collection[str], findings: Findings) -> None:
    cause = "is not known, and is ignored" + findings.suggestion(spot.header, sorted(known))
    findings.warnings.append(spot.fault(cause, row))


def data_rows(
    sheet: Sheet, header: SheetRow, body: list[SheetRow], name_columns: list[int], findings: Findings
) -> Iterator[SheetRow]:
    """The rows under a header, without totals and without the header's repeats on later pages."""
    strays: set[int] = set()
    for row in body:
        if row.cells == header.cells:
            continue
        names = [row.cells[index] for index in name_columns if index in row.cells]
        if len(names) == 1 and is_total(names[0]):
            cause = (
                f'is taken for a total and left out; to use it as a name, type "{names[0]}" with the quotes'
            )
            findings.warnings.append(Fault(cause, sheet.name, row.number, shown(names[0])))
            continue
        for index in sorted(row.cells.keys() - header.cells.keys()):
            spot = Spot(sheet, column_letters(index), index)
            if _has_spilled(sheet, header, row, index):
                cause = f"the row has more cells than the header; quote a cell that holds {sheet.separator!r}"
                findings.faults.append(spot.fault(cause, row.number))
                break
            if index not in strays:
                strays.add(index)
                findings.warnings.append(spot.fault("this column has no header, and is ignored", row.number))
        yield row


def _has_spilled(sheet: Sheet, header: SheetRow, row: SheetRow, index: int) -> bool:
    """Whether a CSV cell with no header is the rest of another, as in W1,37,5."""
    if index >= sheet.widths.get(header.number, index + 1):
        return True
    pair = (row.cells.get(index - 1), row.cells[index])
    return sheet.separator == "," and all(cell is not None and looks_like_number(cell) for cell in pair)


def settings_record(sheet: Sheet, findings: Findings) -> Record:
    """The settings as one record. They stand in rows of a setting and its value, or under a header."""
    glossary = column_glossary(tuple(column.name for column in SETTINGS))
    pairs = column_glossary(("setting", "value"))
    position = find_header(sheet, pairs)
    header = sheet.rows[position]
    if len(named := columns_in(header, pairs)) == 2:
        key_at, value_at, body = named["setting"][0], named["value"][0], sheet.rows[position + 1 :]
    else:
        position = find_header(sheet, glossary)
        header = sheet.rows[position]
        if len(columns_in(header, glossary)) > 1:
            return _settings_across(sheet, header, sheet.rows[position + 1 :], glossary, findings)
        key_at, body = min(header.cells), sheet.rows
        value_at = key_at + 1
        header = SheetRow(header.number, {key_at: "setting", value_at: "value"})
    cells: dict[str, Cell] = {}
    spots: dict[str, Spot] = {}
    for row in data_rows(sheet, header, body, [], findings):
        key = Spot(sheet, shown(row.cells.get(key_at, "")), key_at, row.number)
        found = glossary.look_up(key.header)
        if not found:
            warn_of_unknown(key, row.number, glossary.names, findings)
        elif found[0] in spots:
            findings.faults.append(
                key.fault(f"row {spots[found[0]].row} already gives this setting", row.number)
            )
        else:
            check_unit(key, row.number, found[0], findings)
            spots[found[0]] = key._replace(column=value_at)
            cells |= {found[0]: row.cells[value_at]} if value_at in row.cells else {}
    return Record(sheet, header.number, cells, spots)


def _settings_across(
    sheet: Sheet, header: SheetRow, body: list[SheetRow], glossary: Glossary, findings: Findings
) -> Record:
    if len(body) > 1:
        raise InputError(
            [Fault("settings under a header take one row of values", sheet.name, body[1].number)]
        )
    spots = header_spots(sheet, header, glossary, findings)
    for index in sorted(header.cells.keys() - {spot.column for spot in spots.values()}):
        warn_of_unknown(spot_in(sheet, header, index), header.number, glossary.names, findings)
    row = next(data_rows(sheet, header, body, [], findings), SheetRow(header.number, {}))
    cells = {name: row.cells[spot.column] for name, spot in spots.items() if spot.column in row.cells}
    return Record(sheet, row.number, cells, spots)
