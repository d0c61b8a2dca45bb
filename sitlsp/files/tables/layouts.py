"""Reads a table that has a record in each row."""

import math
import re
from collections.abc import Collection, Container, Iterator

from sitlsp.files import limits
from sitlsp.files.cells.dates import is_date
from sitlsp.files.cells.names import shown, speaks_of_total
from sitlsp.files.cells.numbers import is_figure, looks_like_number, read_number
from sitlsp.files.cells.records import DATE_COLUMNS_OF, Record, Spot
from sitlsp.files.cells.units import measure_of
from sitlsp.files.containers.merges import over_its_cells, spread
from sitlsp.files.containers.quoting import is_total
from sitlsp.files.containers.sheet import Cell, Sheet, SheetRow, column_letters
from sitlsp.files.remarks import Omission, tell
from sitlsp.files.tables.headers import columns_in, list_layout
from sitlsp.files.tables.labels import SUMMED
from sitlsp.files.tables.order_columns import ONLY_SHOWN, chosen, with_due_settled
from sitlsp.files.tables.stated_units import (
    says_how_often,
    unit_columns,
    unit_in_title,
    with_row_unit,
    with_title_units,
    without_footnotes,
)
from sitlsp.files.tables.vocabulary import (
    OTHER_GLOSSARIES,
    Glossary,
    column_glossary,
    header_note,
    is_qualifier,
    meanings,
)
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.schema import ACTUALS, INSTANCE_TABLES, LATER_TABLES, PLAN_TABLES, SCHEDULE, SETTINGS, Table

TABLES = PLAN_TABLES | INSTANCE_TABLES  # both have `overtime`, which by its name alone is the plant's
# Words that make an ignored column of figures a rival of the one that is read as demand.
_RIVALS = {"quantity", "forecast", "previsao", "actual", "realizado", "open", "aberto", "remaining"}
_RIVALS |= {"outstanding", "saldo", "balance", "confirmed", "overdue", "backlog"}
_MOST_DOUBTED = 200


def glossary_of(table: str) -> Glossary:
    if table == "settings":
        return column_glossary(("setting", "value", *(column.name for column in SETTINGS)))
    return _glossary((TABLES | ACTUALS | {SCHEDULE.name: SCHEDULE})[table.replace("_costs", "s")])


def _glossary(table: Table) -> Glossary:
    if table.name in OTHER_GLOSSARIES:
        return OTHER_GLOSSARIES[table.name]
    columns = (*(column.name for column in table.columns), *DATE_COLUMNS_OF.get(table.name, ()))
    # A workbook's own list of staff has a column "Name" too.
    is_named = len(table.key) == 1 and table.name not in LATER_TABLES
    return column_glossary(columns, table.key[0] if is_named else "")


def header_spots(sheet: Sheet, header: SheetRow, glossary: Glossary, findings: Findings) -> dict[str, Spot]:
    spots = {}
    for column, (index, *repeats) in columns_in(header, glossary).items():
        if repeats and "due" in glossary.names:
            index, repeats = chosen(sheet, header, column, [index, *repeats], findings), []
        spot = spot_in(sheet, header, index)
        found = glossary.look_up(spot.header)
        spots[column] = spot._replace(unit=found.unit if found else "")
        for repeat in repeats:
            cause = (
                f"column {column_letters(index)} is already read as {column}; remove or rename one of them"
            )
            findings.faults.append(spot_in(sheet, header, repeat).fault(cause, header.number))
    return spots


def spot_in(sheet: Sheet, header: SheetRow, index: int) -> Spot:
    return Spot(sheet, shown(header.cells[index]), index)


