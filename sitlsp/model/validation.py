"""Finds every fault of an instance in one pass: in its cells, and between its rows and tables."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from sitlsp.model import cells
from sitlsp.model.cells import Findings, Row, is_blank, quoted
from sitlsp.model.faults import Fault
from sitlsp.model.floor_validation import check_floor, without_ignored
from sitlsp.model.schema import FORMAT, INSTANCE_TABLES, SETTINGS

Tables = dict[str, list[Row]]
LONGEST_HORIZON = 1e9  # hours; beyond it, a float cannot hold a time to within the tolerance


def validate(data: Any) -> tuple[dict[str, Any], Findings]:
    """The instance without its empty cells and unknown columns, and all that is wrong with it."""
    findings = Findings()
    if not isinstance(data, Mapping):
        findings.faults.append(Fault("an instance is an object of settings and tables, such as periods"))
        return {}, findings
    findings.faults += cells.format_faults(data)
    data = without_ignored(data, findings)
    if data.get("orders") and data.get("demand") is None:
        data["demand"] = []
    settings = _clean_settings(data, findings)
    tables = {name: cells.clean_table(data, table, findings) for name, table in INSTANCE_TABLES.items()}
    _check_keys(tables, findings)
    _check_references(tables, findings)
    _check_tanks(tables, data, findings)
    _check_stock_levels(tables, data, findings)
    _check_downtime(tables, findings)
    _check_calendar(settings, tables, findings)
    check_floor(data, tables, findings)
    order = {name: position for position, name in enumerate(INSTANCE_TABLES)}
    findings.faults.sort(key=lambda fault: (order.get(fault.table or "", -1), fault.row or 0))
    in_use = {name: rows for name, rows in tables.items() if rows or INSTANCE_TABLES[name].required}
    return {"format": FORMAT, **settings, **in_use}, findings


def _clean_settings(data: Mapping[str, Any], findings: Findings) -> Row:
    settings, causes = cells.clean_row(data, (column for column in SETTINGS if column.name != "format"))
    if "warehouse_units" in settings and is_blank(data.get("overflow_cost")):
        causes["overflow_cost"] = "is empty, but warehouse_units needs it"
    findings.faults += [Fault(cause, "settings", column=column) for column, cause in causes.items()]
    cells.warn_of_unknown(data, [*(c.name for c in SETTINGS), *INSTANCE_TABLES], "settings", findings)
    return settings


def _check_keys(tables: Tables, findings: Findings) -> None:
    for table in INSTANCE_TABLES.values():
        if table.may_repeat:
            continue
        needed = [column.name for column in table.columns if column.required and column.name in table.key]
        seen = set()
        for index, row in enumerate(tables[table.name]):
            key = tuple(row.get(column) for column in table.key)
            if key in seen and all(column in row for column in needed):
                cause = f"an earlier row has the same {' and '.join(table.key)}"
                findings.add(table, index, row, table.key[-1], cause)
            seen.add(key)


def _names(tables: Tables, name: str) -> set[str]:
    key = INSTANCE_TABLES[name].key[0]
    return {row[key] for row in tables[name] if key in row}


def _check_references(tables: Tables, findings: Findings) -> None:
    for table in INSTANCE_TABLES.values():
        for column in table.columns:
            sources = [name for name in column.refers_to if tables[name] or INSTANCE_TABLES[name].required]
            # A missing table is one fault, not one for each row that refers to it.
            if not sources or not all(tables[other] for other in sources):
                continue
            known = set().union(*(_names(tables, other) for other in sources))
            choices = sorted(known)
            for index, row in enumerate(tables[table.name]):
                name = row.get(column.name)
                if name is not None and name not in known:
                    cause = f"{quoted(name)} is not in {' or '.join(sources)}"
                    findings.add(table, index, row, column.name, cause + findings.suggestion(name, choices))


def _check_tanks(tables: Tables, data: Mapping[str, Any], findings: Findings) -> None:
    lines, syrups = _names(tables, "lines"), _names(tables, "syrups")
    allowed = {(row.get("tank"), row.get("syrup")) for row in tables["tank_syrups"]}
    listed = {tank for tank, _ in allowed}
    for index, row in enumerate(tables["tanks"]):
        tank, syrup, causes = row.get("tank"), row.get("last_syrup"), []
        if tank in lines:
            causes.append(("tank", "a line has the same name"))
        if tank and listed and tank not in listed:
            causes.append(("tank", "tank_syrups lists other tanks, but gives this one no syrup"))
        for column in ("min_litres", "opening_litres"):
            if "max_litres" in row and row.get(column, 0) > row["max_litres"]:
                causes.append((column, f"{row[column]:g} is above max_litres, {row['max_litres']:g}"))
        if row.get("opening_litres"):
            if is_blank(data["tanks"][index].get("last_syrup")):
                causes.append(("last_syrup", "is empty, but opening_litres needs it"))
            elif syrup in syrups and tank in listed and (tank, syrup) not in allowed:
                causes.append(("last_syrup", f"the tank opens with {quoted(syrup)}, which it may not hold"))
        for column, cause in causes:
            findings.add(INSTANCE_TABLES["tanks"], index, row, column, cause)


def _check_stock_levels(tables: Tables, data: Mapping[str, Any], findings: Findings) -> None:
    for index, row in enumerate(tables["products"]):
        levels = [level for level in ("safety_stock", "safety_days", "closing_stock") if row.get(level)]
        needs = {"safety_cost": levels[0]} if levels else {}
        needs |= {"excess_cost": "max_days"} if "max_days" in row else {}
        for price, level in needs.items():
            if is_blank(data["products"][index].get(price)):
                findings.add(
                    INSTANCE_TABLES["products"], index, row, price, f"is empty, but {level} needs it"
                )


def _check_downtime(tables: Tables, findings: Findings) -> None:
    for index, row in enumerate(tables["downtime"]):
        if "end" in row and row["end"] < row.get("start", 0):
            cause = f"ends at hour {row['end']:g}, before it starts at hour {row['start']:g}"
            findings.add(INSTANCE_TABLES["downtime"], index, row, "end", cause)


def _check_calendar(settings: Row, tables: Tables, findings: Findings) -> None:
    horizon = sum(row.get("hours", 0) for row in tables["periods"])
    if horizon > LONGEST_HORIZON:
        cause = f"the periods last {horizon:g} hours together; the limit is {LONGEST_HORIZON:g}"
        findings.faults.append(Fault(cause, "periods", column="hours"))
    elif "start" in settings:
        try:
            datetime.fromisoformat(settings["start"]) + timedelta(hours=horizon)
        except OverflowError:
            findings.faults.append(Fault("the periods run past the year 9999", "settings", column="start"))
