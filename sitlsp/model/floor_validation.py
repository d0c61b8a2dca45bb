"""The faults and warnings of an instance that concern what comes round each week, pipes and crews."""

from collections.abc import Mapping
from typing import Any

from sitlsp.model.cells import Findings, Row, is_blank, name_meant, quoted
from sitlsp.model.faults import Fault
from sitlsp.model.schema import INSTANCE_TABLES, LATER_TABLES, Table

MOST_ROW_DAYS = 2_000_000  # rows times days of the horizon: each may become a window or a count


def without_ignored(data: Mapping[str, Any], findings: Findings) -> dict[str, Any]:
    """The input less what only shares a name with a later rule, as files older than those rules may."""
    kept = dict(data)
    for name in LATER_TABLES:
        if _is_other_table(kept.get(name), INSTANCE_TABLES[name]):
            needed = ", ".join(column.name for column in INSTANCE_TABLES[name].columns if column.required)
            findings.warnings.append(Fault(f"does not have the columns {needed}, and is ignored", name))
            del kept[name]
    if kept.get("crews"):
        return kept
    for name, column in (("lines", "crew"), ("lines", "operators"), ("tanks", "crew")):
        rows = kept.get(name)
        if isinstance(rows, list | tuple) and any(_fills(row, column) for row in rows):
            crews = (str(row[column]) for row in rows if _fills(row, column))
            if crew := next((crew for crew in crews if not crew.strip()[0].isdigit()), None):
                cause = f"{quoted(crew)} is not in crews; list it in that table, or empty this column"
                findings.faults.append(Fault(cause, name, column=column))
            else:  # a head count
                findings.warnings.append(Fault("is ignored, as crews has no rows", name, column=column))
            kept[name] = [{**row, column: None} if _fills(row, column) else row for row in rows]
    return kept


def _fills(row: Any, column: str) -> bool:
    return isinstance(row, Mapping) and not is_blank(row.get(column))


def _is_other_table(rows: Any, table: Table) -> bool:
    """Whether it has columns of its own, and at most half of the required ones, even misspelt."""
    if not isinstance(rows, list | tuple):
        return not is_blank(rows)
    headers = {header for row in rows if isinstance(row, Mapping) for header in row}
    required = [column.name for column in table.columns if column.required]
    given = {name_meant(str(header), required) or header for header in headers}
    lacks_most = 2 * len(given.intersection(required)) <= len(required)
    has_own = bool(headers - {column.name for column in table.columns})
    return lacks_most and (has_own or not all(isinstance(row, Mapping) for row in rows))


def check_floor(data: Mapping[str, Any], tables: dict[str, list[Row]], findings: Findings) -> None:
    _check_weekly(data, tables, findings)
    _check_shifts(tables, findings)
    _check_pipes(tables, findings)
    _check_crews(tables, findings)


def _check_weekly(data: Mapping[str, Any], tables: dict[str, list[Row]], findings: Findings) -> None:
    days = sum(row.get("hours", 0) for row in tables["periods"]) / 24
    sizes = {name: len(tables[name]) for name in ("shifts", "overtime", "shipping")}
    for name in ("shifts", "shipping"):
        if sizes[name] and is_blank(data.get("start")):
            findings.faults.append(Fault(f"is empty, but {name} needs it", "settings", column="start"))
    sizes["shipping"] += len(tables["products"]) * bool(sizes["shipping"])
    sizes["products"] = sum("late_cost" in row for row in tables["products"]) * bool(tables["orders"])
    for name, size in sizes.items():
        if days * size > MOST_ROW_DAYS:
            cause = f"its rows × the horizon's days is more than the limit of {MOST_ROW_DAYS:,}"
            findings.faults.append(Fault(cause, name))


def _check_shifts(tables: dict[str, list[Row]], findings: Findings) -> None:
    in_shifts = {row.get("resource") for row in tables["shifts"]}
    for name in ("shifts", "overtime"):
        for index, row in enumerate(tables[name]):
            if "resource" in row and row["resource"] not in in_shifts:
                cause = f"{quoted(row['resource'])} has no shifts, so it can work at all hours already"
                findings.add(INSTANCE_TABLES[name], index, row, "resource", cause)
            if row.get("last_day", "9") < row.get("first_day", ""):
                cause = f"{row['last_day']} is before first_day, {row['first_day']}"
                findings.add(INSTANCE_TABLES[name], index, row, "last_day", cause)


def _check_pipes(tables: dict[str, list[Row]], findings: Findings) -> None:
    piped = {row.get("line") for row in tables["pipes"]}
    for index, row in enumerate(tables["lines"]):
        if piped and "line" in row and row["line"] not in piped:
            cause = "pipes lists other lines, but gives this one no tank"
            findings.add(INSTANCE_TABLES["lines"], index, row, "line", cause)


def _check_crews(tables: dict[str, list[Row]], findings: Findings) -> None:
    taken = {row.get(kind): kind for kind in ("tank", "line") for row in tables[f"{kind}s"]}
    for index, row in enumerate(tables["crews"]):
        if "crew" in row and row["crew"] in taken:
            cause = f"a {taken[row['crew']]} has the same name"
            findings.add(INSTANCE_TABLES["crews"], index, row, "crew", cause)
        if row.get("at_once", 1) % 1:
            cause = f"{row['at_once']:g} is not a whole number"
            findings.add(INSTANCE_TABLES["crews"], index, row, "at_once", cause)