def list_records(sheet: Sheet, table: Table, findings: Findings, is_part: bool = False) -> list[Record]:
    """The records of a table that has one in each row. Raises `InputError` where a column is missing.

    A part of a table needs only the columns that say which row is meant.
    """
    glossary = _glossary(table)
    titles, header, body = list_layout(sheet, glossary)
    header = over_its_cells(sheet, header, body)
    body, footnotes = without_footnotes(header, body)
    stops = body if table.name == "downtime" else []
    recurring = {at for row in stops for at, cell in row.cells.items() if says_how_often(cell)}
    has_numbers = any(column.kind == "number" for column in table.columns)
    units_at = sorted({*unit_columns(header, body, glossary)} - recurring) if has_numbers else []
    header = SheetRow(header.number, dict.fromkeys(units_at, "unit") | header.cells)
    named = SheetRow(header.number, {at: cell for at, cell in header.cells.items() if at not in units_at})
    spots = header_spots(sheet, named, glossary, findings)
    has_others = len(named.cells) > len(spots)
    figures = {at for row in body if has_others for at, cell in row.cells.items() if is_figure(cell)}
    spots = _with_doubtful_headers(sheet, named, table, spots, figures, findings)
    spots = with_due_settled(spots, named, body, findings)
    unknown = [index for index in named.cells if all(spot.column != index for spot in spots.values())]
    required = [column.name for column in table.columns if column.required]
    needed = [name for name in required if name in table.key or table.may_repeat or not is_part]
    _require_columns(sheet, header, needed, spots, unknown)
    notes = _notes_beside(header, body, unknown)
    titles += notes.values()
    for spot in (spot_in(sheet, header, index) for index in unknown if index not in notes):
        is_all_it_says = is_part and spots.keys() <= {*table.key} and spot.column in figures
        is_filled = any(spot.column in row.cells for row in body)
        matters = is_all_it_says or spot.column in recurring
        tell_unknown(spot, header.number, findings, table.name * is_filled, matters)
    kinds = {column.name: column.kind for column in table.columns if column.name in spots}
    numbers = {name: spots[name] for name, kind in kinds.items() if kind == "number"}
    spots |= with_title_units(sheet, [sheet.name, *titles, *footnotes], numbers, table.name, findings)
    # A total is told by these names. A customer may be called Total.
    names = [spots[name].column for name, kind in kinds.items() if kind == "name" and name not in ONLY_SHOWN]
    rows = list(data_rows(sheet, header, body, names, findings))
    if table.name != "demand":
        rows = _without_last_total(sheet, rows, names, numbers, findings)
    read = {*units_at, *(spot.column for spot in spots.values())}
    records = []
    for row in rows:
        given = _spread_figures(sheet, row, numbers)
        if cells := {name: given[spot.column] for name, spot in spots.items() if spot.column in given}:
            own = spots
            for index in units_at if numbers else ():
                if index in given:
                    may_be_another = index - 1 in figures - read
                    own = with_row_unit(own, list(numbers), index, shown(given[index]), may_be_another)
            records.append(Record(sheet, row.number, cells, own, other_texts(header, row, read)))
    return records


def _notes_beside(header: SheetRow, body: list[SheetRow], unknown: list[int]) -> dict[int, str]:
    """Texts such as "all times in minutes" in the header's row, with nothing under them."""
    filled = {index for row in body for index in row.cells} if unknown else set()
    texts = {index: shown(header.cells[index]) for index in unknown if index not in filled}
    return {at: text for at, text in texts.items() if re.search(" (in|em) ", text) and unit_in_title(text)}


def _with_doubtful_headers(
    sheet: Sheet,
    header: SheetRow,
    table: Table,
    spots: dict[str, Spot],
    figures: set[int],
    findings: Findings,
) -> dict[str, Spot]:
    """Asks about each ignored header that may mean a column. `figures` are the columns that have some."""
    spots, glossary = dict(spots), _glossary(table)
    for index in sorted(header.cells.keys() - {spot.column for spot in spots.values()})[:_MOST_DOUBTED]:
        spot = spot_in(sheet, header, index)._replace(unit=header_note(shown(header.cells[index])))
        is_rival = _RIVALS & {*meanings(spot.header)}
        if name := column_meant(spot, header.number, table.name, glossary, spots, index in figures, findings):
            spots[name] = spot
        elif table.name in SUMMED and "units" in spots and index in figures and is_rival:
            read = spots["units"].header
            cause = f"may be the demand, as may {quoted(read)}; which is planned for?"
            readings = {"skip": f"{read}: leave {spot.header} out", "use": f"{spot.header}: leave {read} out"}
            if findings.ask(spot.fault(cause, header.number), [table.name, spot.header], readings) == "use":
                spots["units"] = spot
    return spots


def column_meant(
    spot: Spot,
    row: int,
    table: str,
    glossary: Glossary,
    taken: Container[str],
    has_figures: bool,
    findings: Findings,
) -> str | None:
    """The column that an unknown header stands for, by its answer, if it looks like one that is not taken."""
    near = [name for name in glossary.near(spot.header, has_figures) if name not in taken]
    if not near:
        return None
    place = spot.fault(f"is not known; does it mean {' or '.join(near)}?", row)
    readings = {name: f"Read it as {name}" for name in near} | {"skip": "Leave it out"}
    answer = findings.ask(place, [table, spot.header], readings)
    return answer if answer in near else None


def _spread_figures(sheet: Sheet, row: SheetRow, numbers: dict[str, Spot]) -> dict[int, Cell]:
    """A figure merged across counts for each of its columns that has the same measure."""
    if row.number in sheet.merges:
        for measure in set(map(measure_of, numbers)):
            alike = (spot.column for name, spot in numbers.items() if measure_of(name) == measure)
            row = spread(sheet, row, alike)
    return row.cells


def other_texts(header: SheetRow, row: SheetRow, read: Collection[int]) -> dict[str, str]:
    """What a row says in the columns that are not read, by their headers. Totals across are no such thing."""
    return {
        shown(header.cells.get(index, column_letters(index))): shown(cell)
        for index, cell in row.cells.items()
        if index not in read and not (is_figure(cell) and speaks_of_total(shown(header.cells.get(index, ""))))
    }


