"""A planner's own schedule, as people type it: rows of line, product and units, perhaps with a time."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any, NamedTuple

from sitlsp.files import limits
from sitlsp.files.containers.sheet import Cell, Sheet, SheetRow, SheetSource
from sitlsp.files.inputs import open_tables
from sitlsp.files.plan_workbook import DISPATCH_SHEET
from sitlsp.files.plants import findings_for
from sitlsp.files.remarks import Conversion, Omission, answered
from sitlsp.files.tables.headers import columns_in
from sitlsp.files.tables.layouts import glossary_of, list_records, missing_columns
from sitlsp.files.tables.schedule_rows import RowReader, ScheduleRow
from sitlsp.files.tables.sifting import Sifting
from sitlsp.files.tables.vocabulary import table_of
from sitlsp.model.cells import Findings, is_blank
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.questions import Answers
from sitlsp.model.schema import INSTANCE_TABLES, SCHEDULE

PASTED = "the pasted schedule"
_MOST_SHEETS = 50


class Schedule(NamedTuple):
    rows: list[ScheduleRow]
    warnings: list[Fault]


def pasted_schedule(instance: Instance, text: str, answers: Answers | None = None) -> Schedule:
    """Cells may be parted as in a CSV file, or by two spaces or more."""
    if "\t" not in text:
        text = re.sub(r"(?<=[^\s,;|]) {2,}(?=\S)", "\t", text)
    given = open_tables("pasted.csv", text.encode(errors="replace"), Findings())
    sources = [source._replace(name=PASTED) for source in given.sheets or ()]
    return schedule_in(instance, sources, findings_for(instance, answers), PASTED)


def listed_schedule(
    instance: Instance, rows: Iterable[Mapping[str, Any]], answers: Answers | None = None
) -> Schedule:
    """From Python, where each row is a mapping of the columns."""
    rows = list(rows)
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError("a schedule is a file's path, or rows with the keys line, product and units")
    headers = list(dict.fromkeys(["line", "product", "units", *(key for row in rows for key in row)]))
    body = (
        SheetRow(number, {at: _cell(row[key]) for at, key in enumerate(headers) if _is_filled(row.get(key))})
        for number, row in enumerate(rows, 1)
    )
    header = SheetRow(0, dict(enumerate(map(str, headers))))
    sheet = Sheet("schedule", [header, *(row for row in body if row.cells)])
    return _schedule(instance, sheet, findings_for(instance, answers))


def _is_filled(cell: Any) -> bool:
    return not is_blank(cell) and cell == cell  # pandas has NaN for an empty cell


def _cell(value: Any) -> Cell:
    if isinstance(value, str | date | datetime):
        return value
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return str(value)


def schedule_in(
    instance: Instance, sources: list[SheetSource] | None, findings: Findings, name: str
) -> Schedule:
    """From the first sheet that has the columns. One that is named for a schedule goes first."""
    if not sources:
        raise InputError([Fault("is not a table; a schedule is a CSV file or a workbook", name)])
    if any(table_of(source.title, ["rates"]) for source in sources):
        sources = [source for source in sources if not table_of(source.title, INSTANCE_TABLES)]
        if not any(map(_is_named, sources)):
            raise InputError([Fault("holds a plant, and no sheet called schedule", name)])
    sources = sorted(sources, key=_is_named, reverse=True)[:_MOST_SHEETS]
    found = []
    for source in sources:
        sheet = source.read(SCHEDULE.name)
        if sheet.rows:
            found.append(sheet)
            if _is_named(source) and not missing_columns(sheet, SCHEDULE):
                break
    if not found:
        raise InputError([Fault("is empty", name)])
    fitting = [sheet for sheet in found if not missing_columns(sheet, SCHEDULE)] or found[:1]
    cause = f"looks like a schedule too, and is ignored: only {fitting[0].name} is read"
    findings.warnings += (Omission(cause, sheet.name) for sheet in fitting[1:])
    return _schedule(instance, fitting[0], findings)


def _is_named(source: SheetSource) -> bool:
    return source.title == DISPATCH_SHEET or table_of(source.title, [SCHEDULE.name]) is not None


def _schedule(instance: Instance, sheet: Sheet, findings: Findings) -> Schedule:
    limits.check_rows(SCHEDULE.name, len(sheet.rows), sheet.name, limits.HEADER_ROWS)
    reader = RowReader(instance, findings)
    records = list_records(_with_header(sheet, reader, findings), SCHEDULE, findings)
    sifting = Sifting(SCHEDULE, instance.name, findings)
    is_own_list = sheet.name == DISPATCH_SHEET  # whose other columns are the app's
    rows = reader.rows(records if is_own_list else sifting.by_status(sifting.as_seen(records)))
    if findings.faults:
        raise InputError(findings.faults)
    if not rows:
        raise InputError([Fault("has no row with a line, a product and its units", sheet.name)])
    if is_own_list:
        findings.warnings = [each for each in findings.warnings if not isinstance(each, Omission)]
    return Schedule(rows, [*findings.warnings, *answered(findings)])


def _with_header(sheet: Sheet, reader: RowReader, findings: Findings) -> Sheet:
    """A list with no header gets one, by what its columns hold."""
    glossary = glossary_of(SCHEDULE.name)
    first_rows = sheet.rows[: limits.HEADER_ROWS]
    if any(len(columns_in(row, glossary)) > 1 for row in first_rows):
        return sheet
    votes = Counter(
        (column, index)
        for row in first_rows
        for index, cell in row.cells.items()
        for column in reader.columns_for(cell)
    )
    places: dict[str, int] = {}
    for column in ("product", "line", "units", "period", "start"):
        free = sorted(index for name, index in votes if name == column and index not in places.values())
        if free:
            places[column] = max(free, key=lambda index: votes[column, index])
    if not {"line", "product", "units"} <= places.keys():
        places = {"line": 0, "product": 1, "units": 2}
    header = SheetRow(0, {index: column for column, index in sorted(places.items(), key=lambda at: at[1])})
    cause = f"has no header, so its columns are taken for {', '.join(map(str, header.cells.values()))}"
    findings.warnings.append(Conversion(cause, sheet.name))
    return Sheet(sheet.name, [header, *sheet.rows], sheet.separator, {0: max(header.cells) + 1}, sheet.merges)
