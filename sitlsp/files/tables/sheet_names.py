"""Finds the sheet of each table. One that is hidden, or that only looks like a table, is a question."""

import re
from collections.abc import Iterable
from contextlib import suppress

from sitlsp.files import limits
from sitlsp.files.cells.records import text_of
from sitlsp.files.containers.sheet import Sheet, SheetSource
from sitlsp.files.remarks import Conversion, Omission
from sitlsp.files.tables.headers import columns_in, list_layout
from sitlsp.files.tables.labels import is_of_the_past
from sitlsp.files.tables.layouts import TABLES, glossary_of, missing_columns
from sitlsp.files.tables.vocabulary import VAGUE, table_in_name, table_of, tables_near
from sitlsp.model.cells import Findings
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.schema import INSTANCE_TABLES

GUIDE_SHEET = "guide"
_MOST_LOOKED_AT = 20  # of the sheets that name no table
_SKIP = {"skip": "Leave it out"}


def sheets_of(
    sources: list[SheetSource], tables: list[str], is_update: bool, findings: Findings
) -> dict[str, tuple[SheetSource, Sheet]]:
    """By table. Raises `InputError` at once on a damaged or oversized one."""
    named, strays = _by_title(sources, tables, findings)
    found = {name: (source, source.read(name)) for name, source in named.items()}
    for position, source in enumerate(strays):
        absent = [name for name in tables if name not in found]
        like = _tables_like(source, absent) if position < _MOST_LOOKED_AT else []
        near, about = like, source.title
        if is_update and not named:
            others = [name for name in absent if name in ("settings", *INSTANCE_TABLES) and name not in like]
            near = like + others
        if is_update and len(sources) == 1:
            if len(like) == 1:
                findings.warnings.append(Conversion(f"is read as the table {like[0]}", source.name))
                return {like[0]: (source, source.read(like[0]))}
            about = _shape(source)  # the next export has another name
        place = Fault("is not named after a table; which one does it hold?", source.name)
        readings = {name: f"Read it as {name}" for name in near}
        twin = table_in_name(source.title, tables) or ""
        if twin in found and _is_copy(source, twin, found[twin][1]):
            near, rival = [twin], found[twin][0].name
            place = Fault(f"holds {twin}, as {rival} does; join them; or which one counts?", source.name)
            readings = {twin: f"This one, and not {rival}"}
        readings = readings | _SKIP if len(near) == 1 else _SKIP | readings
        if near and (name := findings.ask(place, ["table", about], readings)) != "skip":
            found[name] = source, source.read(name)
        else:
            findings.warnings.append(Omission("is not one of the tables, and is ignored", source.name))
    if not found and (findings.faults or not findings.questions):
        names = ", ".join(source.name[:60] for source in sources[:12]) or "none"
        wanted = ", ".join(name for name in tables if name in TABLES and TABLES[name].required)
        cause = f"no sheet or CSV file is named after a table; needed: {wanted}; found: {names}"
        raise InputError(findings.faults or cause)
    return found


def _by_title(
    sources: list[SheetSource], tables: list[str], findings: Findings
) -> tuple[dict[str, SheetSource], list[SheetSource]]:
    """The sheet whose title is closest to each table's name, and the others."""
    named: dict[str, SheetSource] = {}
    strays = []
    ranks: dict[str, int] = {}
    matches = [(table_of(source.title, tables), source) for source in sources]
    if not any(match and match[0] == "demand" for match, _ in matches):
        for position, (match, source) in enumerate(matches):
            if match and match[0] == "orders" and _is_demand(source, findings):
                matches[position] = ("demand", match[1]), source
    for match, source in sorted(matches, key=lambda pair: pair[0][1] if pair[0] else 0):
        if match is None or ranks.get(match[0], match[1]) < match[1]:
            strays += [source] * (source.title != GUIDE_SHEET)
            continue
        place = Fault("is a hidden sheet; does it count?", source.name)
        readings = {"count": f"Read it as {match[0]}"} | _SKIP
        if source.is_hidden and findings.ask(place, ["hidden", source.title], readings) == "skip":
            continue
        if match[0] in named:
            cause = f"{named[match[0]].name} holds {match[0]} too; remove or rename one of them"
            findings.faults.append(Fault(cause, source.name))
            continue
        named[match[0]], ranks[match[0]] = source, match[1]
        if match[1] == VAGUE:
            findings.warnings.append(Conversion(f"is read as the table {match[0]}", source.name))
    return named, strays


def _is_demand(source: SheetSource, findings: Findings) -> bool:
    """A sheet called orders that goes by periods, and not by due dates, is the table demand."""
    sheet = source.read("orders")
    if not sheet.rows:
        return False
    missing = missing_columns(sheet, INSTANCE_TABLES["orders"])
    if missing_columns(sheet, INSTANCE_TABLES["demand"]):
        return "units" in missing and "due" in missing  # a grid
    place = Fault("has both periods and due dates; which of them count?", source.name)
    readings = {"orders": "The due dates: read it as orders", "demand": "The periods: read it as demand"}
    return bool(missing) or findings.ask(place, ["table", "orders", "dated"], readings) == "demand"


def _tables_like(source: SheetSource, absent: Iterable[str]) -> list[str]:
    """A plant's tables that the sheet may be, by a title such as "downtme" or by its header."""
    names = [name for name in absent if name == "settings" or name.replace("_costs", "s") in INSTANCE_TABLES]
    with suppress(InputError):  # what cannot be read as a table is none
        sheet = source.read("downtime") if names else None
        if sheet and sum(len(row.cells) > 1 for row in sheet.rows) > 1:
            near = [name for name in tables_near(source.title, names) if not _lacks_most(sheet, name)]
            return near or [name for name in names if _has_header(sheet, name)]
    return []


def _lacks_most(sheet: Sheet, name: str) -> bool:
    """Of the columns of a table whose name many other lists have a part of, as "Purchase orders" does."""
    if name not in ("orders", "shipping", "overtime"):
        return False
    table = INSTANCE_TABLES[name]
    return 2 * len(missing_columns(sheet, table)) >= sum(column.required for column in table.columns)


def _shape(source: SheetSource) -> str:
    """The words of the first full row."""
    header = next((row for row in source.read("downtime").rows if len(row.cells) > 1), None)
    return " ".join(dict.fromkeys(re.findall(r"[^\W\d]+", text_of(header)))) if header else source.title


def _is_copy(source: SheetSource, name: str, sheet: Sheet) -> bool:
    """Whether it has the header of the sheet that is read, or the table's, and is not plainly of the past."""
    with suppress(InputError):
        if not is_of_the_past(source.title) and (other := source.read(name)).rows[1:]:
            header = list_layout(sheet, glossary_of(name)).header.cells if sheet.rows else None
            rows = other.rows[: limits.HEADER_ROWS]
            return any(row.cells == header for row in rows[:-1]) or _has_header(other, name)
    return False


def _has_header(sheet: Sheet, name: str) -> bool:
    if name not in INSTANCE_TABLES or missing_columns(sheet, INSTANCE_TABLES[name]):
        return False
    header = list_layout(sheet, glossary_of(name)).header
    return len(columns_in(header, glossary_of(name))) > max(1, min(2, len(header.cells) / 2))
