"""Edits in place to a plant's tables, as `Instance.to_dict` gives them."""

from collections.abc import Iterable
from typing import Any

from sitlsp.model.schema import INSTANCE_TABLES

Tables = dict[str, Any]
Row = dict[str, Any]

# Where each cost component's prices stand, but for the changeovers'. None is the settings.
_PRICES: dict[str, list[tuple[str | None, str]]] = {
    "line_production": [("rates", "unit_cost")],
    "product_holding": [("products", "holding_cost")],
    "syrup_production": [("tank_syrups", "litre_cost")],
    "syrup_holding": [("syrups", "holding_cost")],
    "shortage": [(None, "shortage_cost"), ("products", "shortage_cost")],
    "dumping": [("syrups", "dump_cost")],
    "late_delivery": [("products", "late_cost")],
    "washing": [("lines", "wash_cost")],
    "safety_stock": [("products", "safety_cost")],
    "overflow": [(None, "overflow_cost")],
    "excess_stock": [("products", "excess_cost")],
    "overtime": [("overtime", "cost")],
}


def rows_where(tables: Tables, table: str, **cells: str | None) -> list[Row]:
    """A cell given as None matches every row."""
    wanted = {column: name for column, name in cells.items() if name is not None}
    return [row for row in tables.get(table, ()) if wanted.items() <= row.items()]


def scale(rows: Iterable[Row], column: str, percent: float) -> None:
    for row in rows:
        if column in row and percent != 100:
            row[column] = row[column] * percent / 100


def scale_prices(tables: Tables, component: str, percent: float) -> None:
    if component in ("line_changeover", "tank_changeover"):
        scale_changeovers(tables, component.removesuffix("_changeover"), None, "cost", percent)
        return
    for table, column in _PRICES[component]:
        scale(rows_where(tables, table) if table else [tables], column, percent)


def scale_changeovers(tables: Tables, kind: str, resource: str | None, part: str, percent: float) -> None:
    """`kind` is "line" or "tank", and `part` is "hours" or "cost"."""
    if resource is not None and percent != 100:
        _adopt_general_rows(tables, kind, resource)
    scale(rows_where(tables, f"{kind}_changeovers", **{kind: resource}), part, percent)
    for column in (f"changeover_{part}", f"refill_{part}", f"pack_change_{part}"):
        scale(rows_where(tables, f"{kind}s", **{kind: resource}), column, percent)


def _adopt_general_rows(tables: Tables, kind: str, resource: str) -> None:
    """Gives one line or tank its own copy of the changeover rows that are for all."""
    rows = tables.get(f"{kind}_changeovers", [])
    own = {(row["from"], row["to"]): row for row in rows if row.get(kind) == resource}
    for general in [row for row in rows if kind not in row]:
        if (row := own.get((general["from"], general["to"]))) is None:
            rows.append(general | {kind: resource})
        else:
            row.update(general | row)


def kind_of(tables: Tables, resource: str) -> str:
    return "line" if rows_where(tables, "lines", line=resource) else "tank"


def crews_of(tables: Tables, resource: str | None) -> set[str]:
    rows = (row for kind in ("line", "tank") for row in tables[f"{kind}s"] if row[kind] == resource)
    return {row[column] for row in rows for column in ("crew", "operators") if column in row}


def copy_resource(tables: Tables, like: str, name: str) -> Row:
    """Returns the new line's or tank's own row. It shares the other's crew, and has made or holds nothing."""
    kind = kind_of(tables, like)
    for table, column in _places_of(kind):
        for row in rows_where(tables, table, **{column: like}):
            tables[table].append(row | {column: name})
    own = tables[f"{kind}s"][-1]
    for column in ("opening_litres", "opening_age_hours", "opening_ready_hours", "campaign_units"):
        own.pop(column, None)
    return own


def remove_resource(tables: Tables, name: str) -> None:
    for table, column in _places_of(kind_of(tables, name)):
        tables[table] = [row for row in tables.get(table, ()) if row.get(column) != name]


def _places_of(kind: str) -> list[tuple[str, str]]:
    """Each table with rows that belong to one line, or to one tank, and the column that names it."""
    return [
        (f"{kind}s", kind),
        *(
            (table.name, column.name)
            for table in INSTANCE_TABLES.values()
            for column in table.columns
            if f"{kind}s" in column.refers_to
        ),
    ]


def lines_fed_only_by(tables: Tables, tank: str) -> list[str]:
    fed = (row["line"] for row in rows_where(tables, "pipes", tank=tank))
    return [line for line in fed if len(rows_where(tables, "pipes", line=line)) == 1]