def _without_last_total(
    sheet: Sheet, rows: list[SheetRow], names: list[int], numbers: dict[str, Spot], findings: Findings
) -> list[SheetRow]:
    """A last row such as "Total hours" may be a name, so it must also add up the rows above."""
    labels = [shown(rows[-1].cells[index]) for index in names if index in rows[-1].cells] if rows[2:] else []
    if len(labels) != 1 or not speaks_of_total(labels[0]) or labels[0].startswith('"'):
        return rows
    for name, spot in numbers.items():
        cells = (row.cells.get(spot.column, 0.0) for row in rows)
        try:
            *parts, last = (read_number(cell, measure_of(name), ",") for cell in cells)
        except ValueError:
            continue
        if last and math.isclose(last, sum(parts)):
            cause = "adds up the rows above, and is left out"
            findings.warnings.append(Omission(cause, sheet.name, rows[-1].number, labels[0]))
            return rows[:-1]
    return rows


def missing_columns(sheet: Sheet, table: Table) -> list[str]:
    """The required columns that the sheet lacks, even misspelt. A title is not its header."""
    glossary = _glossary(table)
    _, header, body = list_layout(sheet, glossary)
    is_title = len(header.cells) == 1 and any(len(row.cells) > 1 for row in body)
    near = (name for cell in header.cells.values() for name in glossary.near(shown(cell), False))
    named = columns_in(header, glossary)
    given = set() if is_title else {name.removesuffix("_date") for name in (*named, *near)}
    days = [row.cells[at] for at in named.get("days", ()) for row in body if at in row.cells]
    if table.name == "shipping" and days and all(is_date(cell) or is_figure(cell) for cell in days):
        given.discard("days")  # a log of shipments, or the days that they take
    return [column.name for column in table.columns if column.required and column.name not in given]


def _require_columns(
    sheet: Sheet, header: SheetRow, required: list[str], spots: dict[str, Spot], unknown: list[int]
) -> None:
    if not spots:
        cause = (
            f"has no header row; one of its first {limits.HEADER_ROWS} rows must name {', '.join(required)}"
        )
        raise InputError([Fault(cause, sheet.name)])
    missing = [name for name in required if name not in spots and f"{name}_date" not in spots]
    if "date" in spots and missing == ["start", "end"] and not unknown:
        return  # whole days
    if missing:
        raise InputError(
            Fault("the header lacks this column", sheet.name, header.number, column=name) for name in missing
        )


def tell_unknown(spot: Spot, row: int, findings: Findings, table: str = "", matters: bool = False) -> None:
    """With a `table`, one that may change the plan is a question."""
    if table and (matters or is_qualifier(spot.header)):
        cause = "cannot be read; work it into the table's own columns, or may it be left out?"
        findings.ask(spot.fault(cause, row), [table, spot.header, "unread"], {"skip": "Leave it out"})
    tell(findings, Omission, spot.fault("is not known, and is ignored", row))


def data_rows(
    sheet: Sheet, header: SheetRow, body: list[SheetRow], name_columns: list[int], findings: Findings
) -> Iterator[SheetRow]:
    """The rows under a header, without totals and without the header's repeats on later pages."""
    strays: set[int] = set()
    as_typed = (row.cells for row in sheet.rows[: limits.HEADER_ROWS] if row.number == header.number)
    headers = [header.cells, *as_typed]
    for row in body:
        if row.number != header.number and row.cells in headers:
            continue
        names = [row.cells[index] for index in name_columns if index in row.cells]
        if total := next(filter(is_total, names or (row.cells.values() if name_columns else ())), None):
            cause = f'is taken for a total and left out; to use it as a name, type "{total}" with the quotes'
            findings.warnings.append(Omission(cause, sheet.name, row.number, shown(total)))
            continue
        for index in sorted(row.cells.keys() - header.cells.keys()):
            spot = Spot(sheet, column_letters(index), index)
            if _has_spilled(sheet, header, row, index):
                cause = f"the row has more cells than the header; quote a cell that holds {sheet.separator!r}"
                findings.faults.append(spot.fault(cause, row.number))
                break
            if index not in strays:
                strays.add(index)
                tell(findings, Omission, spot.fault("this column has no header, and is ignored", row.number))
        yield row


def _has_spilled(sheet: Sheet, header: SheetRow, row: SheetRow, index: int) -> bool:
    """Whether a CSV cell with no header is the rest of another, as in W1,37,5."""
    if index >= sheet.widths.get(header.number, index + 1):
        return True
    pair = (row.cells.get(index - 1), row.cells[index])
    return sheet.separator == "," and all(cell is not None and looks_like_number(cell) for cell in pair)
