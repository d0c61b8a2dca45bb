"""Reads the settings, which stand in rows of a setting and its value, or under a header."""

from sitlsp.files.cells.names import shown
from sitlsp.files.cells.numbers import is_figure
from sitlsp.files.cells.records import Record, Spot
from sitlsp.files.cells.units import is_unit
from sitlsp.files.containers.sheet import Cell, Sheet, SheetRow
from sitlsp.files.tables.headers import columns_in, find_header
from sitlsp.files.tables.layouts import column_meant, data_rows, header_spots, spot_in, tell_unknown
from sitlsp.files.tables.stated_units import joined
from sitlsp.files.tables.vocabulary import Glossary, column_glossary
from sitlsp.model.cells import Findings
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.schema import SETTINGS


def settings_record(sheet: Sheet, findings: Findings) -> Record:
    """The settings as one record."""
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
            has_figure = is_figure(row.cells.get(value_at, ""))
            name = column_meant(key, row.number, "settings", glossary, spots, has_figure, findings)
            found = glossary.look_up(name) if name else None
        if not found:
            tell_unknown(key, row.number, findings, "settings")
        elif found.name in spots:
            cause = f"row {spots[found.name].row} already gives this setting"
            findings.faults.append(key.fault(cause, row.number))
        else:
            beside = row.cells.get(value_at + 1)
            unit = joined(found.unit, str(beside)) if is_unit(beside) else found.unit
            spots[found.name] = key._replace(column=value_at, unit=unit)
            cells |= {found.name: row.cells[value_at]} if value_at in row.cells else {}
    return Record(sheet, header.number, cells, spots)


def _settings_across(
    sheet: Sheet, header: SheetRow, body: list[SheetRow], glossary: Glossary, findings: Findings
) -> Record:
    if len(body) > 1:
        cause = "settings under a header take one row of values"
        raise InputError([Fault(cause, sheet.name, body[1].number)])
    spots = header_spots(sheet, header, glossary, findings)
    for index in sorted(header.cells.keys() - {spot.column for spot in spots.values()}):
        spot = spot_in(sheet, header, index)
        if name := column_meant(spot, header.number, "settings", glossary, spots, True, findings):
            spots[name] = spot
        else:
            tell_unknown(spot, header.number, findings, "settings")
    row = next(data_rows(sheet, header, body, [], findings), SheetRow(header.number, {}))
    cells = {name: row.cells[spot.column] for name, spot in spots.items() if spot.column in row.cells}
    return Record(sheet, row.number, cells, spots)
